"""A launch_testing suite to copy. It needs only the installed package and its topics."""

import time
import unittest

import launch_testing
import pytest
import rclpy
from ament_index_python import get_package_share_path
from launch.actions import IncludeLaunchDescription
from launch_testing.actions import ReadyToTest
from rclpy.qos import DurabilityPolicy, QoSProfile

from launch import LaunchDescription
from mompda_planner.msg import Verification

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


@pytest.mark.launch_test
def generate_test_description():
    path = get_package_share_path("mompda_planner") / "launch" / "plan.launch.py"
    arguments = {"scenario": "wildfire_live", "time_scale": "40", "namespace": "my_test"}
    planner = IncludeLaunchDescription(str(path), launch_arguments=arguments.items())
    return LaunchDescription([planner, ReadyToTest()])


class TestMission(unittest.TestCase):
    def setUp(self):
        rclpy.init(args=[])
        self.addCleanup(rclpy.shutdown)
        self.node = rclpy.create_node("listener", namespace="my_test")
        self.addCleanup(self.node.destroy_node)

    def test_the_mission_passes_verification(self):
        verdicts, deadline = [], time.monotonic() + 120
        self.node.create_subscription(Verification, "verification", verdicts.append, LATCHED)
        while not verdicts:
            self.assertLess(time.monotonic(), deadline, "no verdict came")
            rclpy.spin_once(self.node, timeout_sec=0.1)
        self.assertTrue(verdicts[0].ok, verdicts[0].detail)


@launch_testing.post_shutdown_test()
class TestShutdown(unittest.TestCase):
    def test_every_node_ends_cleanly(self, proc_info):
        launch_testing.asserts.assertExitCodes(proc_info)
