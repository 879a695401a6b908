"""How far any point is from a map's walls."""

import math

import numpy as np
from scipy import ndimage

from ..model.travel.base import Point
from ..model.travel.occupancy import Occupancy

_AROUND = [(math.cos(math.tau * i / 8), math.sin(math.tau * i / 8)) for i in range(8)]
_ROUNDING = 1e-6  # metres
_STEEPEST = 1.5  # the blended clearance falls by up to the root of 2 for each metre driven


class Walls:
    def __init__(self, grid: Occupancy) -> None:
        self.grid = grid
        to_wall = (ndimage.distance_transform_edt(grid.free) - 0.5) * grid.resolution
        self._to_wall = np.pad(to_wall, 1, mode="edge")

    def clearance(self, point: Point) -> float:
        """Return the metres to the nearest wall, blended so that it has no steps between cells."""
        if self.grid.cell(point) is None:
            return -math.inf
        row, column = self.grid.coordinates(point)
        (down, row), (right, column) = math.modf(row + 0.5), math.modf(column + 0.5)
        top, left = int(row), int(column)
        (a, b), (c, d) = self._to_wall[top : top + 2, left : left + 2].tolist()
        return float((a + (b - a) * right) * (1 - down) + (c + (d - c) * right) * down)

    def room(self, start: Point, heading: float, reach: float, least: float) -> float:
        """Return how far, up to `reach`, a straight line keeps a clearance of `least`.

        One that starts with less may go on as long as it gets no closer.
        """
        clearance, cos, sin = self.clearance(start), math.cos(heading), math.sin(heading)
        if clearance == -math.inf:  # off the map, nothing is known
            return reach
        least, gone = min(least, clearance) - _ROUNDING, 0.0
        while gone < reach:
            safe = (clearance - least) / _STEEPEST
            further = min(reach, gone + max(safe, self.grid.resolution / 2))
            clearance = self.clearance((start[0] + further * cos, start[1] + further * sin))
            if clearance < least:
                break
            gone = further
        return gone

    def backed_off(self, point: Point, wanted: float, most: float) -> Point:
        """Return the point moved from the walls, by `most` at most, to a clearance of `wanted`."""
        step = most / 8
        for _ in range(8):
            if self.clearance(point) >= wanted:
                break
            near = [(point[0] + step * cos, point[1] + step * sin) for cos, sin in _AROUND]
            point = max([point, *near], key=self.clearance)
        return point
