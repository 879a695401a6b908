"""Travel times that the user supplies."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from .. import checks
from ..errors import InputError, quoted
from .base import Floats, Place, Spot, Travel, points_of


class TravelMatrix(Travel):
    """Seconds from each place (row) to each place (column), the same for every robot.

    An infinite time means that there is no route.
    A place that the matrix lacks, such as a robot's in mid-mission, joins it at the nearest place
    that it has, by a straight line at `speed`.
    """

    def __init__(self, places: Sequence[Place], seconds: ArrayLike, speed: float) -> None:
        self.places = tuple(Spot(checks.position(place.position), place.id) for place in places)
        self.speed = checks.positive("speed", speed)
        checks.distinct("id among depots and tasks", (place.id for place in self.places))
        size = len(self.places)
        try:
            self.seconds: Floats = np.array(seconds, dtype=float).reshape(size, size or 1)
        except ValueError:
            raise InputError(f"the matrix needs {size} rows of {size} times") from None
        sound = (self.seconds >= 0) & (self.seconds <= checks.LARGEST)
        for row, column in np.argwhere(~(sound | (self.seconds == math.inf))):
            ends = f"{quoted(self.places[row].id)} to {quoted(self.places[column].id)}"
            checks.amount(f"the time from {ends}", self.seconds[row, column])
        self._index = {place: index for index, place in enumerate(self.places)}
        self._points = points_of(self.places)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, TravelMatrix)
            and (self.places, self.speed) == (other.places, other.speed)
            and np.array_equal(self.seconds, other.seconds)
        )

    def __hash__(self) -> int:
        return hash(self.places)

    def pace(self, speed: float) -> float:
        return 1.0

    def length(self, origin: Place, task: Place) -> float:
        (row, before), (column, after) = self._entry(origin), self._entry(task)
        return before + after + (0.0 if row == column else float(self.seconds[row, column]))

    def lengths(self, origins: Sequence[Place], tasks: Sequence[Place]) -> Floats:
        return self._lookup(self.seconds, origins, tasks)

    def indirect(self, origins: Sequence[Place], tasks: Sequence[Place]) -> Floats:
        return self._lookup(self._shortest if self.has_gaps else self.seconds, origins, tasks)

    def nearest(self, origins: Sequence[Place], tasks: Sequence[Place]) -> Floats:
        """A matrix may hold shortcuts by way of other places, so this is Dijkstra's search."""
        (rows, before), (columns, after) = self._entries(origins), self._entries(tasks)
        best, settled = np.full(len(self.places), math.inf), np.zeros(len(self.places), dtype=bool)
        np.minimum.at(best, rows, before)
        for _ in self.places:
            here = np.where(settled, math.inf, best).argmin()
            settled[here] = True
            np.minimum(best, best[here] + self.seconds[here], out=best)
        return np.asarray(best[columns] + after)

    @cached_property
    def has_gaps(self) -> bool:
        return bool(np.isinf(self.seconds).sum() > np.isinf(self.seconds.diagonal()).sum())

    @cached_property
    def _shortest(self) -> Floats:
        return np.asarray(floyd_warshall(csgraph_from_dense(self.seconds, null_value=math.inf)))

    def _lookup(self, seconds: Floats, origins: Sequence[Place], tasks: Sequence[Place]) -> Floats:
        (rows, before), (columns, after) = self._entries(origins), self._entries(tasks)
        table = np.where(rows == columns[:, None], 0.0, seconds[np.ix_(rows, columns)].T)
        return before + after[:, None] + table

    def _entry(self, place: Place) -> tuple[int, float]:
        """Return where a place joins the matrix, and the seconds between the two."""
        index = self._index.get(Spot(place.position, place.id))
        if index is not None:
            return index, 0.0
        index = int(np.linalg.norm(self._points - place.position, axis=1).argmin())
        return index, math.dist(self.places[index].position, place.position) / self.speed

    def _entries(self, places: Sequence[Place]) -> tuple[NDArray[np.intp], Floats]:
        entries = np.array([self._entry(place) for place in places]).reshape(-1, 2)
        return entries[:, 0].astype(np.intp), entries[:, 1]
