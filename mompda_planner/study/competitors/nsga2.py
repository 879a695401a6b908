"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002), as pymoo has it."""

from ...installation import require
from ...search.search import Search
from ..pymoo_problem import MissionProblem
from .variation import POPULATION

_NSGA2 = require("pymoo.algorithms.moo.nsga2", "study").NSGA2
_NoTermination = require("pymoo.core.termination", "study").NoTermination


def nsga2(search: Search) -> None:
    problem = MissionProblem(search)
    algorithm = _NSGA2(pop_size=POPULATION, **problem.operators())
    algorithm.setup(problem, termination=_NoTermination(), seed=search.seed() % 2**32)
    algorithm.next()
    while search.running:
        algorithm.next()
