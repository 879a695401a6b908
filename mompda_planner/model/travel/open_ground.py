"""Travel round zones, with no map."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from threading import Event
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from ... import _kernel
from ..errors import InfeasibleError, quoted
from ..traffic.rules import USUAL_RULES
from ..zone import Zone
from .awaited_map import AwaitedMap
from .base import Floats, Place, Point, StraightLines
from .occupancy import Occupancy
from .path_travel import PathTravel
from .zone_shapes import Rectangle
from .zone_steps import steps_over

_FINEST = 0.02  # metres a cell
_ROOM_ROUND_ZONES = 10  # the kernel's ground is at least so many times as wide as they lie apart
_MARGIN = 0.05  # metres, so that a way still misses a zone once both are rounded to degrees
_ROUNDING = 1e-6  # metres
_LEGS_AT_ONCE = 30_000


class OpenGround(PathTravel):
    """Straight lines that bend round zones. There is no floor, no edge and no traffic.

    `plain` is the travel without the zones. Its robot_radius is the clearance.
    """

    def __init__(self, plain: StraightLines, zones: Sequence[Zone]) -> None:
        awaited = plain if isinstance(plain, AwaitedMap) else AwaitedMap(0.0, USUAL_RULES)
        self.plain, self.rules = plain, awaited.rules
        corners = np.array([corner for zone in zones for corner in zone.outline])
        width = float(np.ptp(corners, axis=0).max()) + 3 * awaited.robot_radius
        resolution = max(_FINEST, _ROOM_ROUND_ZONES * width / _kernel.GROUND_REACH)
        one_cell = np.ones((1, 1), dtype=bool)
        frame = Occupancy(one_cell, resolution, (*corners.min(axis=0), 0.0))
        super().__init__(frame, awaited.robot_radius, zones)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OpenGround) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self.plain, self.zones))

    def __reduce__(self) -> tuple[Any, ...]:
        return OpenGround, (self.plain, self.zones)

    def without_zones(self) -> StraightLines:
        return self.plain

    def obstacle(self, place: Place) -> str | None:
        if self._entry(place.position):
            return None
        zone = self._shapes.nearest(place.position)
        return self._inside_a_zone(place) or (
            f"is in a gap at the no-fly zone {quoted(zone.id)} that is too narrow to fly through"
        )

    def has_room(self, task: Place, spot: Point) -> bool:
        return self._is_direct(spot, spot) and self._in_sight(task.position, spot)

    def _make_paths(self) -> _kernel.Paths:
        on_grid = self._frame.coordinates
        return _kernel.paths_round(
            [
                (
                    on_grid((left - _MARGIN, low - _MARGIN)),
                    on_grid((right + _MARGIN, high + _MARGIN)),
                )
                for left, low, right, high in self._steps[0]
            ]
        )

    def _in_sight(self, a: Point, b: Point) -> bool:
        return not self._shapes.entered(a, b)

    @property
    def _entry_reach(self) -> float:
        return 3 * (self.robot_radius + _MARGIN + self._steps[1]) / self._frame.resolution + 2

    def _on_grid(self, position: Point) -> tuple[float, float]:
        """A place beyond the kernel's ground joins it at the edge, which no zone is near."""
        edge = _kernel.GROUND_REACH - 1.0
        row, column = (min(max(part, -edge), edge) for part in self._frame.coordinates(position))
        return row, column

    @cached_property
    def _steps(self) -> tuple[list[Rectangle], float]:
        return steps_over(self._shapes)

    def _is_direct(self, origin: Point, goal: Point) -> bool:
        return bool(self._shapes.missed(np.array([origin[:2]]), np.array([goal[:2]]))[0])

    def _search(
        self, starts: Sequence[Point], goals: Sequence[Point], stop: Event | None
    ) -> Floats:
        table = super()._search(starts, goals, stop)
        first, last = np.array(starts, dtype=float), np.array(goals, dtype=float)
        block = 1 + _LEGS_AT_ONCE // max(1, len(goals))
        for row in range(0, len(starts) if goals else 0, block):
            if stop and stop.is_set():
                raise InfeasibleError("stopped while the paths round the zones were being found")
            rows = slice(row, row + block)
            table[rows] = self._in_the_air(table[rows], first[rows], last)
        return table

    def _in_the_air(self, level: Floats, first: Floats, last: Floats) -> Floats:
        """Return the lengths with their heights, and straight where no zone is in the way."""
        # The steps stand out from the zones, so a way that bends may have no need to.
        direct = level <= cdist(first[:, :2], last[:, :2]) + _ROUNDING
        rows, columns = np.nonzero(~direct)
        direct[rows, columns] = self._shapes.missed(first[rows], last[columns])
        bent = np.hypot(level, first[:, 2:] - last[:, 2])
        return np.asarray(np.where(direct, cdist(first, last), bent))

    def _length_of(self, way: Sequence[Point]) -> float:
        return sum(math.dist(a, b) for a, b in pairwise(way))

    def _find_way(self, origin: Point, goal: Point) -> tuple[Point, ...]:
        if self._is_direct(origin, goal):
            return origin, goal
        way = super()._find_way(origin, goal)
        if len(way) <= 2:
            return way
        # The shortest way climbs evenly.
        *flown, whole = accumulate(math.dist(a[:2], b[:2]) for a, b in pairwise(way))
        climb = (goal[2] - origin[2]) / whole
        turns = zip(way[1:-1], flown, strict=True)
        return origin, *((x, y, origin[2] + climb * far) for (x, y, _), far in turns), goal
