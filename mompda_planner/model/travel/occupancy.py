"""A map of free and blocked cells."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import checks
from ..errors import InputError
from .base import Point

MAX_CELLS = 25_000_000
_FREE_UP_TO, _OCCUPIED_FROM = 25, 65  # percent; Nav2's usual thresholds
Mask = NDArray[np.bool_]
Cell = tuple[int, int]  # row, column


class Occupancy:
    """Cells as in a ROS OccupancyGrid: row 0 and column 0 are at the origin (x, y, yaw).

    A cell that is neither free nor occupied is unknown, and no robot is sent through it.
    """

    def __init__(
        self,
        free: Mask,
        resolution: float,
        origin: Sequence[float] = (0, 0, 0),
        occupied: Mask | None = None,
    ) -> None:
        if free.ndim != 2 or not free.size or len(origin) != 3:
            raise InputError("a map needs rows of cells, and an origin of x, y and yaw")
        checks.within_limit("cells", free.size, MAX_CELLS)
        self.free: Mask = np.ascontiguousarray(free, dtype=bool)
        self.occupied: Mask = ~self.free if occupied is None else occupied & ~self.free
        self.resolution = checks.positive("resolution", resolution)
        self.origin = tuple(checks.finite("origin", part) for part in origin)
        self._cos, self._sin = math.cos(self.origin[2]), math.sin(self.origin[2])

    @classmethod
    def from_percentages(
        cls, cells: NDArray[np.int8], resolution: float, origin: Sequence[float]
    ) -> "Occupancy":
        """Return the map of an OccupancyGrid's cells, in which -1 is unknown."""
        free = (cells >= 0) & (cells <= _FREE_UP_TO)
        return cls(free, resolution, origin, cells >= _OCCUPIED_FROM)

    @classmethod
    def from_mask(
        cls, cells: NDArray[np.int8], resolution: float, origin: Sequence[float]
    ) -> "Occupancy":
        """Return a keep-out mask. As in Nav2, only 100 forbids a cell; less is only a cost."""
        return cls(cells < 100, resolution, origin)

    def without(self, mask: "Occupancy") -> "Occupancy":
        """Return this map with no free cell where a mask, on a grid of its own, has none."""
        free = self.free.copy()
        # From both sides, so that neither a finer mask nor a coarser one leaves gaps.
        for here, there in self._centres_on(mask, self.free):
            free[here] &= mask.free[there]
        for _, here in mask._centres_on(self, ~mask.free):
            free[here] = False
        return Occupancy(free, self.resolution, self.origin, self.occupied)

    def walled(self, mask: "Occupancy") -> "Occupancy":
        """As `without`, but the cells are occupied, for planners that cross unknown ones."""
        open_floor = Occupancy(np.ones_like(self.free), self.resolution, self.origin)
        allowed = open_floor.without(mask).free
        return Occupancy(
            self.free & allowed, self.resolution, self.origin, self.occupied | ~allowed
        )

    def _centres_on(self, other: "Occupancy", cells: Mask) -> Iterator[tuple[Any, Any]]:
        """Yield, row by row, those of some cells that lie on another grid, and its cells there."""
        rows, columns = other.free.shape
        for row in np.flatnonzero(cells.any(axis=1)).tolist():
            across: Any = np.flatnonzero(cells[row])
            y, x = np.array(other.coordinates(self.point(row + 0.5, across + 0.5)))
            on = (y >= 0) & (y < rows) & (x >= 0) & (x < columns)
            yield (row, across[on]), (y[on].astype(int), x[on].astype(int))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Occupancy)
            and (self.resolution, self.origin) == (other.resolution, other.origin)
            and np.array_equal(self.free, other.free)
            and np.array_equal(self.occupied, other.occupied)
        )

    def __hash__(self) -> int:
        return hash((self.resolution, self.origin, self.free.shape))

    def coordinates(self, position: Point) -> tuple[float, float]:
        """Return a position's row and column, with their fractions."""
        x, y = position[0] - self.origin[0], position[1] - self.origin[1]
        row, column = y * self._cos - x * self._sin, x * self._cos + y * self._sin
        return row / self.resolution, column / self.resolution

    def cell(self, position: Point) -> Cell | None:
        """Return the cell that holds a position, or None outside the map."""
        row, column = self.coordinates(position)
        rows, columns = self.free.shape
        return (int(row), int(column)) if 0 <= row < rows and 0 <= column < columns else None

    def is_free(self, position: Point) -> bool:
        cell = self.cell(position)
        return cell is not None and bool(self.free[cell])

    def point(self, row: float, column: float) -> tuple[float, float]:
        """Return the position of a grid coordinate. A cell's centre is at a half."""
        x, y = column * self.resolution, row * self.resolution
        east, north, _ = self.origin
        return east + x * self._cos - y * self._sin, north + x * self._sin + y * self._cos

    @property
    def corners(self) -> list[tuple[float, float]]:
        rows, columns = self.free.shape
        return [self.point(row, column) for row in (0, rows) for column in (0, columns)]

    def in_sight(self, a: Point, b: Point) -> bool:
        """Return whether the straight line between two positions crosses only free cells."""
        shares = np.linspace(
            0, 1, 2 + min(10_000, int(2 * math.dist(a[:2], b[:2]) / self.resolution))
        )
        return all(
            self.is_free((a[0] + s * (b[0] - a[0]), a[1] + s * (b[1] - a[1])))
            for s in shares.tolist()
        )
