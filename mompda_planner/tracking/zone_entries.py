"""Where a track leads into a no-fly zone, as opposed to out of one."""

import math
from collections.abc import Collection

import numpy as np
import shapely

from ..model.traffic.polyline import Polyline
from ..model.travel.base import Floats
from ..model.travel.zone_shapes import line_of
from ..model.zone import Zone

_STEP = 0.01  # metres between the points at which a path's distance from the zones is measured


def touches(path: Polyline, zones: Collection[Zone]) -> bool:
    if not zones:
        return False
    return bool(shapely.intersects(line_of(path.corners), [zone.shape for zone in zones]).any())


def first_entry(path: Polyline, zones: Collection[Zone]) -> float:
    """Return the metres after which a path enters a zone from outside, or infinity."""
    return min((first_return(path, [zone], 0.0) for zone in zones), default=math.inf)


def first_return(path: Polyline, zones: Collection[Zone], clearance: float) -> float:
    """As `first_entry`, but counted only from where it is over `clearance` from all the zones."""
    if not touches(path, zones):
        return math.inf
    along, room = clearances(path, zones)
    if not (room > clearance).any():
        return math.inf
    out = float(along[(room > clearance).argmax()])
    rest = line_of(path.part(out, path.length).corners)
    inside = shapely.get_coordinates(shapely.intersection(rest, [zone.shape for zone in zones]))
    if not len(inside):
        return math.inf
    return out + float(shapely.line_locate_point(rest, shapely.points(inside)).min())


def clearances(path: Polyline, zones: Collection[Zone]) -> tuple[Floats, Floats]:
    """Return the metres to many points along a path, and from each to the nearest zone."""
    along = np.append(np.arange(0, path.length, _STEP), path.length)
    x, y = (np.interp(along, path.distances, part) for part in np.transpose(path.corners))
    points, tree = shapely.points(x, y), shapely.STRtree([zone.shape for zone in zones])
    return along, np.asarray(shapely.distance(points, tree.geometries[tree.nearest(points)]))
