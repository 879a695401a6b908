"""How good a plan is."""

import math
from typing import NamedTuple

from .. import _kernel

ROUNDING = 1e-9  # as a margin: makespans that differ by less than this share are the same
# Seconds of makespan for a second of lateness. It is large, so that the sum nearly always ranks
# plans as their scores do.
_LATENESS_WEIGHT = 100


class Score(NamedTuple):
    """What plans are compared by. With an infinite makespan, there is no plan."""

    tasks_left: int = 0
    lateness: float = 0.0  # seconds, summed over the tasks that are finished
    makespan: float = math.inf

    def beats(self, other: "Score", margin: float = 0.0) -> bool:
        """Return whether this is better, where a makespan must be less by the share `margin`."""
        return _kernel.beats(self, other, margin)

    @property
    def penalised_makespan(self) -> float:
        """The score as one number, for methods that do arithmetic on it. Use `beats` to compare."""
        return math.inf if self.tasks_left else self.makespan + _LATENESS_WEIGHT * self.lateness
