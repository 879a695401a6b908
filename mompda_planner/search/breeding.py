"""Turning a portion of the budget into offspring."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .. import _kernel
from .population import Population, Subproblem
from .search import Search

FIXED_WIDTH = 4  # offspring a generation at least, where the thread count must not matter
FULL_HEAT = 1_000  # steps a task; a shorter run could not cool again from the heat it was given
_STEPS_PER_SECOND = 4e6  # a rough figure will do: it sets how time is divided, not how much is used
_CREW_STEP_COST = 5  # of a step with limits, in steps without
_SHORTEST_FOREST_RUN = 35  # steps a task; a shorter run could not make up for its detour
# With few tasks every move is a large one, so some offspring must melt to leave a local optimum.
_FEW_TASKS, _MELT_RATE, _MELTING_HEAT = 12, 0.3, 20.0
_GAP_HEAT = 3.0  # a task; the way out of a plan with a missing route may cross one with more


@dataclass(frozen=True)
class Mating:
    subproblem: Subproblem
    parent: _kernel.Solution
    heat: float  # see Recipe in cpp/search/offspring.h
    weight: float = 1.0  # in the sharing of the effort
    threads: int = 1
    forest_share: float = 0.0  # of the effort, if the forest search suits the parent
    inherits: bool = False  # from the offspring of the mating before, if that beats the parent


class Breeder:
    """Spends the budget up to its horizon: the end, or the next look for a plateau."""

    def __init__(self, search: Search, population: Population) -> None:
        self.search, self.population = search, population
        self.width = FIXED_WIDTH if search.budget.repeatable else search.threads
        self._horizon = search.budget.horizon

    @property
    def spent(self) -> bool:
        return self._steps_left() <= 0 or self.search.poll()

    def steps_per_task(self, portion: float) -> float:
        """Return about how many steps a task a portion of what is left would buy."""
        search = self.search
        pace = _STEPS_PER_SECOND / (_CREW_STEP_COST if search.scenario.limited else 1)
        in_time = search.budget.seconds_left * pace * search.threads
        return portion * min(self._steps_left(), in_time) / len(search.scenario.tasks)

    def varied(self, heat: float) -> float:
        """Return a heat near this one: which is best depends on the mission."""
        return heat * math.exp(self.search.rng.uniform(-0.7, 1.2))

    def breed(self, matings: Sequence[Mating], portion: float) -> None:
        """Share a portion of what is left among the matings. Each thread takes a run of them."""
        search, rng = self.search, self.search.rng
        matings = matings[: self._steps_left()]
        total, steps_per_task = sum(m.weight for m in matings), self.steps_per_task(portion)
        steps = portion * (self._steps_left() - len(matings))  # each offspring takes one at least
        width = min(self.width, len(matings))
        lineages: list[list[tuple[Mating, float]]] = [[] for _ in range(width)]
        before = 0.0
        for mating in matings:
            share = mating.weight / total
            lineages[int((before + share / 2) * width)].append((mating, share))
            before += share
        seconds = portion * search.budget.seconds_left * min(1.0, search.threads / width)

        def recipe(mating: Mating, share: float, of_lineage: float) -> _kernel.Recipe:
            heat = mating.heat * math.sqrt(min(1.0, steps_per_task * share / FULL_HEAT))
            if len(search.scenario.tasks) <= _FEW_TASKS and rng.random() < _MELT_RATE:
                heat = _MELTING_HEAT * rng.random()
            if search.archive.lacked_routes and not search.archive:
                heat = _GAP_HEAT * len(search.scenario.tasks) * rng.random()
            return _kernel.recipe(
                mating.subproblem.bound,
                parent=mating.parent,
                steps=1 + int(steps * share),
                seconds=seconds * share / of_lineage,
                forest_share=self._forest_share(mating, steps_per_task * share),
                heat=heat,
                seed=search.seed(),
                threads=mating.threads,
                inherits=mating.inherits,
            )

        totals = [sum(share for _, share in lineage) for lineage in lineages]
        self.population.breed(
            [
                [recipe(*row, whole) for row in lineage]
                for lineage, whole in zip(lineages, totals, strict=True)
            ]
        )

    def _forest_share(self, mating: Mating, steps_per_task: float) -> float:
        parent = mating.parent
        if steps_per_task < _SHORTEST_FOREST_RUN or self.search.problem.large:
            return 0.0
        # Many robots that mostly work alone must finish together, which a forest does not see.
        mostly_alone = parent.parallelism >= max(2, parent.robots_used / 2)
        return 0.0 if mostly_alone else mating.forest_share

    def _steps_left(self) -> int:
        return self._horizon - self.search.budget.evaluations
