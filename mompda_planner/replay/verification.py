"""Whether a plan does what it claims."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..model.errors import counted, quoted
from ..model.plan import Plan, Route
from ..model.scenario import Scenario
from ..model.task import outpaces
from .replay import makespan_of, stage
from .world import World

TOLERANCE = 1e-6  # relative; a crew that barely beats its task magnifies rounding errors


@dataclass(frozen=True)
class Verification:
    ok: bool
    planned_makespan: float
    replayed_makespan: float  # infinite if some task is never finished
    detail: str


def verify(scenario: Scenario, plan: Plan) -> Verification:
    """Replay a plan, and return the verdict with the first thing that is wrong."""
    routes = tuple(plan.routes)
    world = stage(scenario, routes)
    world.advance()
    replayed = makespan_of(world)
    fault = next(_faults(scenario, plan, routes, world), None)
    summary = (
        f"{counted(len(scenario.tasks), 'task')} done by {counted(plan.robots_used, 'robot')}, as "
        "planned"
    )
    return Verification(fault is None, plan.makespan, replayed, fault or summary)


def _faults(scenario: Scenario, plan: Plan, routes: Sequence[Route], world: World) -> Iterator[str]:
    known = {task.id for task in scenario.tasks}
    seen: set[str] = set()
    for route in routes:
        robot = quoted(route.robot)
        if route.robot not in world.runners:
            yield f"unknown robot {robot}: no depot has it"
        if route.robot in seen:
            yield f"robot {robot} has two routes"
        seen.add(route.robot)
        for task in sorted(set(route.tasks) - known):
            yield f"unknown task {quoted(task)} on the route of {robot}"
        if len(set(route.tasks)) < len(route.tasks):
            yield f"the route of {robot} has a task twice"
        for task in sorted(world.runners[route.robot].unreachable):
            yield f"robot {robot} cannot reach task {quoted(task)}"
    routed = {task for route in routes for task in route.tasks}
    for task in (task.id for task in scenario.tasks if task.id not in routed):
        yield f"task {quoted(task)} is left out: no route has it"
    if world.sites:
        yield why_stuck(world)
    if (used := sum(bool(route.tasks) for route in routes)) != plan.robots_used:
        yield f"false count: the plan claims {counted(plan.robots_used, 'robot')} and uses {used}"
    if _differ(plan.makespan, makespan_of(world)):
        yield f"false time: the makespan is {makespan_of(world):.9g} s, not {plan.makespan:.9g} s"
    for route in routes:
        arrivals = dict(world.runners[route.robot].visits)
        for task, arrival, completion in route.visits():
            if _differ(completion, world.completions[task]):
                yield (
                    f"false time: task {quoted(task)} is done at {world.completions[task]:.9g} s, "
                    f"not {completion:.9g} s"
                )
            if _differ(arrival, arrivals.get(task, completion)):
                when = f"at {arrivals[task]:.9g} s" if task in arrivals else "never"
                yield (
                    f"false time: {quoted(route.robot)} reaches {quoted(task)} {when}, not at "
                    f"{arrival:.9g} s"
                )


def mission_done(tasks: int, planned: float, real: float) -> Verification:
    """Return the last word on a live mission: what it took, against its first plan."""
    detail = f"{counted(tasks, 'task')} done in {real:.1f} s; the first plan said {planned:.1f} s"
    return Verification(True, planned, max(0.0, real), detail)


def why_stuck(world: World) -> str:
    """Return why a world with open tasks has come to a standstill."""
    for name, site in world.sites.items():
        demand = site.demand
        if demand.crew and not outpaces(demand.ability, demand.growth_rate):
            return (
                f"deadlock: task {quoted(name)} grows at {demand.growth_rate:g}/s, its crew of "
                f"{len(demand.crew)} removes {demand.ability:g}/s, and no other robot ever comes"
            )
    if any(runner.target for runner in world.runners.values()):
        return "the makespan overflows: it passes 1e308 s"
    return f"task {quoted(next(iter(world.sites)))} is left out: no robot is on its way"


def _differ(claimed: float, replayed: float) -> bool:
    return not math.isclose(claimed, replayed, rel_tol=TOLERANCE, abs_tol=1e-9)
