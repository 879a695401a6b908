"""Who waits for whom in a plan with traffic, read from its tracks alone."""

import cmath
import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.plan import Plan, Stop
from ..model.scenario import Scenario
from ..model.traffic.polyline import Corner
from ..model.traffic.rules import GAP, TrafficRules
from ..model.traffic.track import Track
from ..model.travel.map_paths import MapTravel

_SHORTEST_WAIT = 0.5  # seconds beyond turning and speeding up; nobody would notice less
# A robot that passed over so many seconds ago, plus the time to drive so many radii, held nobody
# up. That is about three times the headway that tracks keep.
_LOOK_BACK_SECONDS, _LOOK_BACK_RADII = 2.0, 3.0
_LAGS = 30  # steps of time in the look back
_STEPS_AHEAD = 150  # of the drive after a wait, in which to look for its cause
_IN_THE_WAY = 0.98  # of the distance that tracks keep: one that stands just clear is no cause


class Wait(NamedTuple):
    """A robot stands still on its way to a stop."""

    robot: str
    position: Corner
    start: float
    end: float
    waits_for: str  # the last robot that must pass or leave; empty if none is in the way

    @property
    def seconds(self) -> float:
        return self.end - self.start


def waits_of(scenario: Scenario, plan: Plan) -> list[Wait]:
    """Return the waits of a scenario's plan, of which there are none without traffic."""
    floor = scenario.travel
    if not (plan.traffic and isinstance(floor, MapTravel) and floor.rules):
        return []
    robots = scenario.robots_named(plan.traffic.tracks)
    ready_times = {name: robot.depot.ready_time for name, robot in robots.items()}
    return find_waits(plan, floor.robot_radius, floor.rules, ready_times)


def find_waits(
    plan: Plan, robot_radius: float, rules: TrafficRules, ready_times: Mapping[str, float]
) -> list[Wait]:
    """Return the waits in order of their start. A robot with no stop ahead waits for nothing."""
    if not (plan.traffic and plan.traffic.tracks):
        return []
    tracks = plan.traffic.tracks
    fleet = _Fleet(tracks, robot_radius)
    waits = []
    for route in (route for route in plan.routes if route.robot in tracks):
        robot, track, stops = route.robot, tracks[route.robot], route.timetable
        delays = list(_delays(track, stops, ready_times.get(robot, 0.0), rules))
        arrivals = sorted(stop.arrival for stop in stops)
        next_wait, cause = math.inf, ""
        for start, end in reversed(delays):
            next_stop = arrivals[bisect_left(arrivals, end)]
            # A robot may move up while it waits, and the first part is then for the same cause.
            later_cause = cause if next_wait < next_stop else ""
            cause = fleet.last_in_the_way(robot, end, min(next_stop, next_wait)) or later_cause
            waits.append(Wait(robot, track.position_at(start), start, end, cause))
            next_wait = start
    return sorted(waits, key=lambda wait: wait.start)


def _delays(
    track: Track, stops: Sequence[Stop], ready_time: float, rules: TrafficRules
) -> Iterator[tuple[float, float]]:
    """Yield the times at which a robot stands before a stop, for longer than driving explains."""
    free_from = [ready_time, *(stop.departure for stop in stops)]
    for came, left, manoeuvre in _standstills(track, rules):
        if left - came < manoeuvre + _SHORTEST_WAIT:
            continue
        for free, stop in zip(free_from, stops, strict=False):
            start, end = max(came, free), min(left, stop.arrival)
            if end - start >= manoeuvre + _SHORTEST_WAIT:
                yield start, end


