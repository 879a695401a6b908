"""When a plan's tasks are due and done, on the clock."""

import math

from ..model.deadlines import is_overdue
from ..model.outcome import completions_of
from ..model.plan import Plan
from ..model.scenario import Scenario
from .clock import Clock
from .durations import spoken
from .markup import Table


def deadlines_table(scenario: Scenario, plan: Plan, clock: Clock) -> Table:
    """Return a row for each task that has a deadline, those with the least time to spare first."""
    completions = completions_of(plan) | dict.fromkeys(plan.left, math.inf)
    times = [
        (task, task.deadline, completions.get(task.id, math.inf))
        for task in scenario.tasks
        if task.deadline
    ]
    rows = [
        [
            task.id,
            "overdue" if is_overdue(task) else clock.time(due),
            clock.time(done),
            _margin(due, done),
        ]
        for task, due, done in sorted(times, key=lambda row: row[1] - row[2])
    ]
    return Table("The chosen plan's deadlines", ("Task", "Due", "Done", "Margin"), rows, words=(0,))


def _margin(due: float, done: float) -> str:
    if done == math.inf:
        return "left"
    return f"{spoken(done - due)} late" if done > due else f"{spoken(due - done)} to spare"
