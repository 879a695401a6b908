"""Earlier plans, carried over to a scenario whose tasks or robots may have changed."""

import math
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from .. import _kernel
from ..model.outcome import scored
from ..model.plan import Plan, Route
from ..model.scenario import Scenario
from ..model.score import Score
from .problem import Problem


def carry_over(
    problem: Problem, plan: Plan, robot_limit: int, halt: _kernel.Halt
) -> _kernel.Solution | None:
    """Return the plan without the tasks and robots that have gone, and with new tasks inserted."""
    depot_of = dict(
        zip((robot.id for robot in problem.robots), problem.fleet.tolist(), strict=True)
    )
    index = problem.task_index
    routes = tuple(plan.routes)
    kept = {
        route.robot: [
            problem.stop_index[stop]
            for stop in [stop.at for stop in route.stops] or route.tasks
            if stop in problem.stop_index
        ]
        for route in routes
        if route.robot in depot_of
    }
    busy = [(depot_of[robot], tasks) for robot, tasks in kept.items() if tasks][:robot_limit]
    known = [index[task] for task in _task_order(routes) if task in index]
    order = list(dict.fromkeys([*known, *index.values()]))
    # As many robots as before, unless that is too few for what is new.
    for robots in sorted({min(max(len(busy), len(kept), 1), robot_limit), robot_limit}):
        if solution := _kernel.adopt(problem.kernel, problem.fleet, busy, order, robots, halt):
            return solution
    return None


def mend(scenario: Scenario, plan: Plan, robot_limit: int) -> Plan | None:
    """Return the plan changed no more than the scenario demands, with no search."""
    busy = {route.robot for route in plan.routes if route.tasks}
    problem = Problem(scenario, sorted(scenario.robots, key=lambda robot: robot.id not in busy))
    solution = carry_over(problem, plan, robot_limit, _kernel.halt(math.inf))
    if not solution or (score := Score(*solution.score)).tasks_left:
        return None
    routes = problem.routes(solution.schedule())
    return scored(scenario, Plan(solution.robots_used, score.makespan, routes))


def _task_order(routes: Sequence[Route]) -> list[str]:
    """Return an order of the tasks that agrees with every route, where there is one.

    It is by time if it can be, as the searches keep it: the order says who books a bay first.
    """
    completions = {task: done for route in routes for task, _, done in route.visits()}
    tasks = dict.fromkeys(task for route in routes for task in route.tasks)
    by_time = sorted(tasks, key=lambda task: completions.get(task, 0.0))
    rank = {task: index for index, task in enumerate(by_time)}
    legs = dict.fromkeys(leg for route in routes for leg in pairwise(route.tasks))
    if all(rank[origin] <= rank[task] for origin, task in legs):
        return by_time
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(by_time, ()))
    for origin, task in legs:
        if task != origin:
            sorter.add(task, origin)
    try:
        return list(sorter.static_order())
    except CycleError:  # the paper's decoder allows visits to tasks that are already done
        return by_time
