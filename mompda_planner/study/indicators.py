"""How good a front is, against all the fronts that were found for its instance."""

import sys
from collections.abc import Iterable

import numpy as np

from ..installation import require
from ..model.feasibility import FleetOrder
from ..model.scenario import Scenario
from ..model.travel.base import Floats
from .objectives import Points, normalised

REFERENCE_POINT = (1.1, 1.1)

_moocore = require("moocore", "study")


class Indicators:
    def __init__(self, scenario: Scenario, fronts: Iterable[Points]) -> None:
        least = FleetOrder(scenario, scenario.robots).least
        self._sizes = range(least, max(least, scenario.largest_fleet) + 1)
        pooled = sorted({point for front in fronts for point in front})
        self._reference = _moocore.filter_dominated(normalised(pooled, self._sizes))
        self._best = self._logs(pooled)
        self._worst = float(np.log(max(sys.float_info.min, *(makespan for _, makespan in pooled))))

    def igd(self, front: Points) -> float:
        return float(_moocore.igd(normalised(front, self._sizes), ref=self._reference))

    def hypervolume(self, front: Points) -> float:
        return float(_moocore.hypervolume(normalised(front, self._sizes), ref=REFERENCE_POINT))

    def log_gap(self, front: Points) -> float:
        """Return the mean over all fleet sizes of ln(makespan / the best that any run found).

        A size for which this front has no plan counts as the slowest plan of any run.
        """
        known = np.isfinite(self._best)
        return float((np.minimum(self._logs(front), self._worst) - self._best)[known].mean())

    def _logs(self, front: Points) -> Floats:
        """Return the log of the best makespan with at most each number of robots."""
        best = np.full(len(self._sizes), np.inf)
        for robots, makespan in front:
            if (index := max(0, robots - self._sizes[0])) < len(best):
                best[index] = min(best[index], makespan)
        return np.asarray(np.log(np.minimum.accumulate(best).clip(sys.float_info.min)))
