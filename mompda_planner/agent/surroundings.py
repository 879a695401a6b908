"""What a robot must not run into: walls, and the other robots."""

import math
from collections.abc import Iterable

from ..model.travel.base import Point
from ..model.travel.occupancy import Occupancy
from .walls import Walls

_GAP = 0.15  # metres between two robots' bodies
# Planned paths graze the walls, and no robot follows one exactly. So it aims wider where it can,
# and where it cannot, it may come a little closer than planned.
_WALL_GAP = 0.2  # metres
_WALL_SHARE = 0.9  # of the robot's radius


class Surroundings:
    """Of two robots on the move, the one whose name sorts first has the right of way."""

    def __init__(self, robot: str, robot_radius: float) -> None:
        self.robot_radius = robot_radius
        self._robot = robot
        self._peers: dict[str, Point] = {}  # a silent robot is still in the way
        self._with_right_of_way: set[str] = set()
        self._walls: Walls | None = None

    @property
    def least_clearance(self) -> float:
        """The metres from a wall that the robot needs in the tightest place."""
        return _WALL_SHARE * self.robot_radius

    def hear_map(self, grid: Occupancy) -> None:
        if self._walls is None or grid != self._walls.grid:
            self._walls = None if grid.free.all() else Walls(grid)

    def hear_robot(self, robot: str, position: Point, *, moving: bool) -> None:
        if robot != self._robot:
            self._peers[robot] = position
        if moving and robot < self._robot:
            self._with_right_of_way.add(robot)
        else:
            self._with_right_of_way.discard(robot)

    def room_to_stop(self, start: Point, heading: float, reach: float, target: Point) -> float:
        """Return how far, up to `reach`, the robot can drive straight."""
        reach = self._room_from(self._peers, start, heading, reach)
        least = min(self.robot_radius, self._berth(start, target))
        return self._room_from_walls(start, heading, reach, least)

    def room_to_steer(
        self, start: Point, heading: float, reach: float, target: Point, *, giving_way: bool
    ) -> float:
        """Return the same, but well off the walls, and through any robot that it will wait for."""
        peers = self._peers.keys() - self._with_right_of_way if giving_way else self._peers
        reach = self._room_from(peers, start, heading, reach)
        return self._room_from_walls(start, heading, reach, self._berth(start, target))

    def in_sight(self, start: Point, end: Point) -> bool:
        x, y = end[0] - start[0], end[1] - start[1]
        heading, reach = math.atan2(y, x), math.hypot(x, y)
        return self._room_from_walls(start, heading, reach, self._berth(start, end)) >= reach

    def off_the_walls(self, point: Point) -> Point:
        """Return a point of a planned path, moved to where there is room to swerve."""
        if self._walls is None:
            return point
        return self._walls.backed_off(point, self.robot_radius + _WALL_GAP, _WALL_GAP)

    def _berth(self, start: Point, end: Point) -> float:
        """Return the clearance to keep on a way: a wide one, unless an end is in a tight place."""
        tightest = min(map(self._walls.clearance, (start, end))) if self._walls else math.inf
        wanted = min(self.robot_radius + _WALL_GAP / 2, tightest - _WALL_GAP / 8)
        return max(wanted, self.least_clearance)

    def _room_from_walls(self, start: Point, heading: float, reach: float, least: float) -> float:
        return self._walls.room(start, heading, reach, least) if self._walls else reach

    def _room_from(self, peers: Iterable[str], start: Point, heading: float, reach: float) -> float:
        apart, cos, sin = 2 * self.robot_radius + _GAP, math.cos(heading), math.sin(heading)
        for peer in map(self._peers.__getitem__, peers):
            x, y = peer[0] - start[0], peer[1] - start[1]
            ahead, aside = x * cos + y * sin, y * cos - x * sin
            if ahead > 1e-6 and abs(aside) < apart:
                reach = min(reach, max(0.0, ahead - math.sqrt(apart**2 - aside**2)))
        return reach
