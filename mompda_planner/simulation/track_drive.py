"""A simulated robot's drive along a track: at a steady speed, with a pause for each corner."""

import math

from ..model.traffic.polyline import Polyline
from ..model.traffic.rules import TrafficRules
from ..model.traffic.track import Track, TrackPoint


class TrackDrive:
    """It drives `speed_factor` times as fast as `times`, and loses `from_rest` at each start."""

    def __init__(self, times: Track, start: float, from_rest: float, speed_factor: float) -> None:
        self._times, self._from_rest, self._factor = times, from_rest, speed_factor
        self._start = self.end = start
        self._set_out = -math.inf  # when it left `_start`
        self.arrival = -math.inf  # when it gets to the end of its release

    def release(self, end: float, now: float, *, rolling: bool) -> None:
        if end <= self.end:
            return
        if now >= self.arrival:
            self._start, self._set_out = self.end, now + (0 if rolling else self._from_rest)
        seconds = self._times.time_at(end) - self._times.time_at(self._start)
        self.end, self.arrival = end, self._set_out + seconds / self._factor

    def driven(self, now: float) -> float:
        if now >= self.arrival:
            return self.end
        return max(self._start, self._times.distance_at(self._own_time(now)))

    def position(self, now: float) -> tuple[float, float]:
        return self._times.path.point_at(self.driven(now))

    def turns(self, since: float, until: float) -> list[TrackPoint]:
        """Return where it started, stopped or turned between two times."""
        if self._set_out == -math.inf:
            return []
        offset = self._times.time_at(self._start)
        times = [self._set_out + (time - offset) / self._factor for time in self._times.times]
        turns = (t for t in times if self._set_out < t < self.arrival)
        moments = (self._set_out, *turns, self.arrival)
        return [(time, *self.position(time)) for time in moments if since < time < until]

    def _own_time(self, now: float) -> float:
        return self._times.time_at(self._start) + max(0.0, now - self._set_out) * self._factor


def without_waits(path: Polyline, rules: TrafficRules, speed: float, radius: float) -> Track:
    """Return the times of a robot that has a path to itself."""
    points, paused = [(0.0, *path.corners[0])], 0.0
    for corner, (distance, angle) in zip(path.corners[1:], path.turns(), strict=False):
        points.append((paused + distance / speed, *corner))
        paused += rules.corner_seconds(angle, speed, radius)
        points.append((paused + distance / speed, *corner))
    return Track([*points, (paused + path.length / speed, *path.corners[-1])])
