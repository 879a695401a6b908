"""What a timed plan comes to: its damage, the tasks that it leaves, and those that are late."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from .plan import Plan
from .scenario import Scenario
from .task import Task


def scored(scenario: Scenario, plan: Plan) -> Plan:
    """Return a timed plan with all that its stops come to, and so with its true score."""
    completions = completions_of(plan)
    return with_outcome(scenario, plan, completions, _damages(scenario, plan, completions))


def as_planned_for(scenario: Scenario, plan: Plan) -> Scenario:
    """Return the scenario with the objective and the horizon of a plan, if that has been scored.

    Arguments and flags may have taken the place of the scenario's own.
    """
    if plan.damage is None:
        return scenario
    return scenario.with_objective(plan.objective, plan.horizon or math.inf)


def completions_of(plan: Plan) -> dict[str, float]:
    return {task: done for route in plan.routes for task, _, done in route.visits()}


def with_outcome(
    scenario: Scenario, plan: Plan, completions: Mapping[str, float], damages: Mapping[str, float]
) -> Plan:
    """Return the plan, given when each task is done and its damage. Nobody goes to the others."""
    left = [task for task in scenario.tasks if completions.get(task.id, math.inf) == math.inf]
    delays = {
        task.id: completions[task.id] - task.deadline
        for task in scenario.tasks
        if task.deadline and task.deadline < completions.get(task.id, math.inf) < math.inf
    }
    shares = {
        task.id: damages[task.id]
        if task.id in damages
        else task.unchecked_damage(scenario.horizon or 0.0)
        for task in scenario.tasks
    }
    damage = sum(shares.values())
    required = [task for task in left if not scenario.is_optional(task)]
    return replace(
        plan,
        lateness=math.fsum(delays.values()),
        late_tasks=tuple(delays),
        objective=scenario.objective,
        horizon=scenario.horizon,
        # The damage of a very slow plan can overflow where its times do not.
        damage=damage if damage < math.inf else None,
        task_damage=shares if damage < math.inf else {},
        left=tuple(task.id for task in left),
        weight_left=math.fsum(task.weight for task in required),
    )


def damage_of_doing_nothing(tasks: Iterable[Task], until: float) -> float:
    return sum(task.unchecked_damage(until) for task in tasks)


def _damages(scenario: Scenario, plan: Plan, completions: Mapping[str, float]) -> dict[str, float]:
    """Return the damage of each task that is served, if it can be counted."""
    horizon = scenario.horizon or math.inf
    ends = {
        task: end for task, done in completions.items() if (end := min(done, horizon)) < math.inf
    }
    routes = tuple(plan.routes)
    robots = scenario.robots_named(route.robot for route in routes)
    removed = dict.fromkeys(ends, 0.0)  # the area that the robots take from under the demand
    for route in routes:
        ability = robots[route.robot].depot.ability
        for at, arrival, departure in route.timetable:
            if at in ends:
                since_arrival = max(0.0, ends[at] - arrival)
                since_departure = max(0.0, ends[at] - departure)
                seconds = since_arrival - since_departure
                removed[at] += ability * seconds * (since_arrival + since_departure) / 2
    return {
        task.id: max(task.unchecked_damage(ends[task.id]) - task.weight * removed[task.id], 0.0)
        for task in scenario.tasks
        if task.id in ends
    }
