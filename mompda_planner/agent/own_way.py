"""The path that a robot with no track takes to a stop."""

import math
from collections.abc import Sequence

from ..model.traffic.polyline import Polyline
from ..model.travel.base import Point, Spot, Travel
from ..model.travel.path_travel import PathTravel
from ..tracking.messages import Visit

_SEARCH_STEP = 0.2  # metres between the points at which a robot may join the planner's path
_MOST_STEPS = 10_000


def own_way(start: Point, stop: Visit, travel: Travel) -> Polyline | None:
    """Return a path from a point to a stop's spot, or None if the robot fits through none.

    The planner may take robots to be smaller than this one is, so the robot's own map comes first.
    A robot that is in a zone first takes the shortest way out.
    """
    here, spot = Spot((start[0], start[1], 0.0)), stop.spot or stop.position
    if way_out := travel.way_out(here.position):
        here = Spot(way_out[-1])
    if not isinstance(travel, PathTravel) or travel.obstacle(here):
        return Polyline([start, *_rest_of(stop.path, start), spot])
    for goal in (Spot(spot), Spot(stop.position)):
        if travel.length(here, goal) < math.inf:
            way = [*way_out, *travel.path(here, goal)]
            # The last piece to a place close by a wall leaves the space in which the robot fits.
            return Polyline(way if travel.has_room(goal, goal.position) else way[:-1])
    return None


def _rest_of(path: Sequence[Point], start: Point) -> Sequence[Point]:
    """Return the corners still ahead of a robot that has moved since the plan, without the end."""
    if len(path) <= 2:
        return ()
    planned = Polyline(path)
    count = min(_MOST_STEPS, math.ceil(planned.length / _SEARCH_STEP)) + 1
    distances = (planned.length * step / count for step in range(count))
    nearest = min(distances, key=lambda along: math.dist(start[:2], planned.point_at(along)))
    return planned.part(nearest, planned.length).corners[1:-1]
