"""What the planner and the robots tell each other, without ROS. Times are on the mission clock."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from .depot import Depot
from .task import Task
from .travel import Point


class TaskStatus(IntEnum):
    OPEN = 0
    DONE = 1
    CANCELLED = 2


class RobotState(IntEnum):
    IDLE = 0
    MOVING = 1
    WORKING = 2
    FAILED = 3


@dataclass(frozen=True)
class TaskReport:
    task: Task
    status: TaskStatus = TaskStatus.OPEN
    stamp: float | None = None  # when the demand was measured; None means when it is heard
    sent: int = 0  # by the sender's own clock, if known; it orders reports that have no stamp


@dataclass(frozen=True)
class DepotReport:
    depot: Depot
    withdrawn: bool = False
    robot_radius: float = 0.0
    stamp: float | None = None
    sent: int = 0


@dataclass(frozen=True)
class RobotReport:
    robot: str
    position: Point | None  # None if the robot does not know it
    state: RobotState = RobotState.IDLE
    task: str = ""
    revision: int = 0  # of the route in use
    stamp: float | None = None
    unreachable: frozenset[str] = frozenset()  # tasks that it has given up on
    detail: str = ""


@dataclass(frozen=True)
class Stop:
    """One visit of a route, with what a robot needs to drive it."""

    task: str
    position: Point
    arrival: float = 0.0  # seconds from the order's stamp
    completion: float = 0.0
    spot: Point | None = None  # where this robot should stand
    path: Sequence[Point] = ()  # empty for a straight line


@dataclass(frozen=True)
class RouteOrder:
    robot: str
    revision: int
    stops: Sequence[Stop] = ()
    stamp: float = 0.0
    depot: str = ""
    work_radius: float = 0.0
