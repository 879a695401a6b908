"""What robots on a floor keep to, and how long they take to turn and speed up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from .. import checks

LEAST_RADIUS = 0.01  # metres; smaller robots are points
WORK_RADIUS = 1.5  # metres
PARKING_RADIUS = 6.0  # metres from its depot within which a parked robot is at home
GAP = 1 / 3  # of the radius: what tracks keep between two bodies, for errors in driving
CORNER_CUT = 0.1  # of the radius: how far inside a corner a robot may pass
PLACE_TOLERANCE = 0.25  # of the radius: how far from a track a robot may stand, and take it up


def separation(robot_radius: float) -> float:
    """Return the metres that tracks keep between two robots' centres."""
    return (2 + GAP) * robot_radius


@dataclass(frozen=True)
class TrafficRules:
    """The limits are those of the least agile robot."""

    work_radius: float = WORK_RADIUS  # metres from a task within which its crew stands
    turn_rate: float = 2.0  # radians per second
    acceleration: float = 1.5  # metres per second squared, and as much for braking

    def __post_init__(self) -> None:
        checks.set_fields(self, **{k: checks.positive(k, v) for k, v in vars(self).items()})

    def within(self, work_radius: float) -> "TrafficRules":
        """Return these rules for another work radius. With none, robots stand on their task."""
        return replace(self, work_radius=max(work_radius, 1e-6))

    def corner_speed(self, angle: float, speed: float, robot_radius: float) -> float:
        """Return the speed at which a robot can round a corner, and cut it no more than it may."""
        cosine = math.cos(angle / 2)
        if cosine >= 1:
            return speed
        turning_radius = CORNER_CUT * robot_radius * cosine / (1 - cosine)
        return min(speed, self.turn_rate * turning_radius)

    def corner_seconds(self, angle: float, speed: float, robot_radius: float) -> float:
        """Return what a corner adds to a drive at full speed: braking, turning and speeding up."""
        lost = speed - self.corner_speed(angle, speed, robot_radius)
        return lost / speed * (angle / self.turn_rate + lost / self.acceleration)

    def start_seconds(self, speed: float) -> float:
        """Return what starting from rest adds to a drive at full speed. Stopping adds as much."""
        return speed / (2 * self.acceleration)


USUAL_RULES = TrafficRules()


def common_rules(rules: Sequence[TrafficRules | None]) -> TrafficRules | None:
    """Return rules that robots of all kinds can keep to, or None if any have no traffic."""
    stated = [each for each in rules if each] or [USUAL_RULES]
    if None in rules:
        return None
    return TrafficRules(
        min(each.work_radius for each in stated),
        min(each.turn_rate for each in stated),
        min(each.acceleration for each in stated),
    )
