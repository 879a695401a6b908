"""A timed plan in latitude and longitude, which is what every export for maps and drones needs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.depot import Depot
from ...model.errors import InputError
from ...model.origin import Projection
from ...model.plan import Plan, Route, Stop
from ...model.scenario import Scenario
from ...model.travel.base import Place, Point, Spot
from ...model.travel.map_paths import MapTravel
from ...model.travel.occupancy import Occupancy
from ...model.travel.path_travel import PathTravel
from ...model.zone import Zone
from .geography import Line, curve, cut_line
from .halts import Halt, halts_of


class Waypoint(NamedTuple):
    latitude: float
    longitude: float
    stop: Stop | None = None  # none at the start, and where the path only turns
    hold: float = 0.0  # seconds that the robot stays here


class Mark(NamedTuple):
    kind: str  # depot, task or station
    id: str
    point: Waypoint
    completion: float | None = None


class Track(NamedTuple):
    route: Route
    depot: Depot
    points: Sequence[Waypoint]
    way_home: Sequence[Waypoint]  # after the last point: the turns, and then where it lands


class Tracks(NamedTuple):
    name: str
    marks: Sequence[Mark]
    robots: Sequence[Track]
    projection: Projection
    keepout: Occupancy | None  # in the projection's metres
    zones: Sequence[Zone] = ()  # likewise

    def in_metres(self, points: Sequence[Waypoint]) -> list[tuple[float, float]]:
        return self.projection.many(np.array([(p.longitude, p.latitude) for p in points]))

    def lines_of(self, track: Track) -> list[Line]:
        """Return a route as a map draws it: straight in degrees, and cut at 180 of them."""
        if self.zones:  # a long leg that passes one closely must not be drawn through it
            return cut_line(curve(self.projection, self.in_metres(track.points)))
        return cut_line([(point.longitude, point.latitude) for point in track.points])


def tracks_of(scenario: Scenario, plan: Plan) -> Tracks:
    if scenario.origin is None:
        raise InputError("routes can be exported in degrees only if the scenario has an origin")
    projection, routes = Projection(scenario.origin), _routes(plan)

    def waypoint(position: Point, stop: Stop | None = None, hold: float = 0.0) -> Waypoint:
        place = projection.degrees(position)
        return Waypoint(round(place.latitude, 8), round(place.longitude, 8), stop, hold)

    def track(route: Route, depot: Depot) -> Track:
        if plan.traffic:
            halts = halts_of(plan.traffic.tracks[route.robot], route.timetable)
            points = [waypoint(halt.position, halt.stop, halt.seconds) for halt in halts]
            way_home = _way_home_after(scenario, depot, halts)
            return Track(route, depot, points, [*map(waypoint, way_home)])
        here: Place = depot
        points = [waypoint(depot.position)]
        for stop in route.timetable:
            if there := scenario.place(stop.at, depot):
                *turns, end = scenario.travel.path(here, there)[1:]
                points += [
                    *map(waypoint, turns),
                    waypoint(end, stop, stop.departure - stop.arrival),
                ]
                here = there
        way_home = scenario.travel.path(here, _landing_place(scenario, depot))[1:]
        return Track(route, depot, points, [*map(waypoint, way_home)])

    robots = scenario.robots_named(route.robot for route in routes)
    completions = {
        task: done for route in routes for task, _, done in route.visits() if done < math.inf
    }
    marks = [
        *(Mark("depot", depot.id, waypoint(depot.position)) for depot in scenario.depots),
        *(Mark("task", t.id, waypoint(t.position), completions.get(t.id)) for t in scenario.tasks),
        *(Mark("station", s.id, waypoint(s.position)) for s in scenario.stations),
    ]
    tracks = [track(route, robots[route.robot].depot) for route in routes]
    keepout = scenario.travel.keepout if isinstance(scenario.travel, MapTravel) else None
    return Tracks(scenario.name, marks, tracks, projection, keepout, scenario.travel.zones)


def _routes(plan: Plan) -> list[Route]:
    """Return the plan's routes, and an empty one for each robot that moves only to make way."""
    if not plan.traffic:
        return list(plan.routes)
    busy = {route.robot: route for route in plan.routes if route.timetable}
    moving = (robot for robot, track in plan.traffic.tracks.items() if track.path.length)
    return [*busy.values(), *(Route(robot, ()) for robot in moving if robot not in busy)]


def _way_home_after(scenario: Scenario, depot: Depot, halts: Sequence[Halt]) -> Sequence[Point]:
    """Return the way on from a track's end. A robot that is parked lands on its own spot."""
    start, end = (Spot((*halt.position, 0.0), depot.id) for halt in (halts[0], halts[-1]))
    stops = [halt.stop.at for halt in halts if halt.stop]
    if not stops or scenario.place(stops[-1], depot) == depot.base:
        return [end.position]
    landing = _landing_place(scenario, depot)
    return scenario.travel.path(end, landing if landing == depot.home else start)[1:]


def _landing_place(scenario: Scenario, depot: Depot) -> Place:
    """Return the robot's home, or where it set out if there is no way between the two."""
    travel = scenario.travel
    if (
        depot.home
        and isinstance(travel, PathTravel)
        and travel.length(depot, depot.home) == math.inf
    ):
        return depot
    return depot.base
