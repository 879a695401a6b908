"""The default planner: DMOEA-εC's frame, with local search as its reproduction.

A good plan for K robots is nearly one for K ± 1. So a few fleet sizes are searched hard first, and
the rest inherit from their neighbours. docs/algorithm.md has the whole method.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from .. import _kernel
from .allocation import Allocation
from .breeding import FIXED_WIDTH, Breeder, Mating
from .focus import chosen, focus
from .population import Population, Subproblem, coarse_to_fine
from .search import Search
from .warm_start import carry_over


@dataclass(frozen=True)
class Phase:
    spacing: float  # the least ratio between the fleet sizes that are evolved
    share: float  # of the budget
    generations: int  # at least; a large budget buys more of them, not longer ones
    temperature: float  # see Recipe in cpp/search/offspring.h
    coarse_share: float = 0.0  # likewise


@dataclass(frozen=True)
class Parameters:
    phases: Sequence[Phase] = (
        Phase(1.25, 0.35, 1, 0.27, coarse_share=0.65),
        Phase(1.04, 0.3, 1, 0.033, coarse_share=0.6),
        Phase(1.0, 0.35, 1, 0.007),
    )
    own_parent_rate: float = 0.05  # the other offspring descend from a neighbour
    fastest_weight: float = 2.4  # the largest fleet has neighbours to learn from on one side only
    crew_size_factor: float = 0.5  # of the constructive plans


# Without the forest search, a plan takes its shape over several generations.
_LARGE = Parameters(
    phases=[Phase(1.25, 0.5, 4, 0.1), Phase(1.09, 0.3, 2, 0.04), Phase(1.0, 0.2, 1, 0.01)],
    own_parent_rate=0.15,
    fastest_weight=1.0,
)
# A short search would only lose a warm start by heating it or trading it for a neighbour's plan.
_BRIEF_AND_WARM = Parameters(phases=[Phase(1.0, 1.0, 3, 0.03)], own_parent_rate=0.8)
_FIRST_LOOK = 4_000  # steps a task before a search with no budget first looks for a plateau
_EARLIEST_LOOK = 160_000  # steps; a tiny mission with supplies needs many cheap restarts
_SHORTEST_RUN = 50  # steps a task; fewer generations do better than shorter runs
_SHORTEST_MENDING = 5  # steps a task; a shorter run could not mend a change of fleet size
_STEPS_A_VISIT, _VISITS_A_STEP = 4, 10  # what it costs to lay a plan out, and to change its fleet
_LEAST_UTILITY, _LEAST_FREEDOM = 0.1, 0.5
_WARM_START_SHARE = 0.4  # of the budget, at most
_FIRST_PLANS_SHARE, _FOCUSED_FIRST_PLANS_SHARE = 0.4, 0.04  # likewise
# With a policy, the sizes that it does not pick get a share that grows with the steps a task.
_LEAST_REST, _MOST_REST, _PLENTY = 0.1, 0.5, 200_000


def dmoea_ec_ls(search: Search, parameters: Parameters | None = None) -> None:
    parameters = parameters or (_LARGE if search.problem.large else Parameters())
    population, budget = Population(search), search.budget
    steps = max(_FIRST_LOOK * len(search.scenario.tasks), _EARLIEST_LOOK)
    budget.next_look = int(steps * math.sqrt(len(search.sizes)))
    warm = _initialise(search, population, parameters)
    allocation = Allocation(population.makespans())
    while population.subproblems[-1].incumbent and search.running:
        breeder = Breeder(search, population)
        brief = warm and breeder.steps_per_task(1 / len(search.sizes)) < breeder.longest_run
        evolution = _Evolution(breeder, allocation, _BRIEF_AND_WARM if brief else parameters)
        if len(search.sizes) == 1:
            focus(breeder, 1.0, warm=warm)
        elif search.policy:
            plenty = min(1.0, breeder.steps_per_task(1) / _PLENTY)
            rest = _LEAST_REST + (_MOST_REST - _LEAST_REST) * plenty
            evolution.run(slice(1), rest / 2)
            focus(breeder, (1 - rest) / (1 - rest / 2), warm=warm)
            evolution.run(slice(-2, None), 1.0)
        else:
            evolution.run(slice(None), 1.0)
        warm = False


def _initialise(search: Search, population: Population, parameters: Parameters) -> bool:
    """Give the subproblems a plan, and return whether any came from the warm start."""
    budget = search.budget
    least = bisect_left(search.sizes, True, key=lambda s: search.archive.floor(s) < math.inf)
    unbuilt = coarse_to_fine(search.sizes[least:])

    def build(sizes: Sequence[int]) -> None:
        sizes = sizes[: budget.evaluations_left]
        threads = search.threads // max(1, len(sizes)) or 1
        population.breed(
            [
                [
                    _kernel.recipe(
                        size, crew_size_factor=parameters.crew_size_factor, threads=threads
                    )
                ]
                for size in sizes
            ]
        )
        unbuilt[:] = [size for size in unbuilt if size not in sizes]

    def build_around_choice() -> None:
        while search.policy and not search.poll():
            bound = chosen(search, population).bound
            below = [s for s in search.sizes if s < bound and s not in unbuilt]
            gap = sorted(s for s in unbuilt if max(below, default=0) < s <= bound)
            if not gap:
                return
            build([bound if bound in gap else gap[len(gap) // 2]])

    build(unbuilt[:FIXED_WIDTH])
    carried = set()
    if search.first_warm_start:
        population.match(search.first_warm_start)
        carried.add(search.first_warm_start.robots_used)
    for plan in coarse_to_fine(search.warm_start[1:]):
        if search.poll() or budget.share_spent > _WARM_START_SHARE:
            break
        if solution := carry_over(search.problem, plan, search.sizes[-1], budget.halt):
            population.match(solution)
            carried.add(solution.robots_used)
    for subproblem in population.subproblems:
        subproblem.evolved = subproblem.bound in carried
    allowed = budget.share_spent + (
        _FOCUSED_FIRST_PLANS_SHARE if search.policy else _FIRST_PLANS_SHARE
    )
    batch = FIXED_WIDTH
    while unbuilt and not search.poll() and (budget.repeatable or budget.share_spent < allowed):
        build(unbuilt[:batch])
        batch += batch // 2
    build_around_choice()
    return bool(carried)


def _adapts(source: Subproblem, target: Subproblem, steps: float) -> bool:
    """Return whether so many steps a task can turn one's plan into a plan for the other."""
    assert source.incumbent
    crew = source.bound / source.incumbent.parallelism
    return steps >= max(_SHORTEST_MENDING, abs(source.bound - target.bound) * crew / _VISITS_A_STEP)


