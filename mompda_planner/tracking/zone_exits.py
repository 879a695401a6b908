"""Where to wait outside the no-fly zones, for what a new one has covered."""

import math
from collections.abc import Sequence

import shapely

from ..model.travel.base import Point, Spot, Travel

_STEPS = 4  # that make up the margin; twice as many are tried, as some lead along a wall
_DIRECTIONS = [(math.cos(n * math.tau / 16), math.sin(n * math.tau / 16)) for n in range(16)]


def nearest_exit(
    travel: Travel, position: Point, margin: float, others: Sequence[Point] = ()
) -> Point | None:
    """Return the nearest place outside the zones, or None if the position needs or has none.

    Where there is room, it is `margin` metres from the zones and from `others`, so that a robot
    that stops short of it is outside too.
    """
    way = travel.way_out(position)
    if not way:
        return None
    shapes = [*(zone.shape for zone in travel.zones), *(shapely.Point(p[:2]) for p in others)]
    tree, place, step = shapely.STRtree(shapes), way[-1], margin / _STEPS

    def clearance(point: Point) -> float:
        return float(tree.query_nearest(shapely.Point(point[:2]), return_distance=True)[1][0])

    for _ in range(2 * _STEPS):
        if clearance(place) >= margin:
            break
        x, y, z = place
        around = ((x + step * east, y + step * north, z) for east, north in _DIRECTIONS)
        place = max([place, *(p for p in around if travel.has_room(Spot(place), p))], key=clearance)
    return place


def is_closed(travel: Travel, position: Point) -> bool:
    """Return whether it is the zones that keep a robot from a position."""
    if not travel.zones:
        return False
    place = Spot(position)
    return bool(travel.obstacle(place)) and not travel.without_zones().obstacle(place)
