"""A plan's times, packed for timeline.js.

A large front has millions of visits, but robots that travel together share their times. So each
distinct stay is stored once, and a route is a few runs of consecutive stays.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.depot import Depot
from ..model.plan import Plan, Route
from ..model.scenario import Scenario
from ..model.task import Task
from ..model.travel.base import Place, StraightLines
from ..replay.demand import Corners, Shift, demand_over_time, until
from ..replay.plans import timed
from ..replay.timetable import Timetable
from ..replay.verification import TOLERANCE

# Times are whole steps of the makespan. The page's slider has 1,000 positions.
TIME_STEPS = 100_000

# The place's id, the arrival, the departure, and any payloads and energies at those two times.
_Stay = tuple[Any, ...]


class TimelinePacker:
    """Packs plans one at a time, and notes which ways between places they take."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        homes = list({depot.home: None for depot in scenario.depots if depot.home})
        self.places: list[Place] = [*scenario.tasks, *scenario.depots, *scenario.stations, *homes]
        self.ways: set[tuple[int, int]] = set()  # empty if all are straight
        index = {place: number for number, place in enumerate(self.places)}
        self._start_index = {depot.id: index[depot] for depot in scenario.depots}
        # Of places that share an id, a stop means the last here, as in `Scenario.place`.
        stops: list[Place] = [*scenario.depots, *homes, *scenario.stations, *scenario.tasks]
        self._stop_index = {place.id: index[place] for place in stops}
        scenario.travel.prepare(scenario.depots, scenario.goals)

    def pack(self, plan: Plan) -> dict[str, Any]:
        """Return a plan's own times, or the replay's if it was stored without them."""
        routes = [route for route in timed(self._scenario, plan.routes) if _moves(route)]
        robots = self._scenario.robots_named(route.robot for route in routes)
        number_of: dict[_Stay, int] = defaultdict(itertools.count().__next__)
        crews: dict[tuple[str, tuple[int, ...]], list[str]] = defaultdict(list)
        for route, its_stays in zip(routes, self._stays(routes), strict=True):
            numbers = tuple(map(number_of.__getitem__, its_stays))
            crews[robots[route.robot].depot.id, numbers].append(route.robot)

        stays = list(number_of)
        places = np.array([self._stop_index[stay[0]] for stay in stays], dtype=int)
        abilities = np.zeros(len(stays))
        packed_crews = []
        for (_, numbers), names in crews.items():
            depot, visited = robots[names[0]].depot, np.array(numbers)
            np.add.at(abilities, visited, depot.ability * len(names))
            if not plan.traffic:  # its ways are its tracks
                self._note_ways(depot, places[visited])
            packed_crews.append([names, self._start_index[depot.id], _runs(visited)])
        packed = self._times(stays, abilities.tolist(), plan.makespan)
        return packed | {"places": places.tolist(), "crews": packed_crews}

    def _stays(self, routes: Sequence[Route]) -> Iterator[Iterable[_Stay]]:
        """Yield each route's stays. A robot that comes too late to help has an early departure."""
        if any(depot.capacity or depot.endurance for depot in self._scenario.depots):
            for stays in Timetable(self._scenario, routes).stays.values():
                yield [(*s.stop, *map(_rounded, (*s.payload, *s.energy))) for s in stays]
        else:
            yield from (route.stops or route.visits() for route in routes)

    def _note_ways(self, depot: Depot, places: NDArray[np.int_]) -> None:
        if not isinstance(self._scenario.travel, StraightLines):
            self.ways.update(itertools.pairwise([self._start_index[depot.id], *places.tolist()]))

    def _times(
        self, stays: Sequence[_Stay], abilities: Sequence[float], makespan: float
    ) -> dict[str, Any]:
        def steps(time: float) -> int:
            # Rounding up leaves nothing done at time zero, however long the mission is.
            return math.ceil(time / (makespan or 1) * (1 - TOLERANCE) * TIME_STEPS)

        shifts: dict[str, list[Shift]] = defaultdict(list)
        for (at, arrival, departure, *_), ability in zip(stays, abilities, strict=True):
            if arrival <= departure:
                shifts[at].append(Shift(arrival, departure, ability))
        corners = {t.id: _corners(t, shifts[t.id], makespan) for t in self._scenario.tasks}
        done = {name: steps(its[-1][0]) for name, its in corners.items() if its[-1][1] == 0}
        # The page has each task's first demand, and `completions` has the last.
        turns = [its[1 : -1 if name in done else None] for name, its in corners.items()]
        departures = [(stay[0], steps(stay[2])) for stay in stays]
        return {
            "arrivals": [steps(stay[1]) for stay in stays],
            # Most robots leave when their task is done, which need be said only once.
            "departures": [None if left == done.get(at) else left for at, left in departures],
            "supplies": [stay[3:] for stay in stays if len(stay) > 3],
            "completions": [done.get(name) for name in corners],
            "turns": [[steps(time) for time, _ in its] for its in turns],
            "demands": [[_rounded(level) for _, level in its] for its in turns],
        }


def _moves(route: Route) -> bool:
    return bool(route.tasks or route.stops)


def _corners(task: Task, shifts: Sequence[Shift], makespan: float) -> Corners:
    """Return a task's demand until it is done, or else until the mission ends."""
    corners = demand_over_time(task, shifts)
    (last, _), (done, left) = corners[-2:]
    # A crew that barely beats its task magnifies rounding errors, and may seem to leave a trace.
    if done == math.inf and shifts and left <= TOLERANCE * (task.demand + task.growth_rate * last):
        return [*corners[:-2], (last, 0.0)]
    return until(corners, task.growth_rate, makespan)


def _runs(numbers: NDArray[np.int_]) -> list[int]:
    """Return the first number and the length of each run of consecutive numbers."""
    starts = np.flatnonzero(np.diff(numbers, prepend=-2) != 1)
    lengths = np.diff(starts, append=len(numbers))
    return list(np.column_stack([numbers[starts], lengths]).ravel().tolist())


def _rounded(level: float) -> float | None:
    """Return a level to as many digits as a screen can show, or None if it has no limit."""
    return float(f"{max(level, 0):.3g}") if level < math.inf else None
