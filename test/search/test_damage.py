"""Weights, the objective of damage and the horizon, from a scenario to a verified plan."""

import json
import math
import random
import subprocess
import sys
from dataclasses import replace
from itertools import permutations

import pytest
from builders import (
    ALGORITHMS,
    EXAMPLES,
    NSGA2,
    SHARED,
    base,
    inferno,
    needs_shared,
    random_scenario,
    school_and_shed,
    with_supplies,
    with_weights,
)
from random_floors import random_floor

from mompda_planner import (
    InfeasibleError,
    InputError,
    Scenario,
    Task,
    load_scenario,
    plan_traffic,
    save_front,
    solve,
    stress,
    verify,
)
from mompda_planner.model.deadlines import without_deadlines
from mompda_planner.replay.verification import verify_the_rest
from mompda_planner.search.solver import WEIGHTS_UNUSED


def solved(scenario, **options):
    return solve(scenario, **{"evaluations": 2000, "threads": 1, **options})


def best_or_partial(scenario, **options):
    try:
        return solved(scenario, **options)
    except InfeasibleError as error:
        return error.front


def test_makespan_reports_its_damage_and_says_that_the_weights_were_not_used():
    (plan,) = front = solved(school_and_shed())
    assert (plan.makespan, plan.damage) == (60, 5650)
    assert plan.task_damage == {"shed": 150, "school": 5500}
    assert front.notes == (WEIGHTS_UNUSED,)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_damage_puts_the_heavy_task_first(algorithm):
    (plan,) = front = solved(school_and_shed(), objective="damage", algorithm=algorithm)
    assert (plan.routes[0].tasks, plan.makespan, plan.damage) == (("school", "shed"), 70, 3150)
    assert (front.notes, verify(school_and_shed(), plan).replayed_damage) == ((), 3150)


def test_a_horizon_lets_a_task_be_left():
    scenario = school_and_shed(objective="damage", horizon=40)
    (plan,) = front = solved(scenario)
    assert (plan.damage, plan.left, verify(scenario, plan).ok) == (2900, ("shed",), True)
    assert "is left alone" in front.left[0].reason
    assert solved(scenario, horizon=math.inf)[0].damage == 3150


def test_a_deadline_comes_before_the_damage():
    scenario = school_and_shed(objective="damage", horizon=40)
    shed, school = scenario.tasks
    (plan,) = solved(replace(scenario, tasks=[replace(shed, deadline=25), school]))
    assert (plan.damage, plan.left, plan.late_tasks) == (150 + 4000, ("school",), ())


def test_a_task_that_cannot_be_finished_is_held_back_and_the_robot_still_gets_home():
    scenario = replace(inferno(), depots=[base(1, returns=True)])
    (plan,) = solved(scenario)
    assert (plan.damage, plan.left) == (18_100, ("inferno",))
    assert plan.routes[0].timetable == (("inferno", 10, 110), ("base", 120, 120))
    assert verify(scenario, plan).ok


def test_the_default_choice_is_the_fewest_robots_within_two_percent():
    """K robots do 1000 + 50 / K: 1,025 is within 2% of 1,012.5, and 1,050 is not."""
    front = solved(Scenario([Task("a", (100, 0), 10, 0)], [base(4)], objective="damage"))
    assert [plan.damage for plan in front] == pytest.approx([1000 + 50 / k for k in (1, 2, 3, 4)])
    policies = "knee", "fastest", "fewest", "robots:3"
    assert [front.choose(policy).robots_used for policy in policies] == [2, 4, 1, 3]
    with pytest.raises(InputError, match="'deadline:500' picks by makespan"):
        front.choose("deadline:500")


@pytest.mark.parametrize("algorithm", ["dmoea-ec", NSGA2])
def test_the_papers_algorithms_say_that_they_cannot_hold_a_task(algorithm):
    with pytest.raises(InputError, match="cannot plan for the least damage up to a horizon"):
        solved(inferno(), algorithm=algorithm)


@pytest.mark.parametrize("objective", ["makespan", "damage"])
@pytest.mark.parametrize("heavy", ["near", "far"])
def test_the_heavier_task_is_left_last_and_the_error_carries_the_rest(objective, heavy):
    places = {"near": (5, 0), "far": (50, 0)}
    tasks = [Task(n, at, 10, 0, weight=3 if n == heavy else 1) for n, at in places.items()]
    scenario = Scenario(tasks, [base(1, capacity=12)], objective=objective)
    with pytest.raises(InfeasibleError) as caught:
        solved(scenario)
    (plan,), (light,) = caught.value.front, places.keys() - {heavy}
    assert (plan.left, [s.task for s in caught.value.shortfalls]) == ((light,), [light])
    assert plan.makespan == places[heavy][0] + 10
    assert verify_the_rest(scenario, plan).ok
    assert "no horizon allows that" in verify(scenario, plan).detail


