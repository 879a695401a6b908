"""Zones as geometry: what touches them, and the rectangles that cover them."""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from functools import cached_property
from itertools import islice
from threading import Lock

import numpy as np
import shapely
from numpy.typing import NDArray

from ..zone import Zone
from .base import Floats, Point

Rectangle = tuple[float, float, float, float]  # least x and y, then greatest
Disc = tuple[float, float, float]  # the radius, and the centre's x and y

_ARC_SEGMENTS = 16  # in a quarter of a circle
# Of many lines, most that hit a zone are found by discs inside it, which is far quicker.
_MANY_LINES = 2_000
_DISCS_IN_ALL, _DISC_GRID = 60, 12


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
        self._lock = Lock()  # GEOS crashes if two threads test one prepared geometry

    def holding(self, position: Point) -> Zone | None:
        """Return the first zone that a position is in. The clearance does not count."""
        near = sorted(self.tree.query(shapely.Point(position[:2])).tolist())
        return next((self.zones[n] for n in near if self.zones[n].holds(position)), None)

    def nearest(self, position: Point) -> Zone:
        return self.zones[int(self.tree.nearest(shapely.Point(position[:2])))]

    def entered(self, a: Point, b: Point) -> bool:
        """Return whether a straight line touches a zone itself. The clearance does not count."""
        line = line_of([a, b])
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
        unsure = np.arange(len(lines))
        if len(lines) > _MANY_LINES:
            unsure = _missing_discs(lines, self._discs)
        missed = np.zeros(len(lines), dtype=bool)
        with self._lock:
            missed[unsure] = ~shapely.intersects(self._union, shapely.linestrings(lines[unsure]))
        return missed

    def across(self, path: Sequence[Point]) -> list[Zone]:
        """Return the zones that close off one end of a path, or else those that lie on it."""
        ends = shapely.points([path[0][:2], path[-1][:2]])
        for part in shapely.get_parts(self._union):
            for ring in part.interiors:
                if shapely.intersects(shapely.Polygon(ring), ends).sum() == 1:
                    return self._touching(ring.buffer(1e-6))
        return self._touching(line_of(path)) or [self.nearest(path[-1])]

    def _touching(self, shape: shapely.Geometry) -> list[Zone]:
        return [self.zones[n] for n in sorted(self.tree.query(shape, "intersects").tolist())]

    @cached_property
    def _discs(self) -> list[Disc]:
        each = 1 + _DISCS_IN_ALL // len(self.shapes)
        discs = [disc for shape in self.shapes for disc in islice(_discs_inside(shape), each)]
        return sorted(discs, reverse=True)

    @cached_property
    def _union(self) -> shapely.Geometry:
        union = shapely.union_all(self.shapes)
        shapely.prepare(union)
        return union


def _discs_inside(shape: shapely.Geometry) -> Iterator[Disc]:
    """Yield discs that lie in a shape, the largest first, and none centred in an earlier one."""
    left, bottom, right, top = shape.bounds
    x, y = np.mgrid[left : right : (_DISC_GRID + 1) * 1j, bottom : top : (_DISC_GRID + 1) * 1j]
    inside = shapely.contains_xy(copy(shape), x, y)  # which prepares it
    x, y = x[inside], y[inside]
    radii = shapely.distance(shapely.points(x, y), shape.boundary)
    while radii.any():
        best = radii.argmax()
        yield float(radii[best]), float(x[best]), float(y[best])
        radii[np.hypot(x - x[best], y - y[best]) < radii[best]] = 0


def _missing_discs(lines: Floats, discs: Sequence[Disc]) -> NDArray[np.intp]:
    """Return the indexes of the lines, each a start and an end, that pass through no disc."""
    left = np.arange(len(lines))
    (x, y), (east, north) = lines[:, 0].T, (lines[:, 1] - lines[:, 0]).T
    squared = np.maximum(east**2 + north**2, 1e-300)
    for radius, centre_x, centre_y in discs:
        to_x, to_y = centre_x - x, centre_y - y
        share = np.clip((to_x * east + to_y * north) / squared, 0, 1)
        kept = (to_x - share * east) ** 2 + (to_y - share * north) ** 2 >= radius**2
        left, x, y, east, north, squared = (a[kept] for a in (left, x, y, east, north, squared))
    return left


def line_of(path: Sequence[Point]) -> shapely.Geometry:
    """Return a path as seen from above: a line, or a point if it has no length."""
    corners = [tuple(point[:2]) for point in path]
    return shapely.LineString(corners) if len(set(corners)) > 1 else shapely.Point(corners[0])
