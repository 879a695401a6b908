"""Taking robots out of a new no-fly zone on a floor with traffic, where none moves by itself."""

import math
from dataclasses import replace

from ..model.errors import listed
from ..model.front import Front
from ..model.plan import Plan, Traffic
from ..model.scenario import Scenario
from ..model.travel.base import Point
from ..search.traffic.problem import Start
from ..tracking.zone_entries import first_entry
from ..tracking.zone_exits import is_closed
from .exit_tracks import Exits, ExitSearch
from .live_floor import AT_ONCE, LiveFloor
from .observations import Observations
from .proposal import Proposal, TimedFront
from .settings import Settings

_LOOK_PERIOD = 0.5  # seconds
_MOST_TRIES = 5  # in a row that get no robot out, after which the rest are planned round
_TRIES_BEFORE_CROSSING = 2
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
        self.setting_out: dict[str, Point] = {}  # whence the last tracks first move robots
        self._have_set_out: set[str] = set()  # of those that are inside
        self._tries, self._next_look, self._deadline = 0, 0.0, 0.0
        self._leaving: set[str] = set()
        self._fewest_inside = math.inf

    def start_afresh(self) -> None:
        """Look again at once, as the zones, the orders or the mission's mode have changed."""
        self._tries, self._next_look, self._leaving = 0, 0.0, set()
        self._fewest_inside = math.inf

    def is_due(self, settings: Settings, now: float) -> bool:
        """Return whether some robots need tracks out."""
        if self._next_look - _LOOK_PERIOD <= now < self._next_look:
            return False
        self._next_look, control = now + _LOOK_PERIOD, self._floor.control
        if self._leaving & {*control.moving} and not control.has_strayed and now < self._deadline:
            return False
        inside = self._inside(settings)
        self._leaving, self._have_set_out = set(), self._have_set_out & inside.keys()
        if len(inside) < self._fewest_inside or not inside:
            self._tries, self._fewest_inside = 0, len(inside) or math.inf
        self.is_under_way = bool(inside) and self._tries < _MOST_TRIES
        self.stuck = [] if self.is_under_way else list(inside)
        return self.is_under_way

    def ways_out(self, settings: Settings, now: float) -> Proposal:
        """Return tracks for the robots that are inside, with no stops. Others make way."""
        state, inside = self._floor.state(settings), self._inside(settings)
        assert state is not None
        homes, held = self._observations.depot_tracker.homes, self._observations.orders.held
        movable = {*inside, *(state.standby.members.keys() - held)}
        # A new track begins with what has been released, so these get none until they have stopped.
        stopping = {
            robot
            for robot in movable & state.known.keys()
            if first_entry(state.known[robot].released, state.floor.travel.zones) < math.inf
        }
        movable -= stopping
        self._tries += 0 if stopping else 1
        known = {r: Start(start.released, r not in movable) for r, start in state.known.items()}
        scenario = Scenario([], [state.fleet[0].depot])
        starts = replace(state, known=known).starts(scenario)
        speeds = {robot: home.report.depot.speed for robot, home in homes.items()}
        margin = (_MARGIN + _MORE_EACH_TRY * self._tries) * state.floor.separation
        opening = state.floor.separation if self._tries % 2 == 0 else 0.0  # tries differ
        exits = self._exits(ExitSearch(state.floor, starts, speeds, margin, opening))
        self._leaving = {robot for robot, track in exits.tracks.items() if track.path.length}
        first = self._leaving - self._have_set_out
        self.setting_out = {robot: place for robot, place in inside.items() if robot in first}
        self._have_set_out |= self.setting_out.keys()
        seconds = max((track.times[-1] for track in exits.tracks.values()), default=0.0)
        self._deadline = now + _SLOWEST * seconds + _PATIENCE
        nothing = Plan(0, 0.0, (), traffic=Traffic(exits.tracks, state.floor.rules.work_radius))
        reason = f"the others wait, while {listed(list(inside))} must leave a no-fly zone"
        if exits.crossing:
            reason += f"; the only way out found for {listed(exits.crossing)} leads into a zone"
        released = {robot: start.released.length for robot, start in starts.items()}
        timed_front = TimedFront(now, scenario, Front([nothing]))
        return Proposal(timed_front, nothing, {}, reason, released=released)

    def _exits(self, search: ExitSearch) -> Exits:
        effort = replace(AT_ONCE, seed=self._tries)
        exits = search.best(effort)
        if exits.still_inside < len(search.inside) or self._tries <= _TRIES_BEFORE_CROSSING:
            return exits
        crossing = replace(search, opening=math.inf, may_cross=True).best(effort)
        return crossing if crossing.still_inside < exits.still_inside else exits

    def _inside(self, settings: Settings) -> dict[str, Point]:
        """Return the robots that can move, and that are released to a place in a zone, with it."""
        observations = self._observations
        floor = observations.floor(settings) if observations.zone_tracker.zones else None
        if floor is None:
            return {}
        contacts, held = observations.heartbeats.contacts, observations.orders.held
        starts = self._floor.control.starts(contacts, observations.depot_tracker.homes)
        ends = {robot: (*start.released.corners[-1], 0.0) for robot, start in starts.items()}
        return {
            robot: end
            for robot, end in ends.items()
            if robot in contacts and contacts[robot].available and robot not in held
            if is_closed(floor.travel, end)
        }
