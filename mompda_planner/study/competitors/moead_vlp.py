"""MOEA/D for variable-length problems (Li, Deb and Zhang, 2019), as docs/study.md interprets it.

Globally, penalty-based boundary intersection (PBI) splits the front. Locally, each subproblem keeps
the solutions that no other beats in both its PBI value and length, so that lengths compete fairly.
"""

import numpy as np

from ...model.travel.base import Floats
from ...search.dmoea_ec import first_population, nearest_indexes, spread_bounds
from ...search.search import Individual, Search
from .variation import POPULATION, objectives, offspring, weight_vectors

NEIGHBOURS = 20
NEIGHBOUR_MATING = 0.9
REPLACEMENTS = 2
PENALTY = 5.0
LOCAL_SIZE = 3


def moead_vlp(search: Search) -> None:
    first = first_population(search, spread_bounds(search.sizes[0], search.sizes[-1], POPULATION))
    if len(first) < POPULATION:
        return
    rng = search.rng
    neighbourhoods = nearest_indexes(POPULATION, NEIGHBOURS)
    everyone = np.arange(POPULATION)
    directions = weight_vectors(POPULATION)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    # A subproblem's unused places hold copies of its best member.
    members: list[list[Individual]] = [[individual] * LOCAL_SIZE for individual in first]
    points = np.repeat(objectives(search, first)[:, None], LOCAL_SIZE, axis=1)
    ideal = points.min(axis=(0, 1))
    while True:
        for index in rng.permutation(POPULATION):
            if not search.running:
                return
            pool = rng.permutation(
                neighbourhoods[index] if rng.random() < NEIGHBOUR_MATING else everyone
            )
            own, other = rng.integers(LOCAL_SIZE, size=2)
            for child in search.evaluate(
                [offspring(search, members[index][own], members[pool[0]][other])]
            ):
                point = objectives(search, [child])[0]
                ideal = np.minimum(ideal, point)
                old = pbi(points[pool] - ideal, directions[pool, None])
                new = pbi(point - ideal, directions[pool])
                dominated = ((old <= new[:, None]) & (points[pool, :, 1] <= point[1])).any(axis=1)
                full = np.array([members[rival][-1] is not members[rival][0] for rival in pool])
                crowded_out = full & (new >= old.max(axis=1))
                for place in np.flatnonzero(~dominated & ~crowded_out)[:REPLACEMENTS]:
                    rival = pool[place]
                    members[rival] = _local_front(
                        [*members[rival], child], [*old[place], new[place]]
                    )
                    points[rival] = objectives(search, members[rival])


def pbi(points: Floats, directions: Floats) -> Floats:
    along = (points * directions).sum(axis=-1)
    return np.asarray(
        along + PENALTY * np.linalg.norm(points - along[..., None] * directions, axis=-1)
    )


def _local_front(candidates: list[Individual], values: list[float]) -> list[Individual]:
    front: list[Individual] = []
    for _, individual in sorted(zip(values, candidates, strict=True), key=lambda pair: pair[0]):
        if not front or individual.robots < front[-1].robots:
            front.append(individual)
    return (front + front[:1] * LOCAL_SIZE)[:LOCAL_SIZE]
