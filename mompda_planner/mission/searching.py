"""One search that plans the tasks that can be finished, and names the rest."""

from typing import Any

from ..model.errors import Shortfall
from ..model.front import Front, Run
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..search.algorithms import find_algorithm
from ..search.solver import begin, conclude, explore, tasks_left


def plan_what_can_be_finished(
    scenario: Scenario, run: Run, threads: int, **options: Any
) -> tuple[Front, list[Shortfall]]:
    """Return the front for the tasks that the best plan finishes, and why the others are left.

    The options are those of `explore`.
    """
    nothing_to_do = Front([Plan(0, 0.0, ())], run=run)
    if not scenario.tasks:
        return nothing_to_do, []
    search = explore(scenario, run, find_algorithm(run.algorithm), threads, **options)
    left: list[Shortfall] = []
    while shortfalls := tasks_left(search):
        left += shortfalls
        scenario = scenario.without_tasks(shortfall.task for shortfall in shortfalls)
        if not scenario.tasks:
            return nothing_to_do, left
        # Other fleet sizes may leave other tasks, and robots may work on such a task in vain. So
        # each plan is fitted to the tasks that remain, which takes no search.
        plans, budget = search.archive.plans(), search.budget
        search = begin(scenario, run, search.threads)
        search.budget = budget
        for plan in plans:
            search.keep(plan)
    return conclude(search, run), left
