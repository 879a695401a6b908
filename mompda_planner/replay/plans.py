"""A whole plan, run in a world from the start."""

import math
from collections.abc import Container, Iterable, Mapping, Sequence

from ..model.plan import Plan, Route, Stop
from ..model.scenario import Scenario
from .crews import crowded_tasks
from .noise import Noise
from .robot import MovingRobot, Step
from .world import World


def stage(
    scenario: Scenario, routes: Sequence[Route], noise: Noise | None = None, reserve: float = 0.0
) -> World:
    """Return a world at time zero, with each of the scenario's robots set on its route."""
    world = World(scenario.travel, stations=scenario.stations)
    world.reserve, world.horizon = reserve, scenario.horizon or math.inf
    scenario.travel.prepare(scenario.depots, scenario.goals)
    for task in scenario.tasks:
        world.put_task(noise.task(task) if noise else task)
    robots = scenario.robots_named(route.robot for route in routes)
    last: dict[str, float] = {}  # when each task's last robots leave it
    for stop in (
        stop for route in routes for stop in route.timetable if route.stops or scenario.limited
    ):
        last[stop.at] = max(last.get(stop.at, 0.0), stop.departure)
    ends = {task.id: last.get(task.id, 0.0) for task in scenario.tasks}
    for route in (route for route in routes if route.stops):
        ends |= {task: math.inf for task, _, done in route.visits() if done == math.inf}
    for route in routes:
        if route.robot in robots:
            depot = robots[route.robot].depot
            world.add_robot(route.robot, depot, *noise.robot(depot) if noise else ())
            home = [Step(depot.base.id)] * (depot.returns and bool(route.tasks) and not route.stops)
            world.assign(route.robot, [*_steps(route, ends), *home])
    return world


def _steps(route: Route, ends: Mapping[str, float]) -> list[Step]:
    """Those that leave a task last are the ones to see it done, however long that takes.

    A task that is only held has an infinite end, so that nobody waits for it.
    """
    if not route.stops:
        return [Step(task) for task in route.tasks]
    return [
        Step(at, left - came if left < ends.get(at, 0.0) else math.inf)
        for at, came, left in route.stops
    ]


def makespan_of(world: World, left: Container[str] = ()) -> float:
    """Return when the last work ended and the last robot that returns was home.

    That is never if any task is open but those that are meant to be `left`.
    """
    if any(task not in left for task in world.open_tasks):
        return math.inf
    robots = [robot for robot in world.robots.values() if robot.stops]
    home = (_time_home(robot) for robot in robots if robot.depot.returns)
    holds = (s.departure for r in robots if world.open_tasks for s in r.stops if s.at in left)
    return max([0.0, *world.completions.values(), *home, *holds])


def damages_of(world: World, left: Container[str] = ()) -> dict[str, float]:
    """Return each task's damage, once nothing more happens. With no horizon, those that are meant
    to be `left` do not count.
    """
    uncounted = left if world.horizon == math.inf else ()
    return world.damages | {
        name: 0.0 if name in uncounted else site.task.weight * site.demand.area(math.inf)
        for name, site in world.open_tasks.items()
    }


def _time_home(robot: MovingRobot) -> float:
    return robot.stops[-1].departure if robot.stops[-1].at == robot.depot.base.id else math.inf


def stops_made(world: World) -> dict[str, list[Stop]]:
    """Return each robot's stops so far. One that it has not left yet has no end."""
    stops = {name: list(robot.stops) for name, robot in world.robots.items()}
    for name, robot in world.robots.items():
        if robot.target and robot.departure == math.inf:
            stops[name].append(Stop(robot.target.id, robot.arrival, math.inf))
    return stops


def replay(scenario: Scenario, routes: Iterable[Route]) -> Plan:
    """Return the plan that the routes really give: the visits that are made, with their times.

    Routes that bring more robots to a task at once than its max_crew are no plan, like those that
    leave a task: their makespan is infinite. An optional task may be left, unless a robot stays.
    """
    world = stage(scenario, tuple(routes))
    world.advance()
    tasks, made = {task.id for task in scenario.tasks}, []
    for robot in world.robots.values():
        visits = [(at, arrival) for at, arrival, _ in robot.stops if at in tasks]
        visits += (
            [(robot.target.id, robot.arrival)] if robot.target and robot.arrival < math.inf else []
        )
        if visits:
            names, arrivals = zip(*visits, strict=True)
            completions = [world.completions.get(task, math.inf) for task in names]
            made.append(
                Route(
                    robot.id, names, arrivals, completions, robot.stops if scenario.limited else ()
                )
            )
    crowded = any(crowded_tasks(scenario.tasks, stops_made(world), world.completions))
    left = {name for name, site in world.open_tasks.items() if not site.demand.crew}
    optional = {task.id for task in scenario.tasks if scenario.is_optional(task)}
    makespan = math.inf if crowded else makespan_of(world, left & optional)
    return Plan(len(made), makespan, tuple(made))


def timed(scenario: Scenario, routes: Iterable[Route]) -> tuple[Route, ...]:
    """Return the routes with their times, which are worked out if they have none."""
    given = tuple(routes)
    known = all(route.arrivals or route.stops or not route.tasks for route in given)
    return given if known else tuple(replay(scenario, given).routes)
