"""What a robot that has no task does meanwhile."""

from dataclasses import dataclass

from .station import Station
from .task import Task


@dataclass(frozen=True)
class Errand:
    """It is no part of a plan, and the robot can be called away from it at any moment."""

    reason: str
    goal: Station | Task | None = None
    seconds: float = 0.0  # at the goal
    parks: bool = True  # at its depot, in the end
