"""Whether tracks touch each other or a wall."""

import math
from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..model.traffic.track import Track
from ..model.travel.base import Floats
from ..model.travel.occupancy import Occupancy

_STEPS_PER_RADIUS = 4  # at which a track is held against the walls
_NEAREST_CELLS = 8  # by their centres; the nearest by its edge is among them
_MOST_STEPS = 2_000_000  # for one track


class Contact(NamedTuple):
    time: float
    robots: tuple[str, ...]  # two, or one that touches a wall
    position: tuple[float, float]  # of the first
    distance: float  # between their centres, or from the centre to the wall


def first_collision(tracks: Mapping[str, Track], distance: float) -> Contact | None:
    """Return the first moment at which two robots pass closest, if that is within a distance."""
    points = {robot: np.array(track.points) for robot, track in tracks.items()}
    boxes = {
        robot: (*rows[:, 1:].min(axis=0).tolist(), *(rows[:, 1:].max(axis=0) + distance).tolist())
        for robot, rows in points.items()
    }
    contacts = []
    for (one, a), (other, b) in combinations(boxes.items(), 2):
        if a[0] > b[2] or a[1] > b[3] or b[0] > a[2] or b[1] > a[3]:
            continue
        times, gaps = _closest(points[one], points[other])
        if (near := np.flatnonzero(gaps < distance)).size:
            time, gap = float(times[near[0]]), float(gaps[near[0]])
            contacts.append(Contact(time, (one, other), tracks[one].position_at(time), gap))
    return min(contacts, default=None)


def _closest(one: Floats, other: Floats) -> tuple[Floats, Floats]:
    """Return when two robots are nearest, and how near, from each turn of either to the next."""
    times = np.union1d(one[:, 0], other[:, 0])
    times = np.append(times, times[-1] + 1)
    x, y = (
        np.interp(times, one[:, 0], one[:, axis]) - np.interp(times, other[:, 0], other[:, axis])
        for axis in (1, 2)
    )
    step_x, step_y = np.diff(x), np.diff(y)
    squared = np.maximum(step_x**2 + step_y**2, 1e-300)
    share = np.clip(-(x[:-1] * step_x + y[:-1] * step_y) / squared, 0, 1)
    gaps = np.hypot(x[:-1] + share * step_x, y[:-1] + share * step_y)
    return times[:-1] + share * np.diff(times), gaps


class Walls:
    """Every cell of a map that is not free."""

    def __init__(self, grid: Occupancy) -> None:
        self.grid = grid
        free = np.pad(grid.free, 1)
        beside_free = free[:-2, 1:-1] | free[2:, 1:-1] | free[1:-1, :-2] | free[1:-1, 2:]
        self._centres = np.argwhere(beside_free & ~grid.free) + 0.5
        self._tree = KDTree(self._centres)

    def first_contact(self, robot: str, track: Track, radius: float) -> Contact | None:
        """Return where a robot first comes within a radius of a wall, or leaves the map."""
        grid, path = self.grid, track.path
        step = max(min(radius / _STEPS_PER_RADIUS, grid.resolution), path.length / _MOST_STEPS)
        along = np.union1d(np.arange(0, path.length, step), path.distances)
        corners = np.array([grid.coordinates(corner) for corner in path.corners])
        points = np.column_stack([np.interp(along, path.distances, axis) for axis in corners.T])
        clearances = grid.resolution * self._clearances(points, radius / grid.resolution)
        if not (near := np.flatnonzero(clearances < radius)).size:
            return None
        distance = float(along[near[0]])
        time, position = track.time_at(distance), path.point_at(distance)
        return Contact(time, (robot,), position, float(clearances[near[0]]))

    def _clearances(self, points: Floats, reach: float) -> Floats:
        """Return the cells from each point to the nearest wall, or infinity beyond a reach."""
        clearances = np.full(len(points), math.inf)
        limit = reach + math.sqrt(0.5)
        near = np.isfinite(self._tree.query(points, distance_upper_bound=limit)[0])
        if near.any():
            nearest = list(range(1, min(_NEAREST_CELLS, len(self._centres)) + 1))
            cells = self._centres[self._tree.query(points[near], nearest)[1]]
            outside = np.maximum(np.abs(cells - points[near, None]) - 0.5, 0)
            clearances[near] = np.linalg.norm(outside, axis=2).min(axis=1)
        on_map = np.asarray(((points >= 0) & (points < self.grid.free.shape)).all(axis=1))
        rows, columns = np.where(on_map[:, None], points, 0).astype(int).T
        clearances[~(on_map & self.grid.free[rows, columns])] = 0
        return clearances
