"""Whether the ways of a plan stay out of the zones, by plain geometry and not by the kernel."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from weakref import WeakKeyDictionary

import shapely

from ..model.errors import quoted
from ..model.plan import Route
from ..model.scenario import Scenario
from ..model.travel.base import Place, Point, Travel
from ..model.zone import Zone

# The plans of a front share most of their legs.
_CLEAR_LEGS: WeakKeyDictionary[Travel, set[tuple[Point, Point]]] = WeakKeyDictionary()


def zone_faults(scenario: Scenario, routes: Sequence[Route]) -> Iterator[str]:
    """Yield each leg that has no way round the zones, or whose way is not what it is timed as."""
    travel = scenario.travel
    clear, index = _CLEAR_LEGS.setdefault(travel, set()), _Index(travel.zones)
    for robot, origin, goal in _legs(scenario, routes):
        if (leg := (origin.position, goal.position)) in clear:
            continue
        path = travel.path(origin, goal)
        level = sum(math.dist(a[:2], b[:2]) for a, b in pairwise(path))
        if zone := index.touched_by(path):
            yield _in_words(robot, origin, goal, zone)
        elif travel.length(origin, goal) < level * (1 - 1e-9) - 1e-6:
            yield f"the way of robot {quoted(robot)} to {quoted(goal.id)} is longer than is timed"
        else:
            clear.add(leg)


def shortcuts(scenario: Scenario, routes: Sequence[Route]) -> Iterator[str]:
    """Yield each leg that would pass through a zone, if it were planned without them."""
    plain, index = scenario.travel.without_zones(), _Index(scenario.travel.zones)
    for robot, origin, goal in _legs(scenario, routes):
        if zone := index.touched_by(plain.path(origin, goal)):
            yield _in_words(robot, origin, goal, zone)


def _legs(scenario: Scenario, routes: Sequence[Route]) -> Iterator[tuple[str, Place, Place]]:
    robots = scenario.robots_named(route.robot for route in routes)
    for route in routes:
        depot, names = robots[route.robot].depot, [s.at for s in route.stops] or route.tasks
        places: list[Place] = [depot, *filter(None, (scenario.place(n, depot) for n in names))]
        if depot.returns and route.tasks and not route.stops:
            places.append(depot.base)
        for origin, goal in pairwise(places):
            yield route.robot, origin, goal


def _in_words(robot: str, origin: Place, goal: Place, zone: Zone) -> str:
    return (
        f"robot {quoted(robot)} passes through the no-fly zone {quoted(zone.id)} between "
        f"{quoted(origin.id)} and {quoted(goal.id)}"
    )


class _Index:
    def __init__(self, zones: Sequence[Zone]) -> None:
        self._zones, self._tree = zones, shapely.STRtree([zone.shape for zone in zones])

    def touched_by(self, path: Sequence[Point]) -> Zone | None:
        line = shapely.LineString([point[:2] for point in path])
        if not line.length:
            line = shapely.Point(path[0][:2])
        touched: list[int] = sorted(self._tree.query(line, "intersects").tolist())
        for zone in (self._zones[n] for n in touched):
            # A circle's outline lies a little outside it.
            if zone.radius is None or line.distance(shapely.Point(zone.centre)) <= zone.radius:
                return zone
        return None
