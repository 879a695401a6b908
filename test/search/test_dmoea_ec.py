import numpy as np
import pytest

from mompda_planner import _kernel, solve
from mompda_planner.model.front import Run
from mompda_planner.search.allocation import Allocation
from mompda_planner.search.dmoea_ec import match, nearest_indexes, spread_bounds
from mompda_planner.search.reproduction import reproduce
from mompda_planner.search.solver import begin
from mompda_planner.study.generator import generate


def parents(*sizes):
    search = begin(generate(9, ratio=0.5), Run(evaluation_limit=100), threads=1)
    return search, search.evaluate([search.random_matrix(size) for size in sizes])


def test_bounds_are_spread_evenly_even_when_the_ends_coincide():
    assert spread_bounds(3, 9, 5).tolist() == [3, 4, 6, 7, 9]
    assert spread_bounds(4, 4, 3).tolist() == [4, 4, 4]


def test_a_neighbourhood_starts_with_its_own_subproblem():
    assert nearest_indexes(5, 3).tolist() == [[0, 1, 2], [1, 0, 2], [2, 1, 3], [3, 2, 4], [4, 3, 2]]


def test_matching_takes_the_worst_incumbent_whose_bound_is_met():
    assert match(4, np.array([2, 4, 5, 6]), np.array([900.0, 50, 70, 60])) == 2


def test_utility_is_reset_by_a_gain_and_decays_without_one():
    allocation = Allocation(np.array([100.0, 100, 100, np.inf]))
    allocation.update(np.array([90.0, 100, 99.95, np.inf]))
    assert allocation.utilities == pytest.approx([1, 0.95, 0.975, 0.95])
    assert allocation.select(5, np.random.default_rng(0))[:2] == [0, 3]


def test_rows_sort_by_invalid_elements_and_then_by_task():
    rows = np.array([[2, 0, 1], [1, 2, 0], [0, 1, 2]])
    assert _kernel.sort_rows(rows, np.array([3, 1, 1])).tolist() == [
        [2, 0, 1],
        [0, 1, 2],
        [1, 2, 0],
    ]


def test_crossover_agrees_with_the_textbook_mapping():
    def textbook(own, donor, start, end):
        child = list(own)
        child[start:end] = donor[start:end]
        for column in [*range(start), *range(end, len(own))]:
            while child[column] in donor[start:end]:
                child[column] = own[donor.index(child[column])]
        return child

    a, b = [8, 4, 7, 3, 6, 2, 5, 1, 9, 0], list(range(10))
    expected = [
        [textbook(a, b, i, j), textbook(b, a, i, j)] for i in range(10) for j in range(i + 1, 11)
    ]
    results = [
        [child[0].tolist() for child in _kernel.cross_partially_matched([a], [b], seed)]
        for seed in range(40)
    ]
    assert all(result in expected for result in results)
    assert len({str(result) for result in results}) > 10


@pytest.mark.parametrize(
    ("sizes", "brood"),
    [((3, 3), [3, 3]), ((2, 3), [2, 3, 2, 2, 2, 2, 3]), ((8, 4), [8, 4, *[4] * 10, 8, 4])],
)
def test_crossover_has_its_three_parts(sizes, brood):
    search, (a, b) = parents(*sizes)
    offspring = reproduce(search, a, b, crossover_rate=1)
    assert [len(child) for child in offspring] == brood
    assert all((np.sort(child) == np.arange(9)).all() for child in offspring)
    if sizes[0] != sizes[1]:  # the last part moves whole rows and changes none
        assert sorted(map(tuple, np.concatenate(offspring[-2:]))) == sorted(
            map(tuple, np.concatenate([a.matrix, b.matrix]))
        )


def test_mutation_swaps_two_tasks_in_every_row():
    search, (a, b) = parents(3, 5)
    for parent, child in zip((a, b), reproduce(search, a, b, crossover_rate=0), strict=True):
        assert ((parent.matrix != child).sum(axis=1) == 2).all()


def test_evolution_beats_its_first_population_and_the_default_beats_it():
    def total(algorithm, evaluations):
        front = solve(generate(15, seed=2), algorithm=algorithm, evaluations=evaluations)
        return np.mean([np.log(front.choose(f"robots:{size}").makespan) for size in range(2, 20)])

    assert (
        total("dmoea-ec", 100) - 0.2 > total("dmoea-ec", 5000) > total("dmoea-ec-ls", 50_000) + 0.1
    )
