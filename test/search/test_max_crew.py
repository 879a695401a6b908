"""No search sends more robots to a task than its max_crew."""

import math
import random
from collections import Counter
from dataclasses import replace

import pytest
from builders import ALGORITHMS, base, points, random_scenario, with_supplies
from offspring import bred, makespan

from mompda_planner import Plan, Route, Scenario, Station, Task, decode, solve, verify
from mompda_planner.model.feasibility import FleetOrder
from mompda_planner.search.problem import Problem
from mompda_planner.search.warm_start import mend


def crews(routes):
    return Counter(task for route in routes for task in set(route.tasks))


def limited(scenario, rng):
    """Return the mission with the tightest max_crew that each task allows, or a little more."""
    tasks = []
    for task in scenario.tasks:
        for size in range(rng.randint(1, 2), len(scenario.robots) + 2):
            alone = replace(scenario, tasks=[replace(task, max_crew=size)])
            if not FleetOrder(alone, scenario.robots).shortfalls():
                break
        tasks.append(replace(task, max_crew=size) if rng.random() < 0.8 else task)
    return replace(scenario, tasks=tasks)


def scattered(count, growth_rate, max_crews):
    rng = random.Random(count)
    return [
        Task(
            f"t{n}",
            (rng.uniform(0, 40), rng.uniform(0, 40)),
            10,
            rng.uniform(0, growth_rate),
            max_crew=max_crews[n % len(max_crews)],
        )
        for n in range(count)
    ]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_robots_beyond_max_crew_gain_nothing(algorithm):
    """K robots are done at 10 + 60 / K."""
    scenario = Scenario([Task("mill", (10, 0), 60, 0, max_crew=2)], [base(4)])
    front = solve(scenario, algorithm=algorithm, evaluations=300)
    assert points(front) == [(1, 70), (2, 40)]
    assert front.floor == pytest.approx(40)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_strong_get_a_task_that_the_first_to_come_cannot_finish(algorithm):
    """The two strong ones come at 10, and are done at (10 + 4 * 10) / (4 - 3)."""
    depots = [base(4, position=(1, 0)), base(2, ability=2, position=(10, 0), name="strong")]
    scenario = Scenario([Task("fire", (0, 0), 10, 3, max_crew=2)], depots)
    (plan,) = solve(scenario, algorithm=algorithm, robots=6, evaluations=300)
    assert (plan.robots_used, plan.makespan) == (2, pytest.approx(50))


@pytest.mark.parametrize("supply", ["capacity", "endurance"])
def test_large_supplies_get_a_task_that_the_first_to_come_cannot_finish(supply):
    """There is no station. The large one comes at 10, and is done at (10 + 10) / (1 - 0.5)."""
    depots = [
        base(2, position=(1, 0), **{supply: 5}),
        base(1, position=(10, 0), name="b", **{supply: 50}),
    ]
    scenario = Scenario([Task("fire", (0, 0), 10, 0.5, max_crew=1)], depots)
    assert makespan(bred(scenario)) == pytest.approx(40)


def test_a_robot_keeps_its_place_in_the_crew_while_it_refills():
    """One robot works from 10 to 20, refills 10 m away, and works from 40 to 50."""
    tasks, lake = [Task("mill", (10, 0), 20, 0, max_crew=1)], Station("lake", (0, 0))
    scenario = Scenario(tasks, [base(3, capacity=10)], stations=[lake])
    assert points(solve(scenario, evaluations=2_000)) == [(1, 50)]


def test_a_decoded_robot_passes_over_a_full_task():
    """Two do `a` by 10 + 20 / 2. The third has done `b` by 20 + 5, before they could come."""
    tasks = [Task("a", (10, 0), 20, 0, max_crew=2), Task("b", (20, 0), 5, 0, max_crew=1)]
    plan = decode(Scenario(tasks, [base(3)]), [[0, 1]] * 3)
    assert [route.tasks for route in plan.routes] == [("a",), ("a",), ("b",)]
    assert plan.makespan == 25


def test_a_decoded_robot_skips_a_task_that_is_done_once_a_crowded_crew_is_cut():
    """The weak one does `ash` by 6. The strong one does `fire` alone, by (10 + 20) / 0.5."""
    tasks = [Task("fire", (0, 0), 10, 1.5, max_crew=1), Task("ash", (2, 0), 5, 0)]
    depots = [base(1, position=(1, 0)), base(1, ability=2, position=(10, 0), name="strong")]
    scenario = Scenario(tasks, depots)
    plan = decode(scenario, [[0, 1]] * 2)
    assert [route.tasks for route in plan.routes] == [("ash",), ("fire",)]
    assert plan.makespan == 60
    assert verify(scenario, plan).ok


@pytest.mark.parametrize("supplies", [{}, {"capacity": 100}])
def test_mending_drops_the_last_to_come_from_a_crew_that_is_too_large(supplies):
    """They come at 30, 10 and 20. Two are done at (60 + 10 + 20) / 2."""
    depots = [base([f"at{x}"], position=(x, 0), name=f"d{x}", **supplies) for x in (30, 10, 20)]
    scenario = Scenario([Task("mill", (0, 0), 60, 0, max_crew=2)], depots)
    plan = mend(scenario, Plan(3, 40, [Route(r.id, ["mill"]) for r in scenario.robots]), 3)
    assert [route.robot for route in plan.routes] == ["at10", "at20"]
    assert plan.makespan == 45


def test_a_limit_that_no_crew_can_reach_changes_no_plan():
    free, slack = (Scenario(scattered(20, 1.2, [limit]), [base(9)]) for limit in (None, 9))
    assert solve(free, evaluations=60_000).plans == solve(slack, evaluations=60_000).plans


@pytest.mark.parametrize(("tasks", "growth_rate"), [(30, 1.5), (450, 0.1)])
def test_the_flow_improves_plans_whose_crews_are_full(tasks, growth_rate):
    scenario = Scenario(scattered(tasks, growth_rate, [2, 3, 4]), [base(24)])
    first = bred(scenario)
    better = bred(scenario, steps=100_000, coarse_share=0.5, temperature=0.1)
    assert "flow" in better.steps
    assert "general" not in better.steps
    assert makespan(better) < 0.95 * makespan(first)
    sizes = crews(Problem(scenario, scenario.robots).routes(better.schedule()))
    assert all(sizes[task.id] <= task.max_crew for task in scenario.tasks)


@pytest.mark.parametrize("supplies", [False, True])
@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_plan_of_every_algorithm_keeps_to_max_crew(algorithm, seed, supplies):
    rng = random.Random(seed)
    scenario = random_scenario(seed, most_robots=8)
    if supplies:
        scenario = with_supplies(scenario, rng, growth=0.15)
    scenario = limited(scenario, rng)
    evaluations = 5_000 if algorithm == "dmoea-ec-ls" else 150
    for plan in solve(scenario, algorithm=algorithm, evaluations=evaluations, seed=seed):
        verdict = verify(scenario, plan)
        assert verdict.ok, verdict.detail
        sizes = crews(plan.routes)
        assert all(sizes[task.id] <= (task.max_crew or math.inf) for task in scenario.tasks)
        assert plan.floor <= plan.makespan
