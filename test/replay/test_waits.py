"""Waits read from tracks that are made by hand."""

from dataclasses import replace

import pytest
from crossing import BASIS, DRIVEN, FLOOR, RADIUS, TRACKS

from mompda_planner import Plan, Route
from mompda_planner.model.plan import Traffic
from mompda_planner.model.traffic.rules import TrafficRules
from mompda_planner.model.traffic.track import Track
from mompda_planner.replay.waits import Wait, find_waits, waits_of

USUAL = TrafficRules()


def waits(stops, rules=USUAL, **points):
    """The stops are those of `me`, and the other robots have none."""
    tracks = {robot: Track(its) for robot, its in points.items()}
    plan = Plan(1, 99, [Route("me", [], stops=stops)], traffic=Traffic(tracks, 1.5))
    return [wait[2:] for wait in find_waits(plan, RADIUS, rules, {})]


def test_a_robot_waits_for_the_one_that_crosses_and_corners_work_and_idling_are_no_waits():
    assert waits_of(FLOOR, DRIVEN) == [Wait("r2", (6, 4), 1, 6, "r1")]


def test_a_plan_without_traffic_has_no_waits():
    assert waits_of(FLOOR, BASIS) == []


def test_the_wait_is_for_the_last_to_pass_and_not_for_the_nearest():
    assert waits(
        [("goal", 13, 20)],
        me=[(0, 0, -2), (1, 0, -1), (8, 0, -1), (13, 0, 4)],
        beside=[(0, 0.7, -1)],
        first=[(0, -5, 0), (10, 5, 0)],
        last=[(0, -7, 0), (11, 4, 0)],
        afterwards=[(0, -12, 0), (14, 2, 0)],
    ) == [(1, 8, "last")]


def test_a_robot_that_has_done_its_work_waits_for_one_that_stands_far_ahead():
    assert waits(
        [("here", 0, 4), ("there", 20, 25)],
        me=[(0, 0, 0), (10, 0, 0), (20, 10, 0)],
        worker=[(0, 8, 0), (16, 8, 0), (19, 8, 3)],
    ) == [(4, 10, "worker")]


def test_a_robot_that_moves_up_while_it_waits_has_one_cause():
    assert waits(
        [("goal", 17, 20)],
        me=[(0, 0, -3), (5, 0, -3), (7, 0, -1), (12, 0, -1), (17, 0, 4)],
        crosser=[(0, -11, 0), (15, 4, 0)],
    ) == [(0, 5, "crosser"), (7, 12, "crosser")]


def test_slow_robots_keep_a_longer_headway():
    assert waits(
        [("goal", 70, 80)],
        me=[(0, 0, -1), (30, 0, -1), (70, 0, 3)],
        crosser=[(0, -2.5, 0), (50, 2.5, 0)],
    ) == [(0, 30, "crosser")]


def test_a_wait_with_nobody_in_the_way_blames_nobody():
    me = [(0, 0, 0), (1, 1, 0), (9, 1, 0), (10, 2, 0)]
    assert waits([("goal", 10, 11)], me=me, other=[(0, 5, 5)]) == [(1, 9, "")]


@pytest.mark.parametrize(("turn_rate", "found"), [(2.0, [(1, 5, "")]), (0.4, [])])
def test_a_robot_that_turns_slowly_may_stand_longer_at_a_corner(turn_rate, found):
    me = [(0, 0, 0), (1, 1, 0), (5, 1, 0), (6, 1, 1)]
    assert waits([("goal", 6, 7)], TrafficRules(turn_rate=turn_rate), me=me) == found


def test_a_robot_does_not_wait_before_it_is_ready():
    late = TRACKS | {"r2": Track([(0, 6, 4), *TRACKS["r2"].points[2:]])}
    plan = replace(DRIVEN, traffic=Traffic(late, 1.5))
    assert waits_of(FLOOR, plan) == [Wait("r2", (6, 4), 0, 6, "r1")]
    assert waits_of(replace(FLOOR, depots=[replace(FLOOR.depots[0], ready_time=6)]), plan) == []
