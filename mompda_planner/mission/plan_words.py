"""Why a plan is what it is, in an operator's words. The model's messages have exact figures."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..model.errors import Shortfall, counted, quoted
from ..model.feasibility import earliest_arrivals
from ..model.objective import DAMAGE, Aim
from ..model.outcome import completions_of
from ..model.plan import Plan
from ..model.policy import Policy
from ..model.scenario import Scenario
from ..report.durations import spoken
from ..tracking.messages import TaskReport, TaskStatus

KEPT = "the routes stay as they were"
MENDED = "the routes were adjusted"
REPLACED = "the work was shared out anew"
WEIGHTS_IGNORED = (
    "the tasks have weights, but the objective is the soonest finish, so they were not used to "
    "decide what comes first: set the objective to the least damage"
)

_AT_ONCE = 1.0  # seconds; a deadline as near as this has as good as passed


def plan_for(policy: Policy, aim: Aim) -> str:
    """Return, for example, 'the recommended plan'."""
    if policy.kind == "robots":
        return f"the best plan for at most {counted(int(policy.limit), 'robot')}"
    if policy.kind == "deadline":
        return f"the plan for a deadline of {spoken(policy.limit)}"
    best = "the plan with the least damage" if aim.objective == DAMAGE else "the fastest plan"
    fewest = "the plan with the fewest robots"
    return {"knee": "the recommended plan", "fastest": best, "fewest": fewest}[policy.kind]


def task_news(report: TaskReport, words: str, had_ended: bool) -> str:
    is_reopened = had_ended and report.status == TaskStatus.OPEN
    return f"task {quoted(report.task.id)} {'is reopened' if is_reopened else words}"


def aim_in_words(aim: Aim) -> str:
    if aim.objective != DAMAGE:
        return "the soonest finish"
    return "the least damage" + (f" over the next {spoken(aim.horizon)}" if aim.horizon else "")


def missed_deadline(seconds_left: float, nearest: Plan, floor: float = 0.0) -> str:
    """Return the warning for a mission's deadline that the fastest plan does not meet."""
    robots = counted(nearest.robots_used, "robot")
    fastest = f"the fastest plan takes {spoken(nearest.makespan)} with {robots}"
    if seconds_left < _AT_ONCE:
        return f"the mission's deadline has passed, and {fastest}. Move it, or send another plan"
    verdict = "is proved impossible" if floor > seconds_left else "is missed by every plan found"
    return (
        f"the mission's deadline {verdict}: {fastest}, which is "
        f"{_delay(nearest.makespan - seconds_left)} too long. Add robots or move the deadline"
    )


def exceeded_limit(limit: int, smallest: Plan) -> str:
    return (
        f"the limit of {counted(limit, 'robot')} is exceeded: the smallest plan that finishes the "
        f"tasks has {smallest.robots_used:,}. Cancel a task, or send a plan for more robots"
    )


def late_in_words(scenario: Scenario, plan: Plan, late: Sequence[Shortfall]) -> list[Shortfall]:
    """Return the shortfalls of a plan's late tasks, with reasons that stay true as time passes."""
    if not late:
        return []
    by_id, done = {task.id: task for task in scenario.tasks}, completions_of(plan)
    tasks = [by_id[shortfall.task] for shortfall in late]
    depots = [depot for depot in scenario.depots if depot.robots not in (0, ())]
    worded = []
    for shortfall, task, arrivals in zip(
        late, tasks, earliest_arrivals(scenario, depots, tasks), strict=True
    ):
        deadline = task.deadline or math.inf
        able = (at for at, depot in zip(arrivals, depots, strict=True) if depot.may_serve(task))
        fact = f"it will be done {_delay(done[task.id] - deadline)} after its deadline"
        if deadline < _AT_ONCE:
            why = "its deadline has passed; move the deadline if the task can wait"
        elif any(arrival <= deadline for arrival in able):
            why = f"{fact}; send more robots, or move the deadline"
        else:
            why = f"{fact}; no robot can get there in time, so move the deadline"
        worded.append(replace(shortfall, reason=f"task {quoted(task.id)} is late: {why}"))
    return worded


def _delay(seconds: float) -> str:
    return spoken(seconds) if seconds >= 1 else "under a second"
