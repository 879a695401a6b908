"""The nodes, each a process, drive the generated robots on the real Gazebo server.

Simulated time moves only when the nodes have caught up, so a slow computer is not a slow robot.
"""

import time

import pytest
from builders import EXAMPLES
from diagnostic_msgs.msg import DiagnosticArray
from gazebo_bridge import Bridge
from gazebo_server import Gazebo, require_gazebo
from processes import wait_until
from rcl_interfaces.srv import GetParameters
from rclpy.qos import DurabilityPolicy
from std_srvs.srv import Trigger

from mompda_planner import load_scenario, msg
from mompda_planner.simulation.gazebo.world import save_gazebo_files

WAREHOUSE = EXAMPLES / "warehouse.yaml"
ROBOTS = ["r1", "r2", "r3", "r4"]
CONTROL_PERIOD = 0.05  # seconds, as robot_agent's


def seconds(stamp):
    return stamp.sec + stamp.nanosec / 1e9


class Lockstep:
    def __init__(self, bench, gazebo):
        self.statuses = {}  # each robot's latest
        self._bench, self._gazebo, self._bridge = bench, gazebo, Bridge(bench.node, gazebo)
        bench.node.create_subscription(msg.RobotStatus, "robot_status", self._hear, 100)
        self._probes = [
            bench.node.create_client(GetParameters, f"{node}/get_parameters")
            for node in ("planner", "sim_tasks")
        ]
        bench.wait(self._bridge.is_connected)
        bench.wait(lambda: all(probe.service_is_ready() for probe in self._probes))
        # The nodes take the clock best-effort, and miss what is sent before they know of us.
        bench.node.create_timer(0.5, self._bridge.publish)
        # So do we miss what an agent says before it knows of us, and it says it only once a step.
        self._repeat_until(lambda: all(map(self._has_acted, ROBOTS)), self._advance)

    def step(self):
        """Simulate one control period, and wait until every node has had its turn."""
        self._advance()
        answers = [probe.call_async(GetParameters.Request()) for probe in self._probes]
        self._bench.wait(lambda: all(map(self._has_acted, ROBOTS)))
        self._bench.wait(lambda: all(answer.done() for answer in answers))

    def creep_until(self, condition):
        """Wait for something that takes discovery and a few steps, at a step a real second."""
        self._repeat_until(condition, self.step)

    def _advance(self):
        self._gazebo.advance(CONTROL_PERIOD)
        self._bridge.publish()

    def _repeat_until(self, condition, step):
        def pause():
            step()
            later = time.monotonic() + 1
            self._bench.wait(lambda: condition() or time.monotonic() > later)

        wait_until(condition, pause=pause)

    def _hear(self, status):
        self.statuses[status.robot_id] = status

    def _has_acted(self, robot):
        status = self.statuses.get(robot)
        return status and seconds(status.header.stamp) > self._gazebo.time - CONTROL_PERIOD / 2


def all_hear_what_was_latched(node, topic):
    """A node of ours adds a latched subscription once it has discovered a latched publisher."""
    listeners = node.get_subscriptions_info_by_topic(node.resolve_topic_name(topic))
    everyone = {(each.node_namespace, each.node_name) for each in listeners}
    return everyone and everyone == {
        (each.node_namespace, each.node_name)
        for each in listeners
        if each.qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL
    }


@pytest.fixture
def gazebo(tmp_path):
    require_gazebo()
    save_gazebo_files(load_scenario(WAREHOUSE), tmp_path)
    with Gazebo(tmp_path) as gazebo:
        yield gazebo


def test_four_robots_finish_six_tasks_around_a_wall_without_a_collision(gazebo, bench):
    diagnostics = bench.record(DiagnosticArray, "/diagnostics", 100)
    bench.planner(use_sim_time=True, require_heartbeat=True, evaluations=40_000)
    bench.start("sim_tasks", use_sim_time=True)
    for robot in ROBOTS:
        bench.start(
            "robot_agent", robot, driver="cmd_vel", use_sim_time=True, status_period=CONTROL_PERIOD
        )
    lockstep = Lockstep(bench, gazebo)

    assert bench.call(Trigger, "pause").success  # until the whole fleet has reported
    bench.start("announcer", use_sim_time=True, scenario=WAREHOUSE)
    for topic in ("mission_map", "depots", "tasks"):
        bench.wait(lambda topic=topic: all_hear_what_was_latched(bench.node, topic))
    bench.diagnostic("fleet", "of 4 robots")
    lockstep.creep_until(
        lambda: any("4 of 4 robots" in row.message for array in diagnostics for row in array.status)
    )
    assert bench.call(Trigger, "resume").success
    plan = bench.plan_where(lambda plan: plan.robots_used == 4 and plan.routes[0].visits[0].path)
    lockstep.creep_until(
        lambda: all(status.revision >= plan.revision for status in lockstep.statuses.values())
    )

    started = gazebo.time
    while not bench.verdicts and gazebo.time < 3 * plan.makespan:
        lockstep.step()
    print(f"planned {plan.makespan:.1f} s, from {started:.2f} s to {gazebo.time:.2f} s")
    assert gazebo.collisions == set()  # test_gazebo_physics.py shows that they would be seen
    (verdict,) = bench.verdicts
    assert verdict.ok
    assert verdict.detail.startswith("6 tasks done")
    assert verdict.replayed_makespan == pytest.approx(gazebo.time - started, abs=2)
    assert verdict.replayed_makespan == pytest.approx(plan.makespan, rel=0.25)
    assert gazebo.complaints == ""
