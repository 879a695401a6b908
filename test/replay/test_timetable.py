"""Timetables with one rule broken each, and worlds in which robots run short."""

import math
from dataclasses import replace

import pytest
from builders import base

from mompda_planner import Plan, Route, Scenario, Station, Task, solve, stress, verify
from mompda_planner.replay.robot import Step
from mompda_planner.replay.world import World

PAD = Station("pad", (15, 0), service_time=2, bays=1)
MILL = Task("mill", (10, 0), 12, 0)
FLEET = base(2, ability=2, capacity=8, endurance=30)
SCENARIO = Scenario([MILL], [FLEET], stations=[PAD])
STOPS = [("mill", 10, 14), ("pad", 19, 21), ("mill", 26, 28)]


def verdict(*routes, makespan=28, **changes):
    plan = Plan(
        len(routes),
        makespan,
        [Route(f"r{n}", (), stops=stops) for n, stops in enumerate(routes, 1)],
    )
    return verify(replace(SCENARIO, **changes), plan)


def test_a_sound_timetable_passes():
    assert (verdict(STOPS).ok, verdict(STOPS).replayed_makespan) == (True, 28)


@pytest.mark.parametrize(
    ("routes", "changes", "fault"),
    [
        ([[("mill", 9, 13), *STOPS[1:]]], {}, "cannot reach 'mill' by 9 s"),
        ([[("mill", 10, 16)]], {"makespan": 16}, "runs dry at 'mill': it spends 4 more"),
        ([[STOPS[0], ("pad", 19, 20), STOPS[2]]], {}, "leaves 'pad' too soon"),
        ([STOPS], {"depots": [replace(FLEET, endurance=18)]}, "runs flat on its way to 'pad'"),
        ([STOPS], {"stations": [replace(PAD, gives=["payload"])]}, "ends stranded at 'mill'"),
        ([STOPS], {"stations": [replace(PAD, gives=["energy"])]}, "runs dry"),
        ([STOPS], {"depots": [replace(FLEET, returns=True)]}, "does not return to 'base'"),
        ([STOPS], {"tasks": [replace(MILL, deadline=27)]}, "'mill' is late: it is done at 28 s"),
        ([STOPS], {"tasks": [replace(MILL, needs=["foam"])]}, "lacks a skill"),
        ([STOPS[:2]], {}, "'mill' is never finished"),
        ([STOPS, [("pad", 15, 20)]], {}, "more robots than it has bays"),
        ([[*STOPS, ("moon", 99, 99)]], {}, "unknown stop 'moon'"),
        ([STOPS], {"makespan": 27}, "the makespan is 28 s, not 27 s"),
    ],
)
def test_each_broken_rule_is_named(routes, changes, fault):
    result = verdict(*routes, **changes)
    assert not result.ok
    assert fault in result.detail


def test_routes_without_stops_are_carried_out_by_rule():
    assert verify(SCENARIO, Plan(1, 28, [Route("r1", ["mill"])])).ok


def world_with(drain, reserve, steps):
    world = World(SCENARIO.travel, stations=[PAD])
    world.reserve = reserve
    world.put_task(replace(MILL, demand=60))
    world.add_robot("r", replace(FLEET, capacity=None), drain=drain)
    world.assign("r", steps)
    return world


def test_a_robot_turns_for_the_charger_in_time_and_comes_back():
    """It has 20 s left at the mill and needs 5 to reach the pad. Its second shift finishes the
    task."""
    world = world_with(1, 0, [Step("mill")])
    world.advance()
    assert world.robots["r"].stops[:3] == [("mill", 10, 25), ("pad", 30, 32), ("mill", 37, 52)]
    assert (world.robots["r"].stops[-1], world.stranded) == (
        ("pad", 62, 64),
        {},
    )  # idle, it ran low


@pytest.mark.parametrize(("reserve", "stranded"), [(0, {"r": pytest.approx(25)}), (0.2, {})])
def test_a_battery_that_drains_faster_than_the_reserve_allows_runs_flat(reserve, stranded):
    world = world_with(1.2, reserve, [Step("mill")])
    world.advance()
    assert world.stranded == stranded


def test_stress_shows_what_a_reserve_is_for():
    scenario = Scenario(
        [replace(MILL, demand=200, growth_rate=0.1)],
        [replace(FLEET, robots=1, capacity=None, endurance=60)],
        stations=[PAD],
    )
    bold, careful = (
        stress(
            scenario,
            solve(scenario, evaluations=100, reserve=share)[0],
            0.1,
            runs=50,
            reserve=share,
        )
        for share in (0, 0.1)
    )
    assert bold.stranded > 0.3
    assert (careful.stranded, careful.never_finished, careful.percentile_95 < math.inf) == (
        0,
        0,
        True,
    )
