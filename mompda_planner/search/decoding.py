"""The paper's encoding, for those who bring their own matrices."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _kernel
from ..model import checks
from ..model.errors import InputError, quoted
from ..model.feasibility import FleetOrder
from ..model.floor import Floor
from ..model.outcome import scored
from ..model.plan import Plan
from ..model.scenario import Scenario
from .problem import Ints, Problem


def decode(scenario: Scenario, matrix: ArrayLike) -> Plan:
    """Return the plan of a permutation matrix, with an infinite makespan if it deadlocks.

    Row k orders the tasks, by their 0-based indexes, for the scenario's k-th robot. With limits,
    a robot goes to a station whenever it is short of supplies for its next task.
    """
    if not scenario.tasks:
        return Plan(0, 0.0, ())
    cells = permutation_matrix(matrix, len(scenario.tasks))
    checks.within_limit("rows", len(cells), checks.MAX_ROBOTS)
    robots = scenario.roster(len(cells))[: len(cells)]
    if len(robots) < len(cells):
        raise InputError(f"the matrix has {len(cells)} rows, for a fleet of {len(robots)}")
    problem = Problem(scenario, robots)
    problem.check_suits_matrices()
    schedule = _kernel.decode(problem.kernel, problem.fleet, cells)
    routes = problem.routes(schedule)
    hopeless = not routes or FleetOrder(scenario, robots).shortfalls()
    floor = np.inf if hopeless else Floor(scenario, robots)(len(routes))
    makespan = _kernel.makespan(problem.kernel, problem.fleet, cells)
    return scored(scenario, Plan(len(routes), makespan, routes, floor))


def permutation_matrix(matrix: ArrayLike, tasks: int) -> Ints:
    """Return a checked matrix in the kernel's type."""
    try:
        cells = np.asarray(matrix)
    except ValueError:
        raise InputError("the matrix's rows differ in length") from None
    if (
        cells.ndim != 2
        or cells.shape[1] != tasks
        or not cells.size
        or cells.dtype.kind not in "iuf"
    ):
        raise InputError(
            f"the matrix needs one row a robot, each of {tasks} task indexes, and is "
            f"{quoted(cells if cells.ndim == 2 and cells.dtype.kind in 'iuf' else matrix)}"
        )
    for row in np.flatnonzero((np.sort(cells, axis=1) != np.arange(tasks)).any(axis=1)):
        raise InputError(f"row {row} of the matrix is not a permutation of 0 to {tasks - 1}")
    return cells.astype(np.int32)
