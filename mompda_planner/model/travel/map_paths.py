"""Travel along the shortest paths of a map."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

from ... import _kernel
from .. import checks
from ..errors import quoted
from ..traffic.rules import GAP, USUAL_RULES, TrafficRules
from ..zone import Zone
from .base import Place, Point
from .occupancy import Occupancy
from .path_travel import PathTravel
from .zone_mask import zone_mask


class MapTravel(PathTravel):
    """Shortest paths on a floor.

    `grid` has the keep-out mask and the zones laid over it. Both are kept too, for maps that come
    later. With no `rules`, robots pass through each other.
    """

    def __init__(
        self,
        grid: Occupancy,
        robot_radius: float = 0.0,
        keepout: Occupancy | None = None,
        rules: TrafficRules | None = USUAL_RULES,
        zones: Sequence[Zone] = (),
    ) -> None:
        self.grid = self._floor = grid.without(keepout) if keepout else grid
        if zones:
            free = self._floor.free & zone_mask(zones, grid).free
            self.grid = Occupancy(free, grid.resolution, grid.origin, grid.occupied)
        self.keepout, self.rules = keepout, rules
        super().__init__(self.grid, checks.amount("robot_radius", robot_radius), zones)
        self._room = lru_cache(maxsize=20_000)(self._count_room)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MapTravel) and (
            (self.grid, self.robot_radius, self.rules, self.zones)
            == (other.grid, other.robot_radius, other.rules, other.zones)
        )

    def __hash__(self) -> int:
        return hash(self.grid)

    def __reduce__(self) -> tuple[Any, ...]:
        return MapTravel, (self._floor, self.robot_radius, self.keepout, self.rules, self.zones)

    def without_zones(self) -> "MapTravel":
        return self._plain if self.zones else self

    @cached_property
    def _plain(self) -> "MapTravel":
        return MapTravel(self._floor, self.robot_radius, self.keepout, self.rules)

    def obstacle(self, place: Place) -> str | None:
        if self.zones and self._entry(place.position) is None:
            return self._inside_a_zone(place) or self._plain.obstacle(place) or self._beside(place)
        cell = self.grid.cell(place.position)
        if cell is None:
            return "is outside the map"
        if not self.grid.free[cell]:
            return (
                "is inside a wall"
                if self.grid.occupied[cell]
                else "is in a part of the map that is unknown or kept out of"
            )
        if self._entry(place.position) is None:
            return f"is in a gap too narrow for a robot of radius {self.robot_radius:g} m"
        return None

    def _beside(self, place: Place) -> str:
        """Return how a zone keeps robots from a place that lies outside it."""
        zone = f"the no-fly zone {quoted(self._shapes.nearest(place.position).id)}"
        cells = f"the map's cells are {self.grid.resolution:g} m wide"
        if not self.grid.is_free(place.position):
            return f"is outside {zone}, but in a cell that it closes, as {cells}: use a finer map"
        return f"is too close to {zone} for a robot of radius {self.robot_radius:g} m ({cells})"

    def has_room(self, task: Place, spot: Point) -> bool:
        return self._paths.fits(self.grid.coordinates(spot)) and self._in_sight(task.position, spot)

    def room(self, position: Point, reach: float) -> int:
        """Return how many robots fit at once within so many metres of a place, and in its sight."""
        return self._room(tuple(position), reach)

    @cached_property
    def roadmap(self) -> _kernel.Roadmap:
        """Where tracks may run. Its lengths are in cells."""
        radius = self.in_cells(self.robot_radius)
        return _kernel.roadmap(self.grid.free, radius, GAP * radius)

    def in_cells(self, metres: float) -> float:
        return min(max(metres / self.grid.resolution, 1e-9), 1e9)

    def _count_room(self, position: Point, reach: float) -> int:
        if not self.grid.is_free(position):
            return 0
        return self.roadmap.room(self.grid.coordinates(position), self.in_cells(reach))

    def _make_paths(self) -> _kernel.Paths:
        return _kernel.paths(self.grid.free, min(self.robot_radius / self.grid.resolution, 1e9))

    def _in_sight(self, a: Point, b: Point) -> bool:
        return self.grid.in_sight(a, b) and not (self.zones and self._shapes.entered(a, b))

    @property
    def _entry_reach(self) -> float:
        return min(1.5 * self.robot_radius / self.grid.resolution, 500) + 2
