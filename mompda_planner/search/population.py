"""The ε-subproblems of the default planner, one a fleet size, and their incumbents."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from .. import _kernel
from ..model.score import Score
from ..model.travel.base import Floats
from .archive import Entry
from .search import Search

T = TypeVar("T")
_NO_PLAN = Score()


@dataclass
class Subproblem:
    """Find the best score with at most `bound` robots."""

    index: int
    bound: int
    incumbent: _kernel.Solution | None = None
    score: Score = _NO_PLAN
    evolved: bool = False


class Population:
    def __init__(self, search: Search) -> None:
        self._search = search
        self.subproblems = [Subproblem(index, size) for index, size in enumerate(search.sizes)]

    def makespans(self) -> Floats:
        return np.array([subproblem.score.penalised_makespan for subproblem in self.subproblems])

    def spaced(self, ratio: float) -> list[Subproblem]:
        """Return subproblems that have a plan, each bound at least `ratio` times the one before."""
        solved = [subproblem for subproblem in self.subproblems if subproblem.incumbent]
        # Of the fleets that leave more than the best, only the largest is worth more effort.
        too_small = sum(s.score.leaves_more_than(solved[-1].score) for s in solved)
        solved = solved[max(0, too_small - 1) :]
        chosen = solved[-1:]
        for subproblem in solved[-2::-1]:
            if subproblem.bound * ratio <= chosen[-1].bound or subproblem is solved[0]:
                chosen.append(subproblem)
        return chosen[::-1]

    def breed(self, queues: Sequence[Sequence[_kernel.Recipe]]) -> list[_kernel.Solution]:
        """Make the offspring on all threads, match them in a fixed order, and return them."""
        search, problem = self._search, self._search.problem
        brood = _kernel.breed(
            problem.kernel,
            problem.fleet,
            queues,
            search.threads,
            search.budget.halt,
            search.poll,
            not self.subproblems[-1].incumbent,
        )
        for child, evaluations in brood:
            search.budget.evaluations += evaluations
            if child:
                self.match(child)
        return [child for child, _ in brood if child]

    def match(self, child: _kernel.Solution) -> None:
        """Give an offspring to the archive, and to every subproblem that it fits and improves.

        This is the paper's matching: incumbents get better as bounds grow, so the worst of those
        whose bound the offspring meets is the tightest.
        """
        robots, score = child.robots_used, Score(*child.score)
        self._search.archive.offer(Entry.of(child))
        for index in range(bisect_left(self._search.sizes, robots), len(self.subproblems)):
            subproblem = self.subproblems[index]
            if not score.beats(subproblem.score):
                break
            subproblem.incumbent, subproblem.score = child, score


def coarse_to_fine(items: Sequence[T]) -> list[T]:
    """Return the items from the last one on, in an order whose every beginning is evenly spread."""
    backwards = items[::-1]
    order = sorted(range(len(items)), key=lambda index: -(index & -index) if index else -len(items))
    return [backwards[index] for index in order]
