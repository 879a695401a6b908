"""Where one robot is, at every moment of a plan."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from .. import checks
from ..errors import InputError
from .polyline import Corner, Polyline

TrackPoint = tuple[float, float, float]  # seconds, x and y


@dataclass(frozen=True)
class Track:
    """Straight lines at an even speed between timed points. The robot stays at the last one."""

    points: Sequence[TrackPoint]

    def __post_init__(self) -> None:
        if not self.points or any(len(point) != 3 for point in self.points):
            raise InputError("a track needs some points, each of seconds, x and y")
        checks.set_fields(self, points=tuple(map(tuple, self.points)))
        if not all(math.isfinite(value) for point in self.points for value in point):
            raise InputError("a track's times and positions must be finite")
        for earlier, later in pairwise(self.times):
            if later < earlier:
                raise InputError(f"a track goes back in time, from {earlier:g} s to {later:g} s")

    @cached_property
    def times(self) -> list[float]:
        return [point[0] for point in self.points]

    @cached_property
    def distances(self) -> list[float]:
        """The metres driven to each point."""
        steps = (math.dist(a[1:], b[1:]) for a, b in pairwise(self.points))
        return list(accumulate(steps, initial=0.0))

    @cached_property
    def path(self) -> Polyline:
        return Polyline(point[1:] for point in self.points)

    def distance_at(self, time: float) -> float:
        """Return the metres driven by a time."""
        return _between(self.times, self.distances, time, bisect_right(self.times, time))

    def time_at(self, distance: float) -> float:
        """Return when the robot first gets so far."""
        after = bisect_left(self.distances, distance)
        return _between(self.distances, self.times, distance, after)

    def position_at(self, time: float) -> Corner:
        return self.path.point_at(self.distance_at(time))


def _between(keys: Sequence[float], values: Sequence[float], key: float, after: int) -> float:
    if after == 0 or after == len(keys):
        return values[0 if after == 0 else -1]
    share = (key - keys[after - 1]) / (keys[after] - keys[after - 1])
    return values[after - 1] + share * (values[after] - values[after - 1])
