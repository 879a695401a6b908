"""The travel of a scenario that leaves its map to a map server."""

from dataclasses import dataclass

from .. import checks
from ..traffic.rules import USUAL_RULES, TrafficRules
from .base import StraightLines


@dataclass(frozen=True)
class AwaitedMap(StraightLines):
    """Straight lines, with the terms that hold once a live mission hears a map."""

    robot_radius: float
    rules: TrafficRules | None = USUAL_RULES

    def __post_init__(self) -> None:
        checks.set_fields(self, robot_radius=checks.amount("robot_radius", self.robot_radius))
