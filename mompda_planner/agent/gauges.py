"""What a robot has left, from its battery's reports or else by reckoning."""

import math

from ..model.depot import Depot
from ..model.station import Station
from ..replay.refilling import is_empty, missing_share, topped_up

_DRAIN_WINDOW = 0.05  # of the endurance; a battery's percentage is too coarse for less


class Gauges:
    """The energy is in seconds of endurance. `drain` is how many of them a second really takes."""

    def __init__(self) -> None:
        self.depot: Depot | None = None
        self.payload = self.energy = math.inf
        self.drain = self._drain_before = 1.0
        self.working, self.resting = False, True  # since they were last advanced
        self.topping_up: Station | None = None  # likewise
        self._as_of: float | None = None
        self._mark: tuple[float, float] | None = (
            None  # a time, and the energy that was reported then
        )

    @property
    def is_empty(self) -> bool:
        return self.depot is not None and is_empty(self.depot, self.payload)

    @property
    def seconds_of_work(self) -> float:
        return self.payload / self.depot.ability if self.depot else math.inf

    def hear_depot(self, depot: Depot) -> None:
        before, self.depot = self.depot.full if self.depot else (math.inf, math.inf), depot
        known = zip((self.payload, self.energy), before, depot.full, depot.levels, strict=True)
        self.payload, self.energy = (
            min(level, new) if max(old, new) < math.inf else stated
            for level, old, new, stated in known
        )

    def hear_battery(self, share: float, now: float) -> None:
        if not (self.depot and self.depot.endurance and 0 <= share <= 1):
            return
        self.advance(now)
        self.energy = share * self.depot.endurance
        if self._mark is None or self.energy > self._mark[1]:
            self._mark = now, self.energy
        elif (
            self._mark[1] - self.energy >= _DRAIN_WINDOW * self.depot.endurance
            and now > self._mark[0]
        ):
            self._drain_before = self.drain
            self.drain = max(1.0, (self._mark[1] - self.energy) / (now - self._mark[0]))
            self._mark = now, self.energy

    def advance(self, now: float) -> None:
        elapsed, self._as_of = max(0.0, now - (now if self._as_of is None else self._as_of)), now
        if self.working and self.depot:
            self.payload = max(0.0, self.payload - self.depot.ability * elapsed)
        if self.resting:
            self._mark = None
        else:
            self.energy = max(0.0, self.energy - self.drain * elapsed)
        if self.depot and (station := self.topping_up):
            if station.refills:
                self.payload = topped_up(self.payload, self.depot.full[0], station, elapsed)
            if station.charges:
                self.energy = topped_up(self.energy, self.depot.full[1], station, elapsed)

    def seconds_to_top_up(self, station: Station) -> float:
        share = missing_share(self.depot, station, self.payload, self.energy) if self.depot else 1.0
        return share * station.service_time

    def fill(self, station: Station) -> None:
        if self.depot and station.refills:
            self.payload = self.depot.full[0]
        if self.depot and station.charges:
            self.energy = self.depot.full[1]
            # One fall may be a gauge correcting itself, and at rest nothing would disprove it.
            self.drain = self._drain_before = min(self.drain, self._drain_before)
