"""The fleet as a few kinds of robot, each as good in every respect as its best member."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ..depot import Depot, Robot
from ..scenario import Scenario
from ..skills import lacking_skills
from ..station import Station
from ..supplies import Flags
from ..travel.base import Floats
from .ways import ways_of

# Each kind costs a pass over the tasks for each fleet size.
_MOST_KINDS = 8

# From the finest to the coarsest. The first that gives few enough kinds is used.
_LIKENESSES: tuple[Callable[[Depot], Hashable], ...] = (
    lambda depot: (depot.skills, depot.returns, depot.ability, depot.speed, depot.full),
    lambda depot: (depot.skills, depot.returns, depot.capacity is None, depot.endurance is None),
    lambda depot: None,
)


@dataclass(frozen=True)
class Supply:
    """A tank or a battery, in loads of demand. Each leg has half of its station's service."""

    load: float  # the most that is removed between two services
    first_load: float  # and before the first
    outward: Floats  # least seconds from each task to a station
    inward: Floats  # and from a station to each task
    services: float  # the most a second, at all of its stations together

    @property
    def round_trip(self) -> Floats:
        return self.outward + self.inward


@dataclass(frozen=True)
class Kind:
    """Robots that are taken to be alike. Arrays are by task."""

    count: int
    ability: float
    ready_time: float
    serves: Flags
    arrival: Floats  # the earliest
    home: Floats  # least seconds from the task to the end of the route
    tank: Supply | None
    battery: Supply | None


class BestSum:
    """Call it with a fleet size to get the most that so many robots' values add up to."""

    def __init__(self, kinds: Sequence[Kind], values: ArrayLike) -> None:
        """`values` has one robot's value for each kind, or a row of them by task."""
        table = np.asarray(values, dtype=float)
        order = np.argsort(-table, axis=0)
        self._values = np.take_along_axis(table, order, axis=0)
        self._counts = np.array([kind.count for kind in kinds], dtype=float)[order]
        self._better = np.cumsum(self._counts, axis=0) - self._counts

    def __call__(self, robots: int) -> Floats:
        taken = np.minimum(np.maximum(robots - self._better, 0), self._counts)
        return np.asarray((taken * self._values).sum(axis=0))


def kinds_of(scenario: Scenario, robots: Sequence[Robot]) -> list[Kind]:
    counts = Counter(robot.depot.id for robot in robots)
    depots = {robot.depot.id: robot.depot for robot in robots}.values()
    for likeness in _LIKENESSES:
        groups: dict[Hashable, list[Depot]] = defaultdict(list)
        for depot in depots:
            groups[likeness(depot)].append(depot)
        if len(groups) <= _MOST_KINDS:
            break
    survey = _Survey(scenario)
    return [survey.kind(group, sum(counts[d.id] for d in group)) for group in groups.values()]


def supply_choices(kinds: Sequence[Kind]) -> list[list[Supply | None]]:
    """Return which supply to count for each kind: its tank, and then its battery.

    One stop may serve both, so a bound counts only one of them.
    """
    choices = [[kind.tank or kind.battery for kind in kinds]]
    if any(kind.tank and kind.battery for kind in kinds):
        choices.append([kind.battery or kind.tank for kind in kinds])
    return choices


class _Survey:
    """Measures the legs that a group of depots' robots have to travel."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._ways = ways_of(scenario)
        self._legs = cache(self._find_legs)

    def kind(self, depots: Sequence[Depot], count: int) -> Kind:
        pace = min(self._scenario.travel.pace(depot.speed) for depot in depots)
        ready = np.array([depot.ready_time for depot in depots])
        arrival = self._ways.inward(depots, ready / pace) * pace
        home = np.zeros(len(arrival))
        if all(depot.returns for depot in depots):
            bases = list({depot.base: None for depot in depots})
            home = _known(self._ways.outward(bases, np.zeros(len(bases))) * pace)
        stations = self._scenario.stations
        return Kind(
            count,
            ability=max(depot.ability for depot in depots),
            ready_time=float(ready.min()),
            serves=self._allowed(depots) & (arrival < math.inf),
            arrival=arrival,
            home=home,
            tank=self._supply(
                tuple(station for station in stations if station.refills),
                pace,
                load=max(depot.full[0] for depot in depots),
                first_load=max(depot.levels[0] for depot in depots),
            ),
            battery=self._supply(
                tuple(station for station in stations if station.charges),
                pace,
                load=max(depot.ability * depot.full[1] for depot in depots),
                first_load=max(depot.ability * depot.levels[1] for depot in depots),
            ),
        )

    def _allowed(self, depots: Sequence[Depot]) -> Flags:
        skills = tuple({skill for depot in depots for skill in depot.skills})
        barred = set(depots[0].barred).intersection(*(depot.barred for depot in depots))
        return np.array(
            [
                not (task.needs and lacking_skills(task.needs, skills)) and task.id not in barred
                for task in self._scenario.tasks
            ]
        )

    def _supply(
        self, stations: tuple[Station, ...], pace: float, load: float, first_load: float
    ) -> Supply | None:
        if load == math.inf or not stations:
            return None
        services = sum(
            station.bays / station.service_time
            if station.bays and station.service_time
            else math.inf
            for station in stations
        )
        return Supply(load, first_load, *self._legs(stations, pace), services)

    def _find_legs(self, stations: tuple[Station, ...], pace: float) -> tuple[Floats, Floats]:
        half_service = np.array([station.service_time for station in stations]) / 2
        outward = self._ways.outward(stations, half_service / pace) * pace
        inward = self._ways.inward(stations, half_service / pace) * pace
        return _known(outward), _known(inward)


def _known(seconds: Floats) -> Floats:
    """Count a leg that has no route as free, which keeps the bounds true and finite."""
    return np.where(seconds < math.inf, seconds, 0.0)
