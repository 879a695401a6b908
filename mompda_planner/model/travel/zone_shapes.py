"""Zones as geometry: what touches them, and the rectangles that cover them."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from ..zone import Zone
from .base import Floats, Point

Rectangle = tuple[float, float, float, float]  # least x and y, then greatest

_ARC_SEGMENTS = 16  # in a quarter of a circle
_LINES_AT_ONCE = 100_000


def _widened(zone: Zone, clearance: float) -> shapely.Geometry:
    """Return an area that holds every point within a clearance of a zone."""
    if not clearance:
        return zone.shape
    # The corners of an arc lie on its circle, and one segment may span two steps.
    return zone.shape.buffer(clearance / math.cos(math.pi / 2 / _ARC_SEGMENTS), _ARC_SEGMENTS)


def covering_rectangles(shape: shapely.Geometry, heights: Sequence[float]) -> list[Rectangle]:
    """Return the bounds of each piece of a shape that lies between one height and the next."""
    if shape.is_empty or len(heights) < 2:
        return []
    left, _, right, _ = shape.bounds
    band = shapely.box(left - 1, heights[0], right + 1, heights[-1])
    pieces = shapely.get_parts(shape.intersection(band))
    pieces = pieces[shapely.area(pieces) > 0]
    if len(heights) == 2:
        return [(x0, y0, x1, y1) for x0, y0, x1, y1 in shapely.bounds(pieces).tolist()]
    # By halves, so that an outline of many corners is not cut whole for every band.
    rest, middle = shapely.MultiPolygon(list(pieces)), len(heights) // 2
    return [
        *covering_rectangles(rest, heights[: middle + 1]),
        *covering_rectangles(rest, heights[middle:]),
    ]


class ZoneShapes:
    """Some zones, each widened by a clearance."""

    def __init__(self, zones: Sequence[Zone], clearance: float = 0.0) -> None:
        self.zones = zones
        self.shapes = [_widened(zone, clearance) for zone in zones]
        self.tree = shapely.STRtree(self.shapes)

    def holding(self, position: Point) -> Zone | None:
        """Return the first zone that a position is in. The clearance does not count."""
        near = sorted(self.tree.query(shapely.Point(position[:2])).tolist())
        return next((self.zones[n] for n in near if self.zones[n].holds(position)), None)

    def nearest(self, position: Point) -> Zone:
        return self.zones[int(self.tree.nearest(shapely.Point(position[:2])))]

    def entered(self, a: Point, b: Point) -> bool:
        """Return whether a straight line touches a zone itself. The clearance does not count."""
        line = _line([a, b])
        for n in self.tree.query(line).tolist():
            zone = self.zones[n]
            if zone.centre and zone.radius:
                if line.distance(shapely.Point(zone.centre)) <= zone.radius:
                    return True
            elif line.intersects(zone.shape):
                return True
        return False

    def missed(self, starts: Floats, ends: Floats) -> NDArray[np.bool_]:
        """Return whether each straight line, from a start to its end, keeps the clearance."""
        lines = np.stack([starts[:, :2], ends[:, :2]], axis=1)
        missed = np.empty(len(lines), dtype=bool)
        for first in range(0, len(lines), _LINES_AT_ONCE):
            some = slice(first, first + _LINES_AT_ONCE)
            missed[some] = ~shapely.intersects(self._union, shapely.linestrings(lines[some]))
        return missed

    def across(self, path: Sequence[Point]) -> list[Zone]:
        """Return the zones that close off one end of a path, or else those that lie on it."""
        ends = shapely.points([path[0][:2], path[-1][:2]])
        for part in shapely.get_parts(self._union):
            for ring in part.interiors:
                if shapely.intersects(shapely.Polygon(ring), ends).sum() == 1:
                    return self._touching(ring.buffer(1e-6))
        return self._touching(_line(path)) or [self.nearest(path[-1])]

    def _touching(self, shape: shapely.Geometry) -> list[Zone]:
        return [self.zones[n] for n in sorted(self.tree.query(shape, "intersects").tolist())]

    @cached_property
    def _union(self) -> shapely.Geometry:
        union = shapely.union_all(self.shapes)
        shapely.prepare(union)
        return union


def _line(path: Sequence[Point]) -> shapely.Geometry:
    corners = [tuple(point[:2]) for point in path]
    return shapely.LineString(corners) if len(set(corners)) > 1 else shapely.Point(corners[0])
