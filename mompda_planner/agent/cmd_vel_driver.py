"""The `cmd_vel` driver: follows a path on odometry."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..model.traffic.polyline import Polyline
from ..model.traffic.rules import TrafficRules
from ..tracking.announcements import Announcements
from ..tracking.messages import Visit
from .body import Body
from .own_way import own_way
from .passing import Peers
from .ports import OFF_THE_PATH, Outcome
from .pose import Locator, Pose
from .settings import AgentSettings
from .steering import Steering, Twist

CONTROL_PERIOD = 0.05  # seconds between polls
_LATENCY = 0.05  # seconds from the measuring of a pose until the wheels answer to it, as a rule
_PROGRESS = 0.05  # metres
_ODOMETRY_LOST = 10  # times odom_timeout, after which the robot has failed
_SIDESTEP_PERIOD = 0.25  # seconds between sidesteps, each of which may cost a search of the map
_CLOSE_ENOUGH = 0.9  # of the work radius, for a robot whose spot is taken
_BLOCKED_AFTER = 0.7  # seconds


@dataclass
class _Errand:
    """A trip with no track."""

    stop: Visit
    work_radius: float
    stepped_aside: float = -math.inf  # when it last found another robot in its way
    left: float | None = None  # metres to go as of then, until its way is clear again


class CmdVelDriver:
    """`command` takes a forward speed and a turn rate. `unheard` says why the robot is deaf.

    On a track it has the way to itself. Only without one does it heed `peers` and the map.
    """

    def __init__(
        self,
        settings: AgentSettings,
        body: Body,
        locator: Locator,
        peers: Peers,
        announcements: Announcements,
        command: Callable[[float, float], None],
        unheard: Callable[[], str] = str,
    ) -> None:
        self.reason = ""
        self._settings, self._body, self._locator = settings, body, locator
        self._peers, self._announcements = peers, announcements
        self._command, self._unheard = command, unheard
        self._rules = TrafficRules(
            turn_rate=settings.max_turn_rate, acceleration=settings.max_acceleration
        )
        self._steering: Steering | None = None
        self._errand: _Errand | None = None
        self._twist = Twist()
        self._commanded = -math.inf  # when
        self._at_rest = True  # with nowhere to go, as of the last poll
        self._progressed = 0.0  # when
        self._least_left = math.inf  # metres to go at that time
        self._first_asked: float | None = None

    @property
    def driven(self) -> float:
        return self._steering.driven if self._steering else 0.0

    def follow(self, path: Polyline, start: float, now: float) -> None:
        self._steering = Steering(path, start, self._rules, self._body.track_radius)
        # A replan is no progress, or a robot that is jammed would never give up.
        self._errand, self._least_left = None, path.length - start

    def release(self, end: float, now: float) -> None:
        if self._steering:
            self._steering.end = max(self._steering.end, end)

    def go(self, stop: Visit, work_radius: float, expected: float, now: float) -> None:
        self._steering, self._errand = None, _Errand(stop, work_radius)
        self._least_left, self._progressed = math.inf, now

    def halt(self) -> None:
        self._twist, self._at_rest = Twist(), True
        self._command(*self._twist)

    def fault(self, now: float) -> str:
        timeout = self._settings.odom_timeout
        # A robot keeps to its last command, and polls may end while it turns at its path's end.
        if self._twist.turn_rate and not self._twist.speed and self._missed_a_poll(now):
            self._send(Twist(), now)
        self._first_asked = now if self._first_asked is None else self._first_asked
        if now - max(self._locator.heard, self._first_asked) <= _ODOMETRY_LOST * timeout:
            return self._unheard()
        return "there is no odometry"

    def poll(self, now: float) -> Outcome:
        pose = self._locator.pose
        blind = now - self._locator.heard > self._settings.odom_timeout
        if pose and not blind and not self._unheard():
            if self._errand:
                return self._run_errand(self._errand, pose, now)
            if self._steering:
                return self._keep_to_track(self._steering, pose, now)
        self.halt()
        self._progressed = now
        waiting = self._steering and self._steering.arrived and not self._errand
        return Outcome.ARRIVED if waiting else Outcome.UNDER_WAY

    def _keep_to_track(self, steering: Steering, pose: Pose, now: float) -> Outcome:
        if not steering.advance(pose):
            return self._give_up(OFF_THE_PATH)
        if steering.arrived:
            self._at_rest = True
            # It stops before it turns.
            self._send(Twist() if self._twist.speed else steering.face_on(self._soon(pose)), now)
            return Outcome.ARRIVED
        self._note_progress(steering.path.length - steering.driven, now)
        return self._drive(steering, pose, self._body.speed, now)

    def _run_errand(self, errand: _Errand, pose: Pose, now: float) -> Outcome:
        steering = self._steering
        may_look = now >= errand.stepped_aside + _SIDESTEP_PERIOD
        if (
            steering is None
            or not steering.advance(pose)
            or (errand.left is not None and (may_look or steering.arrived))
            or (may_look and self._peers.block(pose, steering.path, steering.driven))
        ):
            self._choose_way(errand, pose, now)
        steering = self._steering
        near = math.dist(pose[:2], errand.stop.position[:2]) <= _CLOSE_ENOUGH * errand.work_radius
        if steering is None:
            no_way = f"there is no way there for a robot of radius {self._body.radius:g} m"
            return self._arrive() if near else self._give_up(no_way)
        left = steering.end - steering.driven if errand.left is None else errand.left
        self._note_progress(left, now)
        blocked = errand.stepped_aside > self._progressed + _BLOCKED_AFTER
        if left <= self._settings.goal_tolerance or (near and blocked):
            return self._arrive()
        return self._drive(steering, pose, min(self._body.speed, self._peers.safe_speed(pose)), now)

    def _choose_way(self, errand: _Errand, pose: Pose, now: float) -> None:
        """Take the shortest way from here, or a step aside if another robot stands on that."""
        travel = self._announcements.travel
        # A robot that gets no further keeps to its step, or it would dither between two.
        held_up = errand.left is not None and now > self._progressed + _BLOCKED_AFTER
        step = self._steering if held_up else None
        way, errand.left = own_way(pose, errand.stop, travel), None
        if way and self._peers.block(pose, way, 0.0):
            errand.stepped_aside, errand.left = now, way.length
            if step and not step.arrived and not self._peers.block(pose, step.path, step.driven):
                return
            way = self._peers.sidestep(pose, way, travel) or way
        self._steering = Steering(way, 0.0, self._rules, self._body.radius) if way else None
        if self._steering:
            self._steering.end = self._steering.path.length

    def _drive(self, steering: Steering, pose: Pose, fastest: float, now: float) -> Outcome:
        if self._at_rest:
            self._at_rest, self._progressed = False, now
        if now - self._progressed > self._settings.stuck_timeout:
            return self._give_up(f"it made no progress for {self._settings.stuck_timeout:g} s")
        # After a pause it speeds up by one step's worth, and not by the whole pause's.
        elapsed = CONTROL_PERIOD if self._missed_a_poll(now) else now - self._commanded
        present, top_speed = self._twist.speed, self._body.speed
        fastest = min(fastest, present + self._rules.acceleration * elapsed)
        self._send(
            steering.twist(self._soon(pose), top_speed, present, fastest, CONTROL_PERIOD), now
        )
        return Outcome.UNDER_WAY

    def _soon(self, pose: Pose) -> Pose:
        """Return where the robot will be when the next command takes effect."""
        speed, turn_rate = self._twist
        return pose.then(Pose(speed * _LATENCY, 0.0, turn_rate * _LATENCY))

    def _missed_a_poll(self, now: float) -> bool:
        return now - self._commanded > 2.5 * CONTROL_PERIOD

    def _note_progress(self, left: float, now: float) -> None:
        if left < self._least_left - _PROGRESS:
            self._least_left, self._progressed = left, now

    def _send(self, twist: Twist, now: float) -> None:
        self._twist, self._commanded = twist, now
        self._command(*twist)

    def _arrive(self) -> Outcome:
        self.halt()
        return Outcome.ARRIVED

    def _give_up(self, reason: str) -> Outcome:
        self.halt()
        self.reason = reason
        return Outcome.GAVE_UP
