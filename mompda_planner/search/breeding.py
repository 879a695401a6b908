"""Turning a portion of the budget into offspring."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .. import _kernel
from .population import Population, Subproblem
from .search import Search

FIXED_WIDTH = 4  # offspring a generation at least, where the thread count must not matter
LONG_RUN = 1_000  # steps a task; a shorter run could not cool again from its first temperature
_LONGEST_RUN = 15_000  # steps a task for one offspring
# Below so many tasks a run settles sooner: five need about 250 steps each.
_SETTLES_SOONER, _SETTLING_EXPONENT, _SHORTEST_RESTART = 14, 4, 250
_GENERAL_STEP_COST = 5  # in steps of the flow search, for each visit to an average task
# With few tasks every move is a large one, so some offspring must melt to leave a local optimum.
# The rate is so many over the number of tasks.
_FEW_TASKS, _RESTARTS, _RESTART_TEMPERATURE = 12, 3.6, 5.0
_GAP_TEMPERATURE = 3.0  # a task; the way out of a plan with a missing route may cross one with more


@dataclass(frozen=True)
class Mating:
    subproblem: Subproblem
    parent: _kernel.Solution
    temperature: float  # see Recipe in cpp/search/offspring.h
    weight: float = 1.0  # in the sharing of the effort
    threads: int = 1
    coarse_share: float = 0.0  # of the effort, if the forest search suits the parent
    inherits: bool = False  # from the offspring of the mating before, if that beats the parent


class Breeder:
    """Spends the budget up to its horizon: the end, or the next look for a plateau."""

    def __init__(self, search: Search, population: Population) -> None:
        self.search, self.population = search, population
        self.width = FIXED_WIDTH if search.budget.repeatable else search.threads
        self._horizon = search.budget.horizon
        best = population.subproblems[-1].incumbent
        self.fits_flow = not best or best.fits_flow  # or else the general search does the work
        self._step_cost = 1.0
        if best and not self.fits_flow:
            self._step_cost = _GENERAL_STEP_COST * max(
                1.0, best.visits / len(search.scenario.tasks)
            )

    @property
    def spent(self) -> bool:
        return self._steps_left() <= 0 or self.search.poll()

    def steps_per_task(self, portion: float) -> float:
        """Return about how many steps a task a portion of what is left would buy."""
        search = self.search
        pace = _kernel.STEPS_PER_SECOND / self._step_cost
        in_time = search.budget.seconds_left * pace * search.threads
        return portion * min(self._steps_left(), in_time) / len(search.scenario.tasks)

    @property
    def longest_run(self) -> int:
        """The steps a task that one offspring can use. A few tasks settle sooner."""
        share = min(1.0, len(self.search.scenario.tasks) / _SETTLES_SOONER)
        return max(_SHORTEST_RESTART, int(_LONGEST_RUN * share**_SETTLING_EXPONENT))

    def varied(self, temperature: float) -> float:
        """Return a temperature near this one: which is best depends on the mission."""
        return temperature * math.exp(self.search.rng.uniform(-0.7, 1.2))

    def breed(self, matings: Sequence[Mating], portion: float) -> list[_kernel.Solution]:
        """Share a portion of what is left among the matings. Each thread takes a run of them."""
        search, rng, tasks = self.search, self.search.rng, len(self.search.scenario.tasks)
        matings = matings[: self._steps_left()]
        total, steps_per_task = sum(m.weight for m in matings), self.steps_per_task(portion)
        steps = portion * (self._steps_left() - len(matings))  # each offspring takes one at least
        width = min(self.width, len(matings))
        queues: list[list[tuple[Mating, float]]] = [[] for _ in range(width)]
        before = 0.0
        for mating in matings:
            share = mating.weight / total
            queues[int((before + share / 2) * width)].append((mating, share))
            before += share
        seconds = portion * search.budget.seconds_left * min(1.0, search.threads / width)

        def recipe(mating: Mating, share: float, of_queue: float) -> _kernel.Recipe:
            temperature = mating.temperature * math.sqrt(
                min(1.0, steps_per_task * share / LONG_RUN)
            )
            if tasks <= _FEW_TASKS and len(matings) > 1 and rng.random() < _RESTARTS / tasks:
                temperature = _RESTART_TEMPERATURE * rng.random()
            if search.archive.lacked_routes and not search.archive:
                temperature = _GAP_TEMPERATURE * tasks * rng.random()
            return _kernel.recipe(
                mating.subproblem.bound,
                parent=mating.parent,
                steps=1 + int(steps * share),
                seconds=seconds * share / of_queue,
                coarse_share=mating.coarse_share,
                temperature=temperature,
                seed=search.seed(),
                threads=mating.threads,
                inherits=mating.inherits,
            )

        totals = [sum(share for _, share in queue) for queue in queues]
        return self.population.breed(
            [
                [recipe(*row, whole) for row in queue]
                for queue, whole in zip(queues, totals, strict=True)
            ]
        )

    def _steps_left(self) -> int:
        return self._horizon - self.search.budget.evaluations
