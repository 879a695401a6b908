"""Which reports of a task count: when each was made, and whose word comes first.

docs/live.md states these rules for users.
"""

from dataclasses import replace

from ..model.task import Task
from .clocks import TOLERANCE, SenderClocks, is_overtaken
from .messages import OPERATOR, TaskReport, TaskStatus
from .task_entry import Entry

_LONGEST_DELAY = TOLERANCE * 1e9  # nanoseconds of real time


def time_of(report: TaskReport, old: Entry | None, clocks: SenderClocks, now: float) -> float:
    """Return when a report was made, on our own clock."""
    if report.stamp is None:
        return now
    sender = report.sender
    stamp = clocks.read(sender, report.stamp, now)
    if clocks.is_ahead(stamp, now):
        return clocks.correct(sender, report.stamp, now)
    # What was latched long ago, and an ending that is told again, are rightly old.
    if report.replayed or report.status != TaskStatus.OPEN:
        return stamp
    set_back = old is not None and old.sender == sender and stamp < old.stamp - clocks.tolerance
    if not (set_back or clocks.is_too_old(stamp, now)):
        return stamp
    # One such report may have been held up somewhere. Two in step come from a wrong clock.
    overtaken = old is not None and stamp <= old.stamp and not report.by_operator
    if overtaken and not clocks.keeps_wrong_time(sender, report.stamp, now):
        clocks.note(sender, report.stamp, now)
        return stamp
    return clocks.correct(sender, report.stamp, now)


def is_superseded(report: TaskReport, old: Entry, tolerance: float) -> bool:
    """Return whether this very report, or a later one from its sender, has been heard.

    That is judged by the sender's own clock, which need not be right.
    """
    last = old.history.last.get(report.sender)
    if report.stamp is not None and not report.by_operator:
        if report.status != TaskStatus.OPEN:
            clock_stands_still = old.status == TaskStatus.OPEN and report.stamp == old.stamp
            return report.stamp == old.history.ended and not clock_stands_still
        if report.stamp == old.stamp:
            return with_ordered_terms(report, old.stamp, old) == old.task
        if last is None:
            return False
        if report.stamp == last.stamp:
            return report.task.demand == last.demand or report.stamp == old.history.ended
        return is_overtaken(report.stamp, last.stamp, tolerance)
    if not report.sent:
        return False
    newest = last.sent if last else 0
    if report.replayed:
        return report.sent <= max(newest, old.history.sent)
    return 0 <= newest - report.sent < _LONGEST_DELAY


def is_stale(report: TaskReport, stamp: float, old: Entry, tolerance: float, now: float) -> bool:
    """Return whether a report, made at `stamp`, is older than what is known."""
    if report.stamp is None or (report.by_operator and not report.replayed):
        return False
    if report.status == TaskStatus.OPEN:
        if stamp != old.stamp:
            return stamp < old.stamp
        # A clock that stands still stamps everything alike. Of two such reports, an ending wins.
        return old.status != TaskStatus.OPEN or with_known_weight(report, old) == old.task
    # An ending may be told only once, so another sender's clock is no ground to drop it.
    known = min(old.stamp, old.heard) if old.sender == report.sender else old.opened
    if stamp >= known:
        return False
    told_before = old.history.ended is not None and report.stamp <= old.history.ended
    held_up = now - old.heard <= tolerance and (told_before or known - stamp <= tolerance)
    return report.replayed or held_up


def is_repeat(report: TaskReport, old: Entry) -> bool:
    """Return whether an announcement with no stamp only says again what it said before."""
    return report.stamp is None and not report.by_operator and report.task == old.history.unstamped


def is_overruled(report: TaskReport, old: Entry) -> bool:
    """Return whether a report as open is a measurement of a task that was ended by order."""
    if not old.ordered_by or report.by_operator or report.sender == old.ordered_by:
        return False
    if report.sender in old.history.sensors:
        return True
    return report.stamp is not None and (
        bool(report.source) or with_known_weight(report, old) != old.task
    )


def with_known_weight(report: TaskReport, old: Entry) -> Task:
    """Return a report's task. Sensors seldom know what is at stake, so a weight stays."""
    return report.task if report.has_weight else replace(report.task, weight=old.task.weight)


def with_ordered_terms(report: TaskReport, stamp: float, old: Entry) -> Task:
    """Return a report's task, with any deadline, needs or max_crew that only the operator gave."""
    task = with_known_weight(report, old)
    has_terms = old.task.deadline or old.task.needs or old.task.max_crew
    if report.by_operator or not old.terms_ordered or not has_terms:
        return task
    return replace(
        task,
        deadline=task.deadline or old.task_at(stamp).deadline,
        needs=task.needs or old.task.needs,
        max_crew=task.max_crew or old.task.max_crew,
    )


def ordered_by(report: TaskReport) -> str:
    """Return whose order an ending is, or nothing if it is an observation."""
    if report.by_operator:
        return OPERATOR
    return report.sender if report.status == TaskStatus.CANCELLED else ""
