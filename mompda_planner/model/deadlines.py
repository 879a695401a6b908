"""Which tasks a plan does late, and what would mend that."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from .errors import InfeasibleError, Shortfall, quoted
from .feasibility import earliest_arrival
from .front import Front
from .plan import Plan
from .scenario import Scenario
from .task import Task

_MOST_NOTED = 50  # late tasks that a front's notes name
_ALL_LATE = "no plan was found that meets every deadline"
_PASSED = 1e-6  # seconds; a deadline as near as this had passed before the plan began


def with_lateness(scenario: Scenario, plan: Plan, completions: Mapping[str, float]) -> Plan:
    """Return the plan with its late tasks and its lateness, given when each task is done."""
    delays = {
        task.id: completions[task.id] - task.deadline
        for task in scenario.tasks
        if task.deadline and task.deadline < completions.get(task.id, math.inf) < math.inf
    }
    return replace(plan, lateness=math.fsum(delays.values()), late_tasks=tuple(delays))


def scored(scenario: Scenario, plan: Plan) -> Plan:
    """Return a timed plan with its late tasks and its lateness, and so with its true score."""
    return with_lateness(scenario, plan, _completions(plan))


def set_late_plans_apart(scenario: Scenario, front: Front) -> Front:
    """Return a front of each size's best as users get it: of plans on time, if there are any."""
    late = [plan for plan in front if plan.late_tasks]
    on_time = [plan for plan in front if not plan.late_tasks]
    if not late:
        return front
    if on_time:
        fewest = on_time[0].robots_used
        note = f"no plan with fewer than {fewest} robots was found that meets every deadline"
        front = replace(front, plans=on_time, late_plans=late, notes=[*front.notes, note])
    else:
        front = replace(front, notes=[*front.notes, _ALL_LATE])
    chosen = front[-1]
    with suppress(InfeasibleError):
        chosen = front.choose(front.run.choose or "knee")
    return for_chosen(scenario, front, chosen)


def for_chosen(scenario: Scenario, front: Front, chosen: Plan) -> Front:
    """Return the front with `late` and the notes telling of this plan's late tasks."""
    late = []
    if chosen.late_tasks:
        names, done = set(chosen.late_tasks), _completions(chosen)
        tasks = (task for task in scenario.tasks if task.id in names and task.id in done)
        late = [_why_late(scenario, task, done[task.id]) for task in tasks]
    stale = {shortfall.reason for shortfall in front.late}
    if chosen.traffic and not late:  # tracks can be quicker than their plan
        stale.add(_ALL_LATE)
    notes = [note for note in front.notes if note not in stale]
    notes += [shortfall.reason for shortfall in late[:_MOST_NOTED]]
    return replace(front, notes=notes, late=late)


def without_deadlines(scenario: Scenario, tasks: Iterable[str]) -> Scenario:
    names = set(tasks)
    relaxed = [replace(t, deadline=None) if t.id in names else t for t in scenario.tasks]
    return replace(scenario, tasks=relaxed)


def _completions(plan: Plan) -> dict[str, float]:
    return {task: done for route in plan.routes for task, _, done in route.visits()}


def _why_late(scenario: Scenario, task: Task, completion: float) -> Shortfall:
    deadline = task.deadline or math.inf
    able = (
        depot for depot in scenario.depots if depot.may_serve(task) and depot.robots not in (0, ())
    )
    first = min((earliest_arrival(scenario, depot, task) for depot in able), default=0.0)
    if first > deadline:
        advice = (
            f"no robot can arrive before {first:.6g} s, so move the deadline or add a nearer depot"
        )
    else:
        advice = "move the deadline, add robots or search for longer"
    if deadline > _PASSED:
        due = f"its deadline of {deadline:.6g} s"
    else:
        due = "its deadline, which has passed"
    return Shortfall(
        task.id,
        0.0,
        f"task {quoted(task.id)} is late: it is done at {completion:.6g} s, after {due}; {advice}",
    )
