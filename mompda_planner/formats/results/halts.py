"""A track as a list of the points where its robot turns, waits or has a stop."""

from collections.abc import Sequence
from typing import NamedTuple

from ...model.plan import Stop
from ...model.traffic.polyline import Corner
from ...model.traffic.track import Track

_SAME_PLACE = 1e-6  # metres


class Halt(NamedTuple):
    position: Corner
    seconds: float  # until it drives on, or its next stop here begins
    stop: Stop | None = None


def halts_of(track: Track, stops: Sequence[Stop]) -> list[Halt]:
    """Return the halts in order. The first is the start, and each stop has one of its own."""
    moments: list[tuple[float, Stop | None]] = [(stop.arrival, stop) for stop in stops]
    moments += [(time, None) for time in (*track.times, *(stop.departure for stop in stops))]
    since, driven = track.times[0], 0.0
    halts = [Halt(track.path.point_at(driven), 0.0)]
    for time, stop in sorted(moments, key=lambda moment: moment[0]):
        distance = track.distance_at(time)
        moved = distance - driven > _SAME_PLACE
        if not moved:
            halts[-1] = halts[-1]._replace(seconds=time - since)
        if moved or stop:
            halts.append(Halt(track.path.point_at(distance), 0.0, stop))
            since, driven = time, distance
    return halts
