"""Taking robots out of a new no-fly zone on a floor with traffic, where none moves by itself."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import shapely

from ..model.depot import Depot
from ..model.errors import listed
from ..model.front import Front
from ..model.plan import Plan, Route
from ..model.policy import Policy
from ..model.scenario import Scenario
from ..model.task import Task
from ..model.traffic.shared_floor import SharedFloor
from ..model.travel.base import Point
from ..model.travel.map_paths import MapTravel
from ..search.traffic.problem import Start
from ..tracking.zone_exits import is_closed, nearest_exit
from .floor_state import FloorState
from .live_floor import AT_ONCE, LiveFloor
from .observations import Observations
from .proposal import Proposal, TimedFront
from .settings import Settings
from .standby import Standby
from .tracked_proposal import with_tracks

_LOOK_PERIOD = 0.5  # seconds
_MOST_TRIES = 5  # after which the robots that are still inside are planned round
_SLOWEST, _PATIENCE = 3, 20.0  # times the tracks' own time, and seconds on top of that
# From a zone to a robot's goal, in separations of robots. A track may end one short of its goal.
_MARGIN, _MORE_EACH_TRY = 1.25, 0.25


class Evacuation:
    """Tracks out of a zone need a floor without it, on which any task would draw others through.

    So all work stops until the robots are out.
    """

    def __init__(self, observations: Observations, floor: LiveFloor) -> None:
        self.is_under_way = False
        self.stuck: list[str] = []  # robots that have found no way out
        self._observations, self._floor = observations, floor
        self._tries, self._next_look, self._deadline = 0, 0.0, 0.0
        self._leaving: set[str] = set()

    def start_afresh(self) -> None:
        """Look again at once, as the zones, the orders or the mission's mode have changed."""
        self._tries, self._next_look, self._leaving = 0, 0.0, set()

    def is_due(self, settings: Settings, now: float) -> bool:
        """Return whether some robots need tracks out."""
        if self._next_look - _LOOK_PERIOD <= now < self._next_look:
            return False
        self._next_look, control = now + _LOOK_PERIOD, self._floor.control
        if self._leaving & {*control.moving} and not control.has_strayed and now < self._deadline:
            return False
        inside = self._inside(settings)
        self._tries, self._leaving = self._tries if inside else 0, set()
        self.is_under_way = bool(inside) and self._tries < _MOST_TRIES
        self.stuck = [] if self.is_under_way else inside
        return self.is_under_way

    def ways_out(self, settings: Settings, now: float) -> Proposal:
        """Return tracks for the robots that are inside, with no stops. Others make way."""
        state, inside = self._floor.state(settings), self._inside(settings)
        assert state is not None
        self._tries += 1
        ends, orders = _ends(state.known), self._observations.orders
        floor = _without_zones_at(state.floor, [ends[robot] for robot in inside])
        known = {
            robot: Start(start.released, robot in orders.held or robot not in state.standby.members)
            for robot, start in state.known.items()
        }
        # Tracks lead to tasks, so each robot gets one that takes no work, at its place outside.
        goals = self._goals(state, inside)
        depots = [self._depot(robot, ends[robot], {*inside} - {robot}) for robot in inside]
        scenario = Scenario(goals, depots, travel=floor.travel)
        plan = Plan(len(goals), math.inf, [Route(goal.id, [goal.id]) for goal in goals])
        tracked = with_tracks(
            Proposal(TimedFront(now, scenario, Front([])), plan, {}, ""),
            replace(state, floor=floor, known=known, standby=Standby()),
            Policy("fastest"),
            replace(AT_ONCE, seed=self._tries),
        )
        self._leaving = set(inside)
        self._deadline = now + _SLOWEST * tracked.plan.makespan + _PATIENCE
        nothing = Plan(0, 0.0, (), traffic=tracked.plan.traffic)
        timed_front = TimedFront(now, replace(scenario, tasks=[]), Front([nothing]))
        reason = f"the others wait, while {listed(inside)} must leave a no-fly zone"
        return Proposal(timed_front, nothing, {}, reason, released=tracked.released)

    def _inside(self, settings: Settings) -> list[str]:
        """Return the robots that can move, and that are released to a place in a zone."""
        observations = self._observations
        floor = observations.floor(settings) if observations.zone_tracker.zones else None
        if floor is None:
            return []
        contacts, held = observations.heartbeats.contacts, observations.orders.held
        ends = _ends(self._floor.control.starts(contacts, observations.depot_tracker.homes))
        return [
            robot
            for robot, end in ends.items()
            if robot in contacts and contacts[robot].available and robot not in held
            if is_closed(floor.travel, end)
        ]

    def _goals(self, state: FloorState, inside: Sequence[str]) -> list[Task]:
        """Return a place of its own for each robot, as a task of its name that only it can do."""
        ends, goals = _ends(state.known), []
        taken = [end for robot, end in ends.items() if robot not in inside]
        margin = (_MARGIN + _MORE_EACH_TRY * self._tries) * state.floor.separation
        for robot in inside:
            taken.append(
                nearest_exit(state.floor.travel, ends[robot], margin, taken) or ends[robot]
            )
            goals.append(Task(robot, taken[-1], 0, 0))
        return goals

    def _depot(self, robot: str, position: Point, barred: set[str]) -> Depot:
        speed = self._observations.depot_tracker.homes[robot].report.depot.speed
        name = f"\N{BULLET} {robot}"
        return Depot(name, position, ability=1, speed=speed, robots=[robot], barred=barred)


def _without_zones_at(floor: SharedFloor, positions: Sequence[Point]) -> SharedFloor:
    """Return the floor less the zones at some positions, on which robots stop close to a task."""
    points = shapely.MultiPoint([position[:2] for position in positions])
    zones = [z for z in floor.travel.zones if z.shape.distance(points) > floor.separation]
    rules = replace(floor.rules, work_radius=floor.separation)
    grid = floor.travel.without_zones().grid
    return SharedFloor(MapTravel(grid, floor.radius, rules=rules, zones=zones), rules)


def _ends(starts: Mapping[str, Start]) -> dict[str, Point]:
    return {robot: (*start.released.corners[-1], 0.0) for robot, start in starts.items()}
