"""The operators that every competitor shares, so that only their selection differs."""

from collections.abc import Sequence

import numpy as np

from ... import _kernel
from ...model.travel.base import Floats
from ...search.problem import Ints
from ...search.search import Individual, Search
from ..objectives import normalised

POPULATION = 100
CROSSOVER_RATE = 0.9
RESIZE_RATE = 0.2


def cross(search: Search, first: Ints, second: Ints) -> tuple[Ints, Ints]:
    """Return the two offspring of partially matched crossover, each with its parent's robots."""
    if search.rng.random() >= CROSSOVER_RATE:
        return first, second
    return _kernel.cross_partially_matched(first, second, search.seed())


def mutate(search: Search, matrix: Ints) -> Ints:
    """Swap two tasks in one row on average, and at times add or drop a robot."""
    rng, rows = search.rng, len(matrix)
    chosen = rng.random(rows) < 1 / rows
    if chosen.any():
        matrix = matrix.copy()
        matrix[chosen] = _kernel.mutate_by_swaps(matrix[chosen], search.seed())
    if rng.random() < RESIZE_RATE:
        row, grow = int(rng.integers(rows)), rng.random() < 0.5
        if grow and rows < search.sizes[-1]:
            return np.concatenate([matrix, _added_row(search, matrix, row)])
        if not grow and rows > search.sizes[0]:
            return np.delete(matrix, row, axis=0)
    return matrix


def _added_row(search: Search, matrix: Ints, row: int) -> Ints:
    """Return a copy of a row, which makes a crew. benchmarks/row_copying.py replaces this."""
    return matrix[row : row + 1]


def offspring(search: Search, first: Individual, second: Individual) -> Ints:
    return mutate(search, cross(search, first.matrix, second.matrix)[0])


def objectives(search: Search, individuals: Sequence[Individual]) -> Floats:
    return normalised(
        [(individual.robots, individual.makespan) for individual in individuals], search.sizes
    )


def weight_vectors(count: int) -> Floats:
    """Return evenly spread weights, from all on the makespan to all on the robots."""
    shares = np.linspace(0, 1, count)
    return np.column_stack([1 - shares, shares]).clip(1e-6)
