"""plan.launch.py as a new user runs it: with no arguments."""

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
    return describe(("plan.launch.py", {}))


class TestDefaults(unittest.TestCase):
    def test_the_example_is_planned_and_verified(self, proc_output):
        (verdict, *_) = receive(msg.Verification, "/verification", latched(), bool)
        self.assertTrue(verdict.ok, verdict.detail)
        front = receive(msg.ParetoFront, "/front", latched(), bool)[0]
        self.assertEqual(front.plans[0].robots_used, 3)  # the sawmill needs three
        proc_output.assertWaitFor("verification passed", timeout=10)


@launch_testing.post_shutdown_test()
class TestShutdown(unittest.TestCase):
    def test_every_node_ends_cleanly(self, proc_info):
        launch_testing.asserts.assertExitCodes(proc_info)
