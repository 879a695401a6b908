"""The tasks as announced, and the best estimate of each one's demand now."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import Enum, auto

from ..model import checks
from ..model.task import Task
from ..replay.demand import Demand
from . import precedence
from .clocks import SenderClocks
from .messages import TaskReport, TaskStatus
from .store import Journal, Records
from .task_entry import Entry, History

# Closed tasks are remembered so that a late measurement cannot reopen them.
REMEMBERED = 5_000
_REMEMBERED_FOR = 12 * 3600.0  # seconds in which no report has named one
_MOST_SENDERS = 1_000  # of tasks that have been forgotten
_SURPRISE = 0.02  # of the demand, at which a measurement calls for a replan


class News(Enum):
    NONE = auto()  # stale, repeated or overruled
    AS_EXPECTED = auto()
    CHANGED = auto()


class TaskTracker:
    def __init__(self, journal: Journal, clocks: SenderClocks) -> None:
        self._journal, self._clocks = journal, clocks
        self.open: dict[str, Entry] = {}
        self.closed: dict[str, Entry] = {}
        self._ended_before_reset: dict[str, float] = {}  # stamps, to know those endings again
        self._sent_and_forgotten: dict[str, int] = {}  # by sender; a restart hears it replayed
        self._revision = 0  # the newest that a listener has heard

    def check_room(self, reports: Sequence[TaskReport]) -> None:
        """Refuse reports that would open more tasks than the limit."""
        change = sum(
            (report.status == TaskStatus.OPEN) - (report.task.id in self.open) for report in reports
        )
        checks.within_limit("open tasks", len(self.open) + change, checks.MAX_TASKS)

    def hear(self, report: TaskReport, now: float) -> News:
        """Take in a report, unless it is stale, a repeat, or overruled by the operator."""
        if report.replayed and report.sent <= self._sent_and_forgotten.get(report.sender, -1):
            return News.NONE
        old = self.open.get(report.task.id) or self.closed.get(report.task.id)
        if old and old.status != TaskStatus.OPEN:
            old.mentioned = now
            self.closed[report.task.id] = self.closed.pop(report.task.id)
        if old and precedence.is_superseded(report, old, self._clocks.tolerance):
            return News.NONE
        if old is None and self._ended_again(report):
            return News.NONE
        stamp = precedence.time_of(report, old, self._clocks, now)
        if old and precedence.is_stale(report, stamp, old, self._clocks.tolerance, now):
            return News.NONE
        if report.status != TaskStatus.OPEN:
            return self._hear_ending(report, old, stamp, now)
        if old is None:
            return self._open(report, old, stamp, now)
        is_open = old.status == TaskStatus.OPEN
        if is_open and report.sender in old.history.last and not report.by_operator:
            old.history.sensors.add(report.sender)
        unwanted = precedence.is_repeat(report, old) or precedence.is_overruled(report, old)
        if old.planned_anew or not unwanted:
            return self._open(report, old, stamp, now)
        old.history.note(report)
        if not is_open:
            old.set_aside = report, now
        return News.NONE

    def hear_revision(self, revision: int, first_revisions: Mapping[str, int]) -> list[TaskReport]:
        """Let a listener learn from a plan which ended tasks the planner has opened again.

        It may have been reset or restarted. Return the reports of them that were set aside.
        """
        self._revision = max(self._revision, revision)
        reports = []
        for name in first_revisions.keys() & self.closed.keys():
            entry = self.closed[name]
            if first_revisions[name] > entry.last_revision and not entry.planned_anew:
                entry.planned_anew = True
                if entry.set_aside:
                    entry.history.last.pop(entry.set_aside[0].sender, None)
                    reports.append(entry.set_aside[0])
        return reports

    def is_over(self, task: str) -> bool:
        return task in self.closed and not self.closed[task].planned_anew

    def tasks(self, time: float) -> list[Task]:
        """Return the open tasks, with their demands at a time."""
        return [entry.task_at(time) for entry in self.open.values()]

    def overruled(self, now: float) -> list[TaskReport]:
        """Return the tasks that were ended by order and are still measured, as last measured."""
        return [
            TaskReport(entry.with_last_terms(*entry.set_aside), entry.status)
            for entry in self.closed.values()
            if entry.ordered_by
            and entry.set_aside
            and not self._clocks.is_too_old(entry.set_aside[1], now)
        ]

    def first_revision(self, task: str, revision: int) -> int:
        """Return the first revision to have an open task, which is this one if none has had it."""
        entry = self.open[task]
        if not entry.first_revision:
            entry.first_revision = revision
            self._save(entry)
        return entry.first_revision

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
        self._clocks.forget()
        for entry in (*self.open.values(), *self.closed.values()):
            if before > 0 or entry.stamp == 0:
                entry.shift_time(now - before)
                self._save(entry)
            elif entry.opened == 0:  # it came with a stamp, before the clock did
                entry.opened = min(entry.stamp, now)
                self._save(entry)

    def cancel_all(self, now: float) -> list[TaskReport]:
        """Return the operator's reports that would tell another tracker the same."""
        reports = [
            TaskReport(entry.task, TaskStatus.CANCELLED, now, by_operator=True)
            for entry in self.open.values()
        ]
        for report in reports:
            self.hear(report, now)
        return reports

    def clear(self) -> None:
        ended = self._ended_before_reset
        for name, entry in (*self.open.items(), *self.closed.items()):
            self._journal.put("task", name, None)
            if entry.history.ended is not None:
                ended[name] = entry.history.ended
            self._note_forgotten(entry)
        self._ended_before_reset = dict(list(ended.items())[-REMEMBERED:])
        self._journal.put("reset", "ended", self._ended_before_reset)
        self._journal.put("reset", "sent", self._sent_and_forgotten)
        self.open.clear()
        self.closed.clear()

    def restore(self, records: Records, now: float) -> None:
        self._sent_and_forgotten = records.get("reset", {}).get("sent", {})
        self._ended_before_reset = records.get("reset", {}).get("ended", {})
        for name, record in records.get("task", {}).items():
            entry = Entry.from_record(record)
            entry.mentioned = max(now, entry.heard)
            (self.open if entry.status == TaskStatus.OPEN else self.closed)[name] = entry

    def _ended_again(self, report: TaskReport) -> bool:
        """Return whether a report repeats an ending from before a reset."""
        if report.status == TaskStatus.OPEN or report.by_operator or report.stamp is None:
            return False
        return report.stamp == self._ended_before_reset.get(report.task.id)

    def _open(self, report: TaskReport, old: Entry | None, stamp: float, now: float) -> News:
        task, entry = report.task, _entry_of(report, old, stamp, now)
        was_open = old is not None and old.status == TaskStatus.OPEN
        if old is None:
            ended = self._ended_before_reset.pop(task.id, None)
            # A measurement from before that ending was only late, so the ending still applies.
            if ended is not None and (report.stamp is None or report.stamp >= ended):
                entry.history.ended = ended
        else:
            entry.task = precedence.with_known_weight(report, old)
        if old and was_open:
            entry.demand, entry.opened = old.demand, old.opened
            entry.first_revision, entry.terms_ordered = old.first_revision, old.terms_ordered
            entry.task = precedence.with_ordered_terms(report, stamp, old)
        entry.terms_ordered |= report.by_operator
        if report.stamp is None and not report.by_operator:
            entry.history.unstamped = task
        demand = entry.demand
        expected = demand.at(now)
        demand.measure(task.demand, task.growth_rate, stamp)
        self.closed.pop(task.id, None)
        self.open[task.id] = entry
        self._save(entry)
        if not old or not was_open or _is_another_task(entry, old):
            return News.CHANGED
        # Reports of who is at work lag a little, so a second of the crew's work is no surprise.
        close = math.isclose(demand.at(now), expected, rel_tol=_SURPRISE, abs_tol=demand.ability)
        return News.AS_EXPECTED if close else News.CHANGED

    def _hear_ending(self, report: TaskReport, old: Entry | None, stamp: float, now: float) -> News:
        name, entry = report.task.id, _entry_of(report, old, stamp, now)
        was_open = name in self.open
        entry.ordered_by, entry.last_revision = precedence.ordered_by(report), self._revision
        if old:  # a report that a task is over need hold no more than its id
            entry.task, entry.opened, entry.due = old.task, old.opened, old.due
            entry.stamp = max(stamp, old.stamp)
        if old and was_open and report.stamp is not None and stamp < min(old.opened, old.heard):
            entry.stamp = now  # it cannot have ended before it began
            self._clocks.note(report.sender, report.stamp, now)
        if old and old.ordered_by and not (report.by_operator or old.planned_anew):
            entry.ordered_by, entry.status = old.ordered_by, old.status  # the order stands
        if old and old.set_aside and old.set_aside[0].sender != report.sender:
            entry.set_aside = old.set_aside
        if entry.status == TaskStatus.CANCELLED:  # whoever cancelled it may announce it again
            entry.history.unstamped = None
        if old and was_open and old.task.deadline:
            entry.due = old.stamp + old.task.deadline
            entry.was_late = entry.stamp > entry.due
        self.open.pop(name, None)
        self.closed[name], entry.mentioned = entry, now
        self._save(entry)
        self._forget_oldest(now)
        return News.CHANGED if was_open else News.NONE

    def _forget_oldest(self, now: float) -> None:
        """A restart hears latched announcements again, which must not reopen what is forgotten."""
        since = now - max(_REMEMBERED_FOR, self._clocks.max_age)
        while self.closed:
            name, entry = next(iter(self.closed.items()))
            if len(self.closed) <= REMEMBERED and entry.mentioned >= since:
                return
            del self.closed[name]
            self._journal.put("task", name, None)
            self._note_forgotten(entry)
            self._journal.put("reset", "sent", self._sent_and_forgotten)

    def _note_forgotten(self, entry: Entry) -> None:
        newest = self._sent_and_forgotten
        for sender, last in entry.history.last.items():
            newest[sender] = max(last.sent, newest.pop(sender, 0))
        while len(newest) > _MOST_SENDERS:
            del newest[next(iter(newest))]

    def _save(self, entry: Entry) -> None:
        self._journal.put("task", entry.task.id, entry.to_record())


def _entry_of(report: TaskReport, old: Entry | None, stamp: float, now: float) -> Entry:
    history = old.history if old else History()
    history.note(report)
    return Entry(
        report.task,
        report.status,
        stamp,
        stamped=stamp == report.stamp,
        demand=Demand(0.0, 0.0, now),
        history=history,
        sender=report.sender,
        heard=now,
        opened=min(stamp, now),
    )


def _is_another_task(new: Entry, old: Entry) -> bool:
    """Return whether more than the demand has changed."""
    time = max(new.stamp, old.stamp)
    a, b = new.task.later(time - new.stamp, 0), old.task.later(time - old.stamp, 0)
    same_deadline = math.isclose(a.deadline or math.inf, b.deadline or math.inf, abs_tol=1e-3)
    return not same_deadline or replace(a, deadline=None) != replace(b, deadline=None)
