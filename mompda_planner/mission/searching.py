"""One search that plans the tasks that can be finished, and names the rest."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from threading import Event

from ..model.chosen import for_chosen
from ..model.errors import Shortfall
from ..model.front import Front, Run, every_plan
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..search.algorithms import find_algorithm
from ..search.search import Progress
from ..search.solver import available_cores, begin, conclude, explore, front_of_doing_nothing


def plan_what_can_be_finished(
    scenario: Scenario,
    run: Run,
    threads: int,
    stop: Event | None = None,
    warm_start: Sequence[Plan] = (),
    on_progress: Callable[[Progress], None] | None = None,
) -> tuple[Front, list[Shortfall]]:
    """Return the front for the mission less the tasks that the best plan must finish and does not,
    and why those are left.
    """
    if not scenario.tasks:
        return front_of_doing_nothing(scenario, run), []
    search = begin(scenario, run, threads or available_cores(), stop)
    explore(search, find_algorithm(run.algorithm), warm_start, on_progress)
    front, left = conclude(search, run), list[Shortfall]()
    while front[-1].weight_left:
        optional = {task.id for task in scenario.tasks if scenario.is_optional(task)}
        shortfalls = for_chosen(scenario, front, front[-1]).left
        left += [shortfall for shortfall in shortfalls if shortfall.task not in optional]
        scenario = scenario.without_tasks(shortfall.task for shortfall in left)
        # Other fleet sizes may leave other tasks, and robots may work on such a task in vain.
        front = _fit(scenario, front.run, every_plan(front), threads)
    return front, left


def _fit(scenario: Scenario, run: Run, plans: Sequence[Plan], threads: int) -> Front:
    """Return the front of some plans, each fitted to the scenario with no search."""
    if not scenario.tasks:
        return front_of_doing_nothing(scenario, run)
    search = begin(scenario, run, threads or available_cores())
    for plan in plans:
        search.keep(plan)
    return replace(conclude(search, run), run=run)
