"""plan.launch.py with console:=true."""

import re
import sys
import unittest
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))  # see test_plan_launch.py

from console_client import TOKEN, ask
from launch_suite import describe, launch_testing
from processes import wait_until


@pytest.mark.launch_test
def generate_test_description():
    return describe(
        ("plan.launch.py", {"console": "true", "console_port": "0", "console_token": TOKEN})
    )


class TestConsole(unittest.TestCase):
    def test_the_logged_link_shows_the_plan(self, proc_output):
        proc_output.assertWaitFor("the console is at", timeout=60)
        log = "".join(event.text.decode() for event in proc_output)
        port = int(re.search(r"127.0.0.1:(\d+)/#token=", log)[1])
        plan = wait_until(lambda: ask(port, "GET", "/api/state")[1].get("plan"))
        self.assertEqual(len(plan["routes"]), plan["robots_used"])


@launch_testing.post_shutdown_test()
class TestShutdown(unittest.TestCase):
    def test_every_node_ends_cleanly(self, proc_info):
        launch_testing.asserts.assertExitCodes(proc_info)
