"""The `nav2` driver: a track goes to Nav2's controller, and any other trip to its navigator.

The navigator knows no zones, so while there are any, the controller gets every trip.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..model.traffic.polyline import Polyline
from ..model.travel.base import Point, StraightLines, Travel
from ..tracking.messages import Visit
from .body import Body
from .nav2_advice import Advice
from .nav2_blame import PROGRESS, Blame
from .nav2_errors import Cause, cause_of
from .nav2_paths import STOCK_TOLERANCE, leg_end, poses_along
from .nav2_server import Nav2Client, Nav2Server
from .own_way import own_way
from .ports import OFF_THE_PATH, GoalState, Outcome
from .pose import Locator, Pose
from .settings import AgentSettings

_SLOWEST = 4  # times the planned travel time, on top of goal_timeout
_PREEMPT_PERIOD = 0.5  # seconds between longer paths for a moving robot, at least
_NO_WAY_TO_GO = 0.03  # metres, for which no goal is sent
_NEAR_ENOUGH = 0.5  # of the radius: from its goal, for a robot that Nav2 cannot bring nearer


@dataclass
class _Trip:
    """Along a track. Distances are metres of `path`."""

    path: Polyline
    driven: float
    end: float
    progress: float  # `driven`, when it had last made progress
    progressed: float  # the time of that
    goal_end: float | None = None  # of the last goal that was sent for this path
    set_out_from: float = math.inf  # `driven`, at the last goal that took over from none


class Nav2Driver:
    """A goal that is not taken counts against the robot. For one that fails, `Blame` decides.

    Nav2 rejects goals only while it is inactive. The planner then takes the robot's route away, so
    the driver keeps asking with a goal where the robot stands, and cancels it once it is taken.

    On a track, `driven` is measured from the robot's pose: FollowPath's feedback has none, and on
    Jazzy its distance mixes two frames. Nav2 stops short by its goal tolerance and will go no
    nearer, so a goal that succeeds counts as driven to its end, or others would wait for ever.
    """

    def __init__(
        self,
        settings: AgentSettings,
        body: Body,
        locator: Locator,
        navigate_to_pose: Nav2Client[Visit],
        follow_path: Nav2Client[Sequence[Pose]],
        warn: Callable[[str], object] = lambda _: None,
        is_free: Callable[[Point], bool] = lambda _: True,
        travel: Callable[[], Travel] = StraightLines,
    ) -> None:
        self._blame, self._is_free, self._travel = Blame(settings), is_free, travel
        self._checked_at: Pose | None = None  # where the robot was taken to be, for the last check
        self._advice = Advice(body, warn)
        self._settings, self._body, self._locator = settings, body, locator
        self._navigator = Nav2Server(navigate_to_pose, "navigate_to_pose", "bt_navigator", settings)
        self._controller = Nav2Server(follow_path, "follow_path", "controller_server", settings)
        self._needed: list[Nav2Server[Visit] | Nav2Server[Sequence[Pose]]] = [
            self._navigator,  # until the first trip shows which, either will do
            self._controller,
        ]
        self._stop: Visit | None = None
        self._trip: _Trip | None = None
        self._halted = True
        self._allowed = 0.0  # seconds for the trip to `_stop`
        self._absent_since: float | None = None

    @property
    def reason(self) -> str:
        return self._blame.reason

    @property
    def driven(self) -> float:
        return self._trip.driven if self._trip else 0.0

    def go(self, stop: Visit, work_radius: float, expected: float, now: float) -> None:
        self.halt()
        self._stop, self._trip, self._needed = stop, None, [self._navigator]
        self._halted, self._navigator.next_try = False, now
        self._allowed = self._settings.goal_timeout + _SLOWEST * expected

    def follow(self, path: Polyline, start: float, now: float) -> None:
        # A goal on the earlier path runs until the next poll preempts it, so the robot rolls on.
        self._navigator.client.cancel()
        progressed = now
        if self._trip and not self._halted:  # a replan is no progress, and forgives no failure
            progressed = self._trip.progressed
        else:
            self._controller.next_try = now
            self._blame.forgive()
        self._stop, self._trip = None, _Trip(path, start, start, start, progressed)
        self._halted, self._needed = False, [self._controller]

    def release(self, end: float, now: float) -> None:
        if self._trip:
            self._trip.end = max(self._trip.end, end)

    def halt(self) -> None:
        self._navigator.client.cancel()
        self._controller.client.cancel()
        self._stop, self._halted = None, True
        self._blame.forgive()

    def fault(self, now: float) -> str:
        server = self._needed[0]
        if any(each.client.ready for each in self._needed):
            self._absent_since = None
        elif self._absent_since is None:
            self._absent_since = now
        elif now - self._absent_since > self._settings.server_timeout:
            return f"there is no {server.action} server"
        if self._locator.pose is None and (self._trip or self._is_among_zones):
            return "it needs its position to follow a track: publish odom or amcl_pose, or tf"
        self._blame.hear_position(self._locator.position)
        if self._blame.wants_check(now):
            self._check(now)
        elif server.refusal and (self._halted or (self._trip and self.driven >= self._trip.end)):
            self._probe(now)
        return server.refusal or self._blame.fault

    def poll(self, now: float) -> Outcome:
        outcome = Outcome.UNDER_WAY if self._blame.stops_trip else self._drive(now)
        return Outcome.GAVE_UP if self._blame.on_task else outcome

    @property
    def _is_among_zones(self) -> bool:
        return bool(self._travel().zones)

    def _drive(self, now: float) -> Outcome:
        if self._stop and self._is_among_zones:
            return self._take_own_way(self._stop, now)
        if self._stop:
            return self._navigate(self._stop, now)
        if self._trip and (pose := self._locator.pose):
            return self._keep_to_track(self._trip, pose, now)
        return Outcome.UNDER_WAY

    def _take_own_way(self, stop: Visit, now: float) -> Outcome:
        if self._locator.position is None:
            return Outcome.UNDER_WAY
        way = own_way(self._locator.position, stop, self._travel())
        if way is None:
            self.halt()
            self._blame.reason = "there is no way there"
            return Outcome.GAVE_UP
        self.follow(way, 0.0, now)
        self.release(way.length, now)
        return Outcome.UNDER_WAY

    def _probe(self, now: float) -> None:
        pose = self._locator.pose
        if self._trip:
            self._controller.probe(pose and [pose, pose], now)
        else:
            self._navigator.probe(pose and _staying(pose), now)

    def _check(self, now: float) -> None:
        pose, before, client = self._locator.pose, self._checked_at, self._needed[0].client
        if pose and (before is None or math.dist(pose[:2], before[:2]) > STOCK_TOLERANCE):
            client.cancel()  # the robot was elsewhere, and must not drive to where it was thought
        if client.state is None:
            self._checked_at = pose
        if self._trip:
            failure = self._controller.check(pose and [pose, pose], now)
        else:
            failure = self._navigator.check(pose and _staying(pose), now)
        if failure is not None:
            self._blame.hear_check(failure, now)

    def _fail(self, late: str, now: float) -> None:
        """Count the goal as failed. If Nav2 has not ended it, that is for being `late`."""
        server, position = self._needed[0], self._locator.position
        reason, cause = late, Cause.BLOCKED
        if server.client.state == GoalState.FAILED:
            reason, cause = server.client.failure, cause_of(server.client.error_code)
        # NavFn does not tell a start that is occupied from a goal that is.
        if cause == Cause.NO_WAY and position and not self._is_free(position):
            cause = Cause.WALLED_IN
        self._blame.hear_failure(reason, cause, now)
        server.retry_later(now)

    def _navigate(self, stop: Visit, now: float) -> Outcome:
        server, client = self._navigator, self._navigator.client
        if server.has_taken(now):
            if position := self._locator.position:
                self._advice.hear_own_way(on_free_floor=self._is_free(position))
            if client.state == GoalState.SUCCEEDED:
                return Outcome.ARRIVED
            if client.state == GoalState.FAILED or now - server.sent > self._allowed:
                self._fail(f"Nav2 did not arrive within {self._allowed:.0f} s", now)
        elif client.state is None:
            server.offer(stop, now, held=self._controller.client.cancelling)
            self._blame.hear_goal(now)
        return Outcome.UNDER_WAY

    def _keep_to_track(self, trip: _Trip, pose: Pose, now: float) -> Outcome:
        server = self._controller
        taken = server.has_taken(now) and trip.goal_end is not None
        done = taken and self._has_arrived(trip, pose)
        if not self._measure(trip, pose, done=done):
            self.halt()
            self._blame.reason = OFF_THE_PATH
            return Outcome.GAVE_UP
        if trip.driven >= trip.progress + PROGRESS:
            trip.progress, trip.progressed = trip.driven, now
            self._blame.forgive()
        if taken:
            self._judge_goal(trip, pose, now, done=done)
        if self._blame.stops_trip:
            return Outcome.UNDER_WAY
        self._send_leg(trip, pose, now)
        return Outcome.ARRIVED if trip.driven >= trip.end else Outcome.UNDER_WAY

    def _has_arrived(self, trip: _Trip, pose: Pose) -> bool:
        """Under a tight goal tolerance, MPPI may stall just beside its goal, and fail."""
        client = self._controller.client
        if client.state == GoalState.FAILED and cause_of(client.error_code) == Cause.BLOCKED:
            left = math.dist(pose[:2], trip.path.point_at(trip.goal_end or 0.0))
            return left <= _NEAR_ENOUGH * self._body.track_radius
        return client.state == GoalState.SUCCEEDED

    def _measure(self, trip: _Trip, pose: Pose, *, done: bool) -> bool:
        """Bring `driven` up to date, and return whether the robot is still on its path."""
        reach = max(trip.driven, trip.goal_end or 0.0)
        astray = self._body.track_radius + STOCK_TOLERANCE
        along = trip.path.locate(pose, reach if done else trip.driven, reach, astray)
        if along is not None:
            # Near the goal that the robot set out from, it may only have stopped short.
            if along > trip.set_out_from + 2 * STOCK_TOLERANCE and not done:
                beside = math.dist(pose[:2], trip.path.point_at(along))
                self._advice.hear_distance_from_track(beside)
            # The robot has arrived only once Nav2 has stopped it.
            trip.driven = reach if done else max(trip.driven, min(along, reach - _NO_WAY_TO_GO))
        return along is not None

    def _judge_goal(self, trip: _Trip, pose: Pose, now: float, *, done: bool) -> None:
        server, timeout = self._controller, self._settings.goal_timeout
        state = server.client.state
        if done:
            server.client.cancel()
            server.next_try = now
            self._blame.forgive()
            if state == GoalState.SUCCEEDED:
                short = math.dist(pose[:2], trip.path.point_at(trip.driven))
                self._advice.hear_stopping_error(short)
        elif state == GoalState.FAILED or now - trip.progressed > timeout:
            trip.progressed = now
            self._fail(f"Nav2 made no progress for {timeout:g} s", now)

    def _send_leg(self, trip: _Trip, pose: Pose, now: float) -> None:
        """Give Nav2 the next stretch, or a longer one in place of that which it is driving."""
        server, state = self._controller, self._controller.client.state
        has_goal = state is not None and trip.goal_end is not None
        if has_goal and (state != GoalState.ACTIVE or now < server.sent + _PREEMPT_PERIOD):
            return
        end = trip.end if trip.driven >= trip.end else leg_end(trip.path, trip.driven, trip.end)
        if has_goal and end <= (trip.goal_end or 0.0):
            return
        if not has_goal and end - trip.driven < _NO_WAY_TO_GO / 2:
            trip.driven = max(trip.driven, end)
            if not server.refusal:  # the goal is then the one that asks whether that is over
                server.client.cancel()
            return
        poses = poses_along(trip.path.part(trip.driven, end), pose)
        if state in (GoalState.SENT, GoalState.ACTIVE):
            server.preempt(poses, now)
        else:
            server.client.cancel()
            server.offer(poses, now, held=self._navigator.client.cancelling)
            self._blame.hear_goal(now)
            trip.progressed = now
        if server.client.state is not None:
            trip.goal_end = end
            trip.set_out_from = trip.set_out_from if has_goal else trip.driven


def _staying(pose: Pose) -> Visit:
    """Return a stop that a robot has reached already. It faces a stop's position from its spot."""
    return Visit("", pose.then(Pose(1.0, 0.0))[:2], spot=pose[:2])
