"""The real planner and agents drive the generated robots in MuJoCo, on the bridged topics."""

from functools import partial

import pytest
import yaml
from builders import EXAMPLES
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from processes import DEADLINE
from rclpy.duration import Duration
from rosgraph_msgs.msg import Clock
from std_srvs.srv import Trigger

from mompda_planner import load_scenario, msg
from mompda_planner.nodes.announcer import Announcer
from mompda_planner.nodes.support import to_ros
from mompda_planner.simulation.gazebo.world import save_gazebo_files

Physics = pytest.importorskip("sdf_physics", reason="MuJoCo is not installed").Physics
ROBOTS = ["r1", "r2", "r3", "r4"]


def test_four_robots_finish_six_tasks_around_a_wall_without_a_collision(bench, tmp_path):
    scenario = load_scenario(EXAMPLES / "warehouse.yaml")
    world, bridge = save_gazebo_files(scenario, tmp_path)
    physics, rows, topics = Physics(world), yaml.safe_load(bridge.read_text()), {}
    kinds = {
        "geometry_msgs/msg/Twist": Twist,
        "nav_msgs/msg/Odometry": Odometry,
        "rosgraph_msgs/msg/Clock": Clock,
    }

    def drive(topic, twist):
        physics.command(topic, twist.linear.x, twist.angular.z)

    for row in rows:
        kind = kinds[row["ros_type_name"]]
        ours = row["ros_topic_name"]
        theirs = row["gz_topic_name"]
        if row["direction"] == "ROS_TO_GZ":
            bench.node.create_subscription(kind, ours, partial(drive, theirs), 1)
        else:
            topics[theirs] = bench.node.create_publisher(kind, ours, 1)
    heard = {}
    bench.node.create_subscription(
        msg.RobotStatus,
        "robot_status",
        lambda s: heard.update({s.robot_id: s.header.stamp.sec + s.header.stamp.nanosec / 1e9}),
        100,
    )

    def publish():
        for topic, (robot, frame) in physics.odometers.items():
            odometry = Odometry(header=to_ros.header(physics.data.time, frame))
            body = physics.data.body(robot)
            pose = odometry.pose.pose
            pose.position = to_ros.point(body.xpos)
            pose.orientation.w, pose.orientation.x, pose.orientation.y, pose.orientation.z = map(
                float, body.xquat
            )
            topics[topic].publish(odometry)
        topics["/clock"].publish(Clock(clock=to_ros.time(physics.data.time)))

    bench.planner(use_sim_time=True, require_heartbeat=True, evaluations=40_000)
    bench.start("sim_tasks", use_sim_time=True)
    for robot in ROBOTS:
        bench.start("robot_agent", robot, driver="cmd_vel", use_sim_time=True, status_period=0.05)
    for row in rows:  # every bridged topic has one of our nodes at its ROS end
        count = (
            bench.node.count_publishers
            if row["direction"] == "ROS_TO_GZ"
            else bench.node.count_subscribers
        )
        bench.wait(partial(count, row["ros_topic_name"]))
    bench.node.create_timer(0.5, publish)  # mends a message that came before its listener

    def step():
        """Keep in step with the agents, so that a slow computer is not a slow controller."""
        physics.advance(0.052)
        publish()
        bench.wait(
            lambda: (
                physics.data.time < 0.2
                or all(heard.get(robot, 0) > physics.data.time - 0.11 for robot in ROBOTS)
            )
        )

    for _ in range(3):
        step()
    assert bench.call(Trigger, "pause").success  # until the whole fleet has reported
    # While the clock stands still, slow discovery costs the mission nothing.
    announcer = Announcer(
        scenario, automatic=False, namespace=bench.namespace, context=bench.node.context
    )
    for topic, listeners in (("map", 5), ("depots", 6), ("tasks", 6)):  # each subscribes twice
        bench.wait(
            lambda t=topic, n=listeners: announcer.topics[t].get_subscription_count() == 2 * n
        )
    announcer.announce(physics.data.time)
    assert all(
        publisher.wait_for_all_acked(Duration(seconds=DEADLINE))
        for publisher in announcer.topics.values()
    )
    bench.diagnostic("fleet", "of 4 robots")
    for _ in range(4):
        step()
    bench.diagnostic("fleet", "4 of 4 robots")
    assert bench.call(Trigger, "resume").success
    plan = bench.plan_where(lambda plan: plan.robots_used == 4 and plan.routes[0].visits[0].path)
    bench.wait(lambda: all(bench.node.count_subscribers(f"{r}/route") == 2 for r in ROBOTS))
    while not bench.verdicts and physics.data.time < 120:
        step()
    announcer.destroy_node()
    (verdict,) = bench.verdicts
    print(f"planned {plan.makespan:.1f} s, took {verdict.replayed_makespan:.1f} s")
    assert (verdict.detail.startswith("6 tasks done"), physics.collisions) == (True, set())
    assert verdict.replayed_makespan == pytest.approx(plan.makespan, rel=0.25)
