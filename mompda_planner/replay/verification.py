"""Whether a plan does what it claims."""

import math
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from itertools import chain

from ..model.errors import counted, quoted
from ..model.outcome import as_planned_for
from ..model.plan import Plan, Route
from ..model.scenario import Scenario
from ..model.task import outpaces
from .crews import crowded_tasks
from .demand import Demand
from .plans import damages_of, makespan_of, stage, stops_made
from .timetable import Timetable
from .traffic import traffic_faults
from .world import World
from .zones import shortcuts, zone_faults

TOLERANCE = 1e-6  # relative; a crew that barely beats its task magnifies rounding errors
_DAMAGE_TOLERANCE = 2 * TOLERANCE  # it goes with the square of the times


@dataclass(frozen=True)
class Verification:
    ok: bool
    planned_makespan: float
    replayed_makespan: float  # infinite if a task is never finished that the plan does not leave
    detail: str
    planned_damage: float | None = None
    replayed_damage: float | None = None


def verify(scenario: Scenario, plan: Plan) -> Verification:
    """Replay a plan, and return the verdict with the first thing that is wrong.

    Damage is counted up to the horizon that the plan was made for.
    """
    verdict, scenario = verify_the_rest(scenario, plan), as_planned_for(scenario, plan)
    left = set(plan.left)
    for task in scenario.tasks if verdict.ok and left else ():
        if task.id in left and not scenario.may_leave(task):
            why = "it has a deadline" if scenario.horizon else "no horizon allows that"
            return replace(verdict, ok=False, detail=f"task {quoted(task.id)} is left, and {why}")
    return verdict


def verify_the_rest(scenario: Scenario, plan: Plan) -> Verification:
    """As `verify`, but any task may be left if the plan says that it is."""
    verdict, travel = _replayed(scenario, plan), scenario.travel
    if not travel.zones:
        return verdict
    faults: Iterator[str] = iter(())
    if verdict.ok and not plan.traffic:  # tracks are held against the map, which has the zones
        faults = zone_faults(scenario, plan.routes)
    elif not verdict.ok and _replayed(replace(scenario, travel=travel.without_zones()), plan).ok:
        faults = shortcuts(scenario, plan.routes)  # which say more than its false times do
    return next((replace(verdict, ok=False, detail=fault) for fault in faults), verdict)


def _replayed(scenario: Scenario, plan: Plan) -> Verification:
    scenario, routes = as_planned_for(scenario, plan), tuple(plan.routes)
    left = set(plan.left)
    if plan.damage is None:  # it says nothing of what it leaves
        left.update(task.id for task in scenario.tasks if scenario.may_leave(task))
    if fault := next(_unknown_names(scenario, plan, routes), None):
        return Verification(False, plan.makespan, math.inf, fault, plan.damage)
    if not (scenario.limited or plan.traffic or any(route.stops for route in routes)):
        world = stage(scenario, routes)
        world.advance()
        completions: Mapping[str, float] = world.completions
        replayed, damages = makespan_of(world, left), damages_of(world, left)
        crowded = crowded_tasks(scenario.tasks, stops_made(world), completions)
        faults = chain(crowded, _faults(scenario, plan, routes, world, left))
    else:
        timetable = Timetable.of(scenario, plan)
        completions = {n: t for n, t in timetable.completions.items() if t < math.inf}
        is_whole = timetable.completions.keys() <= completions.keys() | left
        replayed, damages = timetable.makespan if is_whole else math.inf, timetable.damages
        stops = {robot: [stay.stop for stay in stays] for robot, stays in timetable.stays.items()}
        faults = chain(
            traffic_faults(scenario, plan),
            crowded_tasks(scenario.tasks, stops, timetable.completions),
            timetable.faults(left),
            _false_claims(plan, routes, timetable),
        )
    fault = next(chain(faults, _false_outcome(scenario, plan, completions, damages)), None)
    done = counted(len(scenario.tasks), "task")
    if len(completions) < len(scenario.tasks):
        done = f"{len(completions):,} of {done}"
    summary = f"{done} done by {counted(plan.robots_used, 'robot')}, as planned"
    if plan.traffic:
        summary += ", on tracks that touch no wall and no other robot"
    damage = sum(damages.values())
    return Verification(
        fault is None, plan.makespan, replayed, fault or summary, plan.damage, damage
    )


def _false_outcome(
    scenario: Scenario, plan: Plan, completions: Mapping[str, float], damages: Mapping[str, float]
) -> Iterator[str]:
    for name in (name for name in plan.left if name in completions):
        yield f"false claim: task {quoted(name)} is not left, but done at {completions[name]:.9g} s"
    if plan.damage is None:
        return
    for task in (task for task in scenario.tasks if task.id in plan.task_damage):
        claimed, replayed = plan.task_damage[task.id], damages[task.id]
        if not math.isclose(claimed, replayed, abs_tol=_DAMAGE_TOLERANCE * plan.damage):
            yield f"false damage: task {quoted(task.id)} does {replayed:.9g}, not {claimed:.9g}"
    total = sum(damages.values())
    if not math.isclose(plan.damage, total, rel_tol=_DAMAGE_TOLERANCE, abs_tol=1e-9):
        yield f"false damage: the total is {total:.9g}, not {plan.damage:.9g}"


