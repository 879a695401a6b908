"""The advice on how many robots to add, where they have tanks or batteries."""

import random
import re
from dataclasses import replace

import pytest
from builders import base, random_scenario, with_supplies

from mompda_planner import InfeasibleError, Scenario, Station, Task, solve, verify
from mompda_planner.model.feasibility import FleetOrder

LAKE = Station("lake", (15, 0), service_time=2, gives=["payload"])
PAD = Station("pad", (0, 0), service_time=80, gives=["energy"])


def mission(robots, growth_rate, stations, demand=500, **limits):
    task = Task("x", (10, 0), demand, growth_rate)
    return Scenario([task], [base(robots, ability=2, **limits)], stations=stations)


def advice(scenario):
    return "".join(s.reason for s in FleetOrder(scenario, scenario.robots).shortfalls())


def is_solved(scenario):
    plan = solve(scenario, robots=len(scenario.robots), evaluations=50, threads=1)[-1]
    return verify(scenario, plan).ok


def test_advice_for_a_crew_that_is_too_weak_counts_its_refills():
    """A robot removes 8 in 4 s and is then away for 12 s: 0.5/s. So 2.2/s takes five, not two."""
    assert "add at least 4 robots (only a lower bound" in advice(
        mission(1, 2.2, [LAKE], capacity=8)
    )
    assert advice(mission(4, 2.2, [LAKE], capacity=8))
    assert is_solved(mission(5, 2.2, [LAKE], capacity=8))


def test_advice_counts_the_time_for_refills_and_for_charges_together():
    """The way by the lake and the pad takes 112 s, and leaves 56 s of battery: 4.25 loads, with
    the trips between them. That is 34 in 168 s, so 0.9/s takes five robots. The tank alone would
    allow 0.5/s each, and the battery alone 0.81/s."""
    limits = {"capacity": 8, "endurance": 88}
    assert "(0.202/s): add at least 4 robots" in advice(mission(1, 0.9, [LAKE, PAD], **limits))
    assert is_solved(mission(5, 0.9, [LAKE, PAD], **limits))


def test_a_task_grows_while_a_robot_with_no_station_empties_its_tank():
    """The robot finds 7, and in the 4 s that its 8 last, 2 more grow."""
    text = advice(mission(1, 0.5, [], demand=2, capacity=8))
    assert "needs at least 9, and 1 robot can bring 8" in text
    assert is_solved(mission(1, 0.5, [], demand=1, capacity=8))


def test_advice_names_the_bays_when_no_number_of_robots_can_keep_up():
    """One bay gives 8 in 16 s. So the first loads must hold the 52 that the robots find."""
    slow = replace(LAKE, service_time=16, bays=1)
    text = advice(mission(4, 0.6, [slow], demand=46, capacity=8))
    assert "bays can supply at most 0.5/s" in text
    assert "add at least 3 robots" in text
    assert is_solved(mission(7, 0.6, [slow], demand=46, capacity=8))
    assert is_solved(mission(4, 0.6, [replace(slow, bays=2)], demand=46, capacity=8))


def test_a_chargers_bays_can_be_the_bottleneck():
    """One bay gives 68 s of work, or 136, in 80 s."""
    text = advice(mission(9, 1.8, [replace(PAD, bays=1)], demand=5000, endurance=88))
    assert "bays can supply at most 1.7/s" in text


def test_a_crew_without_limits_gets_the_exact_number_beside_one_that_has_them():
    depots = [base(1, skills=["foam"]), base(1, name="tankers", capacity=8)]
    scenario = Scenario([Task("x", (10, 0), 5, 1.5, needs=["foam"])], depots, stations=[LAKE])
    assert advice(scenario).endswith("removes 1/s: add 1 robot")


@pytest.mark.parametrize("seed", range(25))
def test_the_search_finds_no_plan_with_fewer_robots_than_the_least(seed, monkeypatch):
    rng = random.Random(seed)
    scenario = with_supplies(random_scenario(seed, most_tasks=1, most_robots=1), rng)
    (task,), (depot,) = scenario.tasks, scenario.depots
    depot = replace(depot, capacity=depot.ability * rng.uniform(5, 60))
    task = replace(task, growth_rate=depot.ability * rng.uniform(1, 3))
    scenario = replace(scenario, tasks=[task], depots=[depot])
    more = int(re.search(r"add at least (\d+)", advice(scenario))[1])
    assert not advice(replace(scenario, depots=[replace(depot, robots=1 + more)]))
    monkeypatch.setattr(FleetOrder, "shortfalls", lambda *_: [])  # or it would not even try
    with pytest.raises(InfeasibleError):
        is_solved(replace(scenario, depots=[replace(depot, robots=more)]))


def crewed(max_crew, growth_rate, depots, **more):
    return Scenario([Task("x", (10, 0), 500, growth_rate, max_crew=max_crew)], depots, **more)


@pytest.mark.parametrize("robots", [1, 2, 9, None])
def test_more_robots_are_not_the_advice_where_max_crew_is_too_small(robots):
    with pytest.raises(InfeasibleError) as refusal:
        solve(crewed(2, 3.5, [base(robots)]), evaluations=50)
    assert str(refusal.value) == (
        "task 'x' grows at 3.5/s, and its max_crew of 2 robots can remove 2/s: raise max_crew to 4 "
        "or more, or use stronger robots"
    )
    assert refusal.value.shortfalls[0].missing_ability == 1.5


def test_more_robots_are_the_advice_where_the_crew_has_room_for_them():
    assert advice(crewed(4, 3.5, [base(2)])).endswith("add 2 robots")


def test_the_strongest_that_may_serve_a_task_make_its_crew():
    depots = [
        base(5),
        base(1, ability=3, name="strong"),
        base(1, ability=9, name="b", barred=["x"]),
    ]
    assert is_solved(crewed(2, 3.5, depots))
    assert "can remove 4/s" in advice(crewed(2, 4, depots))


def test_max_crew_counts_the_robots_that_are_away_to_refill():
    """Each removes 0.5/s in the long run."""
    depots = [base(9, ability=2, capacity=8)]
    assert "can remove 2/s: raise max_crew to 5" in advice(crewed(4, 2.2, depots, stations=[LAKE]))
    assert is_solved(crewed(5, 2.2, depots, stations=[LAKE]))


def test_a_full_crew_with_no_station_is_told_to_add_one():
    assert "2 robots can bring 16 with no station" in advice(crewed(2, 0, [base(99, capacity=8)]))
