import json
import math

import numpy as np
import pytest
from builders import SHARED, base, needs_shared, random_scenario, two_fires

from mompda_planner import InputError, Route, Scenario, Task, _kernel, decode, load_scenario, verify
from mompda_planner.replay.plans import replay
from mompda_planner.search.problem import Problem


def random_matrix(scenario, rng):
    return np.array([rng.permutation(len(scenario.tasks)) for _ in scenario.robots], dtype=np.int32)


def test_two_fires_by_hand():
    assert decode(two_fires(), [[0, 1], [0, 1]]).makespan == pytest.approx(124 / 1.5)
    plan = decode(two_fires(), [[0, 1], [0, 1], [1, 0]])
    assert plan.makespan == pytest.approx(50)
    # r3 leaves `b` at 48 for `a`, which ends at 50 while it is on its way. It still arrives.
    assert [(route.tasks, route.arrivals) for route in plan.routes] == [
        (("a",), (10,)),
        (("a",), (10,)),
        (("b", "a"), (20, 58)),
    ]


def test_robots_that_wait_for_each_other_deadlock():
    scenario = Scenario([Task("a", (1, 0), 1, 1), Task("b", (2, 0), 1, 1)], [base(2)])
    assert decode(scenario, [[0, 1], [1, 0]]).makespan == math.inf


def test_a_surplus_of_rounding_error_deadlocks():
    scenario = Scenario([Task("a", (1, 0), 1, 0.3)], [base(4, ability=0.1)])
    assert decode(scenario, [[0]] * 3).makespan == math.inf
    assert decode(scenario, [[0]] * 4).makespan == pytest.approx(14)


@pytest.mark.parametrize(
    "matrix", [[[0, 0]], [[0, 2]], [[0]], [], [[0, 1], [0]], [[0.5, 1]], [[0, 1]] * 4, "ab"]
)
def test_a_malformed_matrix_is_bad_input(matrix):
    with pytest.raises(InputError, match="matrix"):
        decode(two_fires(), matrix)


@needs_shared
def test_the_authors_decoder_is_reproduced():
    vectors = json.loads((SHARED / "decoder_vectors.json").read_text())
    checked = 0
    for name, cases in vectors.items():
        scenario = load_scenario(next(SHARED.glob(f"instances/*/{name}.txt")))
        for case in cases:
            assert decode(scenario, case["matrix"]).makespan == pytest.approx(
                case["makespan"] or math.inf, rel=1e-9
            )
            checked += 1
    assert checked == 408


@pytest.mark.parametrize("seed", range(3))
def test_the_kernel_and_the_replay_agree(seed):
    rng, outcomes = np.random.default_rng(seed), set()
    for case in range(300):
        scenario = random_scenario(1000 * seed + case)
        matrix = random_matrix(scenario, rng)
        plan = decode(scenario, matrix)
        rows = [
            Route(robot.id, [scenario.tasks[index].id for index in row])
            for robot, row in zip(scenario.robots, matrix, strict=True)
        ]
        assert plan.makespan == pytest.approx(replay(scenario, rows).makespan, rel=1e-9)
        assert verify(scenario, plan).ok == (plan.makespan < math.inf)
        outcomes.add(plan.makespan < math.inf)
    assert outcomes == {True, False}


@pytest.mark.parametrize("seed", range(5))
def test_repair_ends_every_deadlock_and_touches_nothing_else(seed):
    rng = np.random.default_rng(seed)
    for case in range(100):
        scenario = random_scenario(1000 * seed + case, 12, 10)
        problem, matrix = Problem(scenario, scenario.robots), random_matrix(scenario, rng)
        ((repaired, (_, _, makespan, *_), _),) = _kernel.evaluate(
            problem.kernel, problem.fleet, [matrix], 1
        )
        assert decode(scenario, repaired).makespan == makespan < math.inf
        assert np.array_equal(repaired, matrix) == (decode(scenario, matrix).makespan < math.inf)


def test_repair_moves_forward_the_task_that_lacks_the_least():
    scenario = Scenario([Task("a", (1, 0), 1, 1.9), Task("b", (2, 0), 1, 1.1)], [base(2)])
    problem = Problem(scenario, scenario.robots)
    ((repaired, *_),) = _kernel.evaluate(
        problem.kernel, problem.fleet, [np.array([[0, 1], [1, 0]])], 1
    )
    assert repaired.tolist() == [[1, 0], [1, 0]]
