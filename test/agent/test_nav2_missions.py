"""Whole missions with the planner, and robots that each have a scripted Nav2 controller."""

from aisles_floor import two_aisles
from builders import base
from nav2_mission import run_on_nav2
from random_floors import floor_of

from mompda_planner import Scenario, Task


def test_a_crew_in_a_corner_is_within_reach_though_nav2_stops_short():
    """It takes all five, as four remove only 2 a second."""
    corner = Task("corner", (0.7, 0.7), 0.2, 2.05)
    room = floor_of(7, 7, (0.2, 0.2, 6.8, 6.8))
    scenario = Scenario([corner], [base(5, 0.5, position=(4, 4))], travel=room)
    result = run_on_nav2(scenario, tolerance=0.25, evaluations=2000)
    assert (result.ended, result.troubles) == (True, set())


def test_robots_use_narrow_aisles_both_ways_and_keep_their_distance():
    result = run_on_nav2(two_aisles(), tolerance=0.05, evaluations=2000)
    assert (result.ended, result.troubles) == (True, set())
    assert min(result.gap_between_robots, result.gap_to_walls) > 0
