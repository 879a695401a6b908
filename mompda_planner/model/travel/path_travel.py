"""Travel along the kernel's shortest paths, on a map or on open ground."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from threading import Event
from typing import NamedTuple

import numpy as np

from ... import _kernel
from ..errors import InfeasibleError, quoted
from ..zone import Zone
from .base import Floats, Place, Point, Spot, Travel
from .occupancy import Occupancy
from .zone_shapes import ZoneShapes

_MOST_ENTRIES_TRIED = 200
_MOST_EXITS = 2_000


class _Entry(NamedTuple):
    """Where a place joins the space in which the robot fits: it may lie close by a wall."""

    coordinates: tuple[float, float]
    metres: float


class _Table(NamedTuple):
    rows: dict[Point, int]
    columns: dict[Point, int]
    lengths: Floats  # with a last row and column of NaN, which the index -1 finds

    def part(self, rows: Sequence[Point], columns: Sequence[Point]) -> Floats:
        down = np.array([self.rows.get(point, -1) for point in rows], dtype=int)
        across = np.array([self.columns.get(point, -1) for point in columns], dtype=int)
        return np.asarray(self.lengths[np.ix_(down, across)])


class PathTravel(Travel):
    """Shortest paths for a round robot, at any angle. The last table prepared is kept.

    `frame` turns positions into the kernel's coordinates, and back.
    """

    def __init__(self, frame: Occupancy, robot_radius: float, zones: Sequence[Zone]) -> None:
        self._frame, self.robot_radius, self.zones = frame, robot_radius, tuple(zones)
        self.searches = 0  # from one place to many
        self._table = _Table({}, {}, np.full((1, 1), np.nan))
        self._entry = lru_cache(maxsize=20_000)(self._find_entry)
        self._way = lru_cache(maxsize=20_000)(self._find_way)

    @abstractmethod
    def _make_paths(self) -> _kernel.Paths:
        """Return the kernel's view of where the robot fits."""

    @abstractmethod
    def _in_sight(self, a: Point, b: Point) -> bool:
        """Return whether a robot of no size could go straight from one position to another."""

    @property
    @abstractmethod
    def _entry_reach(self) -> float:
        """How many cells a place may lie from the space in which the robot fits."""

    @cached_property
    def _paths(self) -> _kernel.Paths:
        return self._make_paths()

    @cached_property
    def _shapes(self) -> ZoneShapes:
        return ZoneShapes(self.zones, self.robot_radius)

    def prepare(
        self, depots: Sequence[Place], tasks: Sequence[Place], stop: Event | None = None
    ) -> None:
        rows, columns = _numbered(tasks), _numbered([*tasks, *depots])
        if rows.keys() <= self._table.rows.keys() and columns.keys() <= self._table.columns.keys():
            return
        lengths = self._lengths(list(rows), list(columns), stop)
        self._table = _Table(rows, columns, np.pad(lengths, (0, 1), constant_values=np.nan))

    def lengths(self, origins: Sequence[Place], tasks: Sequence[Place]) -> Floats:
        return self._lengths([p.position for p in tasks], [p.position for p in origins], None)

    def length(self, origin: Place, task: Place) -> float:
        rows, columns, lengths = self._table
        for start, end in ((origin.position, task.position), (task.position, origin.position)):
            if end in rows and start in columns:
                return float(lengths[rows[end], columns[start]])
        way = self._way(origin.position, task.position)
        return self._length_of(way) if way else math.inf

    def path(self, origin: Place, task: Place) -> list[Point]:
        return list(self._way(origin.position, task.position) or (origin.position, task.position))

    def zones_between(self, origin: Place, place: Place) -> Sequence[Zone]:
        plain = self.without_zones()
        if self.length(origin, place) < math.inf or plain.length(origin, place) == math.inf:
            return ()
        return self._shapes.across(plain.path(origin, place))

    def way_out(self, position: Point, towards: Place | None = None) -> list[Point]:
        here, plain = Spot(tuple(position)), self.without_zones()
        if not self.zones or self._entry(here.position) or plain.obstacle(here):
            return []
        nearest = self._paths.clear_near(self._on_grid(position), 2.0 * _kernel.GROUND_REACH)
        exits = [Spot((*self._frame.point(*near), position[2])) for near in nearest[:_MOST_EXITS]]
        lengths = plain.lengths([here], exits)[:, 0]
        # Rounding can put a point on the edge of the free space just outside it.
        usable = np.isfinite(lengths) & [self._entry(spot.position) is not None for spot in exits]
        if towards is not None:
            onward = usable & np.isfinite(self.lengths(exits, [towards])[0])
            usable = onward if onward.any() else usable
        if not usable.any():
            return []
        return plain.path(here, exits[int(np.where(usable, lengths, math.inf).argmin())])

    def _inside_a_zone(self, place: Place) -> str | None:
        zone = self._shapes.holding(place.position) if self.zones else None
        return f"is inside the no-fly zone {quoted(zone.id)}" if zone else None

    def _on_grid(self, position: Point) -> tuple[float, float]:
        return self._frame.coordinates(position)

    def _length_of(self, way: Sequence[Point]) -> float:
        return sum(math.dist(a[:2], b[:2]) for a, b in pairwise(way))

    def _lengths(
        self, rows: Sequence[Point], columns: Sequence[Point], stop: Event | None
    ) -> Floats:
        """Look up what is known, and find the rest by searches from as few places as it can."""
        table = self._table.part(rows, columns)
        if np.isnan(table).any():
            np.fmin(table, self._table.part(columns, rows).T, out=table)
        if len(rows) > len(columns):
            self._complete(table.T, columns, rows, stop)
        else:
            self._complete(table, rows, columns, stop)
        return table

    def _complete(
        self, table: Floats, rows: Sequence[Point], columns: Sequence[Point], stop: Event | None
    ) -> None:
        new = np.flatnonzero(2 * np.isnan(table).sum(axis=1) > len(columns)).tolist()
        table[new] = self._search([rows[row] for row in new], columns, stop)
        new = np.flatnonzero(np.isnan(table).any(axis=0)).tolist()
        table[:, new] = self._search([columns[column] for column in new], rows, stop).T

    def _search(
        self, starts: Sequence[Point], goals: Sequence[Point], stop: Event | None
    ) -> Floats:
        table = np.full((len(starts), len(goals)), math.inf)
        if not table.size:
            return table
        (rows, sources, before), (columns, targets, after) = map(self._entries, (starts, goals))
        cells = self._paths.lengths(sources, targets, (stop or Event()).is_set)
        if len(cells) < len(rows) * len(columns):
            raise InfeasibleError("stopped while the paths on the map were being found")
        self.searches += len(rows)
        lengths = cells.reshape(len(rows), len(columns))
        together = np.argwhere(lengths == 0).tolist()
        lengths *= self._frame.resolution
        lengths += before[:, None]
        lengths += after
        for row, column in together:
            start, goal = starts[rows[row]], goals[columns[column]]
            if start == goal or self._in_sight(start, goal):
                lengths[row, column] = math.dist(start[:2], goal[:2])
        table[np.ix_(rows, columns)] = lengths
        return table

    def _entries(
        self, points: Sequence[Point]
    ) -> tuple[list[int], list[tuple[float, float]], Floats]:
        """Return which of the points have an entry, those entries, and the metres to each."""
        found = {n: entry for n, point in enumerate(points) if (entry := self._entry(point))}
        entries = found.values()
        return list(found), [e.coordinates for e in entries], np.array([e.metres for e in entries])

    def _find_way(self, origin: Point, goal: Point) -> tuple[Point, ...]:
        start, end = self._entry(origin), self._entry(goal)
        if start is None or end is None:
            return ()
        if start.coordinates == end.coordinates and self._in_sight(origin, goal):
            return origin, goal
        turns = self._paths.path(start.coordinates, end.coordinates)
        between = turns[0 if start.metres else 1 : None if end.metres else -1]
        return (
            (origin, *((*self._frame.point(*turn), 0.0) for turn in between), goal) if turns else ()
        )

    def _find_entry(self, position: Point) -> _Entry | None:
        if not self._in_sight(position, position):
            return None
        here, resolution = self._frame.coordinates(position), self._frame.resolution
        if self._paths.fits(here):
            return _Entry(here, 0.0)
        for near in self._paths.clear_near(self._on_grid(position), self._entry_reach)[
            :_MOST_ENTRIES_TRIED
        ]:
            if self._in_sight(position, self._frame.point(*near)):
                return _Entry(near, resolution * math.dist(here, near))
        return None


def _numbered(places: Sequence[Place]) -> dict[Point, int]:
    return {point: n for n, point in enumerate(dict.fromkeys(p.position for p in places))}
