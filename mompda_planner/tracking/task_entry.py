"""What is remembered of one task."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ..model.task import OVERDUE, Task
from ..replay.demand import Demand
from .messages import TaskReport, TaskStatus

_MOST_SENDERS = 16  # remembered for one task


class LastReport(NamedTuple):
    """Enough of a sender's last report to know it again."""

    sent: int
    stamp: float | None  # by the sender's own clock
    demand: float


@dataclass
class History:
    """Who has said what of a task. It outlasts the task's end."""

    last: dict[str, LastReport] = field(default_factory=dict)  # by sender
    sensors: set[str] = field(default_factory=set)  # senders that have reported it again and again
    unstamped: Task | None = None  # the last announcement without a stamp, to know it again
    sent: int = 0  # of the last report without a stamp, unless it was a sensor's
    ended: float | None = None  # the last stamp of an ending, by its sender's clock

    def note(self, report: TaskReport) -> None:
        self.last.pop(report.sender, None)
        self.last[report.sender] = LastReport(report.sent, report.stamp, report.task.demand)
        if len(self.last) > _MOST_SENDERS:
            oldest = next(iter(self.last))
            del self.last[oldest]
            self.sensors.discard(oldest)
        if report.stamp is None and report.sender not in self.sensors:
            self.sent = report.sent
        if report.stamp is not None and report.status != TaskStatus.OPEN:
            self.ended = report.stamp


@dataclass
class Entry:
    """Its times are on our own clock."""

    task: Task  # as last announced
    status: TaskStatus
    stamp: float
    stamped: bool  # whether the stamp is the sender's, and so the same on every node
    demand: Demand
    history: History
    sender: str  # of the last report that was taken
    heard: float  # when that came
    opened: float
    first_revision: int = 0  # the planner's: of the first plan to have it since it was opened
    terms_ordered: bool = False  # the operator has had a say in its deadline, needs and max_crew
    # The rest is of a task that has ended.
    ordered_by: str = ""  # whose order that was, if it holds against sensors
    set_aside: tuple[TaskReport, float] | None = None  # the last report as open, and when it came
    last_revision: int = 0  # a listener's: the newest that it had heard at the end
    planned_anew: bool = False  # the planner has opened it since
    was_late: bool = False
    due: float | None = None  # the moment of the deadline that it had
    mentioned: float = 0.0  # when any report last named it

    def task_at(self, time: float) -> Task:
        return self.task.later(time - self.stamp, self.demand.at(time))

    def with_last_terms(self, report: TaskReport, time: float) -> Task:
        """Return a sensor's report of an ended task, with the terms that it leaves out."""
        old, new = self.task, report.task
        if not (self.due or old.needs or old.max_crew) and old.weight == new.weight:
            return new
        return replace(
            new,
            deadline=new.deadline or (self.due and max(self.due - time, OVERDUE)),
            needs=new.needs or old.needs,
            max_crew=new.max_crew or old.max_crew,
            weight=new.weight if report.has_weight else old.weight,
        )

    def shift_time(self, seconds: float) -> None:
        self.due = self.due and self.due + seconds
        self.stamp += seconds
        self.heard += seconds
        self.mentioned += seconds
        self.opened += seconds
        self.demand.as_of += seconds

    def to_record(self) -> dict[str, Any]:
        history = self.history
        return {
            "task": vars(self.task),
            "status": int(self.status),
            "stamp": self.stamp,
            "stamped": self.stamped,
            "level": self.demand.level,
            "as_of": self.demand.as_of,
            "unstamped": history.unstamped and vars(history.unstamped),
            "sent": history.sent,
            "last": history.last,
            "sensors": sorted(history.sensors),
            "ended": history.ended,
            "sender": self.sender,
            "heard": self.heard,
            "opened": self.opened,
            "first_revision": self.first_revision,
            "terms_ordered": self.terms_ordered,
            "ordered_by": self.ordered_by,
            "due": self.due,
        }

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Entry":
        """Return an entry. The keys from `last` on are optional."""
        task, stamp = Task(**record["task"]), float(record["stamp"])
        history = History(
            {sender: LastReport(*last) for sender, last in record.get("last", {}).items()},
            set(record.get("sensors", ())),
            record["unstamped"] and Task(**record["unstamped"]),
            record["sent"],
            record.get("ended"),
        )
        return cls(
            task,
            TaskStatus(record["status"]),
            stamp,
            record["stamped"],
            Demand(float(record["level"]), task.growth_rate, float(record["as_of"])),
            history,
            record.get("sender", ""),
            record.get("heard", stamp),
            record.get("opened", stamp),
            record.get("first_revision", 0),
            record.get("terms_ordered", False),
            record.get("ordered_by", ""),
            due=record.get("due"),
        )
