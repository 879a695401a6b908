import math

import pytest

from mompda_planner.agent.nav2_frames import Frames
from mompda_planner.agent.pose import Pose


def test_the_pose_is_the_whole_chains_and_its_stamp_is_the_odometrys():
    frames = Frames("map", "tb1")
    frames.hear("base_footprint", "base_link", Pose(0, 0))
    frames.hear("odom", "base_footprint", Pose(2, 0, 1), stamp=100)
    assert frames.locate() is None  # it is not localised yet
    frames.hear("/map", "/odom", Pose(10, 20, math.pi / 2), stamp=101)  # AMCL dates it ahead
    assert frames.locate() == (pytest.approx((10, 22, math.pi / 2 + 1)), 100)


def test_in_a_tree_that_robots_share_a_robot_finds_its_own_base():
    frames = Frames("map", "tb2")
    for x, base in enumerate(["base_link", "tb2/base_link", "tb1/base_link"]):
        frames.hear("map", base, Pose(x, 0))
    assert frames.locate() == ((1, 0, 0), math.inf)


def test_a_tree_with_a_loop_tells_no_pose():
    frames = Frames("map", "tb1")
    frames.hear("odom", "base_link", Pose(1, 0)), frames.hear("base_link", "odom", Pose(1, 0))
    assert frames.locate() is None