def test_verification_catches_a_false_damage_and_a_false_claim_to_leave():
    scenario = school_and_shed(objective="damage", horizon=100)
    (plan,) = solved(scenario)
    lies = {
        "the total is 3150, not 3100": {"damage": 3100},
        "task 'shed' does 650, not 600": {"task_damage": {"shed": 600, "school": 2550}},
        "task 'shed' is not left": {"left": ("shed",)},
    }
    for words, lie in lies.items():
        assert words in verify(scenario, replace(plan, **lie)).detail


def test_a_stress_test_gives_the_spread_of_the_damage():
    """The damage is 50 + 100 / speed, and the speed is between 0.8 and 1.2."""
    scenario = Scenario([Task("a", (10, 0), 10, 0)], [base(1)], objective="damage")
    (plan,) = solved(scenario)
    expected = [50 + 100 / speed for speed in (1.18, 1, 0.82)]
    assert stress(scenario, plan, 0.2, runs=2000).damage == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_one_robot_gets_the_best_of_all_orders(seed):
    rng, horizon = random.Random(seed), 150
    tasks = [
        Task(
            f"t{n}",
            (rng.uniform(-20, 20), rng.uniform(-20, 20)),
            rng.uniform(1, 20),
            rng.uniform(0, 0.6),
            weight=rng.uniform(1, 10),
        )
        for n in range(6)
    ]

    def damage(order):
        here, now, total = (0, 0, 0), 0, 0
        for task in order:
            arrival = min(horizon, now + math.dist(here, task.position))
            now = min(horizon, (task.demand + arrival) / (1 - task.growth_rate))
            area = task.demand * now + task.growth_rate * now**2 / 2 - (now - arrival) ** 2 / 2
            here, total = task.position, total + task.weight * area
        return total

    scenario = Scenario(tasks, [base(1)], objective="damage", horizon=horizon)
    (plan,) = solved(scenario, evaluations=30_000)
    assert plan.damage == pytest.approx(min(map(damage, permutations(tasks))))


@pytest.mark.parametrize("seed", range(40))
def test_every_plan_of_a_random_bad_day_passes_verification(seed):
    rng, scenario = random.Random(seed), random_scenario(seed)
    tasks = [
        replace(
            task,
            growth_rate=task.growth_rate * rng.choice([1, 1, 4]),
            deadline=rng.choice([None] * 5 + [rng.uniform(20, 300)]),
            max_crew=rng.choice([None, None, None, 2]),
        )
        for task in scenario.tasks
    ]
    scenario = replace(scenario, tasks=tasks)
    if seed % 2:
        scenario = with_supplies(scenario, rng, growth=0.5)
    scenario = with_weights(scenario, rng, rng.choice([None, 30, 120, 600]))
    scenario = replace(scenario, objective=rng.choice(["damage", "damage", "makespan"]))
    front = best_or_partial(scenario, seed=seed, evaluations=1000)
    again = best_or_partial(scenario, seed=seed, evaluations=200, warm_start=front)
    for plan in (*front, *again):
        verdict = verify_the_rest(without_deadlines(scenario, plan.late_tasks), plan)
        assert verdict.ok, verdict.detail
        assert verdict.replayed_damage == pytest.approx(plan.damage)


@pytest.mark.parametrize("seed", range(4))
def test_tracks_keep_to_the_horizon_and_pass_verification(seed):
    rng = random.Random(seed)
    scenario = with_weights(random_floor(rng), rng, 25)
    plan = plan_traffic(scenario, solved(scenario)[-1], time_limit=0.02)
    verdict = verify(scenario, plan)
    assert verdict.ok, verdict.detail
    assert plan.damage < sum(task.unchecked_damage(25) for task in scenario.tasks)


def test_a_seed_gives_one_front_at_any_thread_count():
    scenario = load_scenario(EXAMPLES / "too_many_fires.yaml")
    scenario = replace(scenario, tasks=scenario.tasks[-5:])
    one, two = (solved(scenario, evaluations=20_000, robots=4, threads=n) for n in (1, 2))
    assert one == two


@needs_shared
@pytest.mark.parametrize("name", ["bad_day_25", "one_lake_25", "two_bases_60"])
def test_the_outside_referee_passes_every_plan(name, tmp_path):
    path, stored = SHARED / f"instances/triage/{name}.json", tmp_path / "front.json"
    scenario = load_scenario(path)
    front = solved(scenario, evaluations=5000)
    save_front(scenario, front, stored, front.choose("knee"), "knee")
    referee = [sys.executable, SHARED / "timetable_referee.py", path, stored]
    said = subprocess.check_output(referee, text=True)
    assert said.count(":") == len(front) == len(json.loads(stored.read_text())["plans"])
