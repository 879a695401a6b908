"""Effort that follows the policy, tours, and threads at one fleet size."""

import math

import numpy as np
import pytest
from builders import base
from offspring import bred, bred_from, bred_from_greedy, makespan
from processes import mompda

from mompda_planner import Plan, Route, Scenario, Task, load_front, solve, verify
from mompda_planner.study.generator import generate


def test_a_policy_gets_a_better_plan_at_exactly_its_size():
    scenario = generate(150, robots=140, seed=1)
    even, focused = (
        solve(scenario, evaluations=200_000, choose=policy) for policy in (None, "robots:97")
    )
    plan = focused.choose("robots:97")
    assert plan.robots_used == 97
    assert plan.makespan < 0.97 * even.choose("robots:97").makespan
    assert all(verify(scenario, other).ok for other in (plan, focused[0], focused[-1]))


def test_a_seed_repeats_a_focused_search_at_any_thread_count():
    scenario = generate(40, robots=30, seed=2)
    one, three = (solve(scenario, evaluations=50_000, choose="knee", threads=n) for n in (1, 3))
    assert list(one) == list(three)


@pytest.mark.parametrize(("flags", "policy"), [([], "fastest"), (["--even"], "")])
def test_the_command_focuses_unless_told_not_to(tmp_path, flags, policy):
    mompda(
        "plan", "wildfire", "--choose", "fastest", "--evaluations", 500, *flags, "--out", tmp_path
    )
    assert load_front(tmp_path / "front.json").run.choose == policy


def test_one_robot_comes_near_the_best_tour_of_a_grid():
    """No way through 30 by 30 points is shorter than a snake's 899 steps."""
    cells = np.random.default_rng(0).permutation([(x, y) for x in range(30) for y in range(30)])
    tasks = [Task(f"t{n}", cell.tolist(), 0, 0) for n, cell in enumerate(cells)]
    scenario = Scenario(tasks, [base(1, position=(14, 14))])
    (plan,) = solve(scenario, evaluations=300_000)
    assert 899 <= plan.makespan < 1.01 * 899
    assert verify(scenario, plan).ok


def test_a_robot_that_returns_takes_the_best_round_trip_and_not_the_best_way_out():
    ring = [(10 * math.cos(n * math.tau / 12) - 10, math.sin(n * math.tau / 12)) for n in range(12)]
    tasks = [Task(f"t{n}", point, 0, 0) for n, point in enumerate(ring[1:])]
    perimeter = sum(map(math.dist, ring, [*ring[1:], ring[0]]))
    for seed in range(5):
        (plan,) = solve(Scenario(tasks, [base(1, returns=True)]), evaluations=30_000, seed=seed)
        assert plan.makespan == pytest.approx(perimeter)


def four_towns(*depots):
    """Each town has just the work that keeps its share of 30 robots busy until 1,000 s."""
    towns = {(100, 0): 4, (0, 300): 6, (-500, 0): 8, (0, -700): 12}
    tasks = [
        Task(f"t{robots}-{n}", town, demand=20, growth_rate=0)
        for town, robots in towns.items()
        for n in range(robots * (1000 - int(math.hypot(*town))) // 20)
    ]
    return Scenario(tasks, depots)


@pytest.mark.parametrize("depots", [1, 3, 30])
def test_the_first_plan_sends_robots_straight_to_distant_towns(depots):
    scenario = four_towns(*(base(30 // depots, name=f"d{n}") for n in range(depots)))
    (plan,) = solve(scenario, robots=30, evaluations=1)
    assert 1000 - 1e-6 < plan.makespan < 1010
    assert verify(scenario, plan).ok


@pytest.mark.parametrize("seed", range(3))
def test_each_of_four_distant_towns_gets_its_right_number_of_robots(seed):
    scenario = four_towns(base(30))
    (plan,) = solve(scenario, robots=30, evaluations=600_000, seed=seed)
    assert 1000 - 1e-6 < plan.makespan < 1003
    assert verify(scenario, plan).ok


@pytest.mark.parametrize("seed", range(3))
def test_robots_move_to_the_towns_that_have_too_few(seed):
    start, plan = bred_from_greedy(four_towns(base(30)), steps=600_000, temperature=0.27, seed=seed)
    assert 1000 - 1e-6 < makespan(plan) < 1003 < 1100 < makespan(start)


def shared_out(depots):
    """Return a large mission whose 120 robots differ a little from one depot to the next."""
    mission = generate(600, robots=120, seed=3)
    ability = mission.depots[0].ability
    fleet = [
        base(120 // depots, name=f"d{n}", position=(n, 50), ability=ability * (1 + n / 100))
        for n in range(depots)
    ]
    return Scenario(mission.tasks, fleet)


@pytest.mark.parametrize(
    "scenario",
    [*(generate(600, robots=n, seed=3) for n in (400, 20)), shared_out(1), shared_out(40)],
    ids=["400 robots", "large crews", "one depot", "40 depots"],
)
def test_a_plan_that_threads_improved_together_is_sound(scenario):
    (plan,) = solve(scenario, time_limit=0.5, robots=len(scenario.robots), threads=3)
    assert verify(scenario, plan).ok


@pytest.mark.parametrize("depots", [1, 40])
def test_the_steps_of_helper_threads_shorten_the_plan_too(depots):
    scenario = shared_out(depots)
    few, alone, helped = (
        makespan(bred(scenario, steps=steps, temperature=0.3, threads=threads))
        for steps, threads in ((50_000, 1), (400_000, 1), (400_000, 3))
    )
    assert helped < few - (few - alone) / 4 < few


def test_two_threads_let_two_routes_trade_work():
    """Each route has 400 tasks, one of 3 s each and one of 1 s each. Shared, they take 800 s."""
    tasks = [Task(f"t{n}", (0, 0), 3 if n % 2 else 1, 0) for n in range(800)]
    scenario = Scenario(tasks, [base(2)])
    routes = [
        Route(robot.id, tuple(task.id for task in tasks[n::2]))
        for n, robot in enumerate(scenario.robots)
    ]
    start, plan = bred_from(
        scenario, Plan(2, 1200, routes), steps=500_000, temperature=0.3, threads=2
    )
    assert makespan(start) == pytest.approx(1200)
    assert 800 - 1e-6 < makespan(plan) < 900
