"""A map as a small picture in greys."""

import numpy as np
from numpy.typing import NDArray

from ..model.travel.occupancy import Mask, Occupancy

FREE, UNKNOWN, WALL = 255, 217, 64


def shades_of(grid: Occupancy, most_pixels: int) -> NDArray[np.uint8]:
    """Return rows of greys that span the map, with at most so many a side.

    A pixel is as dark as the darkest of its cells, so no wall is too thin to show. Nothing as
    large as the map is made on the way.
    """
    scale = min(1.0, most_pixels / max(grid.free.shape))
    rows, columns = (_first_cells(cells, scale) for cells in grid.free.shape)

    def combined(cells: Mask, rule: np.ufunc) -> Mask:
        bands = [rule.reduce(band) for band in np.split(cells, rows[1:])]
        return np.asarray(rule.reduceat(bands, columns, axis=1))

    shades = np.full((len(rows), len(columns)), UNKNOWN, dtype=np.uint8)
    shades[combined(grid.free, np.logical_and)] = FREE
    shades[combined(grid.occupied, np.logical_or)] = WALL
    return shades


def _first_cells(cells: int, scale: float) -> NDArray[np.int_]:
    """Return the cell at which each pixel begins, along one side."""
    pixels = max(1, round(cells * scale))
    return np.arange(pixels) * cells // pixels
