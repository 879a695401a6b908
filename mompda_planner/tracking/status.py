"""How a mission stands, as the planner tells its listeners."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from ..model.objective import Aim
from .clocks import MAX_AGE
from .findings import Level
from .messages import TaskReport
from .robot_orders import RobotOrder

STATUS_PERIOD = 1.0  # real seconds between the planner's tellings, unless it changes sooner
STATUS_TIMEOUT = 5.0  # real seconds without one, after which the planner is silent


class Mode(Enum):
    RUNNING = "running"
    PAUSED = "paused"
    ABORTED = "aborted"
    INACTIVE = "inactive"  # of the planner's node, whatever its mission's mode


class Alert(NamedTuple):
    level: Level
    text: str
    tasks: Sequence[str] = ()  # the ids that it is about
    robots: Sequence[str] = ()


class SimulationStatus(NamedTuple):
    """What the simulated fleet tells of itself."""

    time_scale: float
    dry_run: bool  # it only checks plans, and moves no robot


@dataclass(frozen=True)
class MissionStatus:
    mode: Mode
    activity: str = ""
    planning: bool = False  # a search for a new plan is due or under way
    policy: str = ""
    lost: Sequence[str] = ()
    flat: Sequence[str] = ()
    nearly_flat: Sequence[str] = ()
    overruled: Sequence[TaskReport] = ()  # ended by order, and still measured
    alerts: Sequence[Alert] = ()  # apart from the plan's shortfalls
    max_measurement_age: float = MAX_AGE
    aim: Aim = field(default_factory=Aim)
    orders: Sequence[RobotOrder] = ()  # those that stand
