"""What the planner gives out."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..tracking.dispatch import Dispatch
from ..tracking.log import Log
from ..tracking.messages import RouteOrder, TaskReport
from .proposal import TimedFront
from .release_sender import Releases


@dataclass(frozen=True)
class FrontNews:
    revision: int
    timed_front: TimedFront


@dataclass(frozen=True)
class Cancellation:
    """For whoever measures the tasks, so that they can stop."""

    reports: Sequence[TaskReport]


Output = FrontNews | Dispatch | RouteOrder | Releases | Cancellation | Log
