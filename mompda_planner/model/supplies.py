"""What a depot's robots can do at best for each task, given their tanks and batteries."""

import math

import numpy as np

from .depot import Depot
from .scenario import Scenario
from .travel.base import Floats

_ROUNDING = 1 + 1e-9


class SupplyBounds:
    """These never understate a robot, so a task that they rule out cannot be done."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        tasks, stations, travel = scenario.tasks, scenario.stations, scenario.travel
        self._inward = travel.indirect(stations, tasks)  # by task, then by station
        self._outward = travel.indirect(tasks, stations).T
        self._between = travel.indirect(stations, stations)
        self._service = np.array([station.service_time for station in stations])
        self._refills = np.array([station.refills for station in stations], dtype=bool)
        self._charges = np.array([station.charges for station in stations], dtype=bool)

    def energy_needed(self, depot: Depot) -> Floats:
        """Return each task's least endurance for getting there from a charge, and safely away."""
        scenario, pace = self._scenario, self._scenario.travel.pace(depot.speed)
        travel, (_, endurance), (_, energy) = scenario.travel, depot.full, depot.levels
        reached = self._charges & (
            travel.indirect([depot], scenario.stations)[:, 0] * pace <= energy * _ROUNDING
        )
        hops = self._between * pace <= endurance * _ROUNDING
        while (more := self._charges & ~reached & hops[:, reached].any(axis=1)).any():
            reached |= more
        first = travel.indirect([depot], scenario.tasks)[:, 0] * pace + (endurance - energy)
        there = np.minimum(first, _least(self._inward[:, reached]) * pace)
        home = travel.indirect(scenario.tasks, [depot.base])[0]
        return np.asarray(there + np.minimum(home, _least(self._outward[:, self._charges])) * pace)

    def rates(self, depot: Depot) -> tuple[Floats, Floats]:
        """Return what one robot removes at each task: so much at once, then so much a second."""
        pace, size = self._scenario.travel.pace(depot.speed), len(self._scenario.tasks)
        burst, lasting = np.full(size, math.inf), np.full(size, depot.ability)
        trips = (self._inward + self._outward) * pace
        if depot.capacity:
            away = _least((trips + self._service)[:, self._refills])
            burst[:], lasting = (
                depot.capacity,
                depot.capacity / (depot.capacity / depot.ability + away),
            )
        if depot.endurance:
            # It may come from one charger and leave for another.
            way = _least(self._inward[:, self._charges]) + _least(self._outward[:, self._charges])
            service = self._service[self._charges].min(initial=math.inf)
            share = np.maximum(depot.endurance - way * pace, 0) / (depot.endurance + service)
            tighter = depot.ability * share < lasting
            burst = np.where(tighter, depot.ability * depot.endurance, burst)
            lasting = np.where(tighter, depot.ability * share, lasting)
        return burst, lasting


def _least(table: Floats) -> Floats:
    return np.asarray(table.min(axis=1, initial=math.inf))
