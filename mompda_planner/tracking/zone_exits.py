"""Where to wait outside the no-fly zones, for what a new one has covered."""

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np
import shapely

from ..model.travel.base import Floats, Point, Spot, Travel

_STEPS = 4  # that make up the margin; twice as many are tried, as some lead along a wall
_DIRECTIONS = [(math.cos(n * math.tau / 16), math.sin(n * math.tau / 16)) for n in range(16)]
# From a corner that is too small, other places are sought on a grid round the robot.
_MARGINS_SEARCHED, _POINTS_A_SIDE, _MOST_MEASURED = 8, 61, 100


class _Room:
    """How far points are from the zones. Other robots need only be half as far."""

    def __init__(self, travel: Travel, others: Sequence[Point]) -> None:
        self._zones = shapely.STRtree([zone.shape for zone in travel.zones])
        self._others = shapely.MultiPoint([point[:2] for point in others])

    def at(self, places: Sequence[Point]) -> Floats:
        points = shapely.points([place[:2] for place in places])
        to_zones = shapely.distance(points, self._zones.geometries[self._zones.nearest(points)])
        return np.asarray(np.fmin(to_zones, 2 * shapely.distance(points, self._others)))


def nearest_exit(
    travel: Travel, position: Point, margin: float, others: Sequence[Point] = ()
) -> Point | None:
    """Return the nearest place outside the zones, or None if the position needs or has none.

    Where there is room, it is `margin` metres from the zones, so that a robot that stops short of
    it is outside too, and it is clear of `others`.
    """
    way = travel.way_out(position)
    if not way:
        return None
    room, place, step = _Room(travel, others), way[-1], margin / _STEPS
    for _ in range(2 * _STEPS):
        x, y, z = place
        around = ((x + step * east, y + step * north, z) for east, north in _DIRECTIONS)
        options = [place, *(point for point in around if travel.has_room(Spot(place), point))]
        metres = room.at(options)
        if metres[0] >= margin:
            return place
        place = options[int(metres.argmax())]
    reach = math.dist(position, place) + _MARGINS_SEARCHED * margin
    return _nearest_with_room(travel, position, reach, room, margin) or place


def _nearest_with_room(
    travel: Travel, position: Point, reach: float, room: _Room, margin: float
) -> Point | None:
    x, y, z = position
    offsets = np.linspace(-reach, reach, _POINTS_A_SIDE).tolist()
    grid = [(x + east, y + north, z) for east in offsets for north in offsets]
    grid.sort(key=lambda point: math.dist(point, position))
    clear = (Spot(p) for p, metres in zip(grid, room.at(grid), strict=True) if metres >= margin)
    spots = list(islice((s for s in clear if travel.has_room(s, s.position)), _MOST_MEASURED))
    lengths = travel.without_zones().lengths([Spot(position)], spots)[:, 0]
    return spots[int(lengths.argmin())].position if np.isfinite(lengths).any() else None


def is_closed(travel: Travel, position: Point) -> bool:
    """Return whether it is the zones that keep a robot from a position."""
    if not travel.zones:
        return False
    place = Spot(position)
    return bool(travel.obstacle(place)) and not travel.without_zones().obstacle(place)
