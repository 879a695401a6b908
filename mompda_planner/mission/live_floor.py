"""The traffic of a live mission: what the planner keeps of it between searches."""

import math
from dataclasses import replace

from ..model.depot import Robot, RobotState
from ..model.front import Front
from ..model.plan import Plan
from ..model.policy import Policy
from ..model.traffic.polyline import Polyline
from ..model.traffic.rules import PLACE_TOLERANCE
from ..search.traffic.planning import Effort
from ..tracking.dispatch import Dispatch
from ..tracking.messages import RobotReport
from ..tracking.store import Journal, Records
from ..tracking.zone_exits import is_closed
from .clock import Clock
from .floor_state import FloorState
from .observations import Observations
from .proposal import Proposal, TimedFront
from .release_sender import Releases, ReleaseSender
from .settings import Settings
from .standby import Standby
from .track_watch import GRACE, TrackWatch
from .tracked_proposal import with_tracks
from .traffic_control import TrafficControl

AT_ONCE = Effort(steps=20_000, seconds=0.1)  # for tracks that the planner's own thread waits for


class LiveFloor:
    def __init__(
        self, observations: Observations, clock: Clock, journal: Journal, records: Records
    ) -> None:
        self.control = TrafficControl(journal, records)
        self.watch = TrackWatch(observations, self.control)
        self._observations, self._sender = observations, ReleaseSender(clock)
        self._obstacles: dict[str, Polyline] = {}  # stranded robots, as the last search had them
        self._tolerance = 0.0

    def hear(self, report: RobotReport, now: float) -> str:
        """Take in where a robot is, and return why that calls for a replan, if it does."""
        return self.control.hear(report, now) or self._notice_moved_obstacle(report)

    def state(self, settings: Settings) -> FloorState | None:
        """Return where the robots are, if they have traffic. Release no more until its plan."""
        state = self.look(settings, self._observations.standby(settings))
        if state:
            self.control.cut()
            self._obstacles = {n: s.released for n, s in state.known.items() if s.stranded}
            self._tolerance = PLACE_TOLERANCE * state.floor.radius
        return state

    def look(self, settings: Settings, standby: Standby) -> FloorState | None:
        """As `state`, for a search whose plan no robot will get."""
        floor = self._observations.floor(settings)
        if floor is None:
            return None
        homes, batteries = self._observations.depot_tracker.homes, self.watch.low_batteries
        contacts = self._observations.heartbeats.contacts
        known = self.control.starts(contacts, homes)
        for robot in known.keys() & standby.members.keys():
            order, end = standby.orders.get(robot), known[robot].released.corners[-1]
            known[robot] = replace(
                known[robot],
                stranded=bool(order and order.keeps_in_place) or is_closed(floor.travel, (*end, 0)),
                worked=standby.members[robot].worked,
                parks=standby.parks(robot),
            )
        for robot in batteries.robots(settings):
            known[robot] = replace(known[robot], last_energy=contacts[robot].report.energy or 0.0)
        return FloorState(
            floor,
            known,
            [Robot(robot, self._observations.depot_of(robot, settings)) for robot in homes],
            [robot for robot in homes if settings.require_heartbeat and robot not in contacts],
            max((batteries.reaction(robot, settings) for robot in contacts), default=0.0),
            standby=standby,
        )

    def release(self, settings: Settings, now: float) -> None:
        homes = self._observations.depot_tracker.homes
        self.control.release(homes, settings.release_ahead, now, settings.robot_timeout)

    def releases_due(self) -> list[Releases]:
        return self._sender.due(self.control.releases())

    def ways_to_charge(self, held: Dispatch, settings: Settings, now: float) -> Proposal | None:
        """Return tracks for the robots that are low, if some have none. Others make way."""
        has_traffic = self._observations.floor(settings) is not None
        if (
            not has_traffic
            or now - held.stamp < GRACE
            or not self.watch.uncared_for(held, settings)
        ):
            return None
        state = self.state(settings)
        assert state is not None
        known = {robot: replace(start, parks=False) for robot, start in state.known.items()}
        state = replace(state, known=known, standby=Standby())  # nobody else has to move
        snapshot = replace(self._observations.snapshot(now, 0.0, [], settings), floor_state=state)
        scenario = replace(snapshot, tasks=[]).forecast()
        low = [robot for robot, start in state.known.items() if start.last_energy < math.inf]
        depots = [replace(d, robots=[r for r in d.names if r in low]) for d in scenario.depots]
        nothing = Plan(0, 0.0, ())
        timed_front = TimedFront(now, replace(scenario, depots=depots), Front([nothing]))
        proposal = Proposal(timed_front, nothing, {}, f"held, and {', '.join(low)} must charge")
        return with_tracks(proposal, state, Policy("fastest"), AT_ONCE)

    def _notice_moved_obstacle(self, report: RobotReport) -> str:
        """A failed robot may be pushed aside, and somebody may say where a silent one stands."""
        robot, position = report.robot, report.position
        stands = report.state == RobotState.FAILED or robot in self._observations.orders.held
        if robot not in self._obstacles or not stands or position is None:
            return ""
        corners = self._obstacles[robot].corners
        is_as_assumed = all(math.dist(c, position[:2]) <= self._tolerance for c in corners)
        if is_as_assumed or self.control.has_claim(robot):
            return ""
        self.control.has_strayed = True
        if report.state != RobotState.FAILED:
            return f"robot {robot} has stopped"
        return f"robot {robot} stands elsewhere than was assumed"
