"""A mission as a pymoo Problem, with operators for its encoding."""

from typing import Any

import numpy as np

from ..installation import require
from ..model import checks
from ..model.arguments import with_checked_arguments
from ..model.errors import InputError
from ..model.front import Front, Run
from ..model.scenario import Scenario
from ..search.budget import UNLIMITED
from ..search.dmoea_ec import spread_bounds
from ..search.search import Search
from ..search.solver import available_cores, begin, conclude, unless_unfinished
from .competitors.variation import cross, mutate, objectives

_Problem: Any = require("pymoo.core.problem", "study").Problem
_Sampling: Any = require("pymoo.core.sampling", "study").Sampling
_Crossover: Any = require("pymoo.core.crossover", "study").Crossover
_Mutation: Any = require("pymoo.core.mutation", "study").Mutation

_UNEVALUATED = 1e3  # for the rest of a generation in which the budget ended


class MissionProblem(_Problem):  # type: ignore[misc]
    """One variable, a permutation matrix; two objectives, as the paper normalises them.

    Evaluating repairs a matrix in place. Give `**problem.operators()` to a genetic algorithm, and
    afterwards read the best plans from `front()`.
    """

    @with_checked_arguments
    def __init__(self, scenario: Scenario | Search, seed: int = 0) -> None:
        super().__init__(n_var=1, n_obj=2, vtype=object)
        self._run = Run("pymoo", checks.whole("seed", seed), evaluation_limit=UNLIMITED)
        if isinstance(scenario, Scenario) and not scenario.tasks:
            raise InputError("a mission with no tasks has nothing to optimise")
        self.search = (
            scenario
            if isinstance(scenario, Search)
            else begin(scenario, self._run, available_cores())
        )

    def __deepcopy__(self, _: object) -> "MissionProblem":
        return self  # pymoo copies algorithms, and the copies must fill the same archive

    def operators(self) -> dict[str, Any]:
        return {
            "sampling": _Spread(),
            "crossover": _PartiallyMatched(2, 2, prob=1.0),
            "mutation": _SwapAndResize(),
            "eliminate_duplicates": False,
        }

    def front(self) -> Front:
        front = conclude(self.search, self._run)
        return unless_unfinished(self.search.archive.workload.whole, front)

    def _evaluate(self, x: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        individuals = self.search.evaluate(list(x[:, 0]))
        for matrix, individual in zip(x[:, 0], individuals, strict=False):
            matrix[...] = individual.matrix
        out["F"] = np.full((len(x), 2), _UNEVALUATED)
        out["F"][: len(individuals)] = objectives(self.search, individuals)


def _column(matrices: list[Any]) -> Any:
    column = np.empty((len(matrices), 1), dtype=object)
    for row, matrix in enumerate(matrices):
        column[row, 0] = matrix
    return column


class _Spread(_Sampling):  # type: ignore[misc]
    def _do(self, problem: MissionProblem, n_samples: int, **_: Any) -> Any:
        search = problem.search
        sizes = spread_bounds(search.sizes[0], search.sizes[-1], max(2, n_samples))[::-1][
            :n_samples
        ]
        return _column([search.random_matrix(size) for size in sizes.tolist()])


class _PartiallyMatched(_Crossover):  # type: ignore[misc]
    def _do(self, problem: MissionProblem, x: Any, **_: Any) -> Any:
        pairs = [
            cross(problem.search, first, second)
            for first, second in zip(x[0, :, 0], x[1, :, 0], strict=True)
        ]
        return np.stack([_column([pair[side] for pair in pairs]) for side in (0, 1)])


class _SwapAndResize(_Mutation):  # type: ignore[misc]
    def _do(self, problem: MissionProblem, x: Any, **_: Any) -> Any:
        return _column([mutate(problem.search, matrix).copy() for matrix in x[:, 0]])
