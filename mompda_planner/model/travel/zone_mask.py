"""Zones as the cells of a grid."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ..zone import Zone
from .occupancy import Occupancy
from .zone_shapes import covering_rectangles

_MOST_CELLS_A_SIDE = 2000
_FINEST = 0.05  # metres a cell


def zone_mask(zones: Sequence[Zone], like: Occupancy | None = None) -> Occupancy:
    """Return a keep-out mask in which no cell that overlaps a zone is free.

    It has the cells of `like`, or else a grid of its own that just holds the zones.
    """
    grid = like or _grid_round(zones)
    free = np.ones(grid.free.shape, dtype=bool)
    for zone in zones:
        shape = shapely.transform(zone.shape, lambda xy: np.c_[grid.coordinates(xy.T)[::-1]])
        _, bottom, _, top = shape.bounds
        rows = range(max(0, math.floor(bottom)), min(len(free), math.ceil(top)) + 1)
        for left, low, right, high in covering_rectangles(shape, rows):
            columns = slice(max(0, math.floor(left)), max(0, math.ceil(right)))
            free[math.floor(low) : math.ceil(high), columns] = False
    return Occupancy(free, grid.resolution, grid.origin)


def _grid_round(zones: Sequence[Zone]) -> Occupancy:
    corners = np.array([corner for zone in zones for corner in zone.outline] or [(0.0, 0.0)])
    size = np.ptp(corners, axis=0)
    resolution = max(_FINEST, float(size.max()) / _MOST_CELLS_A_SIDE)
    columns, rows = np.ceil(size / resolution).astype(int) + 2
    origin = corners.min(axis=0) - resolution
    return Occupancy(np.ones((rows, columns), dtype=bool), resolution, (*origin, 0.0))
