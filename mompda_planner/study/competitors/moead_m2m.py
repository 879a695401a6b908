"""MOEA/D-M2M (Liu, Gu and Zhang, 2014): a small population for each cone of the objective space."""

from collections.abc import Sequence

import numpy as np

from ...installation import require
from ...model.travel.base import Floats
from ...search.dmoea_ec import first_population, spread_bounds
from ...search.search import Individual, Search
from .variation import POPULATION, objectives, offspring, weight_vectors

CONES = 10
CONE_SIZE = POPULATION // CONES
GLOBAL_MATING = 0.7

_sorting = require("pymoo.util.nds.non_dominated_sorting", "study").NonDominatedSorting()
_crowding = require(
    "pymoo.operators.survival.rank_and_crowding.metrics", "study"
).calc_crowding_distance


def moead_m2m(search: Search) -> None:
    candidates = first_population(
        search, spread_bounds(search.sizes[0], search.sizes[-1], POPULATION)
    )
    while search.running:
        cones = allocate(search, candidates)
        population = [individual for cone in cones for individual in cone]
        children = []
        for cone in cones:
            for individual in cone:
                pool = population if search.rng.random() < GLOBAL_MATING else cone
                children.append(
                    offspring(search, individual, pool[int(search.rng.integers(len(pool)))])
                )
        candidates = population + search.evaluate(children)


def allocate(search: Search, candidates: Sequence[Individual]) -> list[list[Individual]]:
    """Return each cone's best members. A cone with too few is filled up at random."""
    points = objectives(search, candidates)
    directions = weight_vectors(CONES)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    nearest = ((points - points.min(axis=0)) @ directions.T).argmax(axis=1)
    cones = []
    for cone in range(CONES):
        members = np.flatnonzero(nearest == cone)
        if len(members) > CONE_SIZE:
            members = members[_ranked(points[members])[:CONE_SIZE]]
        strangers = search.rng.integers(len(candidates), size=CONE_SIZE - len(members))
        cones.append([candidates[index] for index in (*members, *strangers)])
    return cones


def _ranked(points: Floats) -> list[int]:
    """Return the indexes by non-domination rank, and within a rank the least crowded first."""
    fronts = _sorting.do(points, n_stop_if_ranked=CONE_SIZE)
    return [
        int(index)
        for front in fronts
        for index in front[np.argsort(-_crowding(points[front]), kind="stable")]
    ]
