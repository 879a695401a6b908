"""Keeps a robot on its track, and within what has been released of it."""

import math
from collections.abc import Sequence

from ..model.traffic.polyline import Polyline
from ..model.traffic.rules import PLACE_TOLERANCE
from ..model.travel.base import Point
from ..model.zone import Zone
from ..replay.passing import ROUNDING
from ..tracking.messages import Release, RouteOrder
from ..tracking.zone_entries import first_entry, first_return, touches
from .ports import Driver, Outcome


class TrackKeeper:
    """A route with a track takes over only once its release has come too. Until then the robot
    drives on as before, which the planner has allowed for.

    It leaves a track that is released into a zone. But one that the planner has made as its way out
    may cross zones, until the robot's body is clear of them all.
    """

    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._path: Polyline | None = None
        self._zones: Sequence[Zone] = ()
        self._way_out: RouteOrder | None = None  # the route in use, if it is only for that
        self._start = 0.0  # where it joined its track
        self._revision = 0
        self._heard: Release | None = None  # the newest, which may be for a route yet to come
        self.last_driven = 0.0  # on any track: it shows a new planner that there was another
        self._released = self._goal = self._end = 0.0

    @property
    def on_track(self) -> bool:
        return self._path is not None

    @property
    def driven(self) -> float:
        return self._driver.driven if self._path else 0.0

    @property
    def is_moving(self) -> bool:
        return self._path is not None and self.driven + ROUNDING < self._end

    def has_release_for(self, order: RouteOrder) -> bool:
        return self._heard is not None and self._heard.revision == order.revision

    def hear(self, release: Release, now: float) -> None:
        old = self._heard
        if old is None or (release.revision, release.end) >= (old.revision, old.end):
            self._heard = release
        if self._path and release.revision == self._revision:
            self._released = max(self._released, release.end)
            self._drive(now)

    def hear_zones(self, zones: Sequence[Zone]) -> None:
        new, self._zones = set(zones) - set(self._zones), zones
        if new:
            self._way_out = None  # it was planned without them
        if self._path and touches(self._path.part(self.driven, self._end), new):
            self.leave()

    def join(self, order: RouteOrder, position: Point, now: float) -> bool:
        """Take up a route's track, if the robot is on the released part. Otherwise stop."""
        assert order.track is not None and self._heard is not None
        path, release, start = order.track.path, self._heard, None
        if self._path:  # the new track begins with the old one, however well that is being kept to
            start = path.locate(self._path.point_at(self.driven), release.start, release.end, 1e-3)
        if start is None:
            tolerance = PLACE_TOLERANCE * order.robot_radius
            start = path.locate(position, release.start, release.end, tolerance)
        if start is None:
            self.leave()
            return False
        self._path, self._revision, self._released = path, order.revision, release.end
        self._start = self._goal = self._end = start
        self._way_out = order if order.held and not order.stops else None
        self._driver.follow(path, start, now)
        self._driver.release(start, now)
        return True

    def leave(self) -> None:
        """Stop where the robot is. Only a new revision moves it again."""
        self._path = None
        self._driver.halt()

    def head_for(self, distance: float, now: float) -> None:
        self._goal = distance
        self._drive(now)

    def has_reached(self, distance: float) -> bool:
        return self._path is not None and self.driven + ROUNDING >= distance

    def poll(self, now: float) -> Outcome:
        """As a driver's, but a robot that waits for its release has not arrived."""
        outcome = self._driver.poll(now)
        self.last_driven = self.driven or self.last_driven
        if outcome in (Outcome.GAVE_UP, Outcome.STRAYED):
            self.leave()
        elif not self.has_reached(self._goal):
            return Outcome.UNDER_WAY
        return outcome

    def _drive(self, now: float) -> None:
        if self._path and (end := min(self._released, self._goal, self._path.length)) > self._end:
            if self._leads_into_a_zone(self._path, end):
                self.leave()
                return
            self._end = end
            self._driver.release(end, now)

    def _leads_into_a_zone(self, path: Polyline, end: float) -> bool:
        if not touches(path.part(self.driven, end), self._zones):
            return False
        whole = path.part(self._start, end)
        if self._way_out:
            return first_return(whole, self._zones, self._way_out.robot_radius) < math.inf
        return first_entry(whole, self._zones) < math.inf
