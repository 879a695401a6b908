"""Places of their own, for robots that have no tracks to keep them apart."""

import math
from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from ..model.scenario import Scenario
from ..model.travel.base import Place, Point, Spot, Travel
from ..tracking.messages import Visit, VisitKind

# Spots lie this far out, so that a robot that stops a little short is still within the radius.
_RING = 0.7
_LEAST_SPOTS = 6
_LATE = 30.0  # seconds by which a robot may overstay its plan, and not meet the next on its spot


class Ring:
    """The spots around one place that are still free."""

    def __init__(
        self, place: Place, crew: int, radius: float, travel: Travel, taken: Sequence[Point]
    ) -> None:
        self._place = place
        x, y, z = place.position
        free: list[tuple[float, Point]] = []
        for crowding in (1, 2, 4):  # walls may take much of the ring
            count = max(_LEAST_SPOTS, crew) * crowding
            gap = _RING * radius * math.sin(math.pi / count)
            angles = (math.tau * index / count for index in range(count))
            ring = (
                (a, (x + _RING * radius * math.cos(a), y + _RING * radius * math.sin(a), z))
                for a in angles
            )
            free = [
                (a, spot)
                for a, spot in ring
                if travel.has_room(place, spot)
                and all(math.dist(spot, other) >= gap for other in taken)
            ]
            if len(free) + len(taken) >= crew:
                break
        self._angles, self._spots = [angle for angle, _ in free], [spot for _, spot in free]

    def __len__(self) -> int:
        return len(self._spots)

    def take(self, coming_from: Point) -> Point:
        """Return the free spot on the side that a robot comes from."""
        if not self._spots:
            return self._place.position
        x, y, _ = self._place.position
        angle = math.atan2(coming_from[1] - y, coming_from[0] - x) % math.tau
        after = bisect_left(self._angles, angle)
        index = min(
            (after % len(self._spots), after - 1),
            key=lambda i: abs(math.remainder(self._angles[i] - angle, math.tau)),
        )
        del self._angles[index]
        return self._spots.pop(index)


def approach(visit: Visit, work_radius: float, start: Point) -> Point:
    """Return a point that tells from which side a robot comes to a stop."""
    outside = (p for p in reversed(visit.path) if math.dist(p, visit.position) > work_radius)
    return next(outside, start)


class _Stay(NamedTuple):
    """A robot's time at a station or a depot."""

    arrival: float
    leaving: float
    robot: str
    stop: int  # its place in the robot's route
    side: Point  # that it comes from
    kept: Point | None  # the spot that it is already heading for, or standing on


def spread_at_stations_and_depots(
    scenario: Scenario,
    stops: Mapping[str, Sequence[Visit]],
    work_radius: float,
    current_stops: Mapping[str, Sequence[Visit]],
) -> dict[str, list[Visit]]:
    """Return the stops, with a spot for each robot that would find another at a station or depot.

    The first to come gets the place itself. At its first stop a robot keeps the spot that it had.
    """
    stays: dict[Point, list[_Stay]] = {}
    for name, robot in scenario.robots_named(stops).items():
        visits, start = stops[name], robot.depot.position
        for index, visit in enumerate(visits):
            if visit.kind != VisitKind.TASK:
                leaving = visit.leaving if index + 1 < len(visits) else math.inf
                side = approach(visit, work_radius, start)
                kept = None if index else _spot_at(visit.position, current_stops.get(name, ()))
                stay = _Stay(visit.arrival, leaving, name, index, side, kept)
                stays.setdefault(visit.position, []).append(stay)
            start = visit.position
    spread = {robot: list(visits) for robot, visits in stops.items()}
    idle = {robot.depot.position for robot in scenario.robots if robot.id not in stops}
    for position, there in stays.items():
        for stay, spot in _share(position, there, idle, work_radius, scenario.travel):
            if spot != position:
                spread[stay.robot][stay.stop] = replace(stops[stay.robot][stay.stop], spot=spot)
    return spread


def _spot_at(position: Point, visits: Sequence[Visit]) -> Point | None:
    there = (v for v in visits if v.kind != VisitKind.TASK and v.position == position)
    return next((visit.spot or position for visit in there), None)


def _share(
    position: Point, stays: Sequence[_Stay], idle: Collection[Point], radius: float, travel: Travel
) -> Iterator[tuple[_Stay, Point]]:
    """Yield a spot for each stay at one place. Where too few fit, it is the first to be left."""
    last_users: dict[Point, _Stay] = {}
    for stay in stays:
        if stay.kept and stay.kept not in last_users:
            last_users[stay.kept] = stay
    yield from ((stay, spot) for spot, stay in last_users.items())
    others = sorted(set(stays) - set(last_users.values()))
    standing = [point for point in idle if math.dist(point, position) <= radius]
    crowd = len(standing) + _most_at_once(stays)
    ring = Ring(Spot(position), crowd, radius, travel, [*standing, *last_users])
    is_blocked = any(math.dist(point, position) < _RING * radius / 2 for point in standing)
    for stay in others:
        free = [
            spot
            for spot, user in last_users.items()
            if user.robot == stay.robot or user.leaving + _LATE <= stay.arrival
        ]
        if position in free or not (is_blocked or position in last_users):
            spot = position
        elif free:
            spot = min(free, key=partial(math.dist, stay.side))
        elif ring:
            spot = ring.take(stay.side)
        else:
            spot = min(last_users, key=lambda each: last_users[each].leaving, default=position)
        last_users[spot] = stay
        yield stay, spot


def _most_at_once(stays: Sequence[_Stay]) -> int:
    changes = [(stay.arrival, 1) for stay in stays] + [(stay.leaving, -1) for stay in stays]
    return max(accumulate(change for _, change in sorted(changes)))
