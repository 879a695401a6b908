"""The forest search alone, on missions whose best plan is known."""

import math
import random
from itertools import permutations

import pytest
from builders import base
from offspring import bred, makespan

from mompda_planner import Scenario, Task

ALIKE = [base(3)]
UNLIKE = [base(2, ability=0.9), base(1, ability=1.2, speed=3, position=(40, 40), name="fast")]


def by_forest(scenario, seed=1):
    solution = bred(scenario, steps=40_001, coarse_share=1, temperature=0.3, seed=seed)
    assert solution.steps == {"forest": 40_000}
    return solution


def needing_everybody(seed, depots):
    """Return six tasks that outgrow any crew short of the whole fleet, whose ability is 3."""
    rng = random.Random(seed)
    places = [(rng.uniform(-50, 50), rng.uniform(-50, 50)) for _ in range(6)]
    tasks = [
        Task(f"t{index}", place, rng.uniform(1, 90), rng.uniform(2.15, 2.3))
        for index, place in enumerate(places)
    ]
    return Scenario(tasks, depots)


def in_order(scenario, tasks):
    depots = [robot.depot for robot in scenario.robots]
    time, places = 0, [depot.position for depot in depots]
    for task in tasks:
        lost = sum(
            depot.ability * (time + math.dist(place, task.position) / depot.speed)
            for depot, place in zip(depots, places, strict=True)
        )
        time, places = (task.demand + lost) / (3 - task.growth_rate), [task.position] * 3
    return time


@pytest.mark.parametrize("depots", [ALIKE, UNLIKE], ids=["alike", "unlike"])
def test_a_fleet_that_must_stay_together_gets_the_best_of_all_orders(depots):
    improved = 0
    for seed in range(8):
        scenario = needing_everybody(seed, depots)
        best = min(in_order(scenario, order) for order in permutations(scenario.tasks))
        assert makespan(by_forest(scenario)) == pytest.approx(best)
        improved += makespan(bred(scenario)) > best * 1.001
    assert improved, "the first plans were already the best, so the search was not tested"


def test_robots_work_apart_and_then_merge():
    """Each ends its own task at (4 + 5) / (1 - 0.1) = 10. `far` needs both, and is 13 away."""
    tasks = [Task("left", (-5, 0), 4, 0.1), Task("right", (5, 0), 4, 0.1)]
    far = Task("far", (0, 12), 100, 1.5)
    depots = [base(1, position=(-5, -5)), base(1, position=(5, -5), name="east")]
    scenario = Scenario([*tasks, far], depots)
    assert makespan(by_forest(scenario)) == pytest.approx((100 + 2 * 23) / (2 - 1.5))


@pytest.mark.parametrize(("returns", "best"), [(False, 244), (True, 246 + 5)])
def test_the_way_home_changes_the_order(returns, best):
    """Both robots end a task at 4 times their arrival, plus twice its demand. With `near` first,
    that is 4 * (46 + 15) = 244, 10 from home. With `far` first, it is 4 * (40 + 15) + 26 = 246."""
    tasks = [Task("near", (0, 5), 13, 1.5), Task("far", (0, -10), 0, 1.5)]
    assert makespan(by_forest(Scenario(tasks, [base(2, returns=returns)]))) == pytest.approx(best)


def test_a_seed_fixes_the_plan():
    scenario = needing_everybody(0, [base(7)])
    assert by_forest(scenario, 5).schedule() == by_forest(scenario, 5).schedule()
