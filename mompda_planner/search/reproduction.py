"""The paper's Algorithm 2, with its line numbers. cpp/paper/reproduction.h has the operators."""

import math

import numpy as np

from .. import _kernel
from .problem import Ints
from .search import Individual, Search

CROSSOVER_RATE = 0.9  # the paper's delta_g, which it gives no value; see docs/algorithm.md
_MOST_SUBSETS = 10


def reproduce(
    search: Search, a: Individual, b: Individual, crossover_rate: float = CROSSOVER_RATE
) -> list[Ints]:
    """Return the offspring of two parents."""
    if search.rng.random() >= crossover_rate:  # 1, 25 to 27
        return [_kernel.mutate_by_swaps(parent.matrix, search.seed()) for parent in (a, b)]

    # 2. Rows of unlike robots are not interchangeable, so those keep their order.
    x_a, x_b = (
        _kernel.sort_rows(p.matrix, p.visits) if search.problem.alike else p.matrix for p in (a, b)
    )
    offspring = list(_kernel.cross_partially_matched(x_a, x_b, search.seed()))  # 4 to 7, 9 to 12
    if a.robots == b.robots:  # 3
        return offspring

    smaller, larger = sorted(offspring, key=len)  # 13 to 15
    subsets = min(math.comb(len(larger), len(smaller)), _MOST_SUBSETS)  # 16 to 19
    rows = search.rng.random((subsets, len(larger))).argsort(axis=1)[:, : len(smaller)]
    offspring += list(larger[np.sort(rows, axis=1)])
    return [*offspring, *_kernel.swap_rows(x_a, x_b, search.seed())]  # 20 to 23


def reproduce_traditionally(search: Search, a: Individual, b: Individual) -> list[Ints]:
    """Return the offspring of partially matched crossover alone (the paper's section 5.2)."""
    return list(_kernel.cross_partially_matched(a.matrix, b.matrix, search.seed()))
