"""Tracks made by hand, in two rooms of 5 m by 6 m with a door from y = 2.5 to 3.5 between them."""

import math
from dataclasses import replace

import pytest
from builders import base
from random_floors import floor_of

from mompda_planner import Plan, Route, Scenario, Task, verify
from mompda_planner.model.plan import Traffic
from mompda_planner.model.traffic.track import Track
from mompda_planner.replay.contacts import Walls, first_collision
from mompda_planner.replay.passing import PassingOrder

FLOOR = floor_of(11, 7, (0.2, 0.2, 5, 6), (5, 2.5, 5.2, 3.5), (5.2, 0.2, 10.8, 6))
SCENARIO = Scenario([Task("spill", (6, 3), 4, 0)], [base(2, position=(2, 3))], travel=FLOOR)
DRIVE, PARKED = [(0, 2, 3), (5, 7, 3)], [(0, 2, 5)]


def verdict(scenario=SCENARIO, work_radius=1.5, **points):
    tracks = {robot: Track(p) for robot, p in ({"r1": DRIVE, "r2": PARKED} | points).items() if p}
    routes = [Route("r1", ["spill"], [5], [9])]
    return verify(scenario, Plan(1, 9, routes, traffic=Traffic(tracks, work_radius)))


def test_sound_tracks_pass():
    assert (verdict().ok, verdict().replayed_makespan) == (True, 9)


@pytest.mark.parametrize(
    ("points", "fault"),
    [
        ({"r2": [(0, 4, 3.5)]}, "robots 'r1' and 'r2' are 0.50 m apart at (4.0, 3.0) after 2.0 s"),
        ({"r1": [(0, 2.5, 3.25), (5, 7, 3.25)]}, "robot 'r1' touches a wall at (4.9, 3.2)"),
        ({"r1": [(0, 2, 3), (4, 7, 3)]}, "'r1' drives faster than 1 m/s"),
        ({"r1": [(0, 2, 3), (2, 4, 3)]}, "'r1' is 2.00 m from 'spill'"),
        ({"r1": [(0, 2, 3), (4, 4.6, 2.5), (5, 4.6, 2.48)]}, "'r1' has a wall between it and"),
        ({"r1": [*DRIVE, (7, 7, 3.2)]}, "'r1' drives during its stop"),
        ({"r2": None}, "robot 'r2' has no track"),
        ({"r3": [(0, 1, 1)]}, "unknown robot 'r3'"),
        ({"r2": [(0, 10, 5)]}, "'r2' does not start at its depot"),
        ({"r2": [(0, -1, 3)]}, "'r2' touches a wall"),
    ],
)
def test_each_broken_rule_is_named(points, fault):
    if "wall between" in fault:
        task = Task("spill", (5.4, 2), 4, 0)
        found = verdict(replace(SCENARIO, tasks=[task]), **points)
    else:
        found = verdict(**points)
    assert not found.ok
    assert fault in found.detail


def test_a_plan_cannot_claim_a_longer_reach_or_leave_early():
    assert "work radius is 1.5 m, not 3 m" in verdict(work_radius=3).detail
    late = replace(SCENARIO, depots=[base(2, position=(2, 3), ready_time=1)])
    assert "before it is ready" in verdict(late).detail


def test_a_collision_between_two_turns_is_found():
    """They cross at right angles, 0.5 s apart at 1 m/s, and so pass at 0.5 / sqrt(2) m."""
    tracks = {"a": Track([(0, -5, 0), (10, 5, 0)]), "b": Track([(0, 0, -5.5), (10, 0, 4.5)])}
    contact = first_collision(tracks, 0.6)
    assert (contact.time, contact.distance) == pytest.approx((5.25, 0.5 / math.sqrt(2)))
    assert first_collision(tracks, 0.35) is None


def test_the_distance_to_a_wall_is_to_its_edge_or_corner():
    walls, by_the_door = Walls(FLOOR.grid), Track([(0, 4.7, 3.1)])
    assert walls.first_contact("r", by_the_door, 0.51).distance == pytest.approx(0.5)
    assert walls.first_contact("r", by_the_door, 0.49) is None


def test_a_robot_waits_short_of_a_crossing_until_the_other_is_past():
    tracks = {
        "first": Track([(0, -3, 0), (6, 3, 0)]),
        "second": Track([(0, 0, -3), (3, 0, -3), (9, 0, 3)]),
    }
    order = PassingOrder(tracks, separation=1.0, step=0.5)
    assert order.limit("first", {"first": 0, "second": 0}) == (6, "")
    assert order.limit("second", {"first": 0, "second": 0}) == (2, "first")
    assert order.limit("second", {"first": 3.9, "second": 2}) == (2, "first")
    assert order.limit("second", {"first": 4, "second": 2}) == (6, "")
    assert not PassingOrder(tracks, 1.0, 0.5).deadlock()


def test_robots_that_only_keep_apart_by_the_clock_are_a_deadlock():
    """Four go round a square in step, each to where the next one stands."""
    corners = [(2, 2), (2.9, 2), (2.9, 2.9), (2, 2.9)]
    tracks = {f"r{n + 1}": Track([(0, *corners[n]), (1, *corners[(n + 1) % 4])]) for n in range(4)}
    scenario = Scenario([], [base(4, position=(2, 3))], travel=FLOOR)
    found = verify(scenario, Plan(0, 0, [], traffic=Traffic(tracks, 1.5)))
    assert first_collision(tracks, 0.6) is None
    assert found.detail.startswith("deadlock: 'r1' at (2.0, 2.0) and 'r2' at")
