"""The driver of a simulated robot: a point that takes the shortest way at a steady speed."""

import math

from ..agent.ports import Outcome
from ..model.depot import Depot
from ..model.travel.base import Place, Point, Spot, along
from ..tracking.announcements import Announcements
from ..tracking.messages import Visit

_STEPS_BACK = 100  # into which a trip is cut, to find a place to stop that is clear of the walls


class SimulatedDriver:
    """`speed_factor` is its true speed over its depot's. Its owner keeps `now` up to date."""

    reason = "there is no way there"

    def __init__(
        self, announcements: Announcements, depot: Depot, speed_factor: float, now: float
    ) -> None:
        self.depot, self.now, self.ready = depot, now, now + depot.ready_time
        self._announcements, self._speed_factor = announcements, speed_factor
        self._place: Place = depot  # where it is, or where it last set out from
        self._goal: Place | None = None
        self._departure = self._arrival = math.inf

    @property
    def under_way(self) -> bool:
        return self._goal is not None

    @property
    def due(self) -> float:
        """When the trip ends, which is at once if there is no way."""
        if self._goal is None:
            return math.inf
        return self._arrival if self._arrival < math.inf else self.now

    @property
    def position(self) -> Point:
        return self._point_at(self._share)

    def go(self, stop: Visit, work_radius: float, expected: float, now: float) -> None:
        self.halt()
        travel = self._announcements.travel
        self._goal, self._departure = Spot(stop.position, stop.task), max(now, self.ready)
        seconds = travel.length(self._place, self._goal) * travel.pace(self.depot.speed)
        self._arrival = self._departure + seconds / self._speed_factor

    def halt(self) -> None:
        if self._goal and self.now >= self._arrival:
            self._place = self._goal
        elif self._goal and (share := self._share) > 0:
            # A way may graze a corner, and none can be found from there.
            travel = self._announcements.travel
            shares = (share * (1 - step / _STEPS_BACK) for step in range(_STEPS_BACK))
            spots = (Spot(self._point_at(share)) for share in shares)
            self._place = next((spot for spot in spots if not travel.obstacle(spot)), self._place)
        self._goal = None

    def poll(self, now: float) -> Outcome:
        if now < self._arrival < math.inf:
            return Outcome.UNDER_WAY
        self.halt()
        return Outcome.ARRIVED if now >= self._arrival else Outcome.GAVE_UP

    def fault(self, now: float) -> str:
        return ""

    @property
    def _share(self) -> float:
        if self._goal is None or self.now <= self._departure:
            return 0.0
        if self.now >= self._arrival:
            return 1.0
        return (self.now - self._departure) / (self._arrival - self._departure)

    def _point_at(self, share: float) -> Point:
        if self._goal is None or share == 0:
            return self._place.position
        return along(self._announcements.travel.path(self._place, self._goal), share)
