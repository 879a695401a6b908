"""The robot's pose from tf, which is where Nav2 has it from, whatever localises the robot."""

import math
from typing import NamedTuple

from .pose import Pose

_BASES = ("base_footprint", "base_link")


class _Link(NamedTuple):
    parent: str
    pose: Pose
    stamp: float  # infinite for a static one


class Frames:
    """The latest transform of each frame, on the floor's plane.

    A tree that robots share has their frames under their namespaces, so those come first.
    """

    def __init__(self, root: str, namespace: str) -> None:
        self._root = root.lstrip("/")
        self._bases = [*(f"{namespace}/{base}" for base in _BASES), *_BASES]
        self._links: dict[str, _Link] = {}  # by child

    def hear(self, parent: str, child: str, pose: Pose, stamp: float = math.inf) -> None:
        self._links[child.lstrip("/")] = _Link(parent.lstrip("/"), pose, stamp)

    def locate(self) -> tuple[Pose, float] | None:
        """Return the robot's pose in the root frame and its odometry's stamp, if tf tells them."""
        frame = next((base for base in self._bases if base in self._links), "")
        pose, stamp = Pose(0.0, 0.0), math.inf
        for _ in self._links:  # a tree that has a loop never gets to the root
            if (link := self._links.get(frame)) is None:
                return None
            frame, pose = link.parent, link.pose.then(pose)
            stamp = link.stamp if stamp == math.inf else stamp
            if frame == self._root:
                return pose, stamp
        return None
