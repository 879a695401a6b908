"""A scenario as the kernel sees it, and the way back from its indexes to names."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from ..model.depot import Robot
from ..model.errors import InputError
from ..model.plan import Route, Stop
from ..model.scenario import Scenario
from ..model.task import Task
from ..model.travel.base import Floats, Place, StraightLines, points_of
from ..model.travel.matrix import TravelMatrix

Ints = NDArray[np.int32]
Schedule = tuple[list[tuple[int, list[int], list[float], list[float]]], list[float]]
Kind = tuple[float, float, float, float, int, bool, tuple[int, ...]]  # see cpp/common/problem.h

MATRICES_CANNOT_HOLD = (
    "the paper's algorithms and their matrices finish every task, so they cannot plan for the "
    "least damage up to a horizon: use dmoea-ec-ls, or no horizon"
)
_GAP_PENALTY = 1e6


class Problem:
    """The tasks of a scenario, and some of its robots in a fixed order."""

    def __init__(self, scenario: Scenario, robots: Sequence[Robot]) -> None:
        self.scenario = scenario
        self.robots = tuple(robots)
        self.task_index = {task.id: index for index, task in enumerate(scenario.tasks)}
        depots = list({robot.depot.id: robot.depot for robot in robots}.values())
        depot_index = {depot.id: index for index, depot in enumerate(depots)}
        self.fleet: Ints = np.array([depot_index[r.depot.id] for r in robots], dtype=np.int32)

        travel = scenario.travel
        homes = list({depot.home: None for depot in depots if depot.home})
        # Only robots that return or have supplies go anywhere but to a task.
        roam = any(depot.returns or depot.capacity or depot.endurance for depot in depots)
        stations = scenario.stations if roam else ()
        places: list[Place] = [*scenario.tasks, *depots, *stations, *(homes if roam else ())]
        self._ids = [place.id for place in places]
        first_depot, first_station = len(scenario.tasks), len(scenario.tasks) + len(depots)
        self.stop_index = self.task_index | {s.id: n for n, s in enumerate(stations, first_station)}
        home_index = {home: n for n, home in enumerate(homes, first_station + len(stations))}
        lengths = None
        if not isinstance(travel, StraightLines):
            lengths = travel.lengths(places, places if roam else scenario.tasks)
        self._gaps = None
        reached = np.ones((0, len(depots)), dtype=bool)
        if isinstance(travel, TravelMatrix) and travel.has_gaps and lengths is not None:
            # The search must be able to cross plans with a missing route on its way to sound ones.
            self._gaps = np.isinf(lengths)
            lengths[self._gaps] = _GAP_PENALTY * _rough_makespan(scenario, lengths[~self._gaps])
            reached = np.isfinite(travel.indirect(depots, scenario.tasks))
        special = [(index, task) for index, task in enumerate(scenario.tasks) if task.needs]
        kinds: dict[Kind, int] = {}
        rows = []
        for number, (depot, size) in enumerate(zip(depots, np.bincount(self.fleet), strict=True)):
            barred = {index for index, task in special if not depot.may_serve(task)}
            barred.update(np.flatnonzero(~reached[:, number]).tolist())
            barred.update(self.task_index[id] for id in depot.barred if id in self.task_index)
            home = first_depot  # any will do where it does not matter, and more robots are alike
            if depot.returns or depot.endurance:
                home = home_index[depot.home] if depot.home else first_depot + number
            pace = travel.pace(depot.speed)
            kind = depot.ability, pace, *depot.full, home, depot.returns, tuple(sorted(barred))
            rows.append((kinds.setdefault(kind, len(kinds)), size, depot.ready_time, *depot.levels))
        self.kernel = _kernel.problem(
            np.array([_task_row(task) for task in scenario.tasks]),
            list(kinds),
            rows,
            [(s.service_time, s.bays or len(robots), s.refills, s.charges) for s in stations],
            points_of(places),
            lengths,
            scenario.by_damage,
            scenario.horizon or math.inf,
        )

    @property
    def alike(self) -> bool:
        """Whether the robots are interchangeable."""
        return not self.fleet.any()

    @property
    def large(self) -> bool:
        """Whether there are too many tasks for the forest search."""
        return len(self.scenario.tasks) > _kernel.LARGEST_FOREST

    def check_suits_matrices(self) -> None:
        if self.scenario.allows_holding:
            raise InputError(MATRICES_CANNOT_HOLD)

    def takes_missing_route(self, schedule: Callable[[], Schedule]) -> bool:
        if self._gaps is None:
            return False
        first_depot = len(self.scenario.tasks)
        return any(
            self._gaps[places, [first_depot + depot, *places[:-1]]].any()
            for depot, places, _, _ in schedule()[0]
            if places
        )

    def routes(self, schedule: Schedule) -> tuple[Route, ...]:
        """Return a schedule's routes. Each depot's robots take its routes in order."""
        found, completions = schedule
        waiting: dict[int, list[Robot]] = {}
        for robot, depot in zip(self.robots[::-1], self.fleet[::-1].tolist(), strict=True):
            waiting.setdefault(depot, []).append(robot)
        named = [(waiting[route[0]].pop(), route) for route in found]
        place = {depot.id: index for index, depot in enumerate(self.scenario.depots)}
        return tuple(
            self._route(robot.id, *route[1:], completions)
            for robot, route in sorted(named, key=lambda row: place[row[0].depot.id])
            if route[1]
        )

    def _route(
        self,
        robot: str,
        places: list[int],
        arrivals: list[float],
        departures: list[float],
        completions: list[float],
    ) -> Route:
        ids, stops = self._ids, []
        if departures:
            stops = list(map(Stop, map(ids.__getitem__, places), arrivals, departures))
            arrivals = [
                at for place, at in zip(places, arrivals, strict=True) if place < len(completions)
            ]
            places = [place for place in places if place < len(completions)]
        return Route(
            robot, [ids[t] for t in places], arrivals, [completions[t] for t in places], stops
        )


def _task_row(task: Task) -> tuple[float, ...]:
    limits = task.deadline or math.inf, task.max_crew or math.inf
    return task.demand, task.growth_rate, *limits, task.weight


def _rough_makespan(scenario: Scenario, seconds: Floats) -> float:
    work = sum(task.demand for task in scenario.tasks) / min(d.ability for d in scenario.depots)
    return 1 + work + len(scenario.tasks) * float(seconds.max(initial=0))
