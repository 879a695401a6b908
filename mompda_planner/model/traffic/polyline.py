"""A path of straight lines, measured in metres from its start."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

Corner = tuple[float, float]

_ROUNDING = 1e-9  # metres


class Polyline:
    """It has at least one corner, and no two in a row are the same."""

    def __init__(self, points: Iterable[Sequence[float]]) -> None:
        self.corners: list[Corner] = []
        for point in points:
            if not self.corners or (point[0], point[1]) != self.corners[-1]:
                self.corners.append((point[0], point[1]))
        lengths = (math.dist(a, b) for a, b in pairwise(self.corners))
        self.distances = list(accumulate(lengths, initial=0.0))  # to each corner

    @property
    def length(self) -> float:
        return self.distances[-1]

    def point_at(self, distance: float) -> Corner:
        """Return the point so far along, or the nearer end."""
        after = bisect_right(self.distances, max(distance, 0.0))
        if after == len(self.corners):
            return self.corners[-1]
        (x0, y0), (x1, y1) = self.corners[after - 1], self.corners[after]
        start, end = self.distances[after - 1], self.distances[after]
        share = (max(distance, 0.0) - start) / (end - start)
        return x0 + (x1 - x0) * share, y0 + (y1 - y0) * share

    def part(self, start: float, end: float) -> "Polyline":
        between = self.corners[
            bisect_right(self.distances, start) : bisect_left(self.distances, end)
        ]
        return Polyline([self.point_at(start), *between, self.point_at(max(start, end))])

    def locate(
        self, point: Sequence[float], start: float, end: float, tolerance: float
    ) -> float | None:
        """Return where the path first passes a point within a tolerance, between two distances."""
        part = self.part(start, end)
        lines = pairwise(part.corners) if part.length else [(part.corners[0],) * 2]
        found, least = None, tolerance
        for (a, b), before in zip(lines, part.distances, strict=False):
            ahead, aside = _foot(point, a, b)
            # Where the path turns straight back, the way back is no nearer.
            if aside <= (least if found is None else least - _ROUNDING):
                found, least = start + before + ahead, aside
            elif found is not None:
                break
        return found

    def turns(self) -> Iterator[tuple[float, float]]:
        """Yield the distance to each corner between the ends, and its angle, from 0 to pi."""
        headings = [math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in pairwise(self.corners)]
        for distance, (before, after) in zip(self.distances[1:], pairwise(headings), strict=False):
            yield distance, abs(math.remainder(after - before, math.tau))


def _foot(point: Sequence[float], start: Corner, end: Corner) -> tuple[float, float]:
    """Return how far along a line its nearest point to another lies, and how far from that."""
    length = math.dist(start, end)
    x, y = point[0] - start[0], point[1] - start[1]
    if length == 0:
        return 0.0, math.hypot(x, y)
    cos, sin = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    ahead = min(max(x * cos + y * sin, 0.0), length)
    return ahead, math.hypot(x - ahead * cos, y - ahead * sin)
