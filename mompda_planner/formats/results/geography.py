"""Lines and areas as longitudes and latitudes, cut at 180 degrees as RFC 7946 asks."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from ...model.origin import Projection
from ...model.travel.base import Point
from ...model.zone import Zone

Line = list[tuple[float, float]]  # longitude and latitude
Rings = list[Line]  # an outline, anticlockwise, and then its holes; each ends where it began

_TOLERANCE = 0.02  # metres
_METRES_A_DEGREE = 111_320.0
_MOST_PIECES = 500
_DECIMALS = 8


def curve(projection: Projection, corners: Sequence[Point]) -> Line:
    """Return a path in degrees, in which its long pieces are curves and so need more points."""

    def at(a: Point, b: Point, share: float) -> tuple[float, float]:
        place = projection.degrees([a[n] + share * (b[n] - a[n]) for n in (0, 1)])
        return round(place.longitude, _DECIMALS), round(place.latitude, _DECIMALS)

    line = [at(corners[0], corners[0], 0)]
    for a, b in pairwise(corners):
        pieces = 1
        # No shorter piece bends by the tolerance, outside the polar circles.
        if math.dist(a[:2], b[:2]) > 500:
            start, middle, end = np.array(_unwrapped([line[-1], at(a, b, 0.5), at(a, b, 1)]))
            bend = math.dist(middle, (start + end) / 2) * _METRES_A_DEGREE
            pieces = min(_MOST_PIECES, 1 + int(math.sqrt(bend / _TOLERANCE)))
        line += [at(a, b, piece / pieces) for piece in range(1, pieces + 1)]
    return line


def cut_line(line: Line) -> list[Line]:
    """Return the parts of a line on each side of 180 degrees. Most lines have one."""
    parts = [[line[0]]]
    for longitude, latitude in line[1:]:
        last_longitude, last_latitude = parts[-1][-1]
        if abs(longitude - last_longitude) > 180:
            edge = math.copysign(180.0, last_longitude)
            width = longitude + 2 * edge - last_longitude
            share = (edge - last_longitude) / width if width else 0.0
            crossing = round(last_latitude + share * (latitude - last_latitude), _DECIMALS)
            parts[-1].append((edge, crossing))
            parts.append([(-edge, crossing)])
        parts[-1].append((longitude, latitude))
    return [part for part in parts if len(set(part)) > 1] or [parts[0]]


def zone_polygons(projection: Projection, zone: Zone) -> list[Rings]:
    rings = [curve(projection, [*ring, ring[0]]) for ring in (zone.outline, *zone.holes)]
    return cut_polygon(rings)


def cut_polygon(rings: Sequence[Line]) -> list[Rings]:
    """Return the parts of a polygon on each side of 180 degrees. Most polygons have one."""
    outline, *holes = (_unwrapped([rings[0][0], *ring])[1:] for ring in rings)
    whole = shapely.Polygon(outline, holes)
    west, _, east, _ = whole.bounds
    if west >= -180 and east <= 180:
        return [_rings(whole, 0)]
    whole = shapely.make_valid(whole)
    return [
        _rings(part, shift)
        for shift in (-360, 0, 360)
        for part in shapely.get_parts(whole & shapely.box(shift - 180, -90, shift + 180, 90))
        if part.area
    ]


def _unwrapped(line: Line) -> Line:
    """Return a line whose longitudes go on past 180 degrees."""
    longitudes, latitudes = zip(*line, strict=True)
    return list(zip(np.unwrap(longitudes, period=360).tolist(), latitudes, strict=True))


def _rings(polygon: shapely.Polygon, shift: float) -> Rings:
    return [
        [(round(x - shift, _DECIMALS), round(y, _DECIMALS)) for x, y in ring.coords]
        for ring in shapely.get_rings(orient(polygon))
    ]
