"""The nodes, each a process, drive the generated robots on the real Gazebo server.

Simulated time moves only when the nodes have caught up, so a slow computer is not a slow robot.
"""

import time

import pytest
from aisles_floor import two_aisles
from diagnostic_msgs.msg import DiagnosticArray
from gazebo_bridge import Bridge
from gazebo_server import Gazebo, require_gazebo
from lockstep_mission import least_apart, least_to_wall
from processes import wait_until
from rcl_interfaces.srv import GetParameters
from rclpy.qos import DurabilityPolicy
from std_srvs.srv import Trigger

from mompda_planner import msg, save_scenario
from mompda_planner.agent.cmd_vel_driver import CONTROL_PERIOD
from mompda_planner.agent.defaults import agent_defaults
from mompda_planner.simulation.gazebo.world import save_gazebo_files


def seconds(stamp):
    return stamp.sec + stamp.nanosec / 1e9


class Lockstep:
    def __init__(self, bench, gazebo, robots):
        self.statuses = {}  # each robot's latest
        self.trails = []  # true positions, by step and robot
        self._robots = robots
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
        self._repeat_until(lambda: all(map(self._has_acted, robots)), self._advance)

    def step(self):
        """Simulate one control period, and wait until every node has had its turn."""
        self._advance()
        answers = [probe.call_async(GetParameters.Request()) for probe in self._probes]
        self._bench.wait(lambda: all(map(self._has_acted, self._robots)))
        self._bench.wait(lambda: all(answer.done() for answer in answers))

    def creep_until(self, condition):
        """Wait for something that takes discovery and a few steps, at a step a real second."""
        self._repeat_until(condition, self.step)

    def _advance(self):
        self._gazebo.advance(CONTROL_PERIOD)
        self._bridge.publish()
        self.trails.append([self._gazebo.pose(robot)[:2] for robot in self._robots])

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
def floor():
    return two_aisles()


@pytest.fixture
def gazebo(floor, tmp_path):
    require_gazebo()
    save_gazebo_files(floor, tmp_path)
    with Gazebo(tmp_path) as gazebo:
        yield gazebo


def test_robots_use_narrow_aisles_both_ways_on_time_and_touch_nothing(
    floor, gazebo, bench, tmp_path
):
    robots, diagnostics = agent_defaults(floor), bench.record(DiagnosticArray, "/diagnostics", 100)
    save_scenario(floor, tmp_path / "aisles.yaml")
    bench.planner(use_sim_time=True, require_heartbeat=True, evaluations=20_000)
    bench.start("sim_tasks", use_sim_time=True)
    shared = {"driver": "cmd_vel", "use_sim_time": True, "status_period": CONTROL_PERIOD}
    for robot, defaults in robots.items():
        bench.start("robot_agent", robot, **shared, **defaults)
    lockstep = Lockstep(bench, gazebo, list(robots))

    assert bench.call(Trigger, "pause").success  # until the whole fleet has reported
    bench.start("announcer", use_sim_time=True, scenario=tmp_path / "aisles.yaml")
    for topic in ("mission_map", "depots", "tasks"):
        bench.wait(lambda topic=topic: all_hear_what_was_latched(bench.node, topic))
    whole_fleet = f"{len(robots)} of {len(robots)} robots"
    bench.diagnostic("fleet", f"of {len(robots)} robots")
    lockstep.creep_until(
        lambda: any(whole_fleet in row.message for array in diagnostics for row in array.status)
    )
    assert bench.call(Trigger, "resume").success
    plan = bench.plan_where(lambda plan: plan.robots_used)
    lockstep.creep_until(
        lambda: all(status.revision >= plan.revision for status in lockstep.statuses.values())
    )

    started = gazebo.time
    while not bench.verdicts and gazebo.time < 3 * plan.makespan:
        lockstep.step()
    print(f"planned {plan.makespan:.1f} s, from {started:.2f} s to {gazebo.time:.2f} s")
    assert gazebo.collisions == set()  # test_gazebo_physics.py shows that they would be seen
    assert least_apart(lockstep.trails) > 2 * floor.travel.robot_radius
    assert least_to_wall(lockstep.trails, floor.travel) > floor.travel.robot_radius
    (verdict,) = bench.verdicts
    assert verdict.ok
    assert verdict.detail.startswith(f"{len(floor.tasks)} tasks done")
    assert verdict.replayed_makespan == pytest.approx(gazebo.time - started, abs=2)
    assert verdict.replayed_makespan < 1.15 * plan.makespan
    assert gazebo.complaints == ""
