"""A plan's tracks, checked against the walls, each other and its stops."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..model.depot import Depot
from ..model.errors import quoted
from ..model.plan import Plan, Stop, Traffic
from ..model.scenario import Scenario
from ..model.traffic.rules import PARKING_RADIUS
from ..model.traffic.shared_floor import SharedFloor
from ..model.traffic.track import Track
from ..model.traffic.words import place_in_words, robots_in_words
from .contacts import Contact, Walls, first_collision
from .passing import PassingOrder

SLACK = 1e-3  # metres, for rounding


def traffic_faults(scenario: Scenario, plan: Plan) -> Iterator[str]:
    """Yield each rule of traffic that a plan breaks, if it has tracks."""
    traffic, floor = plan.traffic, SharedFloor.of(scenario.travel)
    if traffic is None:
        return
    if floor is None:
        yield "the plan has tracks, and the scenario has no map with a robot_radius and traffic"
        return
    tracks, robots = traffic.tracks, scenario.robots_named(traffic.tracks)
    stops = {route.robot: route.timetable for route in plan.routes}
    fleet = [robot.id for robot in scenario.robots if robot.depot.robots is not None]
    for name in (name for name in (*fleet, *stops) if name not in tracks):
        yield f"robot {quoted(name)} has no track"
    for name in (name for name in tracks if name not in robots):
        yield f"unknown robot {quoted(name)} has a track: no depot has it"
    if traffic.work_radius > floor.rules.work_radius + SLACK:
        yield f"the work radius is {floor.rules.work_radius:g} m, not {traffic.work_radius:g} m"
    sizes, walls = Counter(robot.depot for robot in robots.values()), Walls(floor.travel.grid)
    for name, robot in robots.items():
        # In a corridor, a large depot's robots stand in one line.
        parking = max(PARKING_RADIUS, 2 * floor.separation * sizes[robot.depot])
        track, timetable = tracks[name], stops.get(name, ())
        for fault in _track_faults(track, robot.depot, parking, has_stops=bool(timetable)):
            yield f"robot {quoted(name)} {fault}"
        if contact := walls.first_contact(name, track, floor.radius - SLACK):
            yield contact_in_words(contact)
        for fault in _stop_faults(scenario, floor, traffic, track, robot.depot, timetable, parking):
            yield f"robot {quoted(name)} {fault}"
    if contact := first_collision(tracks, 2 * floor.radius - SLACK):
        yield contact_in_words(contact)
    if circle := PassingOrder(tracks, floor.separation, floor.radius).deadlock():
        places = {name: tracks[name].path.point_at(driven) for name, driven in circle.items()}
        yield f"deadlock: {robots_in_words(places)} would wait for each other, if one ran late"


def contact_in_words(contact: Contact) -> str:
    where = f"at {place_in_words(contact.position)} after {contact.time:.1f} s"
    if len(contact.robots) == 1:
        return f"collision: robot {quoted(contact.robots[0])} touches a wall {where}"
    one, other = map(quoted, contact.robots)
    return f"collision: robots {one} and {other} are {contact.distance:.2f} m apart {where}"


def _track_faults(track: Track, depot: Depot, parking: float, *, has_stops: bool) -> Iterator[str]:
    start, end = track.points[0], track.points[-1]
    if start[0] != 0 or math.dist(start[1:], depot.position[:2]) > parking + SLACK:
        yield f"does not start at its depot {quoted(depot.id)}"
    if track.distance_at(depot.ready_time) > SLACK:
        yield f"sets out before it is ready, at {depot.ready_time:g} s"
    for a, b in pairwise(track.points):
        if math.dist(a[1:], b[1:]) > depot.speed * (b[0] - a[0]) + SLACK:
            yield f"drives faster than {depot.speed:g} m/s from {place_in_words(a[1:])}"
    away = math.dist(end[1:], depot.base.position[:2])
    if depot.returns and has_stops and away > parking + SLACK:
        yield f"does not return to {quoted(depot.base.id)}"


def _stop_faults(
    scenario: Scenario,
    floor: SharedFloor,
    traffic: Traffic,
    track: Track,
    depot: Depot,
    stops: Sequence[Stop],
    parking: float,
) -> Iterator[str]:
    for at, arrival, departure in stops:
        place, spot = scenario.place(at, depot), track.position_at(arrival)
        assert place is not None
        away = math.dist(spot, place.position[:2]) - SLACK
        if track.distance_at(departure) - track.distance_at(arrival) > SLACK:
            yield f"drives during its stop at {quoted(at)}"
        if away > (parking if place == depot.base else traffic.work_radius):
            yield f"is {away:.2f} m from {quoted(at)} at {arrival:.6g} s, which is out of reach"
        if place != depot.base and not floor.travel.grid.in_sight(place.position, spot):
            yield f"has a wall between it and {quoted(at)} at {arrival:.6g} s"
