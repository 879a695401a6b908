"""When a robot turns for a station by itself, whatever its route says."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..model.depot import Depot
from ..model.station import Station
from ..model.task import Task
from ..model.travel.base import Place, Travel

_ROUNDING = 1e-9  # of the capacity or the endurance


def is_empty(depot: Depot, payload: float) -> bool:
    return payload <= _ROUNDING * (depot.capacity or 0)


def missing_share(depot: Depot, station: Station, payload: float, energy: float) -> float:
    """Return the share of a station's service that would make a robot full."""
    shares = [0.0]
    if depot.capacity and station.refills:
        shares.append(1 - payload / depot.capacity)
    if depot.endurance and station.charges:
        shares.append(1 - energy / depot.endurance)
    return max(shares)


def topped_up(level: float, full: float, station: Station, seconds: float) -> float:
    """Return a level after part of a service, which fills an empty robot at a steady rate."""
    if level >= full or seconds >= station.service_time:
        return full
    return min(full, level + full * seconds / station.service_time)


@dataclass(frozen=True)
class RefillRule:
    """A plan that keeps to the limits never sets it off. Energy is in seconds of endurance."""

    depot: Depot
    stations: Sequence[Station]
    travel: Travel
    caution: float = 1.0  # energy to allow for each second of travel
    spare: float = 0.0  # energy to keep besides, away from a charger
    # The energy that a second really takes, for a robot that watches it and so can turn back.
    drain: float | None = None

    def is_safe(self, place: Place, radius: float = 0.0) -> bool:
        """Return whether a robot can rest at a place for as long as it likes."""
        refuges: list[Place] = [self.depot.base, *self._chargers]
        return any(math.dist(place.position, refuge.position) <= radius for refuge in refuges)

    def keep(self, place: Place, energy: float) -> float:
        """Return the energy with which a robot must leave a place."""
        if not self.depot.endurance:
            return 0.0
        return self._cost(place, self.refuge(place, energy)) + self.spare

    def refuge(self, place: Place, energy: float) -> Place:
        """Return the nearest charger, or the depot if that is nearer and no charger is in range."""
        charger = min(self._chargers, key=lambda charger: self._cost(place, charger), default=None)
        seconds = energy / (self.drain or 1.0)
        if charger and self._enough(seconds * self.caution, self._cost(place, charger)):
            return charger
        refuges: list[Place] = [*filter(None, [charger]), self.depot.base]
        return min(refuges, key=lambda refuge: self._cost(place, refuge))

    def next_place(self, place: Place, payload: float, energy: float, goal: Place) -> Place | None:
        """Return the goal, or a station to go to first, or None if the goal is beyond the robot."""
        if isinstance(goal, Task) and is_empty(self.depot, payload):
            task = goal
            ways = {
                s: self._cost(place, s) + s.service_time + self._cost(s, task)
                for s in self.stations
                if s.refills
            }
            options = (
                self.next_place(place, payload, energy, s)
                for s in sorted(ways, key=ways.__getitem__)
                if ways[s] < math.inf
            )
            return next(filter(None, options), None)
        if not self.depot.endurance or self._in_range(place, energy, goal, self._chargers):
            return goal
        if charger := self._charger_towards(place, energy, goal):
            return charger
        return goal if self._in_range(place, energy, goal, [self.depot.base]) else None

    @property
    def _chargers(self) -> list[Station]:
        return [station for station in self.stations if station.charges]

    def _cost(self, origin: Place, goal: Place) -> float:
        return self.travel.length(origin, goal) * self.travel.pace(self.depot.speed) * self.caution

    def _enough(self, energy: float, cost: float) -> bool:
        return cost <= energy + _ROUNDING * self.depot.full[1]

    def _in_range(self, place: Place, energy: float, goal: Place, refuges: Sequence[Place]) -> bool:
        cost = self._cost(place, goal)
        if goal == self.depot.base or (isinstance(goal, Station) and goal.charges):
            return self._enough(energy, cost)
        cost *= (self.drain or self.caution) / self.caution
        # At a task, it must also be able to do some work.
        cost += self.spare + (
            goal.service_time * self.caution
            if isinstance(goal, Station)
            else 100 * _ROUNDING * self.depot.full[1]
        )
        return any(self._enough(energy, cost + self._cost(goal, refuge)) for refuge in refuges)

    def _charger_towards(self, place: Place, energy: float, goal: Place) -> Station | None:
        """Return the first charger of a way to the goal that has the fewest of them."""
        full, unused = self.depot.full[1], self._chargers
        last = [c for c in unused if self._in_range(c, full, goal, unused)]
        while last:
            # Caution must not keep a robot from the only charger that it may still reach.
            near = [c for c in last if self._enough(energy, self._cost(place, c))]
            near = near or [c for c in last if c == self.refuge(place, energy)]
            if near:
                return min(near, key=lambda c: self._cost(place, c) + self._cost(c, goal))
            unused = [c for c in unused if c not in last]
            last = [c for c in unused if any(self._enough(full, self._cost(c, d)) for d in last)]
        return None
