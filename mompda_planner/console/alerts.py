"""What needs the operator's attention, and what to do about it."""

from collections.abc import Iterator, Sequence

from ..model.deadlines import is_overdue
from ..model.errors import counted, listed, quoted
from ..model.policy import Policy
from ..model.task import Task
from ..tracking.dispatch import Dispatch
from ..tracking.findings import Level, level_of
from ..tracking.status import Alert
from .mission_view import MissionView

_MOST_NAMED = 10
_SILENT = (
    "the planner is silent: robots keep to their last routes, and no new plan is made. "
    "Check that it is running, and that the network reaches it"
)


def alerts_of(view: MissionView, tasks: Sequence[Task]) -> list[Alert]:
    """Return each alert once, though the planner and the console may both have raised it."""
    return list({alert.text: alert for alert in _alerts(view, tasks)}.values())


def _alerts(view: MissionView, tasks: Sequence[Task]) -> Iterator[Alert]:
    if view.planner_silence:
        yield Alert(Level.ERROR, _SILENT)
    overdue = [task.id for task in tasks if is_overdue(task)]
    if view.dispatch:
        yield from _shortfalls(view.dispatch, set(overdue))
        yield from _given_up(view.dispatch, view.status.policy if view.status else "")
    if overdue:
        advice = "Move the deadline, or cancel what no longer matters"
        yield Alert(Level.ERROR, f"past the deadline: {_named(overdue)}. {advice}", overdue)
    if view.verdict:
        yield Alert(Level.ERROR, f"the simulator's check failed: {view.verdict}")
    if view.status and not view.planner_silence:
        yield from view.status.alerts
    if (refusals := view.own_finding()).level != Level.OK:
        yield Alert(refusals.level, refusals.message)


def _shortfalls(plan: Dispatch, overdue: set[str]) -> Iterator[Alert]:
    told_elsewhere = overdue.intersection(plan.late).union(plan.given_up)
    shortfalls = [s for s in plan.shortfalls if s.task not in told_elsewhere]
    for shortfall in shortfalls[:_MOST_NAMED]:
        robots = plan.awaited if shortfall.awaits_robots else ()
        yield Alert(level_of(shortfall), shortfall.reason, [shortfall.task], robots)
    if rest := [shortfall.task for shortfall in shortfalls[_MOST_NAMED:]]:
        text = f"{counted(len(rest), 'more task')} cannot be finished in time"
        yield Alert(Level.ERROR, f"{text}: add robots, move deadlines or cancel tasks", rest)


def _given_up(plan: Dispatch, policy: str) -> Iterator[Alert]:
    cause, remedy = "as the fleet cannot do everything", "Add robots"
    if policy == str(Policy("robots", plan.robots_used)):
        cause = f"with the limit of {counted(plan.robots_used, 'robot')}"
        remedy = "Send more robots"
    if tasks := plan.given_up:
        advice = f"{remedy}, or raise the weight of a task that must not be left"
        yield Alert(Level.WARN, f"left unfinished, {cause}: {_named(tasks)}. {advice}", tasks)


def _named(tasks: Sequence[str]) -> str:
    return listed(list(map(quoted, tasks)), _MOST_NAMED)
