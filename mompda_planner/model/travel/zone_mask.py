"""Zones as the cells of a grid."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ..zone import Zone
from .occupancy import Occupancy
from .zone_shapes import covering_rectangles


def zone_mask(zones: Sequence[Zone], grid: Occupancy) -> Occupancy:
    """Return a keep-out mask with the cells of a grid. None that overlaps a zone is free."""
    free = np.ones(grid.free.shape, dtype=bool)
    for zone in zones:
        shape = shapely.transform(zone.shape, lambda xy: np.c_[grid.coordinates(xy.T)[::-1]])
        _, bottom, _, top = shape.bounds
        rows = range(max(0, math.floor(bottom)), min(len(free), math.ceil(top)) + 1)
        for left, low, right, high in covering_rectangles(shape, rows):
            columns = slice(max(0, math.floor(left)), max(0, math.ceil(right)))
            free[math.floor(low) : math.ceil(high), columns] = False
    return Occupancy(free, grid.resolution, grid.origin)
