"""The ε-subproblems of the default planner, one a fleet size, and their incumbents."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from .. import _kernel
from ..model.travel.base import Floats
from .search import LATENESS_WEIGHT, Search

T = TypeVar("T")


@dataclass
class Subproblem:
    """Find the least makespan with at most `bound` robots."""

    index: int
    bound: int
    incumbent: _kernel.Solution | None = None
    rank: tuple[float, float, float] = (math.inf,) * 3  # tasks unfinished, lateness, makespan
    evolved: bool = False


class Population:
    def __init__(self, search: Search) -> None:
        self._search = search
        self.subproblems = [Subproblem(index, size) for index, size in enumerate(search.sizes)]

    def makespans(self) -> Floats:
        return np.array(
            [
                span + LATENESS_WEIGHT * late if not left else math.inf
                for left, late, span in (s.rank for s in self.subproblems)
            ]
        )

    def spaced(self, ratio: float) -> list[Subproblem]:
        """Return subproblems that have a plan, each bound at least `ratio` times the one before."""
        solved = [subproblem for subproblem in self.subproblems if subproblem.incumbent]
        # Of the fleets that fall short, only the largest is worth more effort.
        sound = [subproblem for subproblem in solved if subproblem.rank[:2] == (0, 0)]
        solved = solved[max(0, len(solved) - len(sound) - 1) :]
        chosen = solved[-1:]
        for subproblem in solved[-2::-1]:
            if subproblem.bound * ratio <= chosen[-1].bound or subproblem is solved[0]:
                chosen.append(subproblem)
        return chosen[::-1]

    def breed(self, lineages: Sequence[Sequence[_kernel.Recipe]]) -> None:
        """Make the offspring on all threads, then match them in a fixed order."""
        search, problem = self._search, self._search.problem
        brood = _kernel.breed(
            problem.kernel,
            problem.fleet,
            lineages,
            search.threads,
            search.budget.halt,
            search.poll,
            not self.subproblems[-1].incumbent,
        )
        for child, evaluations in brood:
            search.budget.evaluations += evaluations
            if child:
                self.match(child)

    def match(self, child: _kernel.Solution) -> None:
        """Give an offspring to the archive, and to every subproblem that it fits and improves.

        This is the paper's matching: incumbents get faster as bounds grow, so the worst of those
        whose bound the offspring meets is the tightest.
        """
        robots, makespan = child.robots_used, child.makespan
        rank = child.unfinished, child.lateness, makespan
        if not child.unfinished:
            self._search.archive.offer(robots, makespan, child.schedule, child.lateness)
        elif not self._search.archive:
            self._search.archive.note_failure(child.schedule()[1])
        for index in range(bisect_left(self._search.sizes, robots), len(self.subproblems)):
            subproblem = self.subproblems[index]
            if rank >= subproblem.rank:
                break
            subproblem.incumbent, subproblem.rank = child, rank


def coarse_to_fine(items: Sequence[T]) -> list[T]:
    """Return the items from the last one on, in an order whose every beginning is evenly spread."""
    backwards = items[::-1]
    order = sorted(range(len(items)), key=lambda index: -(index & -index) if index else -len(items))
    return [backwards[index] for index in order]
