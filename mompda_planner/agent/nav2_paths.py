"""Pieces of a track in the form that Nav2's controllers need."""

import math
from bisect import bisect_left
from itertools import pairwise

import numpy as np
from scipy.spatial.distance import cdist

from ..model.traffic.polyline import Polyline
from .pose import Pose

STOCK_TOLERANCE = 0.25  # metres from a path's end at which Nav2 stops, unless it is set otherwise
_SPACING = 0.05  # metres, as Nav2's own paths: its controllers count poses, and steer for them
_LONGEST_LEG = 10.0  # metres; a controller looks no further than its local costmap
_NEAR = 2 * STOCK_TOLERANCE  # metres within which Nav2 may take one part of a path for another
_FOLDED = 0.5  # the straight distance over that along the path; a corner of 120 degrees has this
_ROUNDING = 1e-6  # metres; the last two points that are compared may be all but the same


def leg_end(path: Polyline, start: float, end: float) -> float:
    """Return how far one goal may reach: up to `end`, or to the corner where the path turns back.

    The goal checker looks only at a path's last pose, and controllers go on from the nearest one.
    So Nav2 would leave out the way into a dead end and back, or round a loop.
    """
    end = min(end, start + _LONGEST_LEG)
    along = np.union1d(np.arange(start, end, _SPACING), [end])
    points = [path.point_at(distance) for distance in along.tolist()]
    apart = cdist(points, points)
    folded = (apart < _NEAR) & (apart + _ROUNDING < _FOLDED * (along[:, None] - along))
    if not folded.any():
        return end
    fold = float(along[folded.any(axis=1).argmax()])
    return path.distances[bisect_left(path.distances, fold) - 1]


def poses_along(leg: Polyline, robot: Pose) -> list[Pose]:
    """Return a leg as closely spaced poses, each facing along it."""
    poses = []
    for (x0, y0), (x1, y1) in pairwise(leg.corners):
        count, yaw = (
            math.ceil(math.hypot(x1 - x0, y1 - y0) / _SPACING),
            math.atan2(y1 - y0, x1 - x0),
        )
        poses += [
            Pose(x0 + (x1 - x0) * step / count, y0 + (y1 - y0) * step / count, yaw)
            for step in range(count)
        ]
    x, y = leg.corners[-1]
    away = math.dist(robot[:2], (x, y))
    # Nav2 turns the robot on the spot to match the last pose. A short step should not spin it.
    if away <= STOCK_TOLERANCE:
        return [*poses, Pose(x, y, robot.yaw)]
    if away <= _NEAR:
        return [*poses, Pose(x, y, math.atan2(y - robot.y, x - robot.x))]
    return [*poses, Pose(x, y, poses[-1].yaw)]
