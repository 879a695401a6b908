"""One map, from all the maps and keep-out masks that are heard."""

from functools import reduce
from typing import NamedTuple

from ..model.travel.occupancy import Occupancy


class _Layer(NamedTuple):
    grid: Occupancy
    sent: int  # nanoseconds, by its sender's clock


class MapLayers:
    """The result depends on what was sent and when, never on the order in which it is heard.

    The ground is the fleet's map that was sent last, or failing one that of the robot whose name
    sorts first. Each source's last mask is laid over it, so only its own source can lift a zone.
    Methods that take news return whether it changed a layer.
    """

    def __init__(self) -> None:
        self._ground: _Layer | None = None
        self._owner = ""  # the robot whose map the ground is; the fleet's "" sorts before them all
        self._masks: dict[str, _Layer] = {}

    def would_use(self, robot: str) -> bool:
        """Return whether a map from this robot could become the ground."""
        return self._ground is None or robot <= self._owner

    def hear_map(self, grid: Occupancy, sent: int, robot: str = "") -> bool:
        old = self._ground
        if not self.would_use(robot) or (old and robot == self._owner and sent < old.sent):
            return False
        self._ground, self._owner = _Layer(grid, sent), robot
        return old is None or grid != old.grid

    def hear_mask(self, source: str, mask: Occupancy, sent: int) -> bool:
        if source in self._masks and sent < self._masks[source].sent:
            return False
        before = self._distinct_masks()
        self._masks[source] = _Layer(mask, sent)
        return self._distinct_masks() != before

    def combined(self) -> Occupancy | None:
        """Return the map to plan on, or None until there is ground to lay the masks over."""
        if self._ground is None:
            return None
        return reduce(Occupancy.without, self._distinct_masks(), self._ground.grid)

    def _distinct_masks(self) -> set[Occupancy]:
        """Robots often serve the same mask, and laying one over a large map is slow."""
        return {layer.grid for layer in self._masks.values() if not layer.grid.free.all()}
