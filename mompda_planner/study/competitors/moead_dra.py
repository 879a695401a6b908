"""MOEA/D with dynamic resource allocation (Zhang, Liu and Li, CEC 2009)."""

from itertools import count

import numpy as np

from ...model.travel.base import Floats
from ...search.allocation import Allocation
from ...search.dmoea_ec import first_population, nearest_indexes, spread_bounds
from ...search.search import Search
from .variation import POPULATION, objectives, offspring, weight_vectors

NEIGHBOURS = POPULATION // 10
NEIGHBOUR_MATING = 0.9
REPLACEMENTS = POPULATION // 100
EVOLVED_PER_GENERATION = POPULATION // 5
ALLOCATION_INTERVAL = 50


def moead_dra(search: Search) -> None:
    population = first_population(
        search, spread_bounds(search.sizes[0], search.sizes[-1], POPULATION)
    )[::-1]
    if len(population) < POPULATION:
        return
    weights, neighbourhoods = weight_vectors(POPULATION), nearest_indexes(POPULATION, NEIGHBOURS)
    points, everyone = objectives(search, population), np.arange(POPULATION)
    ideal = points.min(axis=0)
    allocation = Allocation(tchebycheff(points, weights, ideal))
    for generation in count(1):
        for index in allocation.select(EVOLVED_PER_GENERATION, search.rng):
            if not search.running:
                return
            pool = search.rng.permutation(
                neighbourhoods[index] if search.rng.random() < NEIGHBOUR_MATING else everyone
            )
            for child in search.evaluate(
                [offspring(search, population[index], population[pool[0]])]
            ):
                point = objectives(search, [child])
                ideal = np.minimum(ideal, point[0])
                beaten = tchebycheff(point, weights[pool], ideal) <= tchebycheff(
                    points[pool], weights[pool], ideal
                )
                for rival in pool[beaten][:REPLACEMENTS]:
                    population[rival], points[rival] = child, point[0]
        if generation % ALLOCATION_INTERVAL == 0:
            allocation.update(tchebycheff(points, weights, ideal))


def tchebycheff(points: Floats, weights: Floats, ideal: Floats) -> Floats:
    return np.asarray((weights * (points - ideal)).max(axis=1))
