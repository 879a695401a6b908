"""How robots travel, from whatever has been announced."""

from dataclasses import replace

from ..model.depot import Depot
from ..model.traffic.rules import TrafficRules
from ..model.travel.awaited_map import AwaitedMap
from ..model.travel.base import Point, StraightLines, Travel
from ..model.travel.map_paths import MapTravel
from ..model.travel.matrix import TravelMatrix
from ..model.travel.occupancy import Occupancy
from ..model.travel.zones import with_zones
from .zone_exits import nearest_exit
from .zones import ZoneTracker

ZONES_UNHEEDED = (
    "robots do not keep out of no-fly zones while there are travel_times, which say nothing of "
    "the way that a robot takes: give the zones to the router that makes the times"
)
_DEPOT_MARGIN = 2.0  # metres from a zone to a depot that has moved out of it, for robots around it


class TravelTracker:
    """A matrix of times comes before a map, and a map before straight lines.

    Ways go round the zones, unless there is a matrix. `grid` is the map without the zones.
    """

    def __init__(self, zone_tracker: ZoneTracker) -> None:
        self.grid: Occupancy | None = None
        self._zone_tracker = zone_tracker
        self._matrix: TravelMatrix | None = None
        self._travel: Travel = StraightLines()
        self._terms: object = None  # for which that was made
        self._exits: dict[Point, Point | None] = {}  # of depots, in that travel

    @property
    def heeds_zones(self) -> bool:
        return self._matrix is None

    def hear(self, news: Occupancy | TravelMatrix) -> bool:
        """Take in a map or a matrix, and return whether it is new."""
        if news in (self.grid, self._matrix):
            return False
        if isinstance(news, TravelMatrix):
            self._matrix = news
        else:
            self.grid, self._terms = news, None
        return True

    def is_free(self, position: Point) -> bool:
        """Return whether a position is on a free cell. With no map, every one is."""
        return self.grid is None or self.grid.is_free(position)

    def travel(self, robot_radius: float, rules: TrafficRules | None = None) -> Travel:
        zones = self._zone_tracker.zones
        if self._matrix is not None or (self.grid is None and not zones):
            return self._matrix or StraightLines()
        if (terms := (robot_radius, rules, zones)) != self._terms:
            plain: Travel = AwaitedMap(robot_radius, rules)
            if self.grid is not None:
                plain = MapTravel(self.grid, robot_radius, rules=rules)
            self._travel, self._terms, self._exits = with_zones(plain, zones), terms, {}
        return self._travel

    def outside_zones(self, depot: Depot, travel: Travel) -> Depot:
        """Return a depot, moved to the nearest place outside if a zone covers it.

        `travel` is what the method of that name last returned.
        """
        if not travel.zones:
            return depot
        if depot.position not in self._exits:
            margin = _DEPOT_MARGIN + 2 * getattr(travel, "robot_radius", 0.0)
            self._exits[depot.position] = nearest_exit(travel, depot.position, margin)
        position = self._exits[depot.position]
        return replace(depot, position=position) if position else depot
