"""Whether the simulated robots keep out of the no-fly zones, by plain geometry on their trails."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import shapely

from ..model.errors import quoted
from ..model.traffic.track import TrackPoint
from ..model.zone import Zone
from ..report.durations import spoken
from ..tracking.announcements import Announcements
from ..tracking.dispatch import Dispatch
from .exit_distance import exit_distance

_GRAZE = 0.01  # metres into a zone, which count as its edge
_CLEAR = 0.15  # metres between its body and the zones, from which a robot has left them
_SLOWEST, _PATIENCE = 3, 30.0  # times the drive out, and seconds on top of that
_SEGMENTS = 256  # of a quarter circle


class Mover(NamedTuple):
    trail: Sequence[TrackPoint]  # since the last look
    speed: float  # zero if it cannot move
    has_set_out: bool  # until then it may be parked anew


@dataclass
class _Stay:
    """A robot's time in a zone, while it is free to leave."""

    place: tuple[float, float]  # where that began
    seconds: float = 0.0
    limit: float = _PATIENCE  # the way out is measured only once this has passed


class ZoneWatch:
    """A robot that a zone covers or touches when it comes into force is caught. Until its body is
    clear of all zones it may pass through any, and it has a limited time to do so.

    Simulated robots hear of a zone at once and stop at once, so none is excused for its braking.
    """

    def __init__(self, announcements: Announcements) -> None:
        self._announcements = announcements
        self._zones: Sequence[Zone] = ()
        self._radius = 0.0
        self._inside = self._near = shapely.Polygon()
        self._stays: dict[str, _Stay] = {}
        self._seen: set[str] = set()  # since the zones last changed
        self._caught: set[str] = set()
        self._plan: Dispatch | None = None

    def hear_plan(self, dispatch: Dispatch) -> None:
        self._plan = dispatch

    def first_fault(self, movers: Mapping[str, Mover], since: float) -> str:
        """Return what a robot has done wrong. The zones must have been the same all the while."""
        self._update_areas()
        if not self._zones:
            return ""
        for robot in movers.keys() - self._seen:
            if shapely.intersects_xy(self._near, *movers[robot].trail[0][1:]):
                self._caught.add(robot)
        self._seen = {robot for robot, mover in movers.items() if mover.has_set_out}
        faults = [
            self._entry(robot, mover.trail, since) or self._overstay(robot, movers)
            for robot, mover in movers.items()
        ]
        return next(filter(None, faults), "")

    def _update_areas(self) -> None:
        announcements = self._announcements
        heeded = announcements.travel_tracker.heeds_zones
        zones = announcements.zone_tracker.zones if heeded else ()
        radius = getattr(announcements.travel, "robot_radius", 0.0) if zones else 0.0
        if (zones, radius) != (self._zones, self._radius):
            self._zones, self._radius = zones, radius
            self._seen, self._caught, self._stays = set(), set(), {}
            area = shapely.union_all([_area(zone) for zone in zones])
            self._inside, self._near = area.buffer(-_GRAZE), area.buffer(radius + _CLEAR)
            shapely.prepare([self._inside, self._near])

    def _entry(self, robot: str, trail: Sequence[TrackPoint], since: float) -> str:
        for (start, *a), (end, *b) in pairwise(trail):
            if a == b:
                continue
            line = shapely.LineString([a, b])
            if robot not in self._caught:
                clear = 0.0
            elif self._near.covers(line):
                continue
            else:
                clear = _first_share(line, line.difference(self._near))
                self._caught.remove(robot)
            rest = shapely.LineString([line.interpolate(clear, normalized=True), b])
            if self._inside.intersects(rest):
                share = _first_share(line, rest.intersection(self._inside))
                zone = self._name_at(line.interpolate(share, normalized=True))
                when = max(0.0, start + share * (end - start) - since)
                return f"robot {quoted(robot)} entered the no-fly zone {zone} after {spoken(when)}"
        return ""

    def _overstay(self, robot: str, movers: Mapping[str, Mover]) -> str:
        trail, speed, _ = movers[robot]
        place = trail[-1][1:]
        if not (speed and shapely.intersects_xy(self._inside, *place)) or self._is_held(robot):
            self._stays.pop(robot, None)
            return ""
        stay = self._stays.setdefault(robot, _Stay(place))
        stay.seconds += trail[-1][0] - trail[0][0]
        if stay.seconds <= stay.limit:
            return ""
        announcements, grid = self._announcements, self._announcements.travel_tracker.grid
        others = [m.trail[-1][1:] for name, m in movers.items() if name != robot]
        others = others if announcements.floor else []
        metres = [
            exit_distance(p, self._near, grid, self._radius, others) for p in (stay.place, place)
        ]
        if max(metres) == math.inf:  # walls or other robots shut it in
            del self._stays[robot]
            return ""
        stay.limit = _PATIENCE + _SLOWEST * metres[0] / speed
        if stay.seconds <= stay.limit:
            return ""
        zone = self._name_at(shapely.Point(place))
        return (
            f"robot {quoted(robot)} stayed in the no-fly zone {zone} "
            f"for {spoken(stay.seconds)}, though the way out takes {spoken(metres[0] / speed)}"
        )

    def _is_held(self, robot: str) -> bool:
        """A held plan with tracks and no stops takes robots out. Any other is the operator's."""
        plan = self._plan
        if plan is None:
            return False
        return robot in plan.held_robots or (plan.held and bool(plan.stops or not plan.tracks))

    def _name_at(self, point: shapely.Geometry) -> str:
        return quoted(min(self._zones, key=lambda zone: zone.shape.distance(point)).id)


def _area(zone: Zone) -> shapely.Geometry:
    if zone.radius is None:
        return zone.shape
    return shapely.Point(zone.centre).buffer(zone.radius, quad_segs=_SEGMENTS)


def _first_share(line: shapely.Geometry, parts: shapely.Geometry) -> float:
    """Return the share of a line that comes before the first of some parts of it."""
    points = shapely.points(shapely.get_coordinates(parts))
    return float(shapely.line_locate_point(line, points, normalized=True).min(initial=1.0))
