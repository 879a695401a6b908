"""The tasks as announced, and the best estimate of each one's demand now."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from ..model import checks
from ..model.task import Task
from ..replay.demand import Demand
from .messages import TaskReport, TaskStatus
from .store import Journal

# Closed tasks are remembered so that a late measurement cannot reopen them.
REMEMBERED = 5_000
_SURPRISE = 0.02  # of the demand, at which a measurement calls for a replan


class News(Enum):
    NONE = auto()  # stale or repeated
    AS_EXPECTED = auto()
    CHANGED = auto()


@dataclass
class Entry:
    task: Task  # as last announced
    status: TaskStatus
    stamp: float
    stamped: bool  # whether the stamp is the sender's
    demand: Demand
    unstamped: Task | None = None  # the last announcement without a stamp, to know it again
    sent: int = 0

    def task_at(self, time: float) -> Task:
        return self.task.later(time - self.stamp, self.demand.at(time))


class TaskTracker:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self.open: dict[str, Entry] = {}
        self.closed: dict[str, Entry] = {}

    def check_room(self, reports: Sequence[TaskReport]) -> None:
        """Refuse reports that would open more tasks than the limit."""
        change = sum(
            (report.status == TaskStatus.OPEN) - (report.task.id in self.open) for report in reports
        )
        checks.within_limit("open tasks", len(self.open) + change, checks.MAX_TASKS)

    def hear(self, report: TaskReport, now: float) -> News:
        """Take in an announcement, unless it is stale or a repeat."""
        task, name = report.task, report.task.id
        old = self.open.get(name) or self.closed.get(name)
        if old and _is_stale(report, old):
            return News.NONE
        was_open, is_open = name in self.open, report.status == TaskStatus.OPEN
        stamp = now if report.stamp is None else report.stamp
        demand = old.demand if old and was_open else Demand(0.0, 0.0, now)
        entry = Entry(task, report.status, stamp, report.stamp is not None, demand)
        if old:
            entry.unstamped, entry.sent = old.unstamped, old.sent
        if report.stamp is None:
            entry.sent = report.sent
        if not is_open:
            self._close(entry, old)
            return News.CHANGED if was_open else News.NONE
        if report.stamp is None:
            entry.unstamped = task
        expected = demand.at(now)
        demand.measure(task.demand, task.growth_rate, stamp)
        self.closed.pop(name, None)
        self.open[name] = entry
        self._save(entry)
        if not old or not was_open or _is_another_task(entry, old):
            return News.CHANGED
        # Reports of who is at work lag a little, so a second of the crew's work is no surprise.
        close = math.isclose(demand.at(now), expected, rel_tol=_SURPRISE, abs_tol=demand.ability)
        return News.AS_EXPECTED if close else News.CHANGED

    def tasks(self, time: float) -> list[Task]:
        """Return the open tasks, with their demands at a time."""
        return [entry.task_at(time) for entry in self.open.values()]

    def start_work(self, robot: str, ability: float, task: str, time: float) -> None:
        if entry := self.open.get(task):
            entry.demand.join(robot, ability, time)
            self._save(entry)

    def stop_work(self, robot: str, task: str, time: float) -> None:
        if entry := self.open.get(task):
            entry.demand.leave(robot, time)
            self._save(entry)

    def shift_time(self, before: float, now: float) -> None:
        """Move what was timed by a clock that has leapt from `before` to `now`."""
        for entry in (*self.open.values(), *self.closed.values()):
            if before > 0 or entry.stamp == 0:
                entry.stamp += now - before
                entry.demand.as_of += now - before
                self._save(entry)

    def cancel_all(self, now: float) -> list[TaskReport]:
        """Return the reports that would tell another tracker the same."""
        reports = []
        for entry in list(self.open.values()):
            cancelled = replace(entry, status=TaskStatus.CANCELLED, stamp=now)
            self._close(cancelled, entry)
            reports.append(TaskReport(cancelled.task, cancelled.status, cancelled.stamp))
        return reports

    def clear(self) -> None:
        for name in (*self.open, *self.closed):
            self._journal.put("task", name, None)
        self.open.clear()
        self.closed.clear()

    def restore(self, records: dict[str, Any]) -> None:
        for name, record in records.items():
            task, unstamped = Task(**record["task"]), record["unstamped"]
            demand = Demand(float(record["level"]), task.growth_rate, float(record["as_of"]))
            status = TaskStatus(record["status"])
            entry = Entry(
                task,
                status,
                float(record["stamp"]),
                record["stamped"],
                demand,
                unstamped and Task(**unstamped),
                record["sent"],
            )
            (self.open if status == TaskStatus.OPEN else self.closed)[name] = entry

    def _close(self, entry: Entry, old: Entry | None) -> None:
        name = entry.task.id
        if old:  # a report that a task is over need hold no more than its id
            entry.task, entry.stamp = old.task, max(entry.stamp, old.stamp)
        if entry.status == TaskStatus.CANCELLED:  # whoever cancelled it may announce it again
            entry.unstamped = None
        self.open.pop(name, None)
        self.closed[name] = entry
        self._save(entry)
        if len(self.closed) > REMEMBERED:
            oldest = next(iter(self.closed))
            del self.closed[oldest]
            self._journal.put("task", oldest, None)

    def _save(self, entry: Entry) -> None:
        record = {
            "task": vars(entry.task),
            "status": int(entry.status),
            "stamp": entry.stamp,
            "stamped": entry.stamped,
            "level": entry.demand.level,
            "as_of": entry.demand.as_of,
            "unstamped": entry.unstamped and vars(entry.unstamped),
            "sent": entry.sent,
        }
        self._journal.put("task", entry.task.id, record)


def _is_stale(report: TaskReport, old: Entry) -> bool:
    opening = report.status == TaskStatus.OPEN
    if report.stamp is None:
        if 0 < report.sent <= old.sent:
            return True
        return report.task == old.unstamped if opening else report.status == old.status
    if report.stamp != old.stamp:
        return report.stamp < old.stamp
    # A clock that stands still stamps everything alike. Of two such reports, an ending wins.
    return old.status != TaskStatus.OPEN or (opening and report.task == old.task)


def _is_another_task(new: Entry, old: Entry) -> bool:
    """Return whether more than the demand has changed."""
    time = max(new.stamp, old.stamp)
    a, b = new.task.later(time - new.stamp, 0), old.task.later(time - old.stamp, 0)
    same_deadline = math.isclose(a.deadline or math.inf, b.deadline or math.inf, abs_tol=1e-3)
    return not same_deadline or (a.position, a.growth_rate, a.needs) != (
        b.position,
        b.growth_rate,
        b.needs,
    )
