"""How robots travel, from whatever has been announced."""

from ..model.traffic.rules import TrafficRules
from ..model.travel.base import Point, StraightLines, Travel
from ..model.travel.map_paths import MapTravel
from ..model.travel.matrix import TravelMatrix
from ..model.travel.occupancy import Occupancy


class TravelTracker:
    """A matrix of times comes before a map, and a map before straight lines."""

    def __init__(self) -> None:
        self.grid: Occupancy | None = None
        self._matrix: TravelMatrix | None = None
        self._on_map: MapTravel | None = None

    def hear(self, news: Occupancy | TravelMatrix) -> bool:
        """Take in a map or a matrix, and return whether it is new."""
        if news in (self.grid, self._matrix):
            return False
        if isinstance(news, TravelMatrix):
            self._matrix = news
        else:
            self.grid, self._on_map = news, None
        return True

    def is_free(self, position: Point) -> bool:
        """Return whether a position is on a free cell. With no map, every one is."""
        return self.grid is None or self.grid.is_free(position)

    def travel(self, robot_radius: float, rules: TrafficRules | None = None) -> Travel:
        if self._matrix is not None or self.grid is None:
            return self._matrix or StraightLines()
        on_map = self._on_map
        if on_map is None or (on_map.robot_radius, on_map.rules) != (robot_radius, rules):
            self._on_map = on_map = MapTravel(self.grid, robot_radius, rules=rules)
        return on_map
