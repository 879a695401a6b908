"""Which search runs when, and what each makes of the limits that it models."""

import math
import random
from dataclasses import replace
from itertools import permutations, product

import pytest
from builders import base, random_scenario, with_supplies
from offspring import bred, makespan

from mompda_planner import Plan, Scenario, Station, Task, solve, verify
from mompda_planner.search.problem import Problem


def scattered(count, seed=0, demand=30, growth_rate=0.4):
    rng = random.Random(seed)
    return [
        Task(f"t{n}", (rng.uniform(-50, 50), rng.uniform(-50, 50)), demand, growth_rate)
        for n in range(count)
    ]


def due(tasks, count, deadline):
    return [replace(task, deadline=deadline) for task in tasks[:count]] + tasks[count:]


FIRES, STOPS = scattered(12, growth_rate=1.4), scattered(60, demand=0.01, growth_rate=0)
LAKE = [Station("lake", (0, 0))]
SEARCHES = {
    "crews": (Scenario(FIRES, [base(9)]), {"forest", "flow"}),
    "a way home": (Scenario(FIRES, [base(9, returns=True)]), {"forest", "flow"}),
    "a deadline": (Scenario(due(FIRES, 1, 99), [base(9)]), {"forest", "flow"}),
    "an overdue task": (Scenario(due(FIRES, 1, 1), [base(9)]), {"flow"}),
    "many deadlines": (Scenario(due(FIRES, 9, 99), [base(9)]), {"flow"}),
    "barred robots": (Scenario(FIRES, [base(8), base(1, name="b", barred=["t0"])]), {"flow"}),
    "round trips": (Scenario(STOPS, [base(2, returns=True)]), {"routes", "flow", "tours"}),
    "one round trip": (Scenario(STOPS, [base(1, returns=True)]), {"tours"}),
    "a short round trip": (Scenario(STOPS[:9], [base(1, returns=True)]), {"routes", "flow"}),
    "ample tanks": (Scenario(FIRES, [base(9, capacity=1e12)]), {"forest", "flow", "general"}),
    "small tanks": (Scenario(scattered(9), [base(9, capacity=30)], stations=LAKE), {"general"}),
    "too little payload": (Scenario(STOPS, [base(2, capacity=0.1)]), {"general"}),
}


@pytest.mark.parametrize("mission", SEARCHES)
def test_the_searches_that_run_are_those_of_the_table(mission):
    scenario, searches = SEARCHES[mission]
    solution = bred(scenario, steps=8_000, coarse_share=0.5, temperature=0.3)
    assert set(solution.steps) == searches


def test_the_general_search_gets_a_quarter_where_supplies_might_run_short():
    scenario, _ = SEARCHES["ample tanks"]
    assert bred(scenario, steps=8_000, coarse_share=1, temperature=0.3).steps["general"] >= 1_999


def test_barred_robots_stay_away():
    """One robot must do both, at best `near` by 1 + 10 and `far` by 11 + 1 + 10."""
    tasks = [Task("near", (1, 0), 10, 0), Task("far", (2, 0), 10, 0), Task("own", (0, 1), 1, 0)]
    depots = [base(1), base(1, ability=9, name="strong", barred=["near", "far"])]
    assert makespan(bred(Scenario(tasks, depots), steps=4_000, temperature=0.3)) == pytest.approx(
        22
    )


@pytest.mark.parametrize("seed", range(5))
def test_two_robots_get_the_best_of_all_pairs_of_round_trips(seed):
    tasks = scattered(7, seed, demand=0, growth_rate=0)

    def length(order):
        places = [(0, 0), *(task.position[:2] for task in order), (0, 0)]
        return sum(map(math.dist, places, places[1:]))

    best = min(
        max(length(order[:cut]), length(order[cut:]))
        for order, cut in product(permutations(tasks), range(4))
    )
    solution = bred(Scenario(tasks, [base(2, returns=True)]), steps=20_000, temperature=0.3)
    assert "routes" in solution.steps
    assert makespan(solution) == pytest.approx(best)


