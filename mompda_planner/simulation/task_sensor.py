"""Reporting true demands as a sensor would."""

import math
from collections.abc import Iterable
from dataclasses import replace

from ..model import checks
from ..model.task import Task
from ..replay.demand import Demand
from ..tracking.messages import TaskReport, TaskStatus

_REPEATS = 5  # of the report that a task is over


class TaskSensor:
    """Measures the open tasks at intervals, and says several times when one ends."""

    def __init__(self, period: float) -> None:
        self._period = period
        self._due = -math.inf
        self._closed: dict[str, TaskReport] = {}
        self._repeats: dict[str, int] = {}
        self._opened: dict[str, float] = {}  # deadlines count from these times

    def hurry(self) -> None:
        self._due = -math.inf

    def close(self, task: Task, status: TaskStatus, time: float) -> None:
        self._opened.pop(task.id, None)
        self._closed[task.id] = TaskReport(replace(task, demand=0.0), status, time)
        if len(self._closed) > 2 * checks.MAX_TASKS:
            self._forget(next(iter(self._closed)))
        self.remind(task.id)

    def open(self, task: str, now: float) -> None:
        self._forget(task)
        self._opened[task] = now

    def is_late(self, task: Task, now: float) -> bool:
        return task.deadline is not None and now > self._opened[task.id] + task.deadline + 1e-6

    def _forget(self, task: str) -> None:
        self._closed.pop(task, None)
        self._repeats.pop(task, None)

    def remind(self, task: str) -> bool:
        """Report again that a task is over, and return whether it is."""
        if task in self._closed and task not in self._repeats:
            self._repeats[task] = _REPEATS
            self.hurry()
        return task in self._closed

    def reports(self, open_tasks: Iterable[tuple[Task, Demand]], now: float) -> list[TaskReport]:
        if now < self._due:
            return []
        self._due = now + self._period
        reports = [self._closed[task] for task in self._repeats]
        self._repeats = {task: left - 1 for task, left in self._repeats.items() if left > 1}
        for task, demand in open_tasks:
            reports.append(
                TaskReport(task.later(now - self._opened[task.id], demand.at(now)), stamp=now)
            )
        return reports
