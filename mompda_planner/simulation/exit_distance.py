"""How far a robot has to go to leave an area, found without the planner's paths."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from scipy import ndimage

from ..model.travel.occupancy import Occupancy

_APART = 2.5  # radii between the centres of two robots, for one to pass the other with ease


def exit_distance(
    place: Sequence[float],
    area: shapely.Geometry,
    grid: Occupancy | None,
    radius: float,
    others: Sequence[Sequence[float]],
) -> float:
    """Return the metres out of an area, or infinity if walls or other robots are in the way.

    On a map it is a flood fill from cell to cell, which errs on the long side.
    """
    if grid is None:
        return float(area.boundary.distance(shapely.Point(place)))
    start = grid.cell(place)
    if start is None:
        return math.inf
    rows, columns = np.indices(grid.free.shape) + 0.5
    x, y = grid.point(rows, columns)[:2]
    to_walls = grid.resolution * (ndimage.distance_transform_edt(np.pad(grid.free, 1)) - 1)
    fits = grid.free & (to_walls[1:-1, 1:-1] >= radius)
    # A robot may stand closer to a wall than that, and still drive away from it.
    fits |= grid.free & (np.hypot(x - place[0], y - place[1]) <= radius + grid.resolution)
    for other in others:
        fits &= np.hypot(x - other[0], y - other[1]) >= _APART * radius
    outside = ~shapely.intersects_xy(area, x, y)
    reached, steps = np.zeros_like(fits), 0
    reached[start] = True
    while not (reached & outside).any():
        further = reached | ndimage.binary_dilation(reached, mask=fits)
        if np.array_equal(further, reached):
            return math.inf
        reached, steps = further, steps + 1
    return steps * grid.resolution
