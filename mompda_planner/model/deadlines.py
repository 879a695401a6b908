"""Why a task is late, and what would mend that."""

import math
from collections.abc import Iterable
from dataclasses import replace

from .errors import Shortfall, quoted
from .feasibility import earliest_arrival
from .scenario import Scenario
from .task import Task

_PASSED = 1e-3  # seconds; a deadline must be above zero, so one that has passed is kept below this


def is_overdue(task: Task) -> bool:
    """Return whether a task's deadline had passed before the plan began."""
    return task.deadline is not None and task.deadline <= _PASSED


def without_deadlines(scenario: Scenario, tasks: Iterable[str]) -> Scenario:
    names = set(tasks)
    relaxed = [replace(t, deadline=None) if t.id in names else t for t in scenario.tasks]
    return replace(scenario, tasks=relaxed)


def first_arrival(scenario: Scenario, task: Task) -> float:
    """Return the earliest time at which any robot that may serve a task can be there."""
    able = (
        depot for depot in scenario.depots if depot.may_serve(task) and depot.robots not in (0, ())
    )
    return min((earliest_arrival(scenario, depot, task) for depot in able), default=0.0)


def why_late(scenario: Scenario, task: Task, completion: float) -> Shortfall:
    deadline, first = task.deadline or math.inf, first_arrival(scenario, task)
    if first > deadline:
        advice = (
            f"no robot can arrive before {first:.6g} s, so move the deadline or add a nearer depot"
        )
    else:
        advice = "move the deadline, add robots or search for longer"
    due = (
        "its deadline, which has passed"
        if is_overdue(task)
        else f"its deadline of {deadline:.6g} s"
    )
    return Shortfall(
        task.id,
        0.0,
        f"task {quoted(task.id)} is late: it is done at {completion:.6g} s, after {due}; {advice}",
    )
