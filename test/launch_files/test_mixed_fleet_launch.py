"""fleet.launch.py with a driver for each depot, and all agents in one process."""

import sys
import tempfile
import unittest
from pathlib import Path

import pytest

sys.path.insert(
    0, str(Path(__file__).parents[1] / "support")
)  # launch_test reads no pytest settings

from launch_suite import describe, launch_testing, receive
from processes import free_port

from mompda_planner import msg

SCENARIO = """
depots:
  - {id: dock, position: [0, 0], robots: [cart], ability: 1, speed: 1}
  - id: bay
    position: [5, 0]
    robots: [AGV-1]
    ability: 1
    speed: 1
    driver: {name: vda5050, manufacturer: Acme}
tasks: []
"""
PARAMETERS = """
/**/robot_agent: {ros__parameters: {driver: nav2, odom_timeout: 0.01, response_timeout: 0.01}}
/**/AGV_1/robot_agent: {ros__parameters: {driver: nav2}}
"""
FOLDER = tempfile.TemporaryDirectory()
BROKER = f"mqtt://127.0.0.1:{free_port()}"  # where nobody listens


@pytest.mark.launch_test
def generate_test_description():
    files = {"scenario": SCENARIO, "params_file": PARAMETERS}
    for name, text in files.items():
        Path(FOLDER.name, f"{name}.yaml").write_text(text)
    arguments = {"driver": "cmd_vel", "broker": BROKER, "agent_processes": "1", "namespace": "site"}
    paths = {name: f"{FOLDER.name}/{name}.yaml" for name in files}
    return describe(("fleet.launch.py", arguments | paths))


class TestMixedFleet(unittest.TestCase):
    def test_a_depots_driver_beats_the_argument_which_beats_the_file(self, proc_info):
        expected = {
            "cart": "there is no odometry",
            "AGV-1": f"there is no connection to the broker {BROKER}: Connection refused",
        }

        def each_misses_its_own(statuses):
            return {status.robot_id: status.detail for status in statuses} == expected

        self.assertTrue(receive(msg.RobotStatus, "/site/robot_status", 10, each_misses_its_own))
        self.assertEqual(len(proc_info.process_names()), 1)


@launch_testing.post_shutdown_test()
class TestShutdown(unittest.TestCase):
    def test_every_node_ends_cleanly(self, proc_info):
        launch_testing.asserts.assertExitCodes(proc_info)
