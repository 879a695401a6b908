"""Where a robot is in the planner's frame, whatever its odometry's origin."""

import math
from collections import deque
from typing import NamedTuple

from ..model.travel.base import Point

_HISTORY = 200  # odometry messages; a fix is at most a second or two late


class Pose(NamedTuple):
    x: float
    y: float
    yaw: float = 0.0

    def then(self, local: "Pose") -> "Pose":
        """Return a pose that is given relative to this one."""
        cos, sin = math.cos(self.yaw), math.sin(self.yaw)
        return Pose(
            self.x + cos * local.x - sin * local.y,
            self.y + sin * local.x + cos * local.y,
            self.yaw + local.yaw,
        )

    def inverse(self) -> "Pose":
        return Pose(0.0, 0.0, -self.yaw).then(Pose(-self.x, -self.y))


class Locator:
    """Places odometry in the planner's frame.

    The odometry's origin is given, or else the first odometry is taken to be at the robot's depot.
    A fix in the planner's frame, such as Nav2's feedback or AMCL's pose, corrects either.
    """

    def __init__(self, origin: Pose | None) -> None:
        self._origin = origin
        self._first: Pose | None = None
        self._odometry: Pose | None = None
        self._history: deque[tuple[float, Pose]] = deque(maxlen=_HISTORY)  # with their stamps
        self._fix: Pose | None = None
        self._home: Point | None = None
        self.heard = -math.inf  # when odometry last came

    @property
    def pose(self) -> Pose | None:
        return self._origin.then(self._odometry) if self._origin and self._odometry else self._fix

    @property
    def position(self) -> Point | None:
        pose = self.pose
        return pose and (pose.x, pose.y, self._home[2] if self._home else 0.0)

    def hear_home(self, position: Point) -> None:
        self._home = position
        self._anchor()

    def hear_odometry(
        self, pose: Pose, now: float, *, in_planner_frame: bool, stamp: float = 0.0
    ) -> None:
        self._history.append((stamp, pose))
        if self._fix and not self._first:  # a fix that came first beats the given origin too
            self._origin = None
        self._odometry, self._first, self.heard = pose, self._first or pose, now
        if in_planner_frame:
            self._origin = Pose(0.0, 0.0)
        self._anchor()

    def hear_fix(self, pose: Pose, stamp: float = math.inf) -> None:
        """Take in where the robot was at `stamp`, on the clock of the odometry's stamps."""
        self._fix = pose
        if self._history:
            earlier = (odometry for at, odometry in reversed(self._history) if at <= stamp)
            self._origin = pose.then(next(earlier, self._history[0][1]).inverse())

    def _anchor(self) -> None:
        start = self._fix or (
            self._home and self._first and Pose(self._home[0], self._home[1], self._first.yaw)
        )
        if self._origin is None and self._first and isinstance(start, Pose):
            self._origin = start.then(self._first.inverse())
