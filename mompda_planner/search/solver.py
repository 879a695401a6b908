"""The one way in to every algorithm."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from threading import Event

from ..model import checks
from ..model.deadlines import set_late_plans_apart
from ..model.errors import InfeasibleError, Shortfall, counted, quoted
from ..model.feasibility import FleetOrder, refusal, walled_in
from ..model.floor import Floor
from ..model.front import Front, Run, every_plan
from ..model.plan import Plan
from ..model.policy import Policy
from ..model.scenario import Scenario
from ..model.traffic.shared_floor import with_room_for_crews
from .algorithms import DEFAULT, Algorithm, find_algorithm
from .archive import Archive
from .budget import UNLIMITED, Budget
from .problem import Problem
from .search import Progress, Search
from .sizes import checked_range, fleet_sizes

MAX_THREADS = 1024
_NEAR_OVERFLOW = 1e250
_OVERFLOW = "the tasks outgrow them, and the makespan overflows (it passes 1e308 s)"
_UNFINISHED = (
    "was not finished in any plan found for up to {}: add robots, stations or bays, raise any "
    "max_crew, or search for longer"
)


def solve(
    scenario: Scenario,
    *,
    time_limit: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    algorithm: str | Algorithm = DEFAULT,
    robots: int | tuple[int, int] | None = None,
    choose: str | None = None,
    margin: float = 0.0,
    reserve: float = 0.0,
    warm_start: Sequence[Plan] = (),
    stop: Event | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Front:
    """Return the best front found, or raise InfeasibleError with the reason why there is none.

    If no plan meets every deadline, the front has late ones, and `late` names the chosen's tasks.
    Args:
        scenario: The mission.
        time_limit: Seconds. With no limit of either kind, the search stops when the front stops
            improving, and after 30 s at most.
        evaluations: With this limit alone, a seed gives the same front at any thread count.
        seed: Of the random choices.
        threads: All cores if not given.
        algorithm: A name, or a function that takes a Search.
        robots: One fleet size, or the least and the most.
        choose: The policy that will pick a plan, such as `knee`. That plan then gets most of the
            effort. Without it, all fleet sizes are treated alike.
        margin: Plan for growth rates that are higher by this share.
        reserve: The share of each battery that no plan counts on.
        warm_start: An earlier front, or some plans. Tasks and robots may have come or gone since.
        stop: Set it from any thread to get the best front so far.
        on_progress: Called ten times a second or more, on the calling thread.
    """
    name = algorithm if isinstance(algorithm, str) else getattr(algorithm, "__name__", "custom")
    if evaluations is not None:
        evaluations = checks.whole("evaluations", evaluations, 1, UNLIMITED)
    run = Run(
        algorithm=name,
        seed=checks.whole("seed", seed),
        time_limit=None if time_limit is None else checks.positive("time_limit", time_limit),
        evaluation_limit=evaluations,
        robots=checked_range(robots),
        margin=checks.amount("margin", margin),
        reserve=checks.share("reserve", reserve),
        choose="" if choose is None else str(Policy.parse(choose)),
    )
    evolve = find_algorithm(algorithm) if isinstance(algorithm, str) else algorithm
    if threads is not None:
        threads = checks.whole("threads", threads, 1, MAX_THREADS)
    if not scenario.tasks:
        return Front([Plan(0, 0.0, ())], run=run)
    return conclude(explore(scenario, run, evolve, threads, stop, warm_start, on_progress), run)


def explore(
    scenario: Scenario,
    run: Run,
    evolve: Algorithm,
    threads: int | None,
    stop: Event | None,
    warm_start: Sequence[Plan] = (),
    on_progress: Callable[[Progress], None] | None = None,
) -> Search:
    """Return a search that is over. Its best plan may leave tasks."""
    search = begin(scenario, run, threads or available_cores(), stop)
    search.warm_start = every_plan(warm_start) if isinstance(warm_start, Front) else warm_start
    search.on_progress = on_progress
    if search.archive.floor(search.sizes[-1]) < math.inf:
        search.first_warm_start = search.keep(search.warm_start[0]) if warm_start else None
        evolve(search)
        search.report()
    return search


def begin(scenario: Scenario, run: Run, threads: int, stop: Event | None = None) -> Search:
    """Return a search that has its clock running. Paths on a map are found before that starts."""
    scenario.travel.prepare(scenario.depots, scenario.goals, stop)
    scenario = with_room_for_crews(scenario.with_margin(run.margin).with_reserve(run.reserve))
    budget = Budget(run.time_limit, run.evaluation_limit, stop)
    fleet_order, sizes = _fleet(scenario, run.robots)
    policy = Policy.parse(run.choose) if run.choose else None
    if policy and policy.kind == "robots" and sizes[0] < policy.limit < sizes[-1]:
        sizes = sorted({*sizes, int(policy.limit)})
    problem = Problem(scenario, fleet_order.robots)
    archive = Archive(problem, Floor(scenario, fleet_order.robots), sizes[0])
    search = Search(problem, sizes, archive, budget, run.seed, threads)
    search.policy = policy
    return search


def conclude(search: Search, run: Run) -> Front:
    """Return a search's front, with notes on what it lacks."""
    archive, budget, scenario = search.archive, search.budget, search.scenario
    if not archive:
        raise _failure(search)
    plans, notes, most = archive.plans(), walled_in(scenario), search.sizes[-1]
    if run.robots and run.robots[1] > most:
        notes.append(f"{run.robots[1]} robots were asked for, and the fleet has {most}")
    if (smallest := plans[0].robots_used) > search.sizes[0]:
        notes.append(f"fleets of fewer than {smallest} robots are left out: {_why_none(search)}")
    run = replace(run, evaluations=budget.evaluations, seconds=budget.halt.elapsed)
    front = Front(plans, archive.floor(most), notes, replace(run, stopped_by=budget.stopped_by))
    return set_late_plans_apart(scenario, front)


