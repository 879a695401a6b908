"""DMOEA-εC as Gao, Xin, Mei, Lu and Ding published it (GECCO 2022).

`dmoea_ec` is their Algorithm 1 and `match` their Algorithm 3; the comments give the line numbers.
Algorithm 2 is in reproduction.py.
"""

from collections.abc import Callable
from itertools import count, islice

import numpy as np
from numpy.typing import NDArray

from ..model.travel.base import Floats
from .allocation import Allocation
from .problem import Ints
from .reproduction import reproduce, reproduce_traditionally
from .search import Individual, Search

SUBPROBLEMS = 100  # R
NEIGHBOURS = 10
NEIGHBOUR_MATING = 0.9  # delta
REPLACEMENTS = 1
ROBOT_WEIGHT = 1e-6  # rho
EVOLVED_PER_GENERATION = 20
ALLOCATION_INTERVAL = 10  # DRA_interval

Indexes = NDArray[np.intp]
Reproduction = Callable[[Search, Individual, Individual], list[Ints]]


def dmoea_ec(search: Search, reproduction: Reproduction = reproduce) -> None:
    bounds = spread_bounds(search.sizes[0], search.sizes[-1], SUBPROBLEMS)  # 1
    population = first_population(search, bounds)  # 2 to 4; evaluating also fills the archive
    if len(population) < SUBPROBLEMS:
        return
    values = np.array([main_objective(individual) for individual in population])
    neighbourhoods = nearest_indexes(SUBPROBLEMS, NEIGHBOURS)  # 6
    allocation = Allocation(values)  # 7
    rivals, limits = neighbourhoods.tolist(), bounds.tolist()  # single items are quicker from lists
    everyone = np.arange(SUBPROBLEMS)

    for generation in count():  # 9, 13, 27
        if generation % ALLOCATION_INTERVAL == 0:  # 10 to 12, which belong inside the loop
            if generation > 0:
                allocation.update(values)  # 24
            evolved = allocation.select(EVOLVED_PER_GENERATION, search.rng)
        for index in evolved:  # 14
            if not search.running:
                return
            near = search.rng.random() < NEIGHBOUR_MATING
            a, b = search.rng.permutation(neighbourhoods[index] if near else everyone)[:2]  # 15
            offspring = reproduction(search, population[a], population[b])  # 16
            for child in search.evaluate(offspring):  # 17 to 21, and the archive of 24
                matched = match(child.robots, bounds, values)  # 22
                value = main_objective(child)
                beaten = (
                    r for r in rivals[matched] if child.robots <= limits[r] and value < values[r]
                )
                for rival in islice(beaten, REPLACEMENTS):  # 23: the matched subproblem comes first
                    population[rival], values[rival] = child, value


def dmoea_ec_tr(search: Search) -> None:
    """Run the paper's ablation, which reproduces by partially matched crossover alone."""
    dmoea_ec(search, reproduce_traditionally)


def match(robots: int, bounds: Indexes, values: Floats) -> int:
    """Return the subproblem with the worst incumbent among those whose bound `robots` meets.

    This follows the prose of section 3.5. The printed pseudo-code has its condition inverted.
    """
    first = min(int(bounds.searchsorted(robots)), len(bounds) - 1)
    return first + int(values[first:].argmax())


def main_objective(individual: Individual) -> float:
    """Return equation 17's f_main."""
    return individual.makespan + ROBOT_WEIGHT * individual.robots


def spread_bounds(least: int, most: int, subproblems: int) -> Indexes:
    """Return each subproblem's ε as a number of robots: section 3.3's m_i."""
    return least + np.arange(subproblems) * (most - least) // (subproblems - 1)


def nearest_indexes(size: int, neighbours: int) -> Indexes:
    """Return, for each of `size` evenly spread subproblems, itself and then those nearest."""
    gaps = np.abs(np.arange(size) - np.arange(size)[:, None])
    return np.argsort(gaps, axis=1, kind="stable")[:, :neighbours]


def first_population(search: Search, robots: Indexes) -> list[Individual]:
    """Return a random individual of each fleet size; fewer if the budget ends first."""
    population: list[Individual] = []
    for size in robots[::-1].tolist():  # the largest fleet is the least likely to overflow
        if search.archive and not search.running:
            break
        population += search.evaluate([search.random_matrix(size)])
    return population[::-1]
