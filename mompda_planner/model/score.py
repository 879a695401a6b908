"""How good a plan is."""

import math
from typing import NamedTuple

from .. import _kernel


class Score(NamedTuple):
    """What plans are compared by. With an infinite makespan, there is no plan."""

    tasks_left: int = 0
    lateness: float = 0.0  # seconds, summed over the tasks that are finished
    makespan: float = math.inf

    def beats(self, other: "Score", margin: float = 0.0) -> bool:
        """Return whether this is better, where a makespan must be less by the share `margin`."""
        return _kernel.beats(self, other, margin)