def _standstills(track: Track, rules: TrafficRules) -> Iterator[tuple[float, float, float]]:
    """Yield when a robot comes to a point and leaves it, and what stopping and turning may take."""
    places, came, left = [], [], []
    for (x, y), points in groupby(track.points, key=lambda point: point[1:]):
        times = [point[0] for point in points]
        places.append(complex(x, y))
        came.append(times[0])
        left.append(times[-1])
    left[-1] = math.inf
    for here in (here for here in range(len(places)) if left[here] > came[here]):
        # At either end of a track the heading is unknown, so it may have to turn right round.
        angle, speed = math.pi, 0.0
        if here + 1 < len(places) and came[here + 1] > left[here]:
            onward = places[here + 1] - places[here]
            speed = abs(onward) / (came[here + 1] - left[here])
            if here > 0:
                angle = abs(cmath.phase(onward / (places[here] - places[here - 1])))
        yield came[here], left[here], angle / rules.turn_rate + 2 * rules.start_seconds(speed)


def _top_speed(track: Track) -> float:
    seconds, metres = np.diff(track.times), np.diff(track.distances)
    return float(np.max(metres[seconds > 0] / seconds[seconds > 0], initial=0.0))


class _Fleet:
    """Every track on one time axis, end to end, so that one interpolation places all robots."""

    def __init__(self, tracks: Mapping[str, Track], robot_radius: float) -> None:
        self._names, self._clearance = list(tracks), _IN_THE_WAY * (2 + GAP) * robot_radius
        self._numbers = {name: number for number, name in enumerate(tracks)}
        self._first = np.array([[track.times[0]] for track in tracks.values()])
        self._last = np.array([[track.times[-1]] for track in tracks.values()])
        ends = np.cumsum(self._last - self._first + 1, axis=0)
        self._offsets = ends - self._last
        points = np.vstack([track.points for track in tracks.values()])
        sizes = [len(track.points) for track in tracks.values()]
        self._times = points[:, 0] + np.repeat(self._offsets, sizes)
        self._places = points[:, 1] + 1j * points[:, 2]
        speeds = list(filter(None, map(_top_speed, tracks.values()))) or [1.0]
        self._top_speed = max(speeds)
        self._step = (_LOOK_BACK_SECONDS + _LOOK_BACK_RADII * robot_radius / min(speeds)) / _LAGS

    def last_in_the_way(self, robot: str, start: float, end: float) -> str:
        """Return the robot that a drive would meet first, if it were made sooner and sooner."""
        steps = min(math.ceil((end - start) / self._step), _STEPS_AHEAD)
        times = np.minimum(start + self._step * np.arange(steps + 1), end)
        drive = self._positions(np.array([self._numbers[robot]]), times)[0]
        others = self._near(robot, drive, times)
        theirs = self._positions(others, start + self._step * np.arange(-_LAGS, len(times)))
        for lag in range(1, _LAGS + 1) if len(others) else ():
            gaps = np.abs(theirs[:, _LAGS - lag : -lag] - drive).min(axis=1)
            if gaps.min() < self._clearance:
                return self._names[int(others[gaps.argmin()])]
        return ""

    def _near(
        self, robot: str, drive: NDArray[np.complex128], times: NDArray[np.float64]
    ) -> NDArray[np.int_]:
        """Return the other robots that could matter to a drive, from a look now and then."""
        stride, look_back = _LAGS // 2, _LAGS * self._step
        everyone = np.arange(len(self._names))
        theirs = self._positions(everyone, times[::stride] - look_back / 4)
        # Until the next look, this robot drives for half the look back, and they for 3/4 of it.
        reach = self._clearance + self._top_speed * look_back * (1 / 2 + 3 / 4)
        near = (np.abs(theirs - drive[::stride]) < reach).any(axis=1)
        return np.flatnonzero(near & (everyone != self._numbers[robot]))

    def _positions(
        self, robots: NDArray[np.int_], times: NDArray[np.float64]
    ) -> NDArray[np.complex128]:
        """Return x + iy, with a row for each robot and a column for each time."""
        moments = np.clip(times, self._first[robots], self._last[robots]) + self._offsets[robots]
        return np.asarray(np.interp(moments, self._times, self._places), dtype=np.complex128)
