"""Where robots stand before a mission: around their depots, and out of the way."""

import math
from collections.abc import Iterable, Sequence

from ..depot import Robot
from ..errors import InfeasibleError, counted, quoted
from ..scenario import Scenario
from ..station import Station
from ..travel.base import Point
from .rules import PARKING_RADIUS
from .shared_floor import SharedFloor


def parking_places(scenario: Scenario, robots: Sequence[Robot] | None = None) -> dict[str, Point]:
    """Return a place for each robot of a scenario that has traffic."""
    floor = SharedFloor.of(scenario.travel)
    assert floor is not None
    robots = scenario.robots if robots is None else robots
    places = park(floor, robots, scenario.stations)
    for robot in (robot for robot in robots if robot.id not in places):
        depot = robot.depot
        fitting = sum(other.id in places for other in robots if other.depot == depot)
        cause = floor.travel.obstacle(depot) or (
            f"has room for {counted(fitting, 'robot')} of radius {floor.radius:g} m, and none for "
            f"{quoted(robot.id)}: move it to open floor, or give it fewer robots"
        )
        raise InfeasibleError(f"depot {quoted(depot.id)} {cause}")
    return places


def park(
    floor: SharedFloor,
    robots: Sequence[Robot],
    stations: Sequence[Station],
    occupied: Iterable[Point] = (),
) -> dict[str, Point]:
    """Return places for the robots that fit, clear of the stations and of `occupied`."""
    grid, groups = floor.travel.grid, dict[Point, list[str]]()
    for robot in robots:
        if grid.is_free(robot.depot.position):
            groups.setdefault(robot.depot.position, []).append(robot.id)
    if not groups:
        return {}
    taken = [*occupied, *(station.position for station in stations)]
    found = floor.travel.roadmap.park(
        [(grid.coordinates(depot), len(names)) for depot, names in groups.items()],
        floor.travel.in_cells(PARKING_RADIUS),
        [grid.coordinates(point) for point in taken if grid.cell(point)],
    )
    return {
        name: (*grid.point(*spot), depot[2])
        for (depot, names), spots in zip(groups.items(), found, strict=True)
        for name, spot in zip(names, spots, strict=False)
    }


def home_radius(floor: SharedFloor, depot: Point, places: Iterable[Point]) -> float:
    """Return the metres from a depot within which its robots park again, given their places."""
    farthest = max((math.dist(depot[:2], place[:2]) for place in places), default=0.0)
    with_room = min(farthest + floor.separation, PARKING_RADIUS - floor.radius)
    return max(farthest * (1 + 1e-6), with_room)
