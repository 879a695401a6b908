"""The greatest of the bounds."""

import math
from collections.abc import Sequence

import numpy as np

from ..depot import Robot
from ..scenario import Scenario
from .ability import AbilityBound
from .alone import AloneBound
from .kinds import kinds_of
from .pools import pools_of

# The floor can be attained, so it is lowered by more than its rounding error.
_ROUNDING = 1 - 1e-9


class Floor:
    """Call it with a fleet size to get the floor for any choice of that many robots."""

    def __init__(self, scenario: Scenario, robots: Sequence[Robot]) -> None:
        self._ability = AbilityBound(scenario, robots)
        restricted = any(depot.limited or depot.barred for depot in scenario.depots) or any(
            task.needs for task in scenario.tasks
        )
        self._limits = _LimitsBound(scenario, robots) if restricted else None

    def __call__(self, robots: int) -> float:
        floor = self._ability(robots)
        if self._limits and floor < math.inf:
            floor = self._limits(robots, floor)
        return floor * _ROUNDING


class _LimitsBound:
    """What refills, charges, skills and the way home add.

    It is always finite. The solver reads an infinite floor as a fleet too weak for the growth,
    and has its own reasons to give when supplies fall short.
    """

    def __init__(self, scenario: Scenario, robots: Sequence[Robot]) -> None:
        demand = np.array([task.demand for task in scenario.tasks])
        growth = np.array([task.growth_rate for task in scenario.tasks])
        with np.errstate(all="ignore"):
            kinds = kinds_of(scenario, robots)
            self._alone = AloneBound(kinds, demand, growth)
            self._pools = pools_of(kinds, demand, growth)
        home = np.min([np.where(kind.serves, kind.home, math.inf) for kind in kinds], axis=0)
        self._home = np.where(home < math.inf, home, 0.0)

    def __call__(self, robots: int, last_completion: float) -> float:
        with np.errstate(all="ignore"):
            completions = self._alone(robots)
            floor = max(last_completion + self._home.min(), (completions + self._home).max())
            bounds = [pool.makespan(robots, completions, floor) for pool in self._pools]
        return float(max(filter(math.isfinite, [last_completion, floor, *bounds])))
