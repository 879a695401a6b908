"""Of robots that would do equally well, the one that has worked least is sent."""

import math
from collections.abc import Container, Mapping
from dataclasses import replace

from ..model.depot import Depot, Robot
from ..model.plan import Plan, Route
from ..model.scenario import Scenario
from ..model.station import Station
from ..model.task import Task
from ..model.travel.base import Place

_AMPLE = 1.5  # times what a route takes; with that, a fuller robot would do no better


def shared_fairly(
    scenario: Scenario, plan: Plan, worked: Mapping[str, float], under_way: Container[str]
) -> Plan:
    """Return the plan with its routes, and so its times, given to the most rested robots.

    Only robots that are alike, stand in one place and have no task under way change places.
    """
    if not any(worked.values()):
        return plan
    routes = {route.robot: route for route in plan.routes}
    kinds = {depot.id: _kind_of(depot) for depot in scenario.depots}
    groups: dict[Depot, list[Robot]] = {}
    for robot in scenario.robots:
        if robot.id not in under_way:
            groups.setdefault(kinds[robot.depot.id], []).append(robot)
    takers: dict[str, str] = {}
    for robots in groups.values():
        robots.sort(key=lambda robot: worked.get(robot.id, 0.0))
        spare = [robot for robot in robots if robot.id not in routes]
        for sent in (robot for robot in reversed(robots) if spare and robot.id in routes):
            payload, energy = map(min, sent.depot.levels, _needs(scenario, sent, routes[sent.id]))
            able = (
                r for r in spare if r.depot.levels[0] >= payload and r.depot.levels[1] >= energy
            )
            taker = next(able, None)
            if taker and worked.get(taker.id, 0.0) < worked.get(sent.id, 0.0):
                takers[sent.id] = taker.id
                spare.remove(taker)
    if not takers:
        return plan
    given = (replace(route, robot=takers.get(robot, robot)) for robot, route in routes.items())
    return replace(plan, routes=tuple(given))


def _kind_of(depot: Depot) -> Depot:
    return replace(depot, id="any", robots=0, payload=None, energy=None, home=depot.base)


def _needs(scenario: Scenario, robot: Robot, route: Route) -> tuple[float, float]:
    """Return the payload and the energy that are ample for a route, up to its refills."""
    depot, payload, energy = robot.depot, 0.0, math.inf
    if not (depot.capacity or depot.endurance):
        return 0.0, 0.0
    last: Place = depot
    has_refilled, end = False, 0.0
    for at, arrival, departure in route.timetable:
        last, end = scenario.place(at, depot) or last, departure
        if isinstance(last, Task) and not has_refilled:
            payload += depot.ability * (departure - arrival)
        elif isinstance(last, Station):
            has_refilled |= last.refills
            energy = min(energy, arrival) if last.charges else energy
    refuges: list[Place] = [depot.base, *(s for s in scenario.stations if s.charges)]
    way = max(scenario.travel.length(last, refuge) for refuge in refuges)
    energy = min(energy, end + way * scenario.travel.pace(depot.speed))
    return _AMPLE * payload, _AMPLE * energy
