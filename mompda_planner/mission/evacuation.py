"""Taking robots out of a new no-fly zone on a floor with traffic, where none moves by itself."""

from collections.abc import Mapping
from dataclasses import replace

import shapely

from ..model.depot import Depot
from ..model.errors import listed
from ..model.front import Front
from ..model.plan import Plan
from ..model.policy import Policy
from ..model.scenario import Scenario
from ..model.traffic.shared_floor import SharedFloor
from ..model.travel.base import Point, Spot
from ..model.travel.zones import with_zones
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
_MARGIN = 2.5  # times the robots' separation: a track ends within one of its goal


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
        """Return tracks for the robots that are inside. Others make way."""
        state, inside = self._floor.state(settings), self._inside(settings)
        assert state is not None
        self._tries += 1
        travel, ends = state.floor.travel, _ends(state.known)
        robots = shapely.MultiPoint([ends[robot][:2] for robot in inside])
        open_floor = with_zones(
            travel,
            (zone for zone in travel.zones if zone.shape.distance(robots) > state.floor.separation),
        )
        floor = SharedFloor.of(open_floor)
        assert floor is not None
        held = self._observations.orders.held
        members = self._observations.standby(settings).members
        known = {
            robot: Start(start.released, robot in held or robot not in members, parks=True)
            for robot, start in state.known.items()
        }
        scenario = Scenario([], self._depots(state, inside), travel=open_floor)
        nothing = Plan(0, 0.0, ())
        reason = f"the others wait, while {listed(inside)} must leave a no-fly zone"
        proposal = with_tracks(
            Proposal(TimedFront(now, scenario, Front([nothing])), nothing, {}, reason),
            replace(state, floor=floor, known=known, standby=Standby()),
            Policy("fastest"),
            replace(AT_ONCE, seed=self._tries),
        )
        assert proposal.plan.traffic is not None
        seconds = max(track.times[-1] for track in proposal.plan.traffic.tracks.values())
        self._leaving, self._deadline = set(inside), now + _SLOWEST * seconds + _PATIENCE
        return proposal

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

    def _depots(self, state: FloorState, inside: list[str]) -> list[Depot]:
        """Return each of the robots as a depot whose home is a place of its own outside."""
        ends, depots = _ends(state.known), []
        taken = [end for robot, end in ends.items() if robot not in inside]
        margin = self._tries * _MARGIN * state.floor.separation
        for robot in inside:
            goal = nearest_exit(state.floor.travel, ends[robot], margin, taken) or ends[robot]
            taken.append(goal)
            own = self._observations.depot_tracker.homes[robot].report.depot
            start = Depot(robot, ends[robot], ability=own.ability, speed=own.speed, robots=[robot])
            depots.append(replace(start, home=Spot(goal, robot)))
        return depots


def _ends(starts: Mapping[str, Start]) -> dict[str, Point]:
    return {robot: (*start.released.corners[-1], 0.0) for robot, start in starts.items()}