class _Evolution:
    """Generations over many fleet sizes."""

    def __init__(self, breeder: Breeder, allocation: Allocation, parameters: Parameters) -> None:
        self._breeder, self._allocation, self._parameters = breeder, allocation, parameters
        self._upwards = False

    def run(self, stages: slice, portion: float) -> None:
        """Spend a portion of what is left on some of the phases."""
        breeder, population = self._breeder, self._breeder.population
        phases = self._parameters.phases[stages]
        unspent = sum(phase.share for phase in phases) / portion
        for phase in phases:
            steps = breeder.steps_per_task(phase.share / unspent)
            active = self._affordable(population.spaced(phase.spacing), steps)
            each = steps / max(len(active), breeder.width)
            generations = max(phase.generations, int(each / breeder.longest_run))
            generations = max(1, min(generations, int(each / _SHORTEST_RUN)))
            for _ in range(generations):
                if breeder.spent:
                    return
                matings = self._sweep(active, phase, each / generations)
                breeder.breed(matings, min(1.0, phase.share / generations / unspent))
                unspent = max(unspent - phase.share / generations, 1e-12)
                self._allocation.update(population.makespans())
                for subproblem in active:
                    subproblem.evolved = True

    def _affordable(self, active: list[Subproblem], steps: float) -> list[Subproblem]:
        """Return the subproblems to evolve: with a policy and little time, those near its
        choice."""
        search = self._breeder.search
        # Large crews of unlike robots take longer to lay out than a short search lasts.
        most_visits = steps * len(search.scenario.tasks) / len(active) / _STEPS_A_VISIT
        active = [
            s for s in active[:-1] if s.incumbent and s.incumbent.visits <= most_visits
        ] + active[-1:]
        if not search.policy:
            return active
        centre = chosen(search, self._breeder.population)
        # The fastest plan is what every other is judged against.
        nearest = sorted(active[:-1], key=lambda s: abs(math.log(s.bound / centre.bound)))
        kept = [active[-1], *nearest][: max(2, int(2 * steps / _SHORTEST_RUN))]
        return sorted(kept, key=lambda subproblem: subproblem.bound)

    def _sweep(self, active: Sequence[Subproblem], phase: Phase, steps: float) -> list[Mating]:
        """Return a mating for each subproblem, most with the one before. Sweeps change
        direction."""
        breeder, matings = self._breeder, list[Mating]()
        self._upwards = not self._upwards
        order = active if self._upwards else active[::-1]
        for subproblem, before in zip(order, [None, *order], strict=False):
            alone = (
                subproblem.evolved
                and breeder.search.rng.random() < self._parameters.own_parent_rate
            )
            source = (
                before
                if before and not alone and _adapts(before, subproblem, steps)
                else subproblem
            )
            assert source.incumbent
            utility = max(_LEAST_UTILITY, float(self._allocation.utilities[subproblem.index]))
            # A fleet that moves as one has little to decide.
            freedom = min(1.0, _LEAST_FREEDOM + 2 * (source.incumbent.parallelism - 1))
            weight = self._parameters.fastest_weight if subproblem is active[-1] else 1.0
            matings.append(
                Mating(
                    subproblem,
                    source.incumbent,
                    breeder.varied(phase.temperature),
                    utility * freedom * weight,
                    coarse_share=phase.coarse_share,
                    inherits=source is before,
                )
            )
        return matings * math.ceil(breeder.width / len(matings))
