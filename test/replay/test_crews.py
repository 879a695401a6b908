"""Plans that bring more robots to a task than its max_crew."""

import math
from dataclasses import replace

import pytest
from builders import base

from mompda_planner import Plan, Route, Scenario, Station, Task, stress, verify
from mompda_planner.model.plan import Stop
from mompda_planner.replay.plans import replay

MILL = Task("mill", (0, 0), 60, 0, max_crew=2)
# They come to the mill at 10, 20 and 30. Two are done at 45, and three would be at 40.
DEPOTS = [base([f"at{x}"], position=(x, 0), name=f"d{x}") for x in (10, 20, 30)]
ALL = [Route(f"at{x}", ["mill"], [x], [40]) for x in (10, 20, 30)]
CROWDED = "task 'mill' has 3 robots at work at 30 s, and its max_crew is 2"


@pytest.mark.parametrize("deadline", [None, 99], ids=["replayed", "by its timetable"])
@pytest.mark.parametrize("routes", [ALL, [Route(route.robot, route.tasks) for route in ALL]])
def test_a_crowded_task_fails_with_the_time(routes, deadline):
    task, plan = replace(MILL, deadline=deadline), Plan(3, 40, routes)
    verdict = verify(Scenario([task], DEPOTS), plan)
    assert (verdict.ok, verdict.detail) == (False, CROWDED)
    assert verify(Scenario([replace(task, max_crew=3)], DEPOTS), plan).ok


def test_a_crew_that_is_too_weak_unless_it_is_crowded_fails_as_crowded():
    scenario = Scenario([replace(MILL, growth_rate=2.5)], DEPOTS)
    assert verify(scenario, Plan(3, 240, ALL)).detail == CROWDED


def test_a_robot_that_comes_once_the_task_is_done_is_not_at_work():
    """Two are done at (20 + 10 + 20) / 2."""
    routes = [Route(route.robot, ["mill"], route.arrivals, [25]) for route in ALL]
    assert verify(Scenario([replace(MILL, demand=20)], DEPOTS), Plan(3, 25, routes)).ok


@pytest.mark.parametrize(("relieved_at", "done", "ok"), [(30, 45, True), (31, 44.5, False)])
def test_robots_may_take_shifts(relieved_at, done, ok):
    stays = {"at10": (10, relieved_at), "at20": (20, done), "at30": (30, done)}
    routes = [Route(robot, [], stops=[Stop("mill", *stay)]) for robot, stay in stays.items()]
    verdict = verify(Scenario([MILL], DEPOTS), Plan(3, done, routes))
    assert (verdict.ok, verdict.detail == CROWDED) == (ok, not ok)


def test_crowded_routes_are_no_plan():
    assert replay(Scenario([MILL], DEPOTS), ALL).makespan == math.inf
    assert replay(Scenario([MILL], DEPOTS), ALL[:2]).makespan == 45


def test_under_stress_a_robot_waits_for_a_place():
    assert stress(Scenario([MILL], DEPOTS), Plan(3, 40, ALL), 0, runs=1).median == 45


def test_a_robot_that_waits_takes_the_place_of_one_that_leaves():
    """The first is empty at 35, when 20 are left. The other two remove those by 45."""
    depots = [replace(DEPOTS[0], capacity=25), *DEPOTS[1:]]
    scenario = Scenario([MILL], depots, stations=[Station("lake", (99, 0))])
    assert stress(scenario, Plan(3, 40, ALL), 0, runs=1).median == 45