def _unknown_names(scenario: Scenario, plan: Plan, routes: Sequence[Route]) -> Iterator[str]:
    robots = scenario.robots_named(route.robot for route in routes)
    known = {task.id for task in scenario.tasks}
    for task in sorted(
        {*plan.left, *plan.task_damage} - known - {t for r in routes for t in r.tasks}
    ):
        yield f"unknown task {quoted(task)} in the plan"
    seen: set[str] = set()
    for route in routes:
        robot = quoted(route.robot)
        if route.robot not in robots:
            yield f"unknown robot {robot}: no depot has it"
        if route.robot in seen:
            yield f"robot {robot} has two routes"
        seen.add(route.robot)
        for task in sorted(set(route.tasks) - known):
            yield f"unknown task {quoted(task)} on the route of {robot}"
        for stop in route.stops:
            if scenario.place(stop.at, robots[route.robot].depot) is None:
                yield f"unknown stop {quoted(stop.at)} on the route of {robot}"


def _false_claims(plan: Plan, routes: Sequence[Route], timetable: Timetable) -> Iterator[str]:
    yield from _false_totals(plan, routes, timetable.makespan)
    for route in routes:
        visits = [stop for stop in route.stops if stop.at in timetable.completions]
        if route.stops and route.tasks and [stop.at for stop in visits] != list(route.tasks):
            yield f"the tasks of {quoted(route.robot)} are not those of its stops"
        for stop, arrival in zip(visits, route.arrivals, strict=False):
            if _differ(arrival, stop.arrival):
                yield (
                    f"false time: {quoted(route.robot)} has two times for reaching "
                    f"{quoted(stop.at)}"
                )
        yield from _false_completions(route, timetable.completions)


def _false_totals(plan: Plan, routes: Sequence[Route], makespan: float) -> Iterator[str]:
    used = sum(bool(route.tasks or (route.stops and not plan.traffic)) for route in routes)
    if used != plan.robots_used:
        yield f"false count: the plan claims {counted(plan.robots_used, 'robot')} and uses {used}"
    if _differ(plan.makespan, makespan):
        yield f"false time: the makespan is {makespan:.9g} s, not {plan.makespan:.9g} s"


def _false_completions(route: Route, completions: Mapping[str, float]) -> Iterator[str]:
    for task, _, claimed in route.visits():
        if _differ(claimed, completions[task]):
            yield (
                f"false time: task {quoted(task)} is done at {completions[task]:.9g} s, not "
                f"{claimed:.9g} s"
            )


def _faults(
    scenario: Scenario, plan: Plan, routes: Sequence[Route], world: World, left: Set[str]
) -> Iterator[str]:
    for route in routes:
        robot = quoted(route.robot)
        if len(set(route.tasks)) < len(route.tasks):
            yield f"the route of {robot} has a task twice"
        for task in sorted(world.robots[route.robot].unreachable):
            yield f"robot {robot} cannot reach task {quoted(task)}"
    routed = left | {task for route in routes for task in route.tasks}
    for task in (task.id for task in scenario.tasks if task.id not in routed):
        yield f"task {quoted(task)} is left out: no route has it"
    stuck = {n: s.demand for n, s in world.open_tasks.items() if s.demand.crew or n not in left}
    if stuck:
        yield why_stuck(stuck)
    yield from _false_totals(plan, routes, makespan_of(world, left))
    for route in routes:
        yield from _false_completions(route, world.completions)
        arrivals = {stop.at: stop.arrival for stop in world.robots[route.robot].stops}
        for task, arrival, completion in route.visits():
            if _differ(arrival, arrivals.get(task, completion)):
                when = f"at {arrivals[task]:.9g} s" if task in arrivals else "never"
                yield (
                    f"false time: {quoted(route.robot)} reaches {quoted(task)} {when}, not at "
                    f"{arrival:.9g} s"
                )


def why_stuck(demands: Mapping[str, Demand]) -> str:
    """Return why these open tasks have come to a standstill."""
    for name, demand in demands.items():
        if demand.crew and not outpaces(demand.ability, demand.growth_rate):
            return (
                f"deadlock: task {quoted(name)} grows at {demand.growth_rate:g}/s, its crew of "
                f"{len(demand.crew)} removes {demand.ability:g}/s, and no other robot ever comes"
            )
    if any(demand.crew for demand in demands.values()):
        return "the makespan overflows: it passes 1e308 s"
    return f"task {quoted(next(iter(demands)))} is left out: no robot is on its way"


def _differ(claimed: float, replayed: float) -> bool:
    return not math.isclose(claimed, replayed, rel_tol=TOLERANCE, abs_tol=1e-9)
