"""plan.launch.py with a scripted mission, under a namespace, faster than real time."""

import sys
import unittest
from pathlib import Path

import pytest

sys.path.insert(
    0, str(Path(__file__).parents[1] / "support")
)  # launch_test reads no pytest settings

from launch_suite import describe, launch_testing, receive

from mompda_planner import msg
from mompda_planner.nodes.support.subscriptions import latched


@pytest.mark.launch_test
def generate_test_description():
    arguments = {
        "scenario": "wildfire_live",
        "namespace": "ridge",
        "time_scale": "40",
        "time_limit": "0.3",
        "choose": "robots:9",
    }
    return describe(("plan.launch.py", arguments))


class TestLiveMission(unittest.TestCase):
    def test_the_late_fire_is_put_out_too(self):
        plans = receive(
            msg.Plan, "/ridge/plan", latched(), lambda plans: any(plan.routes for plan in plans)
        )
        self.assertLessEqual(plans[-1].robots_used, 9)
        (verdict, *_) = receive(msg.Verification, "/ridge/verification", latched(), bool)
        self.assertTrue(verdict.ok)
        self.assertIn("7 tasks done", verdict.detail)


@launch_testing.post_shutdown_test()
class TestShutdown(unittest.TestCase):
    def test_every_node_ends_cleanly(self, proc_info):
        launch_testing.asserts.assertExitCodes(proc_info)
