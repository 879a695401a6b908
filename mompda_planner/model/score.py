"""How good a plan is."""

import math
from typing import NamedTuple

from .. import _kernel
from .arguments import checked

ROUNDING = 1e-9  # as a margin: objectives that differ by less than this share are the same
# Seconds of makespan for a second of lateness. It is large, so that the sum nearly always ranks
# plans as their scores do.
_LATENESS_WEIGHT = 100


class Score(NamedTuple):
    """What plans are compared by. With an infinite makespan, there is no plan."""

    tasks_left: int = 0  # of those that must be finished
    lateness: float = 0.0  # seconds, summed over the tasks that are finished
    makespan: float = math.inf
    damage: float = 0.0  # zero unless it is the objective
    weight_left: float = 0.0  # of the tasks in `tasks_left`

    @property
    def objective(self) -> float:
        """The damage or the makespan, whichever the plan is judged by."""
        return self.damage or self.makespan

    def beats(self, other: "Score", margin: float = 0.0) -> bool:
        """Return whether this is better, where the objective must be less by the share `margin`."""
        try:
            return _kernel.beats(self, other, margin)
        except TypeError:
            other, margin = checked("other", other, Score), checked("margin", margin, float)
            return _kernel.beats(self, other, margin)

    def leaves_more_than(self, other: "Score") -> bool:
        def left(score: Score) -> Score:
            return Score(score.tasks_left, makespan=0.0, weight_left=score.weight_left)

        return left(checked("other", other, Score)).beats(left(self))

    @property
    def penalised_makespan(self) -> float:
        """The score as one number, for methods that do arithmetic on it. Use `beats` to compare.

        Where the objective is the damage, that is raised by the same share as the makespan.
        """
        if self.tasks_left:
            return math.inf
        penalised = self.makespan + _LATENESS_WEIGHT * self.lateness
        if self.damage and self.makespan:
            return self.damage * (penalised / self.makespan)
        return self.damage or penalised
