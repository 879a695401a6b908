"""What the agent needs of a robot: something that moves it, and something that does the work."""

from enum import Enum, auto
from typing import Generic, Protocol, TypeVar

from ..model.traffic.polyline import Polyline
from ..tracking.messages import Visit

Goal_contra = TypeVar("Goal_contra", contravariant=True)

OFF_THE_PATH = "it is too far from its track: it was pushed, or its position has jumped"


class Outcome(Enum):
    UNDER_WAY = auto()
    ARRIVED = auto()
    GAVE_UP = auto()
    STRAYED = auto()  # from its track, which is no fault of the task: it needs a new one


class PathFollower(Protocol):
    """Drives the released part of a track. Waiting at its end, the robot counts as arrived."""

    def follow(self, path: Polyline, start: float, now: float) -> None:
        """Take up a path at `start` metres, and drop any earlier trip.

        The robot is there, and may be moving. `release` is called before the next poll.
        """

    def release(self, end: float, now: float) -> None:
        """Drive on along that path, and stop at `end` metres. No call lowers it."""

    @property
    def driven(self) -> float:
        """The metres of that path that are behind the robot: `end`, once it has arrived."""


class Driver(PathFollower, Protocol):
    """Moves the robot. Times are seconds on the node's clock."""

    def go(self, stop: Visit, work_radius: float, expected: float, now: float) -> None:
        """Set out for a stop, which should take `expected` seconds, and drop any earlier one."""

    def halt(self) -> None:
        """Stop moving."""

    def poll(self, now: float) -> Outcome:
        """Do one step of the trip. It is called at a steady rate while there is one."""

    def fault(self, now: float) -> str:
        """Return why the robot cannot move at all, or nothing. It is called at a steady rate."""

    @property
    def reason(self) -> str:
        """Why the last trip was given up."""


class GoalState(Enum):
    SENT = auto()
    ACTIVE = auto()
    SUCCEEDED = auto()
    REJECTED = auto()
    FAILED = auto()  # aborted, or cancelled by another


class GoalClient(Protocol, Generic[Goal_contra]):
    """The client of an action, with one goal at a time."""

    @property
    def ready(self) -> bool:
        """Whether the server is there."""

    @property
    def state(self) -> GoalState | None:
        """Of the goal, if there is one."""

    @property
    def cancelling(self) -> bool:
        """Whether the server has yet to end a goal that was cancelled."""

    @property
    def failure(self) -> str:
        """What the server said of the last goal that failed."""

    def send(self, goal: Goal_contra) -> None:
        """Send a goal, and cancel any earlier one."""

    def cancel(self) -> None:
        """Cancel the goal, even if the server has yet to accept it."""


class PreemptingClient(GoalClient[Goal_contra], Protocol):
    def preempt(self, goal: Goal_contra) -> None:
        """Send a goal, and leave it to the server to end the earlier one."""


class WorkClient(GoalClient[Visit], Protocol):
    @property
    def task_done(self) -> bool:
        """Whether the goal's result says that the task is over."""
