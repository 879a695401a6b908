"""The search at the one fleet size that will be chosen."""

import math
from bisect import bisect_left
from dataclasses import replace
from functools import cmp_to_key

from .. import _kernel
from ..model.errors import InfeasibleError
from ..model.policy import without_needless_lateness
from ..model.score import Score
from .breeding import LONG_RUN, Breeder, Mating
from .population import Population, Subproblem
from .search import Search

_TEMPERATURE, _LOW_TEMPERATURE = 0.35, 0.06
_COARSE_SHARE = 0.7  # of a run that starts afresh
# Of a budget that buys several runs, for those that start afresh. The rest refines the best.
_STARTS_SHARE = 0.6
_REFINEMENTS = 4
_PROBE_SHARE = 0.2  # of the effort, to learn what a fleet size can do before one is picked
_LARGEST_FLEET_SHARE = 0.6  # likewise, to learn whether every task can be finished, and in time
# For damage. Each generation: its share of the effort, how many plans breed, and its temperature.
_GENERATIONS = (
    (0.28, 1, 0.2),
    *((0.08, parents, 0.08 + 0.02 * (parents - 1)) for parents in (5, 4, 4, 3, 3, 2, 2, 1, 1)),
)
# A generation has an offspring for so many steps in all, over the square of the number of tasks.
# With too few, one long run does better.
_STEPS_FOR_OFFSPRING, _LEAST_OFFSPRING, _MOST_OFFSPRING = 140, 5, 16


def chosen(search: Search, population: Population, gain: float = 1.0) -> Subproblem:
    """Return the subproblem that the policy would pick if every plan were `gain` times faster."""
    sizes, policy = search.sizes, search.policy
    if not policy or policy.kind == "fastest" or not search.archive.entries():
        return population.subproblems[-1]
    plans = [replace(plan, makespan=plan.makespan / gain) for plan in search.archive.plans()]
    try:
        robots = policy.choose(plans).robots_used
    except InfeasibleError:
        robots = plans[0].robots_used if policy.kind == "robots" else sizes[-1]
    if policy.kind == "robots":  # a plan may leave some of those idle
        robots = max(robots, min(int(policy.limit), sizes[-1]))
    return population.subproblems[bisect_left(sizes, robots)]


def focus(breeder: Breeder, portion: float, *, warm: bool) -> None:
    """Spend a portion of what is left on the plan that the policy picks."""
    search, population = breeder.search, breeder.population
    kind = search.policy.kind if search.policy else "fastest"

    def probe(subproblem: Subproblem, share: float = _PROBE_SHARE) -> None:
        nonlocal portion
        _improve(breeder, subproblem, share * portion, warm=warm)
        portion = (portion - share * portion) / (1 - share * portion)

    largest = population.subproblems[-1]
    weighs_fleets = kind not in ("fastest", "robots")
    if (search.policy and largest.score.tasks_left) or (largest.score.lateness and weighs_fleets):
        probe(largest, _LARGEST_FLEET_SHARE)
    target = chosen(search, population)
    while weighs_fleets and _is_held_up_by_lateness(breeder, target):
        probe(population.subproblems[target.index - 1])
        before, target = target, chosen(search, population)
        if target.bound >= before.bound:
            break
    if kind == "deadline" and target.incumbent:  # learn how far the sketch overstates
        sketched = target.score.makespan
        probe(target)
        gain = sketched / target.score.makespan if sketched and target.score.makespan else 1.0
        target = min(target, chosen(search, population, gain), key=lambda s: s.bound)
    _improve(breeder, target, portion, warm=warm)


def _is_held_up_by_lateness(breeder: Breeder, target: Subproblem) -> bool:
    """Return whether the next smaller fleet is ruled out by late tasks, which a search may mend."""
    smaller, largest = (breeder.population.subproblems[i] for i in (target.index - 1, -1))
    if not target.index or not smaller.score.lateness:
        return False
    if target is largest and largest.score.lateness:  # it has yet to be on time itself
        return False
    eligible = without_needless_lateness(breeder.search.archive.plans())
    return all(plan.robots_used > smaller.bound for plan in eligible)


def _improve(breeder: Breeder, target: Subproblem, portion: float, *, warm: bool) -> None:
    search, start = breeder.search, target.incumbent
    if not start or breeder.spent:
        return
    steps = breeder.steps_per_task(portion)
    # Threads make a run unrepeatable, and only the flow search can be split among them.
    splits = search.problem.large and not search.budget.repeatable and breeder.fits_flow
    abreast = 1 if splits or search.budget.repeatable else search.threads
    starts = abreast * int(_STARTS_SHARE * steps / breeder.longest_run / abreast)
    offspring = min(int(steps / len(search.scenario.tasks) / _STEPS_FOR_OFFSPRING), _MOST_OFFSPRING)
    if search.scenario.by_damage and offspring >= _LEAST_OFFSPRING:
        _evolve_several(breeder, target, start, portion, abreast * math.ceil(offspring / abreast))
    elif starts < 2:
        afresh = not warm or steps >= LONG_RUN
        temperature, coarse_share = (
            (_TEMPERATURE, _COARSE_SHARE) if afresh else (_LOW_TEMPERATURE, 0.0)
        )
        threads = search.threads if splits else 1
        mating = Mating(target, start, temperature, threads=threads, coarse_share=coarse_share)
        breeder.breed([mating] * abreast, portion)
    else:
        share = _STARTS_SHARE * portion
        target.evolved = True
        temperatures = [breeder.varied(2 * _TEMPERATURE) for _ in range(starts)]
        breeder.breed(
            [Mating(target, start, t, coarse_share=_COARSE_SHARE) for t in temperatures], share
        )
        portion = (portion - share) / (1 - share)
        for left in range(_REFINEMENTS, 0, -1):
            if breeder.spent:
                break
            best = target.incumbent or start
            temperatures = [breeder.varied(_LOW_TEMPERATURE) for _ in range(breeder.width)]
            breeder.breed([Mating(target, best, t) for t in temperatures], portion / left)
            portion = (portion - portion / left) / (1 - portion / left) if left > 1 else 0.0
    target.evolved = True


def _evolve_several(
    breeder: Breeder, target: Subproblem, start: _kernel.Solution, portion: float, offspring: int
) -> None:
    """Breed from the few best plans, and from fewer each time.

    Damage has many local optima of about the same value, so no one run can tell which is the best.
    """
    plans, unspent = {Score(*start.score): start}, sum(row[0] for row in _GENERATIONS) / portion
    for share, most_parents, temperature in _GENERATIONS:
        if breeder.spent:
            return
        parents = [plans[score] for score in sorted(plans, key=_rank)[:most_parents]]
        matings = [
            Mating(target, parents[number % len(parents)], breeder.varied(temperature))
            for number in range(offspring)
        ]
        children = breeder.breed(matings, min(1.0, share / unspent))
        plans = {Score(*plan.score): plan for plan in (*parents, *children)}
        unspent = max(unspent - share, 1e-12)


@cmp_to_key
def _rank(score: Score, other: Score) -> int:
    return other.beats(score) - score.beats(other)
