"""How a robot with no track gets past the others: it keeps right."""

import math

from ..model.traffic.polyline import Polyline
from ..model.travel.base import Point, Spot, Travel
from .body import Body
from .pose import Pose

_LOOKAHEAD = 1.0  # metres within which a robot steps aside for another
_GAP = 0.15  # metres between two robots' bodies
_BRAKING_TIME = 0.6  # seconds; the other robot may be coming this way too
_BERTH = 0.05  # metres more by which a sidestep clears a robot, so that it need not brake for it
# All robots try the right first, so two that meet turn away from each other. The left is for one
# that is shut in on its right.
_SWERVES = [math.radians(degrees) for degrees in (*range(-15, -181, -15), *range(15, 180, 15))]
_WALL_CHECKS = (0.25, 0.5, 0.75, 1.0)  # shares of a sidestep at which the robot must fit


class Peers:
    """Where the other robots were last heard to be. A silent one is still in the way."""

    def __init__(self, body: Body) -> None:
        self._body = body
        self._positions: dict[str, Point] = {}

    def hear(self, robot: str, position: Point) -> None:
        self._positions[robot] = position

    def safe_speed(self, pose: Pose) -> float:
        return self._room(pose) / _BRAKING_TIME

    def block(self, pose: Pose, path: Polyline, driven: float) -> bool:
        """Return whether a robot stands on the next stretch of a path."""
        onward, reach = _onward(pose, path, driven)
        return self._room(onward) < reach

    def sidestep(self, pose: Pose, path: Polyline, travel: Travel) -> Polyline | None:
        """Return a step that is clear of robots and walls, in place of a path's first stretch."""
        onward, reach = _onward(pose, path, 0.0)
        here = Spot((pose.x, pose.y, 0.0))
        for swerve in _SWERVES:
            turned = onward.then(Pose(0.0, 0.0, swerve))
            points = [turned.then(Pose(share * reach, 0.0))[:2] for share in _WALL_CHECKS]
            if self._room(turned, _BERTH) >= reach and all(
                travel.has_room(here, point) for point in points
            ):
                return Polyline([pose, points[-1]])
        return None

    def _room(self, pose: Pose, berth: float = 0.0) -> float:
        """Return the metres that the robot can drive straight ahead."""
        apart, room = 2 * self._body.radius + _GAP + berth, math.inf
        seen_from_here = pose.inverse()
        for position in self._positions.values():
            ahead, aside, _ = seen_from_here.then(Pose(position[0], position[1]))
            if ahead > 1e-6 and abs(aside) < apart:
                room = min(room, max(0.0, ahead - math.sqrt(apart**2 - aside**2)))
        return room


def _onward(pose: Pose, path: Polyline, driven: float) -> tuple[Pose, float]:
    """Return a pose turned towards the end of the path's next stretch, and the metres to that."""
    x, y = path.point_at(driven + _LOOKAHEAD)
    return Pose(pose.x, pose.y, math.atan2(y - pose.y, x - pose.x)), math.dist(pose[:2], (x, y))
