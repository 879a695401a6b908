"""When the last task can be done, if robots need no supplies and any may serve any task."""

import math
from collections.abc import Sequence

import numpy as np

from ..depot import Robot
from ..scenario import Scenario
from ..task import SURPLUS
from ..travel.base import Floats, Place
from ..travel.matrix import TravelMatrix


class AbilityBound:
    """Call it with a fleet size to get that time for any choice of that many robots."""

    def __init__(self, scenario: Scenario, robots: Sequence[Robot]) -> None:
        tasks, travel = scenario.tasks, scenario.travel
        depots = list({robot.depot.id: robot.depot for robot in robots}.values())
        abilities = np.sort([robot.depot.ability for robot in robots])[::-1]
        self._pooled: Floats = np.cumsum(abilities)
        self._growth: Floats = np.array([task.growth_rate for task in tasks])
        self._demand: Floats = np.array([task.demand for task in tasks])

        max_crews = np.array([task.max_crew or len(robots) for task in tasks])
        self._full_crews: Floats = self._pooled[np.minimum(max_crews, len(robots)) - 1]

        pace = min(travel.pace(depot.speed) for depot in depots)
        ready = min(depot.ready_time for depot in depots)
        from_depot = travel.nearest(depots, tasks) * pace
        entry = np.minimum(from_depot, travel.nearest_other(tasks) * pace)
        homes = {depot.home for depot in depots if depot.home}
        stops: list[Place] = [*scenario.stations, *homes]
        if scenario.limited and stops and isinstance(travel, TravelMatrix):
            # A matrix may hold shortcuts by way of a station or a robot's home.
            entry = np.minimum(entry, travel.nearest(stops, tasks) * pace)
        self._earliest: Floats = ready + from_depot
        # No robot works, or is on the last stretch into a task, before this time.
        self._start = ready + float((from_depot - entry).min())

        least_crews = np.searchsorted(self._pooled, self._growth * (1 + SURPLUS), side="right") + 1
        least_ability = np.maximum(self._growth, least_crews * abilities[-1])
        self._work: Floats = self._demand + least_ability * entry
        with np.errstate(all="ignore"):
            self._order = np.argsort(np.where(self._growth > 0, self._work / self._growth, np.inf))

    def __call__(self, robots: int) -> float:
        power = float(self._pooled[min(robots, len(self._pooled)) - 1])
        crews = np.minimum(power, self._full_crews)
        if (crews <= self._growth * (1 + SURPLUS)).any():
            return math.inf
        surplus = power - self._growth
        with np.errstate(over="ignore", divide="ignore"):
            alone = (self._demand + crews * self._earliest) / (crews - self._growth)
            side_by_side = self._start + float((self._work + self._growth * alone).sum()) / power
            in_turn = self._in_turn(power, surplus[self._order])
        return max(float(alone.max()), side_by_side, in_turn)

    def _in_turn(self, power: float, surplus: Floats) -> float:
        """Unroll t <- (work + power * t) / surplus, in logarithms, which do not overflow."""
        gains = np.log1p(self._growth[self._order] / surplus)
        later_gains = np.cumsum(gains[::-1])[::-1]
        work = self._work[self._order] / power
        work[0] += self._start
        return float(np.exp(np.log(work) + later_gains).sum())
