"""How long it takes to get from one place to another."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from threading import Event
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ..zone import Zone

Floats = NDArray[np.float64]
Point = Sequence[float]


class Place(Protocol):
    """A task, a depot or a Spot."""

    @property
    def id(self) -> str: ...
    @property
    def position(self) -> Point: ...


class Spot(NamedTuple):
    """A place that is neither a task nor a depot, such as where a robot has got to."""

    position: Point
    id: str = ""


def points_of(places: Sequence[Place]) -> Floats:
    return np.array([place.position for place in places], dtype=float).reshape(-1, 3)


class Travel(ABC):
    """Travel takes `length * pace` seconds. An infinite length means that there is no way."""

    zones: Sequence[Zone] = ()  # the shapes that its ways go round

    @abstractmethod
    def lengths(self, origins: Sequence[Place], tasks: Sequence[Place]) -> Floats:
        """Return a table with one row a task and one column an origin."""

    def prepare(
        self, depots: Sequence[Place], tasks: Sequence[Place], stop: Event | None = None
    ) -> None:
        """Do any slow work that these places need, unless `stop` is set first."""
        return

    def length(self, origin: Place, task: Place) -> float:
        return float(self.lengths([origin], [task])[0, 0])

    def indirect(self, origins: Sequence[Place], tasks: Sequence[Place]) -> Floats:
        """Return `lengths`, by way of other places where some routes are missing."""
        return self.lengths(origins, tasks)

    def pace(self, speed: float) -> float:
        return 1 / speed

    def path(self, origin: Place, task: Place) -> list[Point]:
        """Return the corners of the way, with both ends."""
        return [origin.position, task.position]

    def obstacle(self, place: Place) -> str | None:
        """Return why no robot can stand at a place, if so."""
        return None

    def without_zones(self) -> "Travel":
        return self

    def zones_between(self, origin: Place, place: Place) -> Sequence[Zone]:
        """Return the zones that leave no way between two places, if it is zones that do."""
        return ()

    def way_out(self, position: Point, towards: Place | None = None) -> list[Point]:
        """Return the corners of the shortest way out of the zones, from a position in one.

        It ends where a robot fits, and if it can, where there is a way on to `towards`. It is
        empty if no zone keeps a robot from setting out there, or if there is no way out.
        """
        return []

    def start_from(self, position: Point) -> Spot:
        """Return where a robot's next way begins: one in a zone first leaves it."""
        way_out = self.way_out(position)
        return Spot(way_out[-1] if way_out else position)

    def has_room(self, task: Place, spot: Point) -> bool:
        """Return whether a robot can work on a task from a spot near it."""
        return True

    def nearest(self, origins: Sequence[Place], tasks: Sequence[Place]) -> Floats:
        """Return the least length into each task from any origin, by whatever way."""
        return np.asarray(self.lengths(origins, tasks).min(axis=1))

    def nearest_other(self, tasks: Sequence[Place]) -> Floats:
        """Return the least length into each task from another of them."""
        table = self.lengths(tasks, tasks)
        np.fill_diagonal(table, np.inf)
        return np.asarray(table.min(axis=1))


@dataclass(frozen=True)
class StraightLines(Travel):
    """Open ground or air. Planning builds no table for it, so memory stays linear."""

    def lengths(self, origins: Sequence[Place], tasks: Sequence[Place]) -> Floats:
        return np.asarray(cdist(points_of(tasks), points_of(origins)))

    def length(self, origin: Place, task: Place) -> float:
        return math.dist(origin.position, task.position)

    def nearest(self, origins: Sequence[Place], tasks: Sequence[Place]) -> Floats:
        return np.asarray(KDTree(points_of(origins)).query(points_of(tasks))[0])

    def nearest_other(self, tasks: Sequence[Place]) -> Floats:
        points = points_of(tasks)
        return np.asarray(KDTree(points).query(points, k=2)[0])[:, 1]


def along(path: Sequence[Point], share: float) -> Point:
    """Return the point that lies a share of the way along a path."""
    pieces = [math.dist(a, b) for a, b in itertools.pairwise(path)]
    left = max(share, 0.0) * sum(pieces)
    for start, end, piece in zip(path, path[1:], pieces, strict=False):
        if left < piece:
            return tuple(a + (b - a) * left / piece for a, b in zip(start, end, strict=True))
        left -= piece
    return path[-1]
