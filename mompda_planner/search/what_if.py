"""Short searches around a chosen plan: with more robots, and with a task that it leaves served."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..model import checks
from ..model.errors import InfeasibleError
from ..model.front import Front
from ..model.objective import MAKESPAN
from ..model.plan import Plan
from ..model.scenario import Scenario, unused_names
from ..model.task import Task
from .solver import solve

_GROWTHS = (0.0, 0.25, 0.5, 1.0)  # of the fleet; the first is one robot
# Each of the two questions gets as long as the front's search took, within these seconds.
_LEAST_SECONDS, _MOST_SECONDS = 1.0, 6.0
_SHORTEST_SEARCH, _SECONDS_A_TASK = 0.04, 0.0005  # a shorter search could not mend a plan


@dataclass(frozen=True)
class WhatIfs:
    fleet: int  # today's
    larger: Mapping[int, Plan]  # by the size of a fleet beyond today's
    # By task that is left: the best plan that finishes it, if one was found. Those that are
    # hopeless are missing, and so are the least harmful of very many.
    serving: Mapping[str, Plan | None]


def what_ifs(scenario: Scenario, front: Front, chosen: Plan) -> WhatIfs:
    """Return the answers for a plan that ignores traffic. `front.left` must be that plan's."""
    seconds = min(max(front.run.seconds, _LEAST_SECONDS), _MOST_SECONDS)
    fleet = _named(scenario)
    return WhatIfs(
        len(fleet.robots),
        _larger_fleets(fleet, front, seconds),
        _serving(fleet, front, chosen, seconds),
    )


def _larger_fleets(scenario: Scenario, front: Front, seconds: float) -> dict[int, Plan]:
    today, start = len(scenario.robots), front[-1]
    sizes = sorted({today + max(1, round(share * today)) for share in _GROWTHS})
    plans = {}
    for size in (size for size in sizes if size <= checks.MAX_ROBOTS):
        larger = _with_more_robots(scenario, size - today)
        if plan := _best_plan(larger, front, start, size, seconds / len(sizes)):
            plans[size] = start = plan
    return plans


def _serving(
    scenario: Scenario, front: Front, chosen: Plan, seconds: float
) -> dict[str, Plan | None]:
    names = {left.task for left in front.left if not left.hopeless}
    tasks = [task for task in scenario.tasks if task.id in names]
    tasks.sort(key=lambda task: (-chosen.task_damage.get(task.id, 0.0), -task.weight))
    shortest = max(_SHORTEST_SEARCH, _SECONDS_A_TASK * len(scenario.tasks))
    tasks = tasks[: math.ceil(seconds / shortest)]
    robots, plans = max(1, chosen.robots_used), dict[str, Plan | None]()
    for task in tasks:
        plan = _best_plan(
            _insisting_on(scenario, task), front, chosen, robots, seconds / len(tasks)
        )
        is_served = plan and task.id not in (*plan.left, *plan.late_tasks)
        plans[task.id] = plan if is_served else None
    return plans


def _insisting_on(scenario: Scenario, task: Task) -> Scenario:
    if scenario.is_optional(task):
        first = replace(task, deadline=scenario.horizon)
    else:  # by makespan, a weight decides only what is left
        first = replace(task, weight=min(2 * sum(t.weight for t in scenario.tasks), checks.LARGEST))
        scenario = replace(scenario, objective=MAKESPAN)
    return replace(scenario, tasks=[first if t.id == task.id else t for t in scenario.tasks])


def _best_plan(
    scenario: Scenario, front: Front, start: Plan, robots: int, seconds: float
) -> Plan | None:
    run = front.run
    try:
        return solve(
            scenario,
            time_limit=seconds,
            seed=run.seed,
            robots=robots,
            margin=run.margin,
            reserve=run.reserve,
            warm_start=[start] if start.robots_used else [],
        )[-1]
    except InfeasibleError as error:
        return error.front[-1] if error.front else None


def _named(scenario: Scenario) -> Scenario:
    """Return the scenario with each robot's name stated, so that adding robots changes none."""
    names: dict[str, list[str]] = {depot.id: [] for depot in scenario.depots}
    for robot in scenario.robots:
        names[robot.depot.id].append(robot.id)
    return _with_robots(scenario, names)


def _with_more_robots(scenario: Scenario, count: int) -> Scenario:
    """Return the scenario with robots added to the depots, in proportion to what they have."""
    names = {depot.id: list(depot.names) for depot in scenario.depots}
    before = {depot: len(its) for depot, its in names.items() if its} or dict.fromkeys(names, 1)
    unused = unused_names(robot.id for robot in scenario.robots)
    for _ in range(count):
        depot = min(before, key=lambda depot: (len(names[depot]) + 0.5) / before[depot])
        names[depot].append(next(unused))
    return _with_robots(scenario, names)


def _with_robots(scenario: Scenario, names: Mapping[str, Sequence[str]]) -> Scenario:
    depots = [replace(depot, robots=names[depot.id] or 0) for depot in scenario.depots]
    return replace(scenario, depots=depots, events=())
