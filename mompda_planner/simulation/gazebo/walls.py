"""A map's occupied cells as one mesh.

Gazebo spends time at every step, and much memory, on each shape in a world. A mesh is one shape.
"""

import struct
from collections.abc import Iterator

import numpy as np

from ...model.travel.occupancy import Mask, Occupancy

HEIGHT = 1.0  # metres

# The faces of a unit cube but its bottom: the outward normal, and the corners anticlockwise.
_FACES = (
    ((0, 0, 1), ((0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1))),
    ((0, -1, 0), ((0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 0, 1))),
    ((1, 0, 0), ((1, 0, 0), (1, 1, 0), (1, 1, 1), (1, 0, 1))),
    ((0, 1, 0), ((1, 1, 0), (0, 1, 0), (0, 1, 1), (1, 1, 1))),
    ((-1, 0, 0), ((0, 1, 0), (0, 0, 0), (0, 0, 1), (0, 1, 1))),
)
_STL_HEADER = b"Written by mompda gazebo, format 1".ljust(80)
_STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("unused", "<u2")])


def walls_stl(grid: Occupancy) -> bytes:
    """Return a binary STL file, in metres from the map's origin and along the map's own axes."""
    blocks = np.array(list(_blocks(grid.occupied))).reshape(-1, 4) * grid.resolution
    low = np.insert(blocks[:, :2], 2, 0.0, axis=1)
    high = np.insert(blocks[:, 2:], 2, HEIGHT, axis=1)
    halves = [(normal, half) for normal, (a, b, c, d) in _FACES for half in ((a, b, c), (a, c, d))]
    triangles = np.zeros((len(blocks), len(halves)), _STL_TRIANGLE)
    for index, (normal, corners) in enumerate(halves):
        triangles["normal"][:, index] = normal
        triangles["corners"][:, index] = np.where(corners, high[:, None], low[:, None])
    return _STL_HEADER + struct.pack("<I", triangles.size) + triangles.tobytes()


def _blocks(occupied: Mask) -> Iterator[tuple[int, int, int, int]]:
    """Yield the left, bottom, right and top of rectangles that tile the cells: runs, stacked."""
    started: dict[tuple[int, int], int] = {}
    for row, cells in enumerate(np.pad(occupied, ((0, 1), (1, 1)))):
        edges = np.flatnonzero(cells[1:] != cells[:-1]).tolist()
        runs = dict.fromkeys(zip(edges[::2], edges[1::2], strict=True), row)
        for left, right in [run for run in started if run not in runs]:
            yield left, started.pop((left, right)), right, row
        started = runs | started