def test_a_round_trip_goes_the_way_that_meets_a_deadline():
    """Two robots each have a ring of radius 10. A task a quarter of the way round one is due."""
    turns = [n * math.tau / 12 for n in range(1, 12)]
    ring = [(10 - 10 * math.cos(turn), 10 * math.sin(turn)) for turn in turns]
    side = 20 * math.sin(math.tau / 24)
    for name in ("east2", "east8"):
        tasks = [
            Task(id, (sign * x, y), 0, 0, deadline=3.1 * side if id == name else None)
            for sign, way in ((1, "east"), (-1, "west"))
            for n, (x, y) in enumerate(ring)
            for id in [f"{way}{n}"]
        ]
        solution = bred(Scenario(tasks, [base(2, returns=True)]), steps=60_000, temperature=0.3)
        assert "routes" in solution.steps
        assert makespan(solution) == pytest.approx(12 * side)


@pytest.mark.parametrize("seed", range(4))
def test_a_robot_uses_up_its_tank_on_tasks_that_it_must_come_back_to(seed):
    """benchmarks/brute_force.py gives the optimum, which splits both b and c over two loads."""
    tasks = [
        Task("a", (505.3, 419.0), 8.3, 0.026, deadline=281),
        Task("b", (686.4, 395.4), 42.0, 0.023),
        Task("c", (355.2, 155.7), 37.3, 0.026),
        Task("d", (337.2, 241.9), 40.8, 0.008),
        Task("e", (221.5, 156.5), 30.2, 0.128, deadline=424),
    ]
    depot = base(1, ability=2, speed=11.91, position=(344.7, 78.4), capacity=60)
    stations = [Station("east", (918.8, 116.5)), Station("north", (643.1, 672.1), service_time=20)]
    front = solve(Scenario(tasks, [depot], stations=stations), seed=seed, evaluations=80_000)
    assert front[-1].makespan == pytest.approx(347.0624)


@pytest.mark.parametrize("deadlines", [3, 30])
@pytest.mark.parametrize("seed", range(3))
def test_deadlines_that_a_plan_meets_anyway_cost_nothing(seed, deadlines):
    plain = Scenario(scattered(30, seed), [base(12, speed=3)])
    (plan,) = solve(plain, robots=12, evaluations=100_000, seed=seed)
    done = {task: time for route in plan.routes for task, _, time in route.visits()}
    tasks = [replace(task, deadline=1.1 * done[task.id]) for task in plain.tasks[:deadlines]]
    timed = replace(plain, tasks=[*tasks, *plain.tasks[deadlines:]])
    (other,) = solve(timed, robots=12, evaluations=400_000, seed=seed + 10)
    assert verify(timed, other).ok
    assert other.makespan < 1.03 * plan.makespan


@pytest.mark.parametrize("seed", range(40))
def test_a_score_is_what_the_replay_finds(seed):
    """The searches run hot, so that scripts/sanitize sees every kind of move kept and undone."""
    rng = random.Random(seed)
    scenario = with_supplies(random_scenario(seed), rng, growth=0.15)
    if seed % 2:
        free = {"capacity": None, "endurance": None, "payload": None, "energy": None}
        scenario = replace(scenario, depots=[replace(d, **free) for d in scenario.depots])
    solution = bred(scenario, steps=3_000, coarse_share=0.4, temperature=3, seed=seed)
    tasks_left, _, seconds, *_ = solution.score
    routes = Problem(scenario, scenario.robots).routes(solution.schedule())
    served = {task for route in routes for task in route.tasks}
    assert len(served) == len(scenario.tasks) - tasks_left
    tasks = [replace(task, deadline=None) for task in scenario.tasks if task.id in served]
    verdict = verify(replace(scenario, tasks=tasks), Plan(solution.robots_used, seconds, routes))
    assert verdict.ok, verdict.detail
