"""One task's demand, as it grows and is worked off."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..model.task import Task, outpaces

Corners = list[tuple[float, float]]  # time and level, with straight lines between

# Relative. A load may fit a task exactly, and the last robots' times may be rounded more coarsely.
_JUST_DONE, _JUST_DONE_AT_LAST = 1e-11, 1e-9


class Demand:
    """It is `level` at the time `as_of`, and changes at a steady rate until the crew does."""

    def __init__(
        self, level: float, growth_rate: float, as_of: float, horizon: float = math.inf
    ) -> None:
        self.level, self.growth_rate, self.as_of = level, growth_rate, as_of
        self._horizon, self._area = horizon, 0.0  # the area under it, up to `as_of`
        self.crew: dict[str, float] = {}  # each member's ability
        self.ability = 0.0

    @property
    def rate(self) -> float:
        net = self.growth_rate - self.ability
        return net if outpaces(self.ability, self.growth_rate) else max(net, 0.0)

    @property
    def completion(self) -> float:
        """When the present crew will finish, which may be never."""
        if not outpaces(self.ability, self.growth_rate):
            return math.inf
        return self.as_of + self.level / (self.ability - self.growth_rate)

    def at(self, time: float) -> float:
        return max(0.0, self.level + self.rate * max(0.0, time - self.as_of))

    def area(self, time: float) -> float:
        """Return the area under it up to a time, or the horizon, if the crew stays as it is."""
        end = min(time, self._horizon, self.completion)
        if end <= self.as_of:
            return self._area
        if end == math.inf:
            return math.inf if self.level or self.rate else self._area
        return self._area + (end - self.as_of) * (self.level + self.at(end)) / 2

    def join(self, robot: str, ability: float, now: float) -> None:
        if robot not in self.crew:
            self._advance(now)
            self.crew[robot] = ability
            self.ability += ability

    def leave(self, robot: str, now: float) -> None:
        if robot in self.crew:
            self._advance(now)
            del self.crew[robot]
            self.ability = sum(self.crew.values())

    def measure(self, level: float, growth_rate: float, as_of: float) -> None:
        self._area = self.area(as_of)
        self.level, self.growth_rate, self.as_of = level, growth_rate, as_of

    def _advance(self, now: float) -> None:
        self._area = self.area(now)
        self.level, self.as_of = self.at(now), max(self.as_of, now)


class Shift(NamedTuple):
    """A stay at a task, by one robot or by several that come and go together."""

    arrival: float
    departure: float
    ability: float


def demand_over_time(task: Task, shifts: Sequence[Shift]) -> Corners:
    """Return a task's demand until it is done. The last time is infinite if it never is."""
    demand = Demand(task.demand, task.growth_rate, 0.0)
    corners = [(0.0, task.demand)]
    changes = [(shift.arrival, False, number) for number, shift in enumerate(shifts)]
    changes += [(shift.departure, True, number) for number, shift in enumerate(shifts)]
    changes.sort()  # at one moment, arrivals come first
    for time, leaves, number in changes:
        tolerance = _JUST_DONE_AT_LAST if time == changes[-1][0] else _JUST_DONE
        if (done := demand.completion) <= time * (1 + tolerance):
            return [*corners, (min(done, time), 0.0)]
        if leaves:
            demand.leave(str(number), time)
        else:
            demand.join(str(number), shifts[number].ability, time)
        if time > corners[-1][0]:
            corners.append((time, demand.level))
    return [*corners, (math.inf, demand.level)]


def until(corners: Corners, growth_rate: float, end: float) -> Corners:
    """Return a task's demand as `demand_over_time` gives it, up to `end` if it is never done."""
    if corners[-1][0] < math.inf:
        return corners
    time, level = corners[-2]
    return [*corners[:-1], (end, level + growth_rate * (end - time))]


def area_under(corners: Corners, growth_rate: float, horizon: float) -> float:
    """Return the area under a task's demand, as `demand_over_time` gives it, up to a horizon."""
    area = 0.0
    for (start, level), (end, next_level) in pairwise(corners):
        if start < min(end, horizon):
            rate = growth_rate if end == math.inf else (next_level - level) / (end - start)
            seconds = min(end, horizon) - start
            area += seconds * (level + rate * seconds / 2)
    return area
