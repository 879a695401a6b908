"""No call into the kernel may crash the process. scripts/sanitize runs these too."""

import math
import random
from contextlib import suppress

import numpy as np
import pytest
from builders import base, two_fires

from mompda_planner import InfeasibleError, Scenario, Task, _kernel, solve
from mompda_planner.search.problem import Problem

PROBLEM = Problem(two_fires(), two_fires().robots)
HALT = _kernel.halt(math.inf)
((SOLUTION, _),) = _kernel.breed(
    PROBLEM.kernel, PROBLEM.fleet, [[_kernel.recipe(3)]], 1, HALT, bool
)
MATRIX = np.array([[0, 1], [1, 0], [0, 1]])

VALID = {
    _kernel.problem: [
        [[1, 1, 9, 2, 1]],
        [(2, 1, 5, 5, 1, True, [0])],
        [(0, 1, 0, 5, 5)],
        [(1, 1, True, True)],
        np.zeros((3, 3)),
        np.ones((3, 3)),
        True,
        60,
    ],
    _kernel.makespan: [PROBLEM.kernel, PROBLEM.fleet, MATRIX],
    _kernel.decode: [PROBLEM.kernel, PROBLEM.fleet, MATRIX],
    _kernel.evaluate: [PROBLEM.kernel, PROBLEM.fleet, [MATRIX], 2],
    _kernel.sort_rows: [MATRIX, [1, 2, 3]],
    _kernel.cross_partially_matched: [MATRIX, MATRIX, 1],
    _kernel.swap_rows: [MATRIX, MATRIX, 1],
    _kernel.mutate_by_swaps: [MATRIX, 1],
    _kernel.breed: [
        PROBLEM.kernel,
        PROBLEM.fleet,
        [[_kernel.recipe(2, parent=SOLUTION, steps=50)]],
        2,
        HALT,
        bool,
    ],
    _kernel.adopt: [PROBLEM.kernel, PROBLEM.fleet, [(0, [1, 1, 0])], [0, 1], 3, HALT],
}
ODD = [
    *(
        None,
        -1,
        0,
        2**40,
        math.nan,
        "x",
        [],
        [[]],
        [None],
        [-1],
        [9],
        [0] * 9,
        [0, 0],
        SOLUTION,
        HALT,
    ),
    *(
        [[0, 0]],
        [[-1, 5]],
        [[0, 1, 2]],
        [[0]],
        [[[0, 0]]],
        [[[0, 1]] * 9],
        np.zeros((0, 2)),
        np.full((2, 3), math.nan),
    ),
    *(
        [(5, 1, 0, 5, 5)],
        [(0, -1, 0, 5, 5)],
        [(0, 1, 0, 9, 9)],
        [(0, 0, True, True)],
        [(2, 1, 5, 5, 9, True, [])],
        [(2, 1, 5, 5, 1, True, [7])],
        [(2, 1, 5, 5, 1, True, [-1])],
        [(0, [9])],
        [(4, [0])],
        [(0, [])] * 9,
    ),
    *(
        [_kernel.recipe(0)],
        [_kernel.recipe(9)],
        [_kernel.recipe(1, steps=9)],
        [_kernel.recipe(1, parent=SOLUTION, steps=9)],
    ),
]


@pytest.mark.filterwarnings("ignore:invalid value encountered in cast")
@pytest.mark.parametrize("function", VALID, ids=lambda function: function.__name__)
def test_any_argument_gives_a_result_or_an_exception(function):
    assert function(*VALID[function]) is not None
    refused = 0
    for place in range(len(VALID[function])):
        for odd in ODD:
            try:
                function(*VALID[function][:place], odd, *VALID[function][place + 1 :])
            except (TypeError, ValueError, RuntimeError):
                refused += 1
    assert refused > len(ODD)


@pytest.mark.parametrize("kind", [_kernel.Problem, _kernel.Solution, _kernel.Halt, _kernel.Recipe])
def test_an_object_cannot_be_made_uninitialised(kind):
    for make in (kind, lambda: kind.__new__(kind), lambda: kind.__base__.__new__(kind)):
        with pytest.raises(TypeError):
            make()


def test_a_method_refuses_another_self():
    for method in (_kernel.Solution.schedule, _kernel.Halt.request, _kernel.Solution.score.fget):
        with pytest.raises((TypeError, RuntimeError)):
            method(None)


def test_a_parent_of_another_problem_is_refused():
    other = Problem(two_fires(), two_fires().robots)
    with pytest.raises(ValueError, match="another problem"):
        _kernel.breed(
            other.kernel, other.fleet, [[_kernel.recipe(3, parent=SOLUTION)]], 1, HALT, bool
        )


def test_an_exception_from_polling_ends_the_search():
    endless = [[_kernel.recipe(3, steps=2**50)]]
    with pytest.raises(ZeroDivisionError):
        _kernel.breed(
            PROBLEM.kernel, PROBLEM.fleet, endless, 1, _kernel.halt(math.inf), lambda: 1 / 0
        )


@pytest.mark.parametrize("algorithm", ["dmoea-ec-ls", "dmoea-ec"])
def test_extreme_magnitudes_give_a_front_or_our_error(algorithm):
    rng, sizes, solved = random.Random(1), [1e-100, 1e-9, 1, 3, 1e9, 1e100], 0
    for _ in range(150):
        tasks = [
            Task(
                f"t{n}",
                (rng.choice([0, *sizes]), 0),
                rng.choice([0, *sizes]),
                rng.choice([0, *sizes[:4]]),
            )
            for n in range(rng.randint(1, 6))
        ]
        depots = [
            base(
                2,
                rng.choice(sizes),
                rng.choice(sizes),
                name=f"d{n}",
                ready_time=rng.choice([0, *sizes]),
            )
            for n in range(2)
        ]
        with suppress(InfeasibleError):
            front = solve(
                Scenario(tasks, depots),
                evaluations=3000 if algorithm.endswith("ls") else 120,
                algorithm=algorithm,
            )
            assert all(
                plan.makespan < math.inf and len(plan.routes) == plan.robots_used for plan in front
            )
            solved += 1
    assert solved > 75
