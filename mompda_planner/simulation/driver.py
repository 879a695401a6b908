"""The driver of a simulated robot: it keeps to a track, or takes the shortest way, at one speed."""

import math
from itertools import accumulate, pairwise

from ..agent.ports import Outcome
from ..model.depot import Depot
from ..model.traffic.polyline import Polyline
from ..model.traffic.rules import TrafficRules
from ..model.traffic.track import TrackPoint
from ..model.travel.base import Place, Point, Spot, StraightLines, Travel, along
from ..tracking.announcements import Announcements
from ..tracking.messages import Visit
from .track_drive import TrackDrive, without_waits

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
        self._set_out_in: Travel = StraightLines()
        self._way_out: list[Point] = []  # of a zone, with which the trip begins
        self._departure = self._arrival = math.inf
        self._drive: TrackDrive | None = None
        self._rolling_at = -math.inf  # when it last changed tracks on the move
        self._trail: list[TrackPoint] = []
        self.is_parked = self.has_set_out = False

    @property
    def under_way(self) -> bool:
        return self.due < math.inf

    @property
    def speed(self) -> float:
        return self.depot.speed * self._speed_factor

    @property
    def driven(self) -> float:
        return self._drive.driven(self.now) if self._drive else 0.0

    @property
    def due(self) -> float:
        """When the trip ends, which is at once if there is no way."""
        if self._drive and self._drive.arrival > self.now:
            return self._drive.arrival
        if self._goal is None:
            return math.inf
        return self._arrival if self._arrival < math.inf else self.now

    @property
    def position(self) -> Point:
        if self._drive:
            return *self._drive.position(self.now), self.depot.position[2]
        return self._point_at(self._share)

    def park_at(self, place: Point) -> None:
        position = place[0], place[1], self.depot.position[2]
        if position != self.position:
            self._place, self._drive, self._trail = Spot(position), None, []
        self.is_parked = True

    def take_trail(self) -> list[TrackPoint]:
        """Return where it has been since the last call, if on tracks or among zones."""
        self._extend_trail()
        trail, self._trail = self._trail, self._trail[-1:]
        return trail

    def follow(self, path: Polyline, start: float, now: float) -> None:
        self._rolling_at = now if self.under_way else self._rolling_at
        self.halt()
        floor = self._announcements.floor  # a route may overtake the map
        rules, radius = (floor.rules, floor.radius) if floor else (TrafficRules(), 0.0)
        times = without_waits(path, rules, self.depot.speed, radius)
        from_rest = 2 * rules.start_seconds(self.depot.speed)  # to start, and to stop again
        self._drive = TrackDrive(times, start, from_rest, self._speed_factor)

    def release(self, end: float, now: float) -> None:
        if self._drive and end > self._drive.end:
            self._extend_trail()
            self._drive.release(end, max(now, self.ready), rolling=now == self._rolling_at)
            self.has_set_out = True

    def go(self, stop: Visit, work_radius: float, expected: float, now: float) -> None:
        self.halt()
        travel, self.has_set_out = self._announcements.travel, True
        self._goal, self._departure = Spot(stop.position, stop.task), max(now, self.ready)
        self._set_out_in, self._way_out = travel, travel.way_out(self._place.position)
        if travel.zones:
            self._trail.append((now, self._place.position[0], self._place.position[1]))
        length = travel.length(self._outside, self._goal)
        length += sum(math.dist(a, b) for a, b in pairwise(self._way_out))
        self._arrival = (
            self._departure + length * travel.pace(self.depot.speed) / self._speed_factor
        )

    def halt(self) -> None:
        if self._goal and self._set_out_in.zones:
            self._extend_trail()
        if self._drive:
            self._extend_trail()
            self._place, self._drive = Spot(self.position), None
        elif self._goal and self.now >= self._arrival:
            self._place = self._goal
        elif self._goal and (share := self._share) > 0:
            # A way may graze a corner, and none can be found from there.
            travel = self._travel.without_zones() if self._way_out else self._travel
            shares = (share * (1 - step / _STEPS_BACK) for step in range(_STEPS_BACK))
            spots = (Spot(self._point_at(share)) for share in shares)
            self._place = next((spot for spot in spots if not travel.obstacle(spot)), self._place)
        self._goal = None

    def poll(self, now: float) -> Outcome:
        if self._drive:
            return Outcome.UNDER_WAY if now < self._drive.arrival else Outcome.ARRIVED
        if now < self._arrival < math.inf:
            return Outcome.UNDER_WAY
        self.halt()
        return Outcome.ARRIVED if now >= self._arrival else Outcome.GAVE_UP

    def fault(self, now: float) -> str:
        return ""

    def _extend_trail(self) -> None:
        if self._drive and self._trail:
            self._trail += self._drive.turns(self._trail[-1][0], self.now)
        elif self._goal and self._trail and self._set_out_in.zones and self._arrival < math.inf:
            self._trail += [
                turn for turn in self._turns() if self._trail[-1][0] < turn[0] < self.now
            ]
        x, y, *_ = self.position
        self._trail.append((self.now, x, y))

    @property
    def _travel(self) -> Travel:
        """That of the trip, which keeps its way until the follower has heeded new zones."""
        travel = self._announcements.travel
        return travel if travel.zones == self._set_out_in.zones else self._set_out_in

    @property
    def _outside(self) -> Place:
        return Spot(self._way_out[-1]) if self._way_out else self._place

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
        return along(self._way_to(self._goal), share)

    def _way_to(self, goal: Place) -> list[Point]:
        return [*self._way_out[:-1], *self._travel.path(self._outside, goal)]

    def _turns(self) -> list[TrackPoint]:
        """Return each corner of the trip, with when the robot is there."""
        assert self._goal is not None
        way = self._way_to(self._goal)
        metres = list(accumulate((math.dist(a, b) for a, b in pairwise(way)), initial=0.0))
        pace = (self._arrival - self._departure) / (metres[-1] or 1.0)
        return [(self._departure + pace * m, p[0], p[1]) for m, p in zip(metres, way, strict=True)]
