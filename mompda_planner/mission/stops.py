"""A plan as robots need it: a way to each task, and a spot of their own to stand on."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..model.errand import Errand
from ..model.plan import Plan, Route, Stop
from ..model.scenario import Scenario
from ..model.station import Station
from ..model.task import Task
from ..model.traffic.track import Track
from ..model.travel.base import Place, Point, Travel
from ..model.travel.path_travel import PathTravel
from ..tracking.messages import Visit, VisitKind
from .spots import Ring, approach, spread_at_stations_and_depots


def stops_of(
    scenario: Scenario,
    plan: Plan,
    work_radius: float,
    current_stops: Mapping[str, Sequence[Visit]],
    errands: Mapping[str, Errand] | None = None,
) -> dict[str, list[Visit]]:
    """Return each robot's stops. At its first it keeps its spot from `current_stops`.

    A robot that must return and has no task is sent home, unless it has an errand.
    """
    stops = _planned_stops(scenario, plan, work_radius, current_stops)
    with_errands = _with_errands(scenario, stops, errands or {}, work_radius)
    return spread_at_stations_and_depots(scenario, with_errands, work_radius, current_stops)


def _planned_stops(
    scenario: Scenario, plan: Plan, work_radius: float, current_stops: Mapping[str, Sequence[Visit]]
) -> dict[str, list[Visit]]:
    routes, travel = tuple(plan.routes), scenario.travel
    tasks = {task.id: task for task in scenario.tasks}
    robots = scenario.robots_named(route.robot for route in routes)
    crews = Counter(task for route in routes for task in dict.fromkeys(route.tasks))
    kept: dict[str, dict[str, Point]] = {}
    for route in routes:
        for stop in current_stops.get(route.robot, ()):
            if (
                stop.spot
                and (stop.task,) == route.tasks[:1]
                and stop.position == tasks[stop.task].position
            ):
                kept.setdefault(stop.task, {})[route.robot] = stop.spot
    rings = {
        name: Ring(tasks[name], crew, work_radius, travel, list(kept.get(name, {}).values()))
        for name, crew in crews.items()
    }
    stops: dict[str, list[Visit]] = {}
    for route in routes:
        depot = robots[route.robot].depot
        origin: Place = depot
        completions = {task: done for task, _, done in route.visits()}
        stops[route.robot] = []
        for name, arrival, departure in route.timetable:
            place = scenario.place(name, depot)
            assert place is not None
            visit = _visit(travel, origin, place, arrival, departure)
            if name in completions:
                spots = kept.setdefault(name, {})
                if route.robot not in spots:
                    side = approach(visit, work_radius, origin.position)
                    spots[route.robot] = rings[name].take(side)
                early = departure if departure < completions[name] else 0.0
                visit = replace(
                    visit, completion=completions[name], spot=spots[route.robot], departure=early
                )
            stops[route.robot].append(visit)
            origin = place
    for robot in scenario.robots:
        depot = robot.depot
        if (
            depot.returns
            and robot.id not in stops
            and math.dist(depot.position, depot.base.position) > work_radius
        ):
            arrival = depot.ready_time + travel.length(depot, depot.base) * travel.pace(depot.speed)
            if arrival < math.inf:  # or zones have cut it off
                stops[robot.id] = [_visit(travel, depot, depot.base, arrival, arrival)]
    return stops


def _with_errands(
    scenario: Scenario,
    stops: Mapping[str, Sequence[Visit]],
    errands: Mapping[str, Errand],
    work_radius: float,
) -> dict[str, Sequence[Visit]]:
    """Return the stops, with each errand in the place of any that its robot had."""
    stops, travel = dict(stops), scenario.travel
    for name, robot in scenario.robots_named(errands).items():
        depot, errand = robot.depot, errands[name]
        origin: Place = depot
        visits, time = [], depot.ready_time
        if errand.goal and (goal := scenario.place(errand.goal.id, depot)):
            arrival = time + travel.length(origin, goal) * travel.pace(depot.speed)
            time = arrival + errand.seconds
            visits.append(_visit(travel, origin, goal, arrival, time))
            origin = goal
        if errand.parks and math.dist(origin.position, depot.base.position) > work_radius:
            time += travel.length(origin, depot.base) * travel.pace(depot.speed)
            visits.append(_visit(travel, origin, depot.base, time, time))
        stops[name] = [_on_standby(visit) for visit in visits if visit.arrival < math.inf]
    return {robot: visits for robot, visits in stops.items() if visits}


def stops_on_tracks(
    scenario: Scenario, plan: Plan, standby: Mapping[str, Sequence[Stop]]
) -> dict[str, list[Visit]]:
    """Return each robot's stops in a plan with traffic, and then those of its errand."""
    assert plan.traffic is not None
    routes = {robot: Route(robot, ()) for robot in standby} | {r.robot: r for r in plan.routes}
    stops = {}
    for robot, route in routes.items():
        planned = len(route.timetable)
        whole = replace(route, stops=[*route.timetable, *standby.get(robot, ())])
        visits = _on_track(scenario, whole, plan.traffic.tracks[robot])
        stops[robot] = [*visits[:planned], *map(_on_standby, visits[planned:])]
    return stops


def _on_standby(visit: Visit) -> Visit:
    """At a task, the robot stays until that is done, whenever it may be."""
    departure = 0.0 if visit.kind == VisitKind.TASK else visit.departure
    return replace(visit, standby=True, departure=departure)


def _on_track(scenario: Scenario, route: Route, track: Track) -> list[Visit]:
    """Return a route's stops, each with its part of the track for robots that read only that."""
    depot = scenario.robots_named([route.robot])[route.robot].depot
    completions = {task: done for task, _, done in route.visits()}
    visits, driven = [], 0.0
    for name, arrival, departure in route.timetable:
        place, along = scenario.place(name, depot), track.distance_at(arrival)
        assert place is not None
        path = tuple(
            (*corner, place.position[2]) for corner in track.path.part(driven, along).corners
        )
        visit = replace(_visit_by(path, place, arrival, departure), spot=path[-1], along=along)
        if name in completions:
            early = departure if departure < completions[name] else 0.0
            visit = replace(visit, completion=completions[name], departure=early)
        visits.append(visit)
        driven = along
    return visits


def _visit(travel: Travel, origin: Place, place: Place, arrival: float, departure: float) -> Visit:
    path = tuple(travel.path(origin, place)) if isinstance(travel, PathTravel) else ()
    return _visit_by(path, place, arrival, departure)


def _visit_by(path: Sequence[Point], place: Place, arrival: float, departure: float) -> Visit:
    kind = (
        VisitKind.TASK
        if isinstance(place, Task)
        else VisitKind.STATION
        if isinstance(place, Station)
        else VisitKind.DEPOT
    )
    return Visit(place.id, place.position, arrival, departure, None, path, kind, departure)
