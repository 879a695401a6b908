"""The tasks and the fleet sizes that a search takes on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..model.deadlines import without_deadlines
from ..model.depot import Robot
from ..model.errors import Shortfall
from ..model.feasibility import FleetOrder, refusal
from ..model.scenario import Scenario
from .sizes import fleet_sizes


@dataclass(frozen=True)
class Workload:
    whole: Scenario
    scenario: Scenario  # without the hopeless tasks, unless robots may hold those back
    hopeless: Sequence[Shortfall]
    robots: Sequence[Robot]  # in the order in which a growing fleet takes them
    sizes: Sequence[int]


def workload_of(whole: Scenario, wanted: tuple[int, int] | None) -> Workload:
    """Return what to search for, given the least and the most robots, if those are stated.

    Raises InfeasibleError, with every task among its shortfalls, if robots can do nothing at all.
    """
    least, most = wanted or (1, whole.largest_fleet)
    # Robots are named as in the whole scenario, where a depot of open size may have more.
    roster, scenario = whole.roster(most), whole
    hopeless: dict[str, Shortfall] = {}
    # In a matrix of travel times, a hopeless task may be the only way to another.
    while True:
        order = FleetOrder(scenario, roster)
        found = _hopeless(scenario, order, most if wanted else None)
        hopeless |= {shortfall.task: replace(shortfall, hopeless=True) for shortfall in found}
        if not found or whole.allows_holding:
            break
        scenario = replace(whole, events=()).without_tasks(hopeless)
    if not scenario.tasks or not roster:
        raise refusal(whole, list(hopeless.values()))
    if hopeless and whole.allows_holding:
        scenario = without_deadlines(whole, hopeless)
    most = min(most, len(roster)) if wanted else max(scenario.largest_fleet, order.least)
    if not whole.allows_holding:
        least = max(least, order.least)
    most = max(most, 1)
    names_robots = scenario.limited or scenario.allows_holding
    sizes = fleet_sizes(min(least, most), most, len(scenario.tasks), limited=names_robots)
    return Workload(whole, scenario, list(hopeless.values()), order.robots, sizes)


def _hopeless(scenario: Scenario, order: FleetOrder, most: int | None) -> list[Shortfall]:
    """Return the tasks that no choice of the `most` robots can finish."""
    found = order.shortfalls(most)
    if not found or most is None or most >= order.least or order.reach is None:
        return found
    # Other robots than the first may serve a task, if it has them to itself.
    capped = [replace(task, max_crew=min(most, task.max_crew or most)) for task in scenario.tasks]
    alone = FleetOrder(replace(scenario, tasks=capped), order.robots).shortfalls()
    names = {shortfall.task for shortfall in alone}
    return [shortfall for shortfall in found if shortfall.task in names]
