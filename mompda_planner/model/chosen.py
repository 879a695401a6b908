"""What a front tells of its chosen plan: the tasks that it leaves or does late, and why."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from .deadlines import why_late
from .errors import InfeasibleError, Shortfall, counted, quoted
from .feasibility import earliest_arrivals
from .front import Front
from .outcome import completions_of
from .plan import Plan
from .scenario import Scenario
from .task import Task

_MOST_NOTED = 50  # late tasks that a front's notes name
_ALL_LATE = "no plan was found that meets every deadline"


def as_users_get_it(scenario: Scenario, front: Front) -> Front:
    """Return a front of each size's best with only the plans on time, if there are any, and with
    what it tells of the plan that its policy picks.
    """
    late = [plan for plan in front if plan.late_tasks]
    on_time = [plan for plan in front if not plan.late_tasks]
    if late and on_time:
        fewest = on_time[0].robots_used
        note = f"no plan with fewer than {fewest} robots was found that meets every deadline"
        front = replace(front, plans=on_time, late_plans=late, notes=[*front.notes, note])
    elif late:
        front = replace(front, notes=[*front.notes, _ALL_LATE])
    chosen = front[-1]
    with suppress(InfeasibleError):
        chosen = front.choose(front.run.choose or "knee")
    return for_chosen(scenario, front, chosen)


def for_chosen(scenario: Scenario, front: Front, chosen: Plan) -> Front:
    """Return the front with `left`, `late` and the notes telling of this plan."""
    late = []
    if chosen.late_tasks:
        names, done = set(chosen.late_tasks), completions_of(chosen)
        tasks = (task for task in scenario.tasks if task.id in names and task.id in done)
        late = [why_late(scenario, task, done[task.id]) for task in tasks]
    stale = {shortfall.reason for shortfall in front.late}
    if chosen.traffic and not late:  # tracks can be quicker than their plan
        stale.add(_ALL_LATE)
    notes = [note for note in front.notes if note not in stale]
    notes += [shortfall.reason for shortfall in late[:_MOST_NOTED]]
    return replace(front, notes=notes, late=late, left=_left_by(scenario, front, chosen))


def forbidden_to_leave(scenario: Scenario, left: Sequence[Shortfall]) -> list[Shortfall]:
    """Return those of the tasks that a plan leaves that no horizon allows it to."""
    needed = {task.id for task in scenario.tasks if not scenario.may_leave(task)}
    return [shortfall for shortfall in left if shortfall.task in needed]


def _left_by(scenario: Scenario, front: Front, chosen: Plan) -> list[Shortfall]:
    """Return the hopeless tasks as the front has them, and then the others, the heaviest first."""
    if not chosen.left:
        return []
    hopeless = [s for s in front.left if s.hopeless and s.task in chosen.left]
    others = set(chosen.left) - {shortfall.task for shortfall in hopeless}
    tasks = sorted((t for t in scenario.tasks if t.id in others), key=lambda task: -task.weight)
    crews = Counter(task for route in chosen.routes for task in set(route.tasks) & others)
    fleet = front.run.robots[1] if front.run.robots else scenario.largest_fleet
    depots = [depot for depot in scenario.depots if depot.robots not in (0, ())]
    arrivals = [math.inf] * len(tasks)
    if scenario.allows_holding and depots and tasks:
        arrivals = earliest_arrivals(scenario, depots, tasks).min(axis=1).tolist()
    return hopeless + [
        Shortfall(task.id, 0.0, _why_left(scenario, task, crews[task.id], fleet, arrival))
        for task, arrival in zip(tasks, arrivals, strict=True)
    ]


def _why_left(scenario: Scenario, task: Task, crew: int, fleet: int, arrival: float) -> str:
    if not scenario.is_optional(task):
        cause = (
            f"was not finished in any plan found for up to {counted(fleet, 'robot')}: add robots, "
            "stations or bays, raise any max_crew, or search for longer"
        )
    elif crew:
        cause = (
            f"is held back by {counted(crew, 'robot')}, but not finished by the horizon: "
            "other tasks come first, or it takes too long"
        )
    elif arrival >= (scenario.horizon or math.inf):
        cause = "is left alone: no robot can reach it before the horizon, so lengthen that"
    else:
        cause = "is left alone: the robots that could reach it by the horizon save more elsewhere"
    return f"task {quoted(task.id)} {cause}"
