"""Shortest paths by fast marching, which shares nothing with the kernel, and a noisy map."""

import numpy as np
import pytest
import shapely
from scipy import ndimage

from mompda_planner.model.travel.occupancy import Occupancy


def slam_map(side, seed=0):
    """Rooms at a slant, with ragged walls and stray cells, at 5 cm a cell."""
    rng = np.random.default_rng(seed)
    y, x = np.indices((side, side))
    along, across = (x * 0.97 + y * 0.24) % 160, (y * 0.97 - x * 0.24) % 160
    rough = 2.5 * rng.random((side, side))
    walls = ((along < 2 + rough) & (across > 45)) | ((across < 2 + rough) & (along > 45))
    return Occupancy(~(walls | (rng.random((side, side)) < 4e-4)), 0.05)


def room_at(grid, finer):
    """Return the metres to the nearest blocked cell from each corner of a finer grid."""
    blocked = np.pad(np.kron(~grid.free, np.ones((finer, finer), bool)), 1)
    touching = blocked[1:, 1:] | blocked[:-1, 1:] | blocked[1:, :-1] | blocked[:-1, :-1]
    return ndimage.distance_transform_edt(~touching) * grid.resolution / finer


def marched(grid, radius, starts, goals, finer=2):
    """Return metres by start and goal. Each place must lie on a corner of the finer grid."""
    skfmm = pytest.importorskip("skfmm", reason="scikit-fmm is not installed")
    shut, step = room_at(grid, finer) < radius - 1e-9, grid.resolution / finer

    def node(position):
        return tuple(round(finer * part) for part in grid.coordinates(position))

    y, x = np.indices(shut.shape)
    table = []
    for row, column in map(node, starts):
        front = np.ma.MaskedArray(np.hypot(y - row, x - column) - 2.5, shut)
        steps = np.ma.filled(skfmm.distance(front), np.inf) + 2.5
        table.append([step * steps[node(goal)] for goal in goals])
    return np.array(table)


def roomy_places(grid, radius, count, seed=0):
    """Return places off the walls, in the largest connected part of the map."""
    room = room_at(grid, 1)[2:-2, 2:-2]
    parts, _ = ndimage.label(room > radius)
    largest = parts == np.bincount(parts[parts > 0]).argmax()
    corners = np.argwhere(largest & (room > radius + 3 * grid.resolution)) + 2
    chosen = np.random.default_rng(seed).choice(corners, count, replace=False)
    return [(*grid.point(row, column), 0.0) for row, column in chosen.tolist()]


def least_room(grid, paths):
    """Return how near any of the paths comes to a blocked cell, in metres."""
    rows, columns = np.nonzero(~grid.free & ndimage.binary_dilation(grid.free, np.ones((3, 3))))
    cells = shapely.STRtree(shapely.box(rows, columns, rows + 1, columns + 1))
    lines = [shapely.LineString([grid.coordinates(point) for point in path]) for path in paths]
    return grid.resolution * cells.query_nearest(lines, return_distance=True)[1].min()
