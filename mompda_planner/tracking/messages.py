"""What the planner and the robots tell each other, without ROS. Times are on the mission clock."""

import math
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum

from ..model.depot import Depot, RobotState
from ..model.errors import quoted
from ..model.station import Station
from ..model.task import Task
from ..model.traffic.rules import USUAL_RULES, TrafficRules
from ..model.traffic.track import Track
from ..model.travel.base import Point
from ..model.zone import Zone
from .clocks import TOLERANCE, is_overtaken

OPERATOR = "the operator"
WAY_OUT = "the edge of the zone"  # the id of the stop for which a robot leaves a no-fly zone


class TaskStatus(IntEnum):
    OPEN = 0
    DONE = 1
    CANCELLED = 2


class VisitKind(IntEnum):
    TASK = 0
    STATION = 1
    DEPOT = 2


class Tracking(IntEnum):
    """What a robot does about tracks."""

    NONE = 0  # it drives as it sees fit
    ON_TRACK = 1
    OFF_TRACK = 2  # it stands, until a new revision gives it a track from where it is


@dataclass(frozen=True)
class TaskReport:
    task: Task
    status: TaskStatus = TaskStatus.OPEN
    stamp: float | None = None  # when the demand was measured; None means when it is heard
    sent: int = 0  # by the sender's own clock, if known; it orders reports that have no stamp
    source: str = ""
    by_operator: bool = False
    replayed: bool = False  # it was latched, and sent well before it was heard
    has_weight: bool = True  # if not, the task keeps the weight that it has

    @property
    def sender(self) -> str:
        """Who sent it, in words. Of those with no name, only stamps tell some from the others."""
        if self.source:
            return f"the sender {quoted(self.source)}"
        if self.by_operator:
            return OPERATOR
        return "a sender with no source" + (" and no stamp" if self.stamp is None else "")


@dataclass(frozen=True)
class DepotReport:
    depot: Depot
    withdrawn: bool = False
    robot_radius: float = 0.0
    stamp: float | None = None
    sent: int = 0
    replayed: bool = False
    traffic: TrafficRules | None = USUAL_RULES  # None if its robots pass through each other


@dataclass(frozen=True)
class StationReport:
    station: Station
    withdrawn: bool = False
    stamp: float | None = None
    sent: int = 0
    replayed: bool = False


@dataclass(frozen=True)
class ZoneReport:
    id: str
    zone: Zone | None  # None for one that is lifted by its id alone
    lifted: bool = False
    by_operator: bool = False
    sent: int = 0  # nanoseconds, by the clock of its first sender; 0 means after all that is known
    replayed: bool = False  # it was latched or passed on, and so may have any age

    @property
    def in_force(self) -> Zone | None:
        return None if self.lifted else self.zone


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
    payload: float | None = None  # None if it does not know, or has no limit
    energy: float | None = None
    visits_done: int = 0  # of the route in use
    queueing: bool = False  # for a bay at the station `task`
    ticket: int = 0  # its number in that queue, until it has been served
    energy_margin: float = 0.0  # times the energy for its way to a charger that it keeps
    tracking: Tracking = Tracking.NONE
    driven: float = 0.0  # metres along its track or, if it is off that, the last that it drove
    standby: bool = False  # that of the visit in hand

    @property
    def leaves_zone(self) -> bool:
        """Whether it is on its own way out of a no-fly zone."""
        return self.task == WAY_OUT


@dataclass(frozen=True)
class Visit:
    """One visit of a route, with what a robot needs to drive it."""

    task: str  # or the id of a station or depot
    position: Point
    arrival: float = 0.0  # seconds from the order's stamp
    completion: float = 0.0
    spot: Point | None = None  # where this robot should stand
    path: Sequence[Point] = ()  # empty for a straight line
    kind: VisitKind = VisitKind.TASK
    departure: float = 0.0  # at a task, zero means when it is done
    first_revision: int = 0  # of the first plan to have the task since it was last opened
    along: float = 0.0  # metres along the route's track, if it has one
    standby: bool = False  # it only fills the time, and the robot may be called away at any moment

    @property
    def is_work(self) -> bool:
        """Whether it is at a task, and the plan counts on it."""
        return self.kind == VisitKind.TASK and not self.standby

    @property
    def stay(self) -> float:
        """The seconds to work at most."""
        leaves = self.kind == VisitKind.TASK and self.departure > 0
        return self.departure - self.arrival if leaves else math.inf

    @property
    def leaving(self) -> float:
        return self.departure or max(self.arrival, self.completion)

    def is_wanted(self, open_tasks: Container[str]) -> bool:
        return self.kind != VisitKind.TASK or self.task in open_tasks


@dataclass(frozen=True)
class RouteOrder:
    robot: str
    revision: int
    stops: Sequence[Visit] = ()
    stamp: float = 0.0
    depot: str = ""
    work_radius: float = 0.0
    reserve: float = 0.0
    robot_radius: float = 0.0
    track: Track | None = None  # on a floor with traffic
    held: bool = False  # the operator has stopped the robot, so it stays even in a zone


@dataclass(frozen=True)
class Release:
    """The stretch of its track that a robot has to itself, in metres along it."""

    robot: str
    revision: int
    start: float  # how far it was last heard to have come
    end: float
    waits_for: str = ""  # the robot that must pass before it gets more, if any


def first_revisions(visits: Iterable[Visit]) -> dict[str, int]:
    return {visit.task: visit.first_revision for visit in visits if visit.kind == VisitKind.TASK}


def is_stale(report: DepotReport | StationReport, old: DepotReport | StationReport) -> bool:
    """Return whether a report was overtaken. A fresh one that seems far older has another clock."""
    longest_delay = math.inf if report.replayed else TOLERANCE
    if report.stamp is not None and old.stamp is not None and report.stamp != old.stamp:
        return is_overtaken(report.stamp, old.stamp, longest_delay)
    return report.sent > 0 and 0 <= old.sent - report.sent <= longest_delay * 1e9
