"""The one way in to every algorithm."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from threading import Event

from ..model import checks
from ..model.errors import InfeasibleError, Shortfall, counted, quoted
from ..model.feasibility import FleetOrder, lateness
from ..model.floor import Floor
from ..model.front import Front, Run
from ..model.plan import Plan
from ..model.policy import Policy
from ..model.scenario import Scenario
from .algorithms import DEFAULT, Algorithm, find_algorithm
from .archive import Archive
from .budget import UNLIMITED, Budget
from .problem import Problem
from .search import Progress, Search
from .sizes import checked_range, fleet_sizes

MAX_THREADS = 1024
_MOST_NAMED, _MOST_LATE_NAMED = 3, 50
_NEAR_OVERFLOW = 1e250
_OVERFLOW = "the tasks outgrow them, and the makespan overflows (it passes 1e308 s)"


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

    If no plan meets every deadline, the front has the least late one, and `late` names its tasks.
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
    run = Run(
        algorithm=algorithm
        if isinstance(algorithm, str)
        else getattr(algorithm, "__name__", "custom"),
        seed=checks.whole("seed", seed),
        time_limit=None if time_limit is None else checks.positive("time_limit", time_limit),
        evaluation_limit=None
        if evaluations is None
        else checks.whole("evaluations", evaluations, 1, UNLIMITED),
        robots=checked_range(robots),
        margin=checks.amount("margin", margin),
        reserve=checks.share("reserve", reserve),
        choose="" if choose is None else str(Policy.parse(choose)),
    )
    evolve = find_algorithm(algorithm) if isinstance(algorithm, str) else algorithm
    threads = (
        available_cores() if threads is None else checks.whole("threads", threads, 1, MAX_THREADS)
    )
    if not scenario.tasks:
        return Front([Plan(0, 0.0, ())], run=run)
    search = begin(scenario, run, threads, stop)
    search.warm_start, search.on_progress = warm_start, on_progress
    if search.archive.floor(search.sizes[-1]) < math.inf:
        evolve(search)
        search.report()
    return conclude(search, run)


def begin(scenario: Scenario, run: Run, threads: int, stop: Event | None = None) -> Search:
    """Return a search that has its clock running. Paths on a map are found before that starts."""
    scenario.travel.prepare(scenario.depots, scenario.goals, stop)
    budget = Budget(run.time_limit, run.evaluation_limit, stop)
    scenario = scenario.with_margin(run.margin).with_reserve(run.reserve)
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
    archive, budget, least, most = search.archive, search.budget, search.sizes[0], search.sizes[-1]
    scenario = search.scenario
    if not archive and archive.lacked_routes:
        raise InfeasibleError(
            f"no plan was found in which {counted(most, 'robot')} can serve every task by the "
            "routes that travel_times has: add robots, or the missing routes"
        )
    if not archive and scenario.limited and archive.floor(most) < math.inf:
        cause = (
            f"was not finished in any plan found for up to {counted(most, 'robot')}: add robots, "
            "stations or bays, or search for longer"
        )
        left = [scenario.tasks[index].id for index in archive.unfinished]
        if not left:
            raise InfeasibleError(f"the mission {cause}")
        raise _refusal(
            [Shortfall(task, 0.0, f"task {quoted(task)} {cause}") for task in left], scenario
        )
    if not archive:
        raise InfeasibleError(
            f"no plan for up to {counted(most, 'robot')}: {_OVERFLOW}. Add robots"
        )
    plans, notes = archive.plans(), walled_in(search.scenario)
    if run.robots and run.robots[1] > most:
        notes.append(f"{run.robots[1]} robots were asked for, and the fleet has {most}")
    late = _late_tasks(scenario, plans[-1]) if archive.lateness > 0 else []
    if late:
        notes += [
            "no plan was found that meets every deadline, so this is the least late",
            *(s.reason for s in late[:_MOST_LATE_NAMED]),
        ]
    elif plans[0].robots_used > least and archive.lacked_routes:
        notes.append(
            f"fleets of fewer than {plans[0].robots_used} robots are left out: no plan was "
            "found for them by the routes that travel_times has"
        )
    elif plans[0].robots_used > least and scenario.limited:
        notes.append(
            f"fleets of fewer than {plans[0].robots_used} robots are left out: no plan was "
            "found in which they keep up with the tasks and meet the deadlines"
        )
    elif plans[0].robots_used > least:
        cut_short = budget.stopped_by != "plateau" and archive.floor(least) < _NEAR_OVERFLOW
        reason = "the search ended first, or their makespan overflows" if cut_short else _OVERFLOW
        notes.append(f"fleets of fewer than {plans[0].robots_used} robots are left out: {reason}")
    run = replace(
        run,
        evaluations=budget.evaluations,
        stopped_by=budget.stopped_by,
        seconds=budget.halt.elapsed,
    )
    return Front(plans, archive.floor(most), notes, run, late)


def _late_tasks(scenario: Scenario, plan: Plan) -> list[Shortfall]:
    done = {task: completion for route in plan.routes for task, _, completion in route.visits()}
    return [
        lateness(scenario, task, done[task.id])
        for task in scenario.tasks
        if task.deadline and done[task.id] > task.deadline
    ]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _fleet(scenario: Scenario, wanted: tuple[int, int] | None) -> tuple[FleetOrder, list[int]]:
    """Return the robots, and the fleet sizes to plan for."""
    least, most = wanted or (1, scenario.largest_fleet)
    fleet_order = FleetOrder(scenario, scenario.roster(most))
    if shortfalls := fleet_order.shortfalls(most if wanted else None):
        raise _refusal(shortfalls, scenario)
    most = max(min(most, len(fleet_order.robots)), fleet_order.least)
    return fleet_order, fleet_sizes(
        min(max(least, fleet_order.least), most),
        most,
        len(scenario.tasks),
        limited=scenario.limited,
    )


def _refusal(shortfalls: Sequence[Shortfall], scenario: Scenario) -> InfeasibleError:
    reasons = [shortfall.reason for shortfall in shortfalls[:_MOST_NAMED]]
    if len(shortfalls) > _MOST_NAMED:
        reasons.append(
            f"{counted(len(shortfalls) - _MOST_NAMED, 'more task')} cannot be finished either"
        )
    error = InfeasibleError("; ".join(reasons + walled_in(scenario)))
    error.shortfalls = shortfalls
    return error


def walled_in(scenario: Scenario) -> list[str]:
    reasons = ((depot.id, scenario.travel.obstacle(depot)) for depot in scenario.depots)
    return [f"depot {quoted(name)} {reason}" for name, reason in reasons if reason][:_MOST_NAMED]
