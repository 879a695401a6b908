"""The least time between each task and a set of places, by way of any other stops."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from .. import checks
from ..scenario import Scenario
from ..travel.base import Floats, Place, StraightLines, points_of
from ..travel.matrix import TravelMatrix


class Ways(Protocol):
    """Lengths by task that no way beats. Each place adds its own `extra` length."""

    def inward(self, places: Sequence[Place], extra: Floats) -> Floats:
        """Return the least length into each task from any of the places."""

    def outward(self, places: Sequence[Place], extra: Floats) -> Floats:
        """Return the least length from each task to any of the places."""


def ways_of(scenario: Scenario) -> Ways:
    if isinstance(scenario.travel, StraightLines):
        return _StraightWays(scenario)
    return _TabledWays(scenario)


class _StraightWays:
    def __init__(self, scenario: Scenario) -> None:
        self._tasks = points_of(scenario.tasks)

    def inward(self, places: Sequence[Place], extra: Floats) -> Floats:
        if len(places) > checks.MAX_STATIONS:  # depots, too many for a table
            return np.asarray(KDTree(points_of(places)).query(self._tasks)[0] + extra.min())
        table = cdist(points_of(places), self._tasks)
        table += extra[:, None]
        return np.asarray(table.min(axis=0))

    def outward(self, places: Sequence[Place], extra: Floats) -> Floats:
        return self.inward(places, extra)


class _TabledWays:
    """A table need not be symmetric, and a way with stops may be shorter than the direct one."""

    def __init__(self, scenario: Scenario) -> None:
        self._travel = scenario.travel
        self._task_count = len(scenario.tasks)
        self._stops = list(scenario.goals)  # the tasks come first
        if isinstance(self._travel, TravelMatrix):
            self._stops += dict.fromkeys(depot.base for depot in scenario.depots)
        self._lengths = self._travel.lengths(self._stops, self._stops)  # by end, then by start

    def inward(self, places: Sequence[Place], extra: Floats) -> Floats:
        direct = self._travel.lengths(places, self._stops) + extra
        return self._shortest(direct.min(axis=1), self._lengths.T)

    def outward(self, places: Sequence[Place], extra: Floats) -> Floats:
        direct = self._travel.lengths(self._stops, places).T + extra
        return self._shortest(direct.min(axis=1), self._lengths)

    def _shortest(self, best: Floats, onward: Floats) -> Floats:
        """Dijkstra's search, from the direct lengths."""
        settled = np.zeros(len(best))  # infinite once a stop is settled
        for _ in self._stops:
            here = (best + settled).argmin()
            settled[here] = math.inf
            np.minimum(best, best[here] + onward[here], out=best)
        return best[: self._task_count]
