"""The speed and turn rate that keep a differential-drive robot on a path."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from ..model.traffic.polyline import Polyline
from ..model.traffic.rules import CORNER_CUT, TrafficRules
from .pose import Pose

_TURN_GAIN = 7.0  # per second; more would swing, with a tenth of a second from odometry to wheels
_JOIN_TIME = 0.4  # seconds of driving ahead, at which the robot aims to be back on its line
_LEAST_JOIN = 0.15  # metres, the same for a slow robot
_LEAST_RADIUS = 0.1  # metres; a smaller robot is steered no more finely than this one
_SWING = 0.01  # of the radius: how far out past its line a robot may swing by speeding up in a turn
_TURN_SHARE = 0.8  # of the turn rate that it counts on then; the rest makes up for errors
_CUT_SHARE = 0.75  # of the cut that the rules allow at a corner; the rest is for errors too
_ARRIVAL = 0.07  # of the radius: how far short of the end it may stop
_LONGEST_ARRIVAL = 0.02  # metres, the same for a large robot
_FACING = 0.02  # radians within which a waiting robot faces the way on


class Twist(NamedTuple):
    speed: float = 0.0  # metres per second
    turn_rate: float = 0.0  # radians per second


class _Bend(NamedTuple):
    start: float  # metres along the path at which the turn begins
    speed: float


class Steering:
    """Follows one straight piece at a time, so a path that doubles back cannot mislead it.

    It takes up the next piece a little before the corner, which it rounds on the arc that `rules`
    allow. Its owner raises `end`, the metres at which to stop.
    """

    def __init__(self, path: Polyline, start: float, rules: TrafficRules, radius: float) -> None:
        self.path, self._rules, self._radius = path, rules, max(radius, _LEAST_RADIUS)
        self.end = self.driven = start
        self._along = start  # where the robot is; unlike `driven`, it may fall back
        self._piece = max(0, min(bisect_right(path.distances, start), len(path.corners) - 1) - 1)
        self._angles = [angle for _, angle in path.turns()]  # at the end of each piece
        self._tolerance = min(_ARRIVAL * self._radius, _LONGEST_ARRIVAL)

    @property
    def arrived(self) -> bool:
        return self.driven >= self.end

    def advance(self, pose: Pose) -> bool:
        """Take in where the robot is, and return whether that is within its radius of the path."""
        ahead = self._along  # by the piece that it steers by, which is what it brakes by
        if self.path.length:
            ahead = self.path.distances[self._piece] + self._relative(pose, self._piece)[0]
            self._along = self._foot(pose, self._piece)
            if self._piece and self._along < self.path.distances[self._piece] + self._cut:
                # In the first half of a turn, the robot is still nearer to the piece before.
                feet = self._along, self._foot(pose, self._piece - 1)
                self._along = min(feet, key=lambda foot: self._gap(pose, foot))
        driven = max(self.driven, min(self._along, self.end))
        if self._gap(pose, driven) > self._radius:
            return False
        there = self.end - max(driven, min(ahead, driven + 2 * self._cut)) <= self._tolerance
        self.driven = max(driven, self.end) if there else driven
        return True

    def twist(
        self, pose: Pose, top_speed: float, present: float, fastest: float, period: float
    ) -> Twist:
        """Return what to do for `period` seconds, from the `present` speed to `fastest` at most."""
        self._take_up_pieces(pose, top_speed, present * period / 2)
        ahead, aside, heading = self._relative(pose, self._piece)
        along = self.path.distances[self._piece] + ahead
        # Between the speed that is comfortable and that which is just possible, it holds its own.
        easy = _TURN_SHARE * self._speed_to_turn(aside, heading, _SWING * self._radius)
        speed = min(fastest, max(easy, present), self._speed_to_turn(aside, heading, self._cut))
        for bend in [*self._bends(top_speed), _Bend(self.end - self._tolerance / 2, 0.0)]:
            speed = min(speed, self._speed_to_brake(bend.start - along, bend.speed, period))
        join = max(_LEAST_JOIN, _JOIN_TIME * speed)
        return Twist(speed, self._turn_by(-math.atan(aside / join) - heading))

    def face_on(self, pose: Pose) -> Twist:
        """Return the turn in place towards the path beyond `end`."""
        piece = bisect_right(self.path.distances, self.end + self._tolerance) - 1
        if piece >= len(self.path.corners) - 1:
            return Twist()
        _, _, heading = self._relative(pose, piece)
        return Twist(0.0, self._turn_by(-heading) if abs(heading) > _FACING else 0.0)

    def _take_up_pieces(self, pose: Pose, top_speed: float, early: float) -> None:
        """Move on to the next piece wherever the turn into it is due within `early` metres."""
        distances = self.path.distances
        while bend := next(self._bends(top_speed), None):
            along = distances[self._piece] + self._relative(pose, self._piece)[0]
            due = min(bend.start - early, distances[self._piece + 1] - self._tolerance)
            if along < due:
                return
            self._piece += 1

    def _bends(self, top_speed: float) -> Iterator[_Bend]:
        """Yield the released corners that are near enough to brake for."""
        rules, distances = self._rules, self.path.distances
        # A second's drive covers the turn itself, which begins before its corner.
        horizon = self._along + top_speed**2 / (2 * rules.acceleration) + top_speed + self._radius
        for piece in range(self._piece, len(self._angles)):
            corner, angle = distances[piece + 1], self._angles[piece]
            if corner >= min(self.end, horizon):
                return
            slope = math.tan(angle / 2)
            speed = rules.corner_speed(angle, top_speed, _CUT_SHARE * self._radius)
            lead = speed / rules.turn_rate * slope
            room = min(self.end - corner, (distances[piece + 2] - corner) / 2)
            if lead > room:
                lead, speed = room, speed * room / lead
            yield _Bend(corner - lead, speed)

    def _speed_to_brake(self, metres: float, final_speed: float, period: float) -> float:
        """Return the speed to hold for a period, and still be down to another within a distance."""
        braking = self._rules.acceleration
        step = braking * period / 2
        reachable = math.sqrt(step**2 + final_speed**2 + 2 * braking * max(metres, 0.0)) - step
        return max(final_speed, reachable)

    def _speed_to_turn(self, aside: float, heading: float, beyond: float) -> float:
        """Return the speed at which the tightest turn ends within `beyond` metres past the line."""
        to_line = abs(aside) if aside * heading < 0 else -abs(aside)
        room = max(to_line + beyond, _SWING * self._radius)  # one that is astray must still drive
        swing = 1 - math.cos(heading)  # metres sideways, for each metre of turning radius
        return self._rules.turn_rate * room / swing if swing else math.inf

    @property
    def _cut(self) -> float:
        return CORNER_CUT * self._radius

    def _turn_by(self, angle: float) -> float:
        most = self._rules.turn_rate
        return max(-most, min(most, _TURN_GAIN * angle))

    def _relative(self, pose: Pose, piece: int) -> Pose:
        """Return a pose as metres along a piece, metres to its left, and an angle from it."""
        (x0, y0), (x1, y1) = self.path.corners[piece : piece + 2]
        ahead, aside, heading = Pose(x0, y0, math.atan2(y1 - y0, x1 - x0)).inverse().then(pose)
        return Pose(ahead, aside, math.remainder(heading, math.tau))

    def _foot(self, pose: Pose, piece: int) -> float:
        """Return the metres along the path of a piece's nearest point."""
        start, end = self.path.distances[piece : piece + 2]
        return max(start, min(end, start + self._relative(pose, piece)[0]))

    def _gap(self, pose: Pose, along: float) -> float:
        return math.dist(pose[:2], self.path.point_at(along))
