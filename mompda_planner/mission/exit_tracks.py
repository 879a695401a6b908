"""Tracks that take robots out of no-fly zones, and no robot into one."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import shapely
from scipy.optimize import linear_sum_assignment

from ..model.depot import Depot
from ..model.plan import Plan, Route
from ..model.policy import Policy
from ..model.scenario import Scenario
from ..model.task import Task
from ..model.traffic.shared_floor import SharedFloor
from ..model.traffic.track import Track
from ..model.travel.base import Point, Spot
from ..model.travel.map_paths import MapTravel
from ..model.travel.occupancy import Occupancy
from ..model.travel.zone_mask import zone_mask
from ..model.zone import Zone
from ..replay.passing import ROUNDING
from ..search.traffic.planning import Effort, best_tracks
from ..search.traffic.problem import Start, TrafficProblem
from ..tracking.zone_entries import clearances, first_entry, first_return
from ..tracking.zone_exits import is_closed, nearest_exit

_MOST_SEARCHES = 3
_NO_WAY = 1e6  # metres, for the assignment, which needs a number
# Of its radius. A robot that gets so far from the zones has left them. The robot itself allows the
# whole radius, so that it does not refuse a track by rounding.
_CLEAR = 0.9


@dataclass(frozen=True)
class Exits:
    tracks: Mapping[str, Track]
    still_inside: int  # robots, at the tracks' ends
    crossing: Sequence[str]  # robots whose way out leads into a zone


@dataclass(frozen=True)
class ExitSearch:
    """The search for tracks takes a zone for a wall, or else does not know of it. So it gets a
    floor without the zones that must be left, and its tracks are ended before any leads into one.

    With `may_cross`, a robot that has yet to get clear of the zones may pass through any of them.
    """

    floor: SharedFloor
    starts: Mapping[str, Start]
    speeds: Mapping[str, float]
    margin: float  # metres from the zones to the robots' goals
    opening: float = 0.0  # metres from a robot inside, within which a zone is not taken for a wall
    may_cross: bool = False

    @cached_property
    def inside(self) -> list[str]:
        return [r for r in self._movable if is_closed(self.floor.travel, self._place(r))]

    def best(self, effort: Effort) -> Exits:
        """Return the tracks that get the most robots out."""
        attempts = self._attempts(effort)
        return min(attempts, key=lambda exits: exits.still_inside, default=self._exits({}))

    def _attempts(self, effort: Effort) -> Iterator[Exits]:
        """Each keeps one more robot where it is: the first that was led into a zone."""
        search = self
        for _ in range(_MOST_SEARCHES):
            if not search.inside:
                return
            tracks = search._tracks(effort)
            entries = {r: self._last_time_outside(track) for r, track in tracks.items()}
            end = min(entries.values(), default=math.inf)
            exits = self._exits({r: self._until(r, track, end) for r, track in tracks.items()})
            yield exits
            if end == math.inf or not exits.still_inside:
                return
            first = min(entries, key=lambda robot: entries[robot])
            kept = replace(search.starts[first], stranded=True)
            search = replace(search, starts={**search.starts, first: kept})

    def _exits(self, tracks: Mapping[str, Track]) -> Exits:
        ends = {robot: self._place(robot) for robot in self._movable}
        ends |= {robot: (*track.path.corners[-1], 0.0) for robot, track in tracks.items()}
        zones = self.floor.travel.zones
        return Exits(
            tracks,
            sum(is_closed(self.floor.travel, end) for end in ends.values()),
            [r for r, track in tracks.items() if first_entry(track.path, zones) < math.inf],
        )

    def _tracks(self, effort: Effort) -> Mapping[str, Track]:
        """Tracks lead to tasks, so a robot with a goal gets one there that takes no work."""
        travel = self._open_floor()
        goals = self._goals(travel)
        tasks = [Task(robot, goal, 0, 0) for robot, goal in goals.items()]
        depots = [self._depot(robot, goals.keys() - {robot}) for robot in goals]
        problem = TrafficProblem(Scenario(tasks, depots, travel=travel), self.starts)
        plan = Plan(len(tasks), math.inf, [Route(robot, [robot]) for robot in goals])
        traffic = best_tracks(problem, plan, (), Policy("fastest"), effort).plan.traffic
        assert traffic is not None
        return traffic.tracks

    def _open_floor(self) -> MapTravel:
        """Return the floor with the other zones as walls, on which robots stop close to a task.

        Each robot gets room where it stands. From a place with none, a track may touch a real wall.
        """
        floor, plain = self.floor, self.floor.travel.without_zones().grid
        closed = [zone for zone in floor.travel.zones if not self._is_open(zone)]
        room = floor.radius + plain.resolution
        places = [Zone(r, centre=self._place(r), radius=room) for r in self._movable]
        free = plain.free & (zone_mask(closed, plain).free | ~zone_mask(places, plain).free)
        grid = Occupancy(free, plain.resolution, plain.origin, plain.occupied)
        rules = replace(floor.rules, work_radius=floor.separation)
        return MapTravel(grid, floor.radius, rules=rules)

    def _is_open(self, zone: Zone) -> bool:
        return any(zone.shape.distance(point) <= self.opening for point in self._points_inside)

    @cached_property
    def _points_inside(self) -> list[shapely.Geometry]:
        return [shapely.Point(self._place(robot)[:2]) for robot in self.inside]

    def _goals(self, open_travel: MapTravel) -> dict[str, Point]:
        """Return a place of its own for each robot that must move.

        The least sum of squared lengths keeps robots in their order. So in an aisle the first goes
        farthest, and one that stands there moves on and leaves its place to the next.
        """
        inside = self.inside
        outside = [robot for robot in self._movable if robot not in inside]
        taken = [self._place(robot) for robot in self.starts if robot not in inside]
        places = [self._place(robot) for robot in outside]
        among_walls = MapTravel(open_travel.grid, self.floor.radius, zones=self.floor.travel.zones)
        for start in map(self._place, inside):
            places.append(nearest_exit(among_walls, start, self.margin, taken) or start)
            taken.append(places[-1])
        robots, spots = [*outside, *inside], list(map(Spot, places))
        lengths = open_travel.lengths([Spot(self._place(robot)) for robot in robots], spots).T
        if outside:
            lengths[: len(outside)] = self.floor.travel.lengths(spots[: len(outside)], spots).T
        chosen = linear_sum_assignment(lengths.clip(max=_NO_WAY) ** 2)[1].tolist()
        return {
            robot: places[place]
            for number, (robot, place) in enumerate(zip(robots, chosen, strict=True))
            if robot in inside or place != number
        }

    def _last_time_outside(self, track: Track) -> float:
        """Return when a robot is last well away from a zone that it then enters, if it does."""
        path, zones = track.path, self.floor.travel.zones
        if self.may_cross:
            entry = first_return(path, zones, _CLEAR * self.floor.radius)
        else:
            entry = first_entry(path, zones)
        if entry == math.inf:
            return math.inf
        along, room = clearances(path.part(0, entry), zones)
        if not room.any():  # it goes from one zone straight into another
            return track.time_at(ROUNDING)
        last = float(along[room >= min(room.max(), self.floor.separation)][-1])
        return track.time_at(last + ROUNDING)

    def _until(self, robot: str, track: Track, end: float) -> Track:
        """Return a track's beginning. As all end at one time, they still keep apart."""
        end = max(end, track.time_at(self.starts[robot].released.length))
        if end >= track.times[-1]:
            return track
        before = [point for point in track.points if point[0] < end]
        return Track([*before, (end, *track.position_at(end))])

    @property
    def _movable(self) -> list[str]:
        return [robot for robot, start in self.starts.items() if not start.stranded]

    def _place(self, robot: str) -> Point:
        return *self.starts[robot].released.corners[-1], 0.0

    def _depot(self, robot: str, barred: set[str]) -> Depot:
        name, speed = f"\N{BULLET} {robot}", self.speeds[robot]
        return Depot(
            name, self._place(robot), ability=1, speed=speed, robots=[robot], barred=barred
        )
