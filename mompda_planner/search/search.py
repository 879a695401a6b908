"""What an algorithm works with."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .. import _kernel
from ..model import checks
from ..model.arguments import checked, with_checked_arguments
from ..model.errors import InputError, located
from ..model.plan import Plan
from ..model.policy import Policy
from ..model.score import Score
from .archive import Archive, Entry
from .budget import Budget
from .decoding import permutation_matrix
from .problem import Ints, Problem
from .warm_start import carry_over

_REPORT_INTERVAL = 0.1  # seconds
_MILESTONE_RATIO = 1.3
_CELLS_PER_BATCH = 500_000  # the clock is read between batches
_LARGEST_MATRIX = 1_000_000  # cells; a population of these takes 400 MB


@dataclass(frozen=True)
class Progress:
    """The state of a running search."""

    share: float  # of the budget
    seconds: float
    evaluations: int
    points: Sequence[tuple[int, float]]  # robots used and the objective, along the front so far
    milestone: bool  # whether this report was due by the evaluations, and so comes in every rerun


@dataclass(frozen=True, eq=False)
class Individual:
    """A permutation matrix, repaired and evaluated."""

    matrix: Ints
    makespan: float  # or the damage, if that is the objective; more if it misses deadlines
    visits: Ints  # how many tasks each row's robot visits

    @property
    def robots(self) -> int:
        return len(self.matrix)


class Search:
    """One run of an algorithm, which is any function that takes a Search.

    It calls `evaluate` while `running` holds. The search counts, and keeps the front.
    The public members are `scenario`, `sizes`, `rng`, `running`, `random_matrix` and `evaluate`.
    """

    @with_checked_arguments
    def __init__(
        self,
        problem: Problem,
        sizes: Sequence[int],
        archive: Archive,
        budget: Budget,
        seed: int,
        threads: int,
    ) -> None:
        self.scenario = problem.scenario
        self.sizes = tuple(sizes)  # the fleet sizes wanted, ascending
        self.rng = np.random.default_rng(seed)
        self.problem, self.archive, self.budget, self.threads = problem, archive, budget, threads
        self.warm_start: Sequence[Plan] = ()
        self.first_warm_start: _kernel.Solution | None = None
        self.policy: Policy | None = None  # that will choose from the front
        self.on_progress: Callable[[Progress], None] | None = None
        self._next_report, self._next_milestone = 0.0, 0

    @property
    def running(self) -> bool:
        if self.budget.wants_look:
            self.budget.look(self._makespans())
        return not self.poll()

    def poll(self) -> bool:
        """Report progress if that is due, and return whether to stop."""
        if self.archive and self.budget.evaluations >= self._next_milestone:
            self._next_milestone = math.ceil(self.budget.evaluations * _MILESTONE_RATIO)
            self.report()
        elif self.archive and self.budget.halt.elapsed >= self._next_report:
            self.report(milestone=False)
        return bool(self.budget.stopped_by)

    def report(self, *, milestone: bool = True) -> None:
        budget = self.budget
        self._next_report = budget.halt.elapsed + _REPORT_INTERVAL
        if self.on_progress:
            share, seconds, points = budget.share_spent, budget.halt.elapsed, self.archive.points()
            self.on_progress(Progress(share, seconds, budget.evaluations, points, milestone))

    def seed(self) -> int:
        """Return a fresh seed for a call into the kernel."""
        return int(self.rng.bit_generator.random_raw())

    def random_matrix(self, robots: int) -> Ints:
        """Return a matrix with a random order of the tasks for each of `robots` robots."""
        robots = checks.whole("robots", robots, most=checks.MAX_ROBOTS)
        tasks = len(self.scenario.tasks)
        if self.sizes[-1] * tasks > _LARGEST_MATRIX:
            raise InputError(
                f"{self.sizes[-1]:,} robots by {tasks:,} tasks are past this algorithm's limit of "
                f"{_LARGEST_MATRIX:,} cells a matrix: use dmoea-ec-ls, or fewer robots"
            )
        return self.rng.permuted(np.tile(np.arange(tasks, dtype=np.int32), (robots, 1)), axis=1)

    def evaluate(self, matrices: Sequence[Ints]) -> list[Individual]:
        """Return the matrices repaired and evaluated; only the first few if the budget ends."""
        self.problem.check_suits_matrices()
        matrices = checked("matrices", matrices, Sequence[Ints])
        individuals: list[Individual] = []
        kernel, fleet = self.problem.kernel, self.problem.fleet[: self.sizes[-1]]
        size = max(self.threads, _CELLS_PER_BATCH // (len(fleet) * len(self.scenario.tasks)))
        for start in range(0, len(matrices), size):
            if self.archive and self.poll():
                break
            batch = matrices[start : start + min(size, self.budget.evaluations_left)]
            self.budget.evaluations += len(batch)
            for matrix, terms, visits in self._evaluated(batch, start, fleet):
                score = Score(*terms)
                individuals.append(Individual(matrix.copy(), score.penalised_makespan, visits))
                schedule = partial(_kernel.decode, kernel, fleet, matrix)
                self.archive.offer(Entry(int(np.count_nonzero(visits)), score, schedule))
        return individuals

    def _evaluated(self, batch: Sequence[Ints], first: int, fleet: Ints) -> Any:
        """Return the kernel's results. Only if it refuses them are the matrices checked here."""
        try:
            return _kernel.evaluate(self.problem.kernel, fleet, batch, self.threads)
        except (TypeError, ValueError):
            for index, matrix in enumerate(batch, first):
                with located(f"matrices[{index}]"):
                    rows = len(permutation_matrix(matrix, len(self.scenario.tasks)))
                    checks.within_limit("rows", rows, len(fleet))
            raise

    @with_checked_arguments
    def keep(self, plan: Plan) -> _kernel.Solution | None:
        """Give the archive an earlier plan, fitted to this scenario, even if no time is left."""
        solution = carry_over(self.problem, plan, self.sizes[-1], _kernel.halt(math.inf))
        if solution:
            self.archive.offer(Entry.of(solution))
        return solution

    def _makespans(self) -> list[float]:
        points = [(0, math.inf)]
        points += [(e.robots_used, e.score.penalised_makespan) for e in self.archive.entries()]
        return [points[bisect_right(points, (size, math.inf)) - 1][1] for size in self.sizes]
