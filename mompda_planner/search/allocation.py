"""Dynamic resource allocation (Zhang, Liu and Li, 2009): effort goes where it lately paid."""

import numpy as np

from ..model.travel.base import Floats

_WORTHWHILE_GAIN = 0.001
_TOURNAMENT = 10


class Allocation:
    """The utility of each subproblem, and the choice of those to evolve next."""

    def __init__(self, values: Floats) -> None:
        self.utilities = np.ones(len(values))
        self._values = values.copy()

    def update(self, values: Floats) -> None:
        """Reward the subproblems whose objective fell since the last update."""
        with np.errstate(all="ignore"):
            gains = np.where(values < self._values, 1 - values / self._values, 0.0)
        decayed = self.utilities * (0.95 + 0.05 * gains / _WORTHWHILE_GAIN)
        self.utilities = np.where(gains > _WORTHWHILE_GAIN, 1.0, decayed)
        self._values = values.copy()

    def select(self, count: int, rng: np.random.Generator) -> list[int]:
        """Return the two ends, then the winners of tournaments on utility."""
        last = len(self.utilities) - 1
        entrants = rng.integers(last + 1, size=(max(0, count - 2), _TOURNAMENT))
        winners = entrants[np.arange(len(entrants)), self.utilities[entrants].argmax(axis=1)]
        return [0, last, *winners.tolist()]
