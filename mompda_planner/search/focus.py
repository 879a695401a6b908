"""The search at the one fleet size that will be chosen."""

from bisect import bisect_left

from ..model.errors import InfeasibleError
from ..model.plan import Plan
from .breeding import FULL_HEAT, Breeder, Mating
from .population import Population, Subproblem
from .search import Search

_HEAT, _MILD_HEAT = 0.35, 0.06
_FOREST_SHARE = 0.7  # of a run that starts afresh
_LONGEST_RUN = 15_000  # steps a task; a larger budget buys several runs
_STARTS_SHARE = 0.6  # of such a budget, for runs that start afresh; the rest refines the best
_REFINEMENTS = 4
# A handful of tasks settles within a short run, so even a small budget buys some more starts.
_HANDFUL, _SHORT_RUN, _SHORT_STARTS = 8, 300, 16
_PROBE_SHARE = 0.2  # to learn how far the sketch overstates, before a size is picked for a deadline


def chosen(search: Search, population: Population, gain: float = 1.0) -> Subproblem:
    """Return the subproblem that the policy would pick if every plan were `gain` times faster."""
    sizes, policy = search.sizes, search.policy
    plans = [Plan(robots, makespan / gain, ()) for robots, makespan in search.archive.points()]
    if not policy or not plans or policy.kind == "fastest" or search.archive.lateness > 0:
        return population.subproblems[-1]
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
    target = chosen(search, population)
    if search.policy and search.policy.kind == "deadline" and target.incumbent:
        sketched = target.incumbent.makespan
        probe = _PROBE_SHARE * portion
        _improve(breeder, target, probe, warm=warm)
        gain = sketched / target.incumbent.makespan if target.incumbent.makespan else 1.0
        target = min(target, chosen(search, population, gain), key=lambda s: s.bound)
        portion = (portion - probe) / (1 - probe)
    _improve(breeder, target, portion, warm=warm)


def _improve(breeder: Breeder, target: Subproblem, portion: float, *, warm: bool) -> None:
    search, start = breeder.search, target.incumbent
    if not start or breeder.spent:
        return
    steps = breeder.steps_per_task(portion)
    # Threads make a run unrepeatable, and only the flow search can be split among them.
    splits = search.problem.large and not search.budget.repeatable and not search.scenario.limited
    abreast = 1 if splits or search.budget.repeatable else search.threads
    runs = _STARTS_SHARE * steps / _LONGEST_RUN
    if len(search.scenario.tasks) <= _HANDFUL:
        runs = max(runs, min(_SHORT_STARTS, _STARTS_SHARE * steps / _SHORT_RUN))
    starts = abreast * int(runs / abreast)
    if starts < 2:
        afresh = not warm or steps >= FULL_HEAT
        heat, forest_share = (_HEAT, _FOREST_SHARE) if afresh else (_MILD_HEAT, 0.0)
        threads = search.threads if splits else 1
        mating = Mating(target, start, heat, threads=threads, forest_share=forest_share)
        breeder.breed([mating] * abreast, portion)
    else:
        share = _STARTS_SHARE * portion
        target.evolved = True
        breeder.breed(
            [
                Mating(target, start, breeder.varied(2 * _HEAT), forest_share=_FOREST_SHARE)
                for _ in range(starts)
            ],
            share,
        )
        portion = (portion - share) / (1 - share)
        for left in range(_REFINEMENTS, 0, -1):
            if breeder.spent:
                break
            best = target.incumbent or start
            matings = [
                Mating(target, best, breeder.varied(_MILD_HEAT)) for _ in range(breeder.width)
            ]
            breeder.breed(matings, portion / left)
            portion = (portion - portion / left) / (1 - portion / left) if left > 1 else 0.0
    target.evolved = True
