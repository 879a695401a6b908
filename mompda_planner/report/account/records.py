"""What an account knows of each task and robot. Times are seconds from its start."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from ...model.zone import Zone

# What a robot can be doing. `out` is lost or failed, and `unknown` is while no planner ran.
ACTIVITIES = ("idle", "driving", "working", "queueing", "served", "out", "unknown")


class Sample(NamedTuple):
    time: float
    activity: str
    at: tuple[float, float] | None
    task: str = ""
    energy: float | None = None


class Trip(NamedTuple):
    time: float
    robot: str
    to: str
    why: str


class Line(NamedTuple):
    """An entry of the log."""

    time: float
    kind: str
    text: str


@dataclass
class TaskRecord:
    id: str
    at: tuple[float, float]
    announced: float  # negative if that was before the account begins
    promised: float | None = None  # when the first plan that had it said it would be done
    due: float | None = None
    begun: float | None = None
    ended: float | None = None
    status: str = "open"
    late: bool = False
    shortfall: str = ""  # why the last plan leaves it, or does it late
    crew: dict[str, None] = field(default_factory=dict)

    @property
    def wait(self) -> float | None:
        """The seconds from its announcement until it was done, if it was."""
        if self.status != "done" or self.ended is None:
            return None
        return self.ended - self.announced


@dataclass
class ZoneRecord:
    """One shape of a no-fly zone, and the time in which it was in force."""

    zone: Zone
    begun: float
    ended: float | None = None


@dataclass
class RobotRecord:
    id: str
    endurance: float | None = None
    samples: list[Sample] = field(default_factory=list)
    tasks: int = 0  # that it has worked on

    @property
    def least_battery(self) -> tuple[float, float] | None:
        """The lowest share of its endurance that it reported, and when."""
        levels = [(s.energy, s.time) for s in self.samples if s.energy is not None]
        if not (levels and self.endurance):
            return None
        energy, time = min(levels)
        return energy / self.endurance, time

    @property
    def metres(self) -> float:
        places = [sample.at for sample in self.samples if sample.at]
        return sum(math.dist(a, b) for a, b in pairwise(places))

    def seconds(self, end: float) -> dict[str, float]:
        """Return how long it spent on each activity."""
        spent = dict.fromkeys(ACTIVITIES, 0.0)
        for sample, following in pairwise([*self.samples, Sample(end, "", None)]):
            spent[sample.activity] += max(0.0, following.time - sample.time)
        return spent


@dataclass
class Account:
    start: float = 0.0  # on the planner's clock
    duration: float = 0.0
    is_whole: bool = True  # if not, what came earlier has been dropped to make room
    facts: dict[str, Any] = field(default_factory=dict)
    tasks: list[TaskRecord] = field(default_factory=list)
    robots: dict[str, RobotRecord] = field(default_factory=dict)
    zones: list[ZoneRecord] = field(default_factory=list)
    trips: list[Trip] = field(default_factory=list)
    log: list[Line] = field(default_factory=list)
