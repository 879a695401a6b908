"""The part of the world that a mission's map shows."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..model.travel.base import Floats, Point
from ..model.zone import Zone

# How far a zone may reach beyond the mission and still be shown whole, as a share of the mission's
# longer side. Zones then leave a mission at least half of its size on the map.
_ZONE_REACH = 0.5


def bounds_of(points: Iterable[Point], zones: Sequence[Zone]) -> list[list[float]]:
    """Return the south-west and north-east corners of some points and of the zones close by."""
    mission = _box([point[:2] for point in points] or [(0, 0)])
    reach = _ZONE_REACH * np.ptp(mission, axis=0).max()
    low, high = mission[0] - reach, mission[1] + reach
    near = [box for box in map(box_of, zones) if (box[0] >= low).all() and (box[1] <= high).all()]
    return list(_box(np.vstack([mission, *near])).tolist())


def box_of(zone: Zone) -> Floats:
    """Return a zone's south-west and north-east corners."""
    if zone.centre and zone.radius:
        return _box([np.subtract(zone.centre, zone.radius), np.add(zone.centre, zone.radius)])
    return _box(zone.polygon)


def _box(points: ArrayLike) -> Floats:
    table = np.array(points, dtype=float)
    return np.array([table.min(axis=0), table.max(axis=0)])
