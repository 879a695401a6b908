"""The `cmd_vel` driver: follows a path on odometry, and steers round whatever is in the way."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..model.travel.base import Point
from ..tracking.messages import Visit
from .ports import Outcome
from .pose import Locator, Pose
from .surroundings import Surroundings

_HORIZON = 4.0  # metres of path that may be cut short
_LOOKAHEAD = 1.0  # metres within which the robot steers round things
_WAYPOINT_SPACING = 0.2
_TURN_GAIN = 3.0  # per second
_BRAKING_TIME = 0.6  # seconds; the other robot may be coming this way too
_DOCKING_TIME = 0.3  # seconds; a spot stays where it is
_HEADINGS = [math.radians(degrees) for degrees in range(-165, 181, 15)]
_CLOSE_ENOUGH = 0.9  # of the work radius, for a robot whose spot is blocked
_BLOCKED_AFTER = 0.7  # seconds
_GIVE_WAY_TIME = 2.0  # seconds for which a robot gives way, before it looks for a way round
_PROGRESS = 0.1  # metres


@dataclass(frozen=True)
class Limits:
    speed: float = 0.5  # m/s
    turn_rate: float = 2.0  # rad/s
    acceleration: float = 1.5  # m/s^2
    tolerance: float = 0.15  # metres from the spot
    odometry_timeout: float = 0.5  # seconds
    stuck_timeout: float = 30.0  # seconds without progress


class CmdVelDriver:
    """`command` takes a forward speed and a turn rate. `unheard` says why the robot is deaf."""

    def __init__(
        self,
        locator: Locator,
        surroundings: Surroundings,
        limits: Limits,
        command: Callable[[float, float], None],
        unheard: Callable[[], str] = str,
    ) -> None:
        self.limits, self._unheard = limits, unheard
        self._locator, self._surroundings, self._command = locator, surroundings, command
        self._stop: Visit | None = None
        self._waypoints: list[Point] = []  # still ahead; the last is the spot
        self._work_radius = self._speed = self._stepped = self._progressed = 0.0
        self._nearest = math.inf
        self._first_asked: float | None = None

    @property
    def reason(self) -> str:
        return f"it made no progress for {self.limits.stuck_timeout:g} s"

    def go(self, stop: Visit, work_radius: float, expected: float, now: float) -> None:
        self._stop, self._work_radius, self._waypoints = stop, work_radius, []
        self._nearest, self._progressed, self._stepped = math.inf, now, now

    def halt(self) -> None:
        self._speed = 0.0
        self._command(0.0, 0.0)

    def fault(self, now: float) -> str:
        self._first_asked = now if self._first_asked is None else self._first_asked
        if now - max(self._locator.heard, self._first_asked) <= 10 * self.limits.odometry_timeout:
            return self._unheard()
        return "there is no odometry"

    def poll(self, now: float) -> Outcome:
        pose, stop = self._locator.pose, self._stop
        elapsed, self._stepped = now - self._stepped, now
        blind = now - self._locator.heard > self.limits.odometry_timeout
        if pose is None or stop is None or blind or self._unheard():
            self.halt()
            self._progressed = now
            return Outcome.UNDER_WAY
        self._waypoints = self._waypoints or self._join_path(stop, pose)
        target = self._target(pose)
        left = _distance(pose, target) + (len(self._waypoints) - 1) * _WAYPOINT_SPACING
        if left < self._nearest - _PROGRESS:
            self._nearest, self._progressed = left, now
        within_reach = _distance(pose, stop.position) <= _CLOSE_ENOUGH * self._work_radius
        stalled = now - self._progressed
        if _distance(pose, self._waypoints[-1]) <= self.limits.tolerance or (
            within_reach and stalled > _BLOCKED_AFTER
        ):
            self.halt()
            return Outcome.ARRIVED
        if stalled > self.limits.stuck_timeout:
            self.halt()
            return Outcome.GAVE_UP
        self._steer(pose, target, left, elapsed, giving_way=stalled < _GIVE_WAY_TIME)
        if stalled > _GIVE_WAY_TIME and not self._surroundings.in_sight(pose, target):
            self._waypoints = []  # it has swerved behind a wall, and must find the path again
        return Outcome.UNDER_WAY

    def _join_path(self, stop: Visit, pose: Pose) -> list[Point]:
        """Return waypoints from the nearest in sight on: the robot has moved since the plan."""
        spot, in_sight = stop.spot or stop.position, self._surroundings.in_sight
        points: list[Point] = []
        for point in _along(stop.path):
            if _distance(point, stop.position) <= self._work_radius and in_sight(point, spot):
                break
            points.append(point)
        points.append(spot)
        by_distance = sorted(range(len(points)), key=lambda index: _distance(pose, points[index]))
        first = next((index for index in by_distance[:100] if in_sight(pose, points[index])), 0)
        return points[first:]

    def _target(self, pose: Pose) -> Point:
        """Drop the waypoints that are passed or can be cut out, and return the one to head for."""
        waypoints, around = self._waypoints, self._surroundings
        while len(waypoints) > 1 and (distance := _distance(pose, waypoints[0])) < _HORIZON:
            following = around.off_the_walls(waypoints[1]) if len(waypoints) > 2 else waypoints[1]
            if distance > self.limits.tolerance and not around.in_sight(pose, following):
                break
            waypoints[:2] = [following]
        return waypoints[0]

    def _steer(
        self, pose: Pose, target: Point, left: float, elapsed: float, *, giving_way: bool
    ) -> None:
        limits, around = self.limits, self._surroundings
        bearing, reach = _bearing(pose, target), min(_LOOKAHEAD, _distance(pose, target))

        def room(heading: float) -> float:
            return around.room_to_steer(pose, heading, reach, target, giving_way=giving_way)

        def cost(heading: float) -> float:
            swerve = math.remainder(heading - bearing, math.tau)
            blocked = 1 - room(heading) / reach
            # Robots that meet both keep right, and none dithers between two ways round.
            return (
                4 * blocked
                + abs(swerve)
                + 0.2 * (swerve > 0.01)
                + 0.3 * abs(math.remainder(heading - pose.yaw, math.tau))
            )

        clear = room(bearing) >= reach
        heading = bearing if clear else min((bearing + swerve for swerve in _HEADINGS), key=cost)
        error = math.remainder(heading - pose.yaw, math.tau)
        ahead = around.room_to_stop(pose, pose.yaw, limits.speed * _BRAKING_TIME, target)
        wanted = min(
            limits.speed * max(0.0, math.cos(error)) ** 2,
            ahead / _BRAKING_TIME,
            left / _DOCKING_TIME,
        )
        self._speed = min(wanted, self._speed + limits.acceleration * max(elapsed, 0.0))
        self._command(
            self._speed, max(-limits.turn_rate, min(limits.turn_rate, _TURN_GAIN * error))
        )


def _along(path: Sequence[Point]) -> Iterator[Point]:
    """Yield evenly spaced points of a path, without its end."""
    for start, end in pairwise(path):
        count = math.ceil(min(_distance(start, end) / _WAYPOINT_SPACING, 10_000))
        x, y = end[0] - start[0], end[1] - start[1]
        for index in range(count):
            yield start[0] + x * index / count, start[1] + y * index / count


def _distance(a: Point, b: Point) -> float:
    return math.hypot(b[0] - a[0], b[1] - a[1])


def _bearing(a: Point, b: Point) -> float:
    return math.atan2(b[1] - a[1], b[0] - a[0])
