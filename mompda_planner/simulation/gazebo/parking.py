"""Where robots with bodies stand before a mission: side by side around their depots."""

import math
from collections.abc import Iterator
from itertools import count, islice

from ...model.errors import InputError, quoted
from ...model.scenario import Scenario
from ...model.traffic.parking import parking_places
from ...model.traffic.shared_floor import SharedFloor
from ...model.travel.base import Point

_PLACES_TRIED = 20_000


def starting_places(scenario: Scenario, spacing: float) -> dict[str, Point]:
    """Return where the tracks begin, or with no traffic, places `spacing` apart on rings."""
    if SharedFloor.of(scenario.travel):
        return parking_places(scenario)
    places: dict[str, Point] = {}
    offers = {
        depot.id: islice(_rings(depot.position, spacing), _PLACES_TRIED)
        for depot in scenario.depots
    }
    for robot in scenario.robots:
        free = (
            spot
            for spot in offers[robot.depot.id]
            if all(math.dist(spot, other) > 0.99 * spacing for other in places.values())
            and scenario.travel.has_room(robot.depot, spot)
        )
        if (spot := next(free, None)) is None:
            raise InputError(
                f"there is no room for robot {quoted(robot.id)} around depot "
                f"{quoted(robot.depot.id)}"
            )
        places[robot.id] = spot
    return places


def _rings(centre: Point, spacing: float) -> Iterator[Point]:
    yield centre[0], centre[1], 0.0
    for ring in count(1):
        for step in range(6 * ring):
            angle = math.tau * step / (6 * ring)
            yield (
                centre[0] + ring * spacing * math.cos(angle),
                centre[1] + ring * spacing * math.sin(angle),
                0.0,
            )
