"""The planner's recent decisions, and how its last mission went."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .dispatch import Dispatch

PLANS_KEPT = 100
_MOST_CHANGES = 50  # of one plan


class Replan(NamedTuple):
    """What the log keeps of a plan."""

    revision: int
    stamp: float
    reason: str
    robots_used: int
    makespan: float
    held: bool
    damage: float | None
    changes: Sequence[str]
    moves: Sequence[str] = ()

    @classmethod
    def of(cls, plan: Dispatch) -> "Replan":
        figures = plan.robots_used, plan.makespan, plan.held, plan.damage
        changes = tuple(plan.changes[:_MOST_CHANGES])
        return cls(plan.revision, plan.stamp, plan.reason, *figures, changes, plan.moves)


@dataclass(frozen=True)
class Summary:
    """A mission lasts from a task's announcement until no task is open. Times are seconds."""

    start: float
    duration: float = 0.0
    done: int = 0
    cancelled: int = 0
    mean_wait: float = 0.0  # from a task's announcement until it was done
    longest_wait: float = 0.0
    late: int = 0  # tasks that were done after their deadlines
    plans: int = 0
    robot_failures: int = 0


class Log(NamedTuple):
    plans: Sequence[Replan] = ()  # the oldest first
    summary: Summary | None = None  # of the last mission that has ended
