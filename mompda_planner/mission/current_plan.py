"""The plan under way, as it stands at the moment of a replan."""

import math
from collections import Counter
from collections.abc import Sequence

from ..model.outcome import scored
from ..model.plan import Plan, Route
from ..model.scenario import Scenario
from ..replay.plans import replay
from ..search.warm_start import mend
from .plan_words import KEPT, MENDED


def reason_for_keeping(scenario: Scenario, old: Sequence[Route], new: Sequence[Route]) -> str:
    """Return what became of a plan that is kept. With limits, timing it afresh also mends it."""
    same_crews = _crews(new, scenario) == _crews(old, scenario)
    more_refills = _station_stops(new, scenario) - _station_stops(old, scenario)
    return KEPT if same_crews and not more_refills else MENDED


def _station_stops(routes: Sequence[Route], scenario: Scenario) -> Counter[tuple[str, str]]:
    """Return how often each robot stops at each station."""
    stations = {station.id for station in scenario.stations}
    return Counter(
        (route.robot, stop.at) for route in routes for stop in route.stops if stop.at in stations
    )


def _crews(routes: Sequence[Route], scenario: Scenario) -> set[tuple[str, str]]:
    """Return which robots serve which of a scenario's tasks."""
    tasks = {task.id for task in scenario.tasks}
    return {(route.robot, task) for route in routes for task in route.tasks if task in tasks}


def needs_timetable(scenario: Scenario) -> bool:
    """Return whether robots refill, hold or go home, so that an order of tasks is not a plan."""
    return scenario.allows_holding or any(depot.limited for depot in scenario.depots)


def what_is_left(scenario: Scenario, routes: Sequence[Route]) -> Plan:
    """Return the current routes timed afresh, less the tasks and robots that have gone."""
    tasks, robots = {task.id for task in scenario.tasks}, {robot.id for robot in scenario.robots}
    left = [
        Route(route.robot, [task for task in route.tasks if task in tasks])
        for route in routes
        if route.robot in robots
    ]
    if not needs_timetable(scenario):
        timed: Plan | None = scored(scenario, replay(scenario, left))
    elif any(route.tasks for route in left):
        # Robots that are only on their way home do not count, or mending would enlarge the fleet.
        busy = [route for route in routes if route.tasks]
        size = sum(route.robot in robots for route in busy)
        timed = mend(scenario, Plan(size, math.inf, busy), size)
    else:
        timed = None
    if timed and timed.makespan < math.inf:
        return timed
    return Plan(sum(bool(route.tasks) for route in left), math.inf, left)