def _why_none(search: Search) -> str:
    """Return why the smallest fleets have no plan."""
    if search.archive.lacked_routes:
        return "no plan was found for them by the routes that travel_times has"
    if search.scenario.limited:
        return "no plan was found in which they keep up with the tasks"
    may_fit = search.archive.floor(search.sizes[0]) < _NEAR_OVERFLOW
    cut_short = may_fit and search.budget.stopped_by != "plateau"
    return "the search ended first, or their makespan overflows" if cut_short else _OVERFLOW


def _failure(search: Search) -> InfeasibleError:
    """Return why a search has no plan that finishes every task."""
    fleet = counted(search.sizes[-1], "robot")
    if search.archive.lacked_routes:
        return InfeasibleError(
            f"no plan was found in which {fleet} can serve every task by the "
            "routes that travel_times has: add robots, or the missing routes"
        )
    if left := tasks_left(search):
        return refusal(search.scenario, left)
    if search.scenario.limited and search.archive.floor(search.sizes[-1]) < math.inf:
        return InfeasibleError(f"the mission {_UNFINISHED.format(fleet)}")
    return InfeasibleError(f"no plan for up to {fleet}: {_OVERFLOW}. Add robots")


def tasks_left(search: Search) -> list[Shortfall]:
    """Return the tasks that the best plan leaves, unless missing routes are to blame."""
    archive, cause = search.archive, _UNFINISHED.format(counted(search.sizes[-1], "robot"))
    if archive or archive.lacked_routes or not archive.entries():
        return []
    done = archive.completions(archive.entries()[-1])
    return [Shortfall(t, 0.0, f"task {quoted(t)} {cause}") for t in done if done[t] == math.inf]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _fleet(scenario: Scenario, wanted: tuple[int, int] | None) -> tuple[FleetOrder, list[int]]:
    """Return the robots, and the fleet sizes to plan for."""
    least, most = wanted or (1, scenario.largest_fleet)
    fleet_order = FleetOrder(scenario, scenario.roster(most))
    if shortfalls := fleet_order.shortfalls(most if wanted else None):
        raise refusal(scenario, shortfalls)
    most = max(min(most, len(fleet_order.robots)), fleet_order.least)
    least = min(max(least, fleet_order.least), most)
    return fleet_order, fleet_sizes(least, most, len(scenario.tasks), limited=scenario.limited)
