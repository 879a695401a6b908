"""The one way in to every algorithm."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from threading import Event

from ..model import checks
from ..model.chosen import as_users_get_it, forbidden_to_leave
from ..model.errors import InfeasibleError, counted
from ..model.feasibility import refusal, walled_in
from ..model.front import Front, Run, every_plan
from ..model.outcome import scored
from ..model.plan import Plan
from ..model.policy import Policy
from ..model.scenario import Scenario
from ..model.traffic.shared_floor import with_room_for_crews
from .algorithms import DEFAULT, Algorithm, find_algorithm
from .archive import Archive
from .budget import UNLIMITED, Budget
from .problem import Problem
from .search import Progress, Search
from .sizes import checked_range
from .workload import workload_of

MAX_THREADS = 1024
_NEAR_OVERFLOW = 1e250
_OVERFLOW = "the tasks outgrow them, so that the work would take too long to count"
WEIGHTS_UNUSED = (
    "the tasks have weights, and the objective is makespan, so they were not used to decide what "
    "comes first: set objective to damage (--objective damage)"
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
    objective: str | None = None,
    horizon: float | None = None,
) -> Front:
    """Return the best front found, or raise InfeasibleError with the reason why there is none.

    If no plan meets every deadline, the front has late ones, and `late` names the chosen's tasks.
    If tasks cannot be finished, and no horizon allows that, the error's `front` plans the rest.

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
        objective: `makespan` or `damage`, in place of the scenario's.
        horizon: Seconds up to which damage is counted, in place of the scenario's; inf for none.
    """
    scenario = scenario.with_objective(objective, horizon)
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
    if run.choose:
        Policy.parse(run.choose).check(scenario.objective)
    if not scenario.tasks:
        return front_of_doing_nothing(scenario, run)
    try:
        search = begin(scenario, run, threads or available_cores(), stop)
    except InfeasibleError as error:
        idle = replace(front_of_doing_nothing(scenario, run), left=error.shortfalls)
        return unless_unfinished(scenario, idle)
    explore(search, evolve, warm_start, on_progress)
    return unless_unfinished(scenario, conclude(search, run))


def begin(scenario: Scenario, run: Run, threads: int, stop: Event | None = None) -> Search:
    """Return a search that has its clock running. Paths on a map are found before that starts.

    Raises InfeasibleError if the robots can do nothing at all.
    """
    scenario.travel.prepare(scenario.depots, scenario.goals, stop)
    scenario = with_room_for_crews(scenario.with_margin(run.margin).with_reserve(run.reserve))
    budget = Budget(run.time_limit, run.evaluation_limit, stop)
    workload = workload_of(scenario, run.robots)
    sizes, policy = workload.sizes, Policy.parse(run.choose) if run.choose else None
    if policy and policy.kind == "robots" and sizes[0] < policy.limit < sizes[-1]:
        sizes = sorted({*sizes, int(policy.limit)})
    problem = Problem(workload.scenario, workload.robots)
    search = Search(problem, sizes, Archive(problem, workload), budget, run.seed, threads)
    search.policy = policy
    return search


def explore(
    search: Search,
    evolve: Algorithm,
    warm_start: Sequence[Plan] = (),
    on_progress: Callable[[Progress], None] | None = None,
) -> None:
    """Run a search to its end. Its best plan may leave tasks."""
    search.warm_start = every_plan(warm_start) if isinstance(warm_start, Front) else warm_start
    search.on_progress = on_progress
    if search.archive.floor(search.sizes[-1]) < math.inf:
        search.first_warm_start = search.keep(search.warm_start[0]) if warm_start else None
        evolve(search)
        search.report()


def conclude(search: Search, run: Run) -> Front:
    """Return a search's front, with notes on what it lacks. Its plans may leave tasks."""
    archive, budget, scenario = search.archive, search.budget, search.archive.workload.whole
    if not archive and (archive.lacked_routes or not archive.entries()):
        raise _failure(search)
    plans, notes, most = archive.plans(), walled_in(scenario), search.sizes[-1]
    if run.robots and run.robots[1] > most:
        notes.append(f"{run.robots[1]} robots were asked for, and the fleet has {most}")
    if (smallest := plans[0].robots_used) > search.sizes[0]:
        notes.append(f"fleets of fewer than {smallest} robots are left out: {_why_none(search)}")
    if not scenario.by_damage and len({task.weight for task in scenario.tasks}) > 1:
        notes.append(WEIGHTS_UNUSED)
    run = replace(
        run,
        evaluations=budget.evaluations,
        seconds=budget.halt.elapsed,
        stopped_by=budget.stopped_by,
    )
    floor = archive.floor(most) if archive else 0.0
    return as_users_get_it(
        scenario, Front(plans, floor, notes, run, left=archive.workload.hopeless)
    )


def front_of_doing_nothing(scenario: Scenario, run: Run) -> Front:
    return Front([scored(scenario.with_margin(run.margin), Plan(0, 0.0, ()))], run=run)


def unless_unfinished(scenario: Scenario, front: Front) -> Front:
    """Return the front, or raise InfeasibleError with it if it leaves tasks that it must not."""
    if shortfalls := forbidden_to_leave(scenario, front.left):
        error = refusal(scenario, shortfalls)
        error.front = front
        raise error
    return front


def _why_none(search: Search) -> str:
    """Return why the smallest fleets have no plan."""
    if search.archive.lacked_routes:
        return "no plan was found for them by the routes that travel_times has"
    if search.scenario.limited:
        return "no plan was found in which they keep up with the tasks"
    may_fit = search.archive.floor(search.sizes[0]) < _NEAR_OVERFLOW
    cut_short = may_fit and search.budget.stopped_by != "plateau"
    return "the search ended first, or the tasks outgrow them" if cut_short else _OVERFLOW


def _failure(search: Search) -> InfeasibleError:
    """Return why a search has no plan."""
    fleet = counted(search.sizes[-1], "robot")
    if search.archive.lacked_routes:
        return InfeasibleError(
            f"no plan was found in which {fleet} can serve every task by the "
            "routes that travel_times has: add robots, or the missing routes"
        )
    if search.scenario.limited and search.archive.floor(search.sizes[-1]) < math.inf:
        return InfeasibleError(
            f"the mission was not finished in any plan found for up to {fleet}: add robots, "
            "stations or bays, raise any max_crew, or search for longer"
        )
    return InfeasibleError(
        f"no plan for up to {fleet}: {_OVERFLOW}. Add robots, or plan for the least damage up to "
        "a horizon"
    )


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
