"""A map of free and blocked cells."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import checks
from ..errors import InputError
from .base import Point

MAX_CELLS = 25_000_000
_FREE_UP_TO, _OCCUPIED_FROM = 25, 65  # percent; Nav2's usual thresholds
_ROUNDING = 1e-3  # of a cell: edges so close are one, as ROS sends a resolution in 32 bits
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
        free = self.free & ~self._overlapped_by(mask)
        return Occupancy(free, self.resolution, self.origin, self.occupied)

    def walled(self, mask: "Occupancy") -> "Occupancy":
        """As `without`, but the cells are occupied, for planners that cross unknown ones."""
        barred = self._overlapped_by(mask)
        return Occupancy(self.free & ~barred, self.resolution, self.origin, self.occupied | barred)

    def _overlapped_by(self, mask: "Occupancy") -> Mask:
        """Return the cells of which any part lies on a cell of a mask that is not free."""
        if (mask.resolution, mask.origin, mask.free.shape) == (
            self.resolution,
            self.origin,
            self.free.shape,
        ):
            return ~mask.free
        # How many such cells lie below and to the left of each of the mask's corners.
        counts = np.zeros(np.add(mask.free.shape, 1), dtype=np.int32)
        np.cumsum(~mask.free, axis=0, out=counts[1:, 1:])
        np.cumsum(counts, axis=1, out=counts)
        # Half the side of the square, along the mask's rows, that holds one of these cells.
        turn, scale = self.origin[2] - mask.origin[2], self.resolution / mask.resolution
        half = scale * (abs(math.cos(turn)) + abs(math.sin(turn))) / 2 - _ROUNDING * min(1, scale)
        size = np.array(mask.free.shape)[:, None]
        overlapped = np.zeros_like(self.free)
        columns: Any = np.arange(self.free.shape[1]) + 0.5
        for row in range(len(self.free)):
            centres = np.array(mask.coordinates(self.point(row + 0.5, columns)))
            bottom, left = np.floor(centres - half).clip(0, size).astype(int)
            top, right = np.ceil(centres + half).clip(0, size).astype(int)
            overlapped[row] = (
                counts[top, right] - counts[top, left]
                > counts[bottom, right] - counts[bottom, left]
            )
        return overlapped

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
