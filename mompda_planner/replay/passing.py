"""The order in which robots pass each place, which they keep to whatever the clock says.

This is the action dependency graph of Hönig and others (2019), on points along the tracks.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..model.traffic.track import Track
from ..model.travel.base import Floats

ROUNDING = 1e-6  # metres
_WITHIN = 0.99  # of the separation, so that robots that just keep it do not wait for each other


class Condition(NamedTuple):
    """A robot drives no farther than `limit` until `other` has driven as far as `passed`."""

    limit: float
    other: str
    passed: float


class PassingOrder:
    """Tracks are compared at points no more than `step` apart. Two within `separation` are ordered.

    `released` has the metres that robots were given before, on which nothing holds them.
    """

    def __init__(
        self,
        tracks: Mapping[str, Track],
        separation: float,
        step: float,
        released: Mapping[str, float] | None = None,
    ) -> None:
        self._lengths = {robot: track.path.length for robot, track in tracks.items()}
        self._conditions = _conditions(tracks, _WITHIN * separation, step, released or {})

    def limit(self, robot: str, driven: Mapping[str, float]) -> tuple[float, str]:
        """Return how far a robot may drive, and who holds it there. `driven` must never fall."""
        conditions = self._conditions[robot]
        while conditions and driven[conditions[-1].other] + ROUNDING >= conditions[-1].passed:
            conditions.pop()
        return conditions[-1][:2] if conditions else (self._lengths[robot], "")

    def deadlock(self) -> dict[str, float]:
        """Drive every robot as far as it can get. Return any that wait in a circle, and where."""
        driven, holders = dict.fromkeys(self._lengths, 0.0), dict[str, str]()
        waiting_for: dict[str, set[str]] = {robot: set() for robot in driven}
        to_move = list(driven)
        while to_move:
            robot = to_move.pop()
            limit, holders[robot] = self.limit(robot, driven)
            if holders[robot]:
                waiting_for[holders[robot]].add(robot)
            if limit > driven[robot]:
                driven[robot] = limit
                to_move += waiting_for[robot]
                waiting_for[robot] = set()
        chain = [robot for robot, holder in holders.items() if holder][:1]
        while chain and holders[chain[-1]] not in chain:
            chain.append(holders[chain[-1]])
        circle = chain[chain.index(holders[chain[-1]]) :] if chain else []
        return {robot: driven[robot] for robot in circle}


def _conditions(
    tracks: Mapping[str, Track], reach: float, step: float, released: Mapping[str, float]
) -> dict[str, list[Condition]]:
    """Return each robot's conditions, the last first."""
    names = list(tracks)
    conditions: dict[str, list[Condition]] = {name: [] for name in names}
    if not names:
        return conditions
    tables = [_points(track, step) for track in tracks.values()]
    owners = np.repeat(np.arange(len(names)), [len(table) for table in tables])
    table = np.concatenate(tables)
    along, arrives, leaves = table[:, 0], table[:, 1], table[:, 2]
    everyone, first = KDTree(table[:, 3:]), 0
    for number, name in enumerate(names):
        own = KDTree(tables[number][:, 3:])
        pairs = own.sparse_distance_matrix(everyone, reach, output_type="ndarray")
        mine, theirs = pairs["i"] + first, pairs["j"]
        first += len(tables[number])
        is_new = along[mine] > released.get(name, 0.0) + ROUNDING
        keep = is_new & (owners[theirs] != number) & (leaves[theirs] <= arrives[mine])
        mine, theirs = mine[keep], theirs[keep]
        # Of one other robot's points, only one beyond all that came before is a new condition.
        order = np.lexsort((-theirs, mine, owners[theirs]))
        mine, theirs = mine[order], theirs[order]
        is_beyond = np.diff(np.maximum.accumulate(theirs), prepend=-1) > 0
        mine, theirs = mine[is_beyond], theirs[is_beyond]
        others = [names[owner] for owner in owners[theirs].tolist()]
        found = map(Condition, along[mine - 1].tolist(), others, along[theirs + 1].tolist())
        conditions[name] = sorted(found, reverse=True)
    return conditions


def _points(track: Track, step: float) -> Floats:
    """Return rows of the metres along a track, the arrival, the departure, x and y."""
    points, distances = np.array(track.points), np.array(track.distances)
    moves = np.flatnonzero(np.diff(distances) > 0)
    counts = np.ceil(np.diff(distances)[moves] / step).astype(int)
    ends = np.cumsum(counts)
    lines = np.repeat(moves, counts)
    shares = (np.arange(len(lines)) + 1 - np.repeat(ends - counts, counts)) / np.repeat(
        counts, counts
    )
    timed = np.column_stack([distances, points[:, 0], points])
    rows = timed[lines] * (1 - shares[:, None]) + timed[lines + 1] * shares[:, None]
    rows = np.concatenate([timed[:1], rows])
    rows[np.append(0, ends), 2] = np.append(points[moves, 0], math.inf)
    return rows
