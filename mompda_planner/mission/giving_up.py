"""What a live mission gives up: it changes only for a clear gain, and each change is told."""

import math
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from ..model import checks
from ..model.errors import Shortfall, quoted
from ..model.objective import Aim
from ..model.outcome import completions_of
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..model.task import Task
from ..report.durations import spoken
from ..tracking.dispatch import Dispatch
from .settings import Settings

_HORIZON_SHARE = 0.25  # after which a plan that gives tasks up is made anew
# Times the horizon. A task that ends near it would be given up and taken up at every small delay.
_LATEST_END = 1.25
_GIVING_UP = 4  # times the gain for which routes may change


def left_out_by(dispatch: Dispatch) -> list[Shortfall]:
    """Return what a plan does not finish. A task that waits for robots to report is not lost."""
    names = set(dispatch.left_out)
    return [s for s in dispatch.shortfalls if s.task in names and not s.awaits_robots]


def changes_in(
    dispatch: Dispatch, before: Sequence[Shortfall], open_tasks: Container[str]
) -> tuple[str, ...]:
    """Return a line for each task that a plan gives up or takes up again."""
    was_left, left = {shortfall.task for shortfall in before}, set(dispatch.left_out)
    completions = completions_of(dispatch.plan) if was_left - left else {}
    given_up = (f"given up: {s.reason}" for s in left_out_by(dispatch) if s.task not in was_left)
    taken_up = (
        f"taken up again: task {quoted(s.task)} will be done in {spoken(completions[s.task])}, "
        f"as {_why_taken_up(s, dispatch.aim)}"
        for s in before
        if s.task not in left and s.task in open_tasks and s.task in completions
    )
    return (*given_up, *taken_up)


def notice_horizon(plan: Dispatch, now: float, settings: Settings) -> str:
    """Return why to replan, if a plan is old: its robots stop holding tasks at its horizon."""
    life = max(_HORIZON_SHARE * (plan.aim.horizon or math.inf), settings.drift_threshold)
    is_due = now - plan.stamp > life and plan.given_up
    return "it is time to look again at what was given up" if is_due else ""


def insisting_on(scenario: Scenario, names: Container[str]) -> Scenario:
    """Return the scenario with these tasks to be finished, if need be after the horizon."""
    due = min(_LATEST_END * (scenario.horizon or math.inf), checks.LARGEST)
    tasks = [
        replace(task, deadline=due) if task.id in names and scenario.is_optional(task) else task
        for task in scenario.tasks
    ]
    return replace(scenario, tasks=tasks)


def clearly_beats(plan: Plan, other: Plan, margin: float) -> bool:
    """Return whether a plan is better by a share of the objective.

    The damage of tasks that both leave alone is beyond either, so it is no part of that share.
    More of it counts if the plan gives up a task that the other finishes.
    """
    if not (plan.left and 0 < other.score.damage < math.inf):
        return plan.score.beats(other.score, margin)
    visited = {task for each in (plan, other) for route in each.routes for task in route.tasks}
    alone = set(plan.left).intersection(other.left) - visited
    beyond = math.fsum(other.task_damage.get(task, 0.0) for task in alone)
    at_stake = max(0.0, 1 - beyond / other.score.damage)
    if not set(plan.left) <= set(other.left):
        at_stake = min(1.0, _GIVING_UP * at_stake)
    return plan.score.beats(other.score, margin * at_stake)


def leaves_clearly_less(
    left: Iterable[Shortfall], other: Iterable[Shortfall], tasks: Sequence[Task], margin: float
) -> bool:
    """Return whether the weight taken up from `other` passes what is given up for it."""
    names, others = ({shortfall.task for shortfall in each} for each in (left, other))
    given_up = sum(task.weight for task in tasks if task.id in names and task.id not in others)
    taken_up = sum(task.weight for task in tasks if task.id in others and task.id not in names)
    return given_up < (1 - margin) * taken_up


def _why_taken_up(shortfall: Shortfall, aim: Aim) -> str:
    if shortfall.hopeless or not shortfall.given_up:
        return "a plan that finishes it has been found"
    if aim.allows_holding:
        return "that now lowers the damage"
    return "the objective no longer lets a task be given up"
