"""One offspring, straight from the kernel."""

import math

from mompda_planner import _kernel
from mompda_planner.model.score import Score
from mompda_planner.search.problem import Problem
from mompda_planner.search.warm_start import carry_over


def makespan(solution):
    score = Score(*solution.score)
    assert (score.tasks_left, score.lateness) == (0, 0)
    return score.makespan


def bred(scenario, **recipe):
    return _bred(Problem(scenario, scenario.robots), math.inf, **recipe)


def bred_from(scenario, plan, **recipe):
    """Return a plan as the kernel takes it over, and its offspring."""
    problem = Problem(scenario, scenario.robots)
    parent = carry_over(problem, plan, plan.robots_used, _kernel.halt(math.inf))
    return parent, _bred(problem, math.inf, parent=parent, **recipe)


def bred_from_greedy(scenario, **recipe):
    """Return the greedy plan, which is all that a search with no time gets, and its offspring."""
    problem = Problem(scenario, scenario.robots)
    parent = _bred(problem, 0, urgent=True)
    return parent, _bred(problem, math.inf, parent=parent, **recipe)


def _bred(problem, seconds, urgent=False, **recipe):
    queue = [_kernel.recipe(len(problem.robots), **recipe)]
    ((solution, _),) = _kernel.breed(
        problem.kernel, problem.fleet, [queue], 1, _kernel.halt(seconds), bool, urgent
    )
    return solution
