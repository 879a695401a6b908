"""What robots on a floor keep to, and how long they take to turn and speed up."""

import math
from dataclasses import dataclass

from .. import checks

WORK_RADIUS = 1.5  # metres
PARKING_RADIUS = 6.0  # metres from its depot within which a parked robot is at home
GAP = 1 / 3  # of the radius: what tracks keep between two bodies, for errors in driving
CORNER_CUT = 0.1  # of the radius: how far inside a corner a robot may pass


@dataclass(frozen=True)
class TrafficRules:
    """The limits are those of the least agile robot."""

    work_radius: float = WORK_RADIUS  # metres from a task within which its crew stands
    turn_rate: float = 2.0  # radians per second
    acceleration: float = 1.5  # metres per second squared, and as much for braking

    def __post_init__(self) -> None:
        checks.set_fields(self, **{k: checks.positive(k, v) for k, v in vars(self).items()})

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
