"""No-fly zones, and any mask, as an autopilot's fence: polygons and circles."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ...model.travel.base import Floats, Point
from ...model.travel.occupancy import Occupancy
from ...model.zone import Zone
from .fence import fence_around, flown_lines

# Each takes the room of a vertex. Where there are more, the far ones merge into polygons.
_MOST_CIRCLES, _CIRCLES_AMONG_MANY = 55, 24
_ROUND_FROM = 64  # corners, if all are as far from their middle
_NEEDLESS = 0.5  # metres by which a corner of a fence to stay inside may stand out


class FencePart(NamedTuple):
    corners: Floats  # rows of x and y; of a circle, only its centre
    radius: float | None = None
    inclusion: bool = False  # to stay inside


class WholeFence(NamedTuple):
    parts: Sequence[FencePart]
    clearance: float  # metres from the nearest flight
    covers_all: bool  # false if a flight clips a keep-out, so that the fence has to leave it a gap


def whole_fence(
    mask: Occupancy | None, zones: Sequence[Zone], flights: Sequence[Sequence[Point]]
) -> WholeFence:
    """Return the fence. A zone that closes in every flight becomes one to stay inside."""
    lines = flown_lines(flights)
    if lines.is_empty:
        return WholeFence([], math.inf, covers_all=True)
    parts, circles, areas = [], [], []
    for zone in zones:
        if hole := next((h for h in map(shapely.Polygon, zone.holes) if h.covers(lines)), None):
            parts.append(_inclusion(hole, lines))
        elif zone.radius:
            circles.append(zone)
        else:
            areas.append(zone.shape)
    if len(circles) > _MOST_CIRCLES:
        circles.sort(key=lambda zone: zone.shape.distance(lines))
        areas += [zone.shape for zone in circles[_CIRCLES_AMONG_MANY:]]
        del circles[_CIRCLES_AMONG_MANY:]
    parts += [FencePart(np.array([zone.centre]), zone.radius) for zone in circles]
    fence = fence_around(mask, flights, areas, taken=sum(len(part.corners) for part in parts))
    clearance = min([fence.clearance, *(_clearance(part, lines) for part in parts)])
    return WholeFence([*parts, *map(FencePart, fence.polygons)], clearance, fence.covers_all)


def _inclusion(area: shapely.Polygon, lines: shapely.Geometry) -> FencePart:
    middle = shapely.get_coordinates(area.centroid)
    reaches = np.hypot(*(shapely.get_coordinates(area) - middle).T)
    if len(reaches) > _ROUND_FROM and np.ptp(reaches) < 1e-6 * reaches.max():
        return FencePart(middle, float(reaches.max()), inclusion=True)
    plainer = area.simplify(min(_NEEDLESS, area.exterior.distance(lines) / 2))
    return FencePart(shapely.get_coordinates(plainer)[:-1], inclusion=True)


def _clearance(part: FencePart, lines: shapely.Geometry) -> float:
    if part.radius is None:
        return float(shapely.LinearRing(part.corners).distance(lines))
    if part.inclusion:
        return part.radius - float(
            np.hypot(*(shapely.get_coordinates(lines) - part.corners).T).max()
        )
    return float(shapely.Point(part.corners[0]).distance(lines)) - part.radius
