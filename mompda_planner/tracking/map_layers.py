"""One map, from all the maps and keep-out masks that are heard."""

import base64
import math
import zlib
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from ..model.travel.occupancy import Mask, Occupancy
from .clocks import TOLERANCE, is_overtaken
from .store import Journal

SCENARIO_MAP, SCENARIO_MASK = "mission_map", "mission_keepout"


class Layer(NamedTuple):
    source: str  # its topic
    grid: Occupancy
    sent: int  # nanoseconds, by its sender's clock
    replayed: bool = False


class MapLayers:
    """The result depends on what was sent and when, never on the order in which it is heard.

    The ground is the fleet's map that was sent last, or failing one that of the robot whose name
    sorts first. Each source's last mask is laid over it, so only its own source can lift a zone.
    A scenario's layers are journalled, as their sender may be gone by a restart.
    Methods that take news return whether it changed a layer.
    """

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._ground: Layer | None = None
        self._owner = ""  # the robot whose map the ground is; the fleet's "" sorts before them all
        self._masks: dict[str, Layer] = {}

    def would_use(self, robot: str) -> bool:
        """Return whether a map from this robot could become the ground."""
        return self._ground is None or robot <= self._owner

    def hear_map(self, layer: Layer, robot: str = "") -> bool:
        old = self._ground
        if not self.would_use(robot) or (robot == self._owner and _is_stale(layer, old)):
            return False
        if old and old.source == SCENARIO_MAP != layer.source and layer.sent == old.sent:
            return False  # the announcer's copy for Nav2, in which the keep-out is a wall
        self._ground, self._owner = layer, robot
        self._save(layer)
        return old is None or layer.grid != old.grid

    def hear_mask(self, layer: Layer) -> bool:
        if _is_stale(layer, self._masks.get(layer.source)):
            return False
        before = self._distinct_masks()
        self._masks[layer.source] = layer
        self._save(layer)
        return self._distinct_masks() != before

    def combined(self) -> Occupancy | None:
        """Return the map to plan on, or None until there is ground to lay the masks over."""
        if self._ground is None:
            return None
        return reduce(Occupancy.without, self._distinct_masks(), self._ground.grid)

    def restore(self, records: dict[str, Any]) -> None:
        for source, record in records.items():
            free, occupied = (
                _unpacked(record[key], record["shape"]) for key in ("free", "occupied")
            )
            grid = Occupancy(free, record["resolution"], record["origin"], occupied)
            if source == SCENARIO_MAP:
                self._ground = Layer(source, grid, record["sent"])
            else:
                self._masks[source] = Layer(source, grid, record["sent"])

    def _distinct_masks(self) -> set[Occupancy]:
        """Robots often serve the same mask, and laying one over a large map is slow."""
        return {layer.grid for layer in self._masks.values() if not layer.grid.free.all()}

    def _save(self, layer: Layer) -> None:
        if layer.source in (SCENARIO_MAP, SCENARIO_MASK):
            grid = layer.grid
            record = {
                "shape": grid.free.shape,
                "resolution": grid.resolution,
                "origin": grid.origin,
                "free": _packed(grid.free),
                "occupied": _packed(grid.occupied),
                "sent": layer.sent,
            }
            self._journal.put("map", layer.source, record)


def _is_stale(layer: Layer, old: Layer | None) -> bool:
    longest_delay = math.inf if layer.replayed else TOLERANCE * 1e9
    return old is not None and is_overtaken(layer.sent, old.sent, longest_delay)


def _packed(cells: Mask) -> str:
    return base64.b64encode(zlib.compress(np.packbits(cells).tobytes())).decode()


def _unpacked(text: str, shape: list[int]) -> Mask:
    bits = np.frombuffer(zlib.decompress(base64.b64decode(text)), dtype=np.uint8)
    return np.unpackbits(bits, count=math.prod(shape)).reshape(shape).astype(bool)
