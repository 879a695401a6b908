"""The agent's two drivers, against a scripted Nav2 server and scripted odometry."""

import importlib.util
import itertools
import math
import os
import signal
import sys
from collections import Counter
from functools import partial
from pathlib import Path

import pytest
from builders import EXAMPLES
from geometry_msgs.msg import Point, PoseWithCovarianceStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.action import ActionServer
from rclpy.task import Future
from ros_bench import depot_message, node_command
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState
from std_srvs.srv import Trigger

from mompda_planner import msg
from mompda_planner.action import Refill
from mompda_planner.model.traffic.track import Track
from mompda_planner.nodes.support import to_ros
from mompda_planner.tracking.messages import RouteOrder, Visit

HERE = Path(__file__).parent
IMPATIENT = {
    "server_timeout": 0.5,
    "response_timeout": 30,
    "goal_timeout": 4,
    "retry_delay": 0.05,
    "retries": 3,
}
Status = msg.RobotStatus


class Fleet:
    def __init__(self, bench, environment):
        self.bench, self.environment = bench, environment
        self.statuses = bench.record(Status, "robot_status", 100)

    def agent(self, robot, **parameters):
        return self.bench.processes.start(
            node_command("robot_agent", f"{self.bench.namespace}/{robot}", **parameters),
            **self.environment,
        )

    def navigator(self, robot, *script, active=True, start=""):
        inherited = self.environment.get("PYTHONPATH", os.environ.get("PYTHONPATH", ""))
        search_path = f"{HERE.parent / 'support'}:{inherited}"
        server = self.bench.processes.start(
            [
                sys.executable,
                HERE / "scripted_navigator.py",
                f"{self.bench.namespace}/{robot}",
                *script,
            ],
            **self.environment | {"PYTHONPATH": search_path, "START": start},
        )
        self.bench.wait(lambda: "inactive" in server.output)
        if active:
            server.send_signal(signal.SIGUSR1)
        return server

    def until(self, robot, condition):
        def latest():
            status = next(
                (status for status in reversed(self.statuses) if status.robot_id == robot), None
            )
            return status if status and condition(status) else None

        return self.bench.wait(latest)

    def route(self, robot, revision, *places):
        visits = [msg.Visit(task_id=f"at{x}", position=Point(x=float(x))) for x in places]
        self.bench.publish(
            f"{robot}/route", msg.Route(robot_id=robot, revision=revision, visits=visits)
        )


def test_nav2_failures_end_in_bounded_retries_for_two_namespaced_robots(bench, nav2):
    fleet = Fleet(bench, nav2)
    fleet.agent("r1", **IMPATIENT), fleet.agent("r2", **{**IMPATIENT, "goal_timeout": 999})
    fleet.route("r1", 1, 10, 20), fleet.route("r2", 1, 30)
    for robot in ("r1", "r2"):  # absent, and then late
        assert (
            "no navigate_to_pose server"
            in fleet.until(robot, lambda s: s.state == Status.FAILED).detail
        )
    first = fleet.navigator("r1", "fail", "hang", "fail", "fail", "fail", "arrive")
    fleet.navigator("r2", "arrive")

    working = fleet.until("r1", lambda status: status.state == Status.WORKING)
    assert (working.task_id, list(working.unreachable_tasks), working.position.x) == (
        "at20",
        ["at10"],
        20,
    )
    assert working.detail == (
        "gave up on 'at10': Nav2 failed with error 208 (NO_VALID_PATH in ComputePathToPose)"
    )
    events = [
        line for line in first.output.splitlines() if line[:4] in ("fail", "hang", "canc", "arri")
    ]
    assert events == [
        "fail 10",
        "hang 10",
        "cancelled 10",
        "fail 10",
        "fail 10",
        "fail 20",
        "arrive 20",
    ]
    assert fleet.until("r2", lambda status: status.state == Status.WORKING).position.x == 30


def test_an_inactive_nav2_fails_the_robot_and_no_task_until_it_takes_goals(bench, nav2):
    fleet = Fleet(bench, nav2)
    server = fleet.navigator("r1", "arrive", active=False)
    bench.planner()
    fleet.agent("r1", retries=0, retry_delay=0.05, server_timeout=999)
    bench.publish("depots", depot_message(robot_count=1, robot_ids=["r1"]))
    bench.publish(
        "tasks", msg.TaskArray(tasks=[msg.Task(id="leak", position=Point(x=5.0), demand=1.0)])
    )
    idle = bench.plan_where(lambda plan: "r1 has failed" in plan.reason or plan.shortfalls)
    failed = fleet.until("r1", lambda status: status.revision >= idle.revision)
    assert (failed.state, "not active" in failed.detail) == (Status.FAILED, True)
    server.send_signal(signal.SIGUSR1)
    assert fleet.until("r1", lambda status: status.state == Status.WORKING).task_id == "leak"
    assert not any(status.unreachable_tasks for status in fleet.statuses)


def test_a_robot_with_no_pose_has_failed_until_tf_tells_one_which_it_heeds_while_idle(bench, nav2):
    def put_at(x, y):
        pose = PoseWithCovarianceStamped()
        pose.pose.pose = to_ros.pose((x, y), 1.0)
        bench.publish("r1/initialpose", pose)

    def idles_at(x, y):
        there = (Status.IDLE, pytest.approx(x), pytest.approx(y))
        fleet.until("r1", lambda s: (s.state, s.position.x, s.position.y) == there)

    fleet = Fleet(bench, nav2)
    fleet.navigator("r1", "arrive", start="loopback")
    fleet.agent("r1", retry_delay=0.05, server_timeout=999)
    fleet.route("r1", 1, 10, 20)
    lost = fleet.until("r1", lambda status: "no error code" in status.detail)
    assert (lost.state, lost.position_unknown) == (Status.FAILED, True)
    fleet.route("r1", 2)
    fleet.until("r1", lambda status: status.revision == 2)
    put_at(4.0, 6.0), idles_at(4, 6)
    put_at(-2.0, 3.0), idles_at(-2, 3)
    assert not any(status.unreachable_tasks for status in fleet.statuses)


@pytest.mark.parametrize("stop_between", [False, True])
def test_a_cancel_does_not_take_the_next_goal_with_it(bench, nav2, stop_between):
    fleet = Fleet(bench, nav2)
    server = fleet.navigator("r1", "hang", "arrive")
    fleet.agent("r1", retries=0, server_timeout=999)
    fleet.route("r1", 1, 30)
    bench.wait(lambda: "hang 30" in server.output)
    if stop_between:
        fleet.route("r1", 2)
        fleet.until("r1", lambda status: status.revision == 2)
    fleet.route("r1", 3, 40)
    end = fleet.until(
        "r1", lambda status: status.state == Status.WORKING or status.unreachable_tasks
    )
    assert (end.task_id, list(end.unreachable_tasks)) == ("at40", [])
    assert server.output.split("\n")[1:4] == ["hang 30", "cancelled 30", "arrive 40"]


def test_the_planner_gives_an_unreachable_task_to_another_whose_work_hook_finishes_it(bench, nav2):
    fleet = Fleet(bench, nav2)
    bench.planner(choose="fewest")
    for robot, step in (("r1", "fail"), ("r2", "arrive")):
        fleet.navigator(robot, step)
        fleet.agent(robot, retries=1, retry_delay=0.05, server_timeout=999)
    hook = bench.processes.start(
        [
            sys.executable,
            EXAMPLES / "work_server.py",
            "--ros-args",
            "-r",
            f"__ns:={bench.namespace}/r2",
            "-p",
            "seconds:=0.2",
        ]
    )
    # Between equal robots, the choice would depend on whose heartbeat came first.
    for robot, speed in (("r1", 1.0), ("r2", 0.2)):
        depot = depot_message(id=f"{robot}_dock", robot_count=1, robot_ids=[robot], speed=speed)
        bench.publish("depots", depot)
    bench.publish(
        "tasks", msg.TaskArray(tasks=[msg.Task(id="leak", position=Point(x=5.0), demand=1.0)])
    )
    bench.plan_where(lambda plan: "'leak' is done" in plan.reason)
    crews = [plan.routes[0].robot_id for plan in bench.plans if plan.routes]
    assert (crews[0], crews[-1], "pump on at leak" in hook.output) == ("r1", "r2", True)


def test_nav2_drives_a_track_into_a_dead_end_and_out_only_as_far_as_it_is_released(bench, nav2):
    fleet = Fleet(bench, nav2)
    server = fleet.navigator("r1", "fail", "arrive", start="10 5")
    fleet.agent("r1", retry_delay=0.05, server_timeout=999)
    track = Track([(0.0, 10.0, 5.0), (6.0, 16.0, 5.0), (12.0, 10.0, 5.0), (14.0, 10.0, 7.0)])
    stop = Visit("leak", (10, 8, 0), along=14.0)
    order = RouteOrder("r1", 1, [stop], work_radius=1.5, robot_radius=0.3, track=track)
    release = msg.Release(robot_id="r1", revision=1)
    others = msg.Release(robot_id="r2", revision=1, end=99.0)
    # The odometry has another origin, so only AMCL can have told it this.
    fleet.until("r1", lambda status: status.position.x == pytest.approx(10))
    releases = bench.node.create_publisher(msg.ReleaseArray, "releases", 1)
    bench.node.create_timer(
        0.1, lambda: releases.publish(msg.ReleaseArray(releases=[release, others]))
    )
    bench.publish("r1/route", to_ros.route(order, "map"))

    release.end = 2.0
    waiting = fleet.until("r1", lambda status: status.driven == 2)
    assert (waiting.state, 11.7 < waiting.position.x <= 12) == (Status.MOVING, True)
    release.end = 5.0
    fleet.until("r1", lambda status: status.driven > 2)
    release.end = 14.0
    working = fleet.until("r1", lambda status: status.state == Status.WORKING)
    assert (working.driven, working.position.y) == (14, pytest.approx(7, abs=0.3))
    assert max(status.position.x for status in fleet.statuses) > 15.5
    assert ("fail 12" in server.output, "cancelled" in server.output) == (True, False)


def test_cmd_vel_stops_on_stale_odometry_on_pause_and_on_shutdown(bench):
    fleet, commands = Fleet(bench, {}), bench.record(TwistStamped, "r1/cmd_vel", 100)
    bench.planner(drift_threshold=999)
    agent = fleet.agent("r1", driver="cmd_vel", stamped=True, max_speed=0.3)
    odometry = Odometry()
    odometry.pose.pose.position.x, odometry.pose.pose.orientation.w = (
        500.0,
        1.0,
    )  # far from its origin
    bench.publish("r1/odom", odometry, 10)
    timer = bench.node.create_timer(0.05, lambda: bench.publish("r1/odom", odometry))
    bench.publish("depots", depot_message(robot_count=1, robot_ids=["r1"], position=Point(x=2.0)))
    bench.publish(
        "tasks", msg.TaskArray(tasks=[msg.Task(id="leak", position=Point(x=9.0), demand=1.0)])
    )

    def until_speed(speed):
        bench.wait(lambda: commands and commands[-1].twist.linear.x == pytest.approx(speed))

    until_speed(0.3)
    assert fleet.until(
        "r1", lambda status: not status.position_unknown
    ).position.x == pytest.approx(2)
    for stop, carry_on in [
        (timer.cancel, timer.reset),
        (lambda: bench.call(Trigger, "pause"), lambda: bench.call(Trigger, "resume")),
    ]:
        stop()
        until_speed(0)
        carry_on()
        until_speed(0.3)
    agent.send_signal(signal.SIGINT)
    until_speed(0)
    assert (agent.wait(30), max(command.twist.linear.x for command in commands)) == (0, 0.3)


@pytest.mark.parametrize("kind", [Twist, TwistStamped])
def test_cmd_vel_says_that_nobody_listens_and_then_takes_the_robots_type(bench, kind):
    fleet = Fleet(bench, {})
    fleet.agent("r1", driver="cmd_vel", odom_origin=[0, 0, 0], odom_timeout=99)
    bench.publish("r1/odom", Odometry(), 10)
    bench.node.create_timer(0.05, lambda: bench.publish("r1/odom", Odometry()))
    fleet.route("r1", 1, 10)
    assert "nobody listens" in fleet.until("r1", lambda s: s.state == Status.FAILED).detail
    commands = bench.record(kind, "r1/cmd_vel", 100)
    bench.wait(lambda: commands and getattr(commands[-1], "twist", commands[-1]).linear.x > 0)
    fleet.until("r1", lambda status: status.state == Status.MOVING)


def test_the_parameter_overrides_the_robots_type_and_the_mismatch_is_named(bench):
    fleet, commands = Fleet(bench, {}), bench.record(TwistStamped, "r1/cmd_vel", 100)
    fleet.agent("r1", driver="cmd_vel", stamped=False, odom_timeout=99)
    status = fleet.until("r1", lambda status: "takes TwistStamped, not Twist" in status.detail)
    assert (status.state, commands) == (Status.FAILED, [])


def test_without_nav2_the_agent_says_what_to_install(bench):
    if importlib.util.find_spec("nav2_msgs"):
        pytest.skip("Nav2 is installed")
    agent = bench.start("robot_agent", "r1")
    assert (agent.wait(60), "nav2-msgs" in agent.output) == (2, True)


def test_a_low_battery_sends_the_robot_to_the_charger_and_its_refill_hook(bench, nav2):
    fleet, served = Fleet(bench, nav2), []
    battery = BatteryState(percentage=0.12)

    def refill(goal):
        served.append((goal.request.station_id, list(goal.request.gives)))
        battery.percentage = 1.0
        bench.publish("r1/battery_state", battery)
        goal.succeed()
        return Refill.Result()

    ActionServer(bench.node, Refill, "r1/refill", refill)
    server = fleet.navigator("r1", "arrive")
    fleet.agent("r1", server_timeout=999)
    bench.publish("depots", depot_message(robot_count=1, robot_ids=["r1"], endurance=1000.0))
    bench.publish(
        "stations",
        msg.Station(id="dock", position=Point(x=-20.0), service_time=3.0, gives=["energy"]),
    )
    bench.node.create_timer(0.1, lambda: bench.publish("r1/battery_state", battery))
    fleet.until(
        "r1", lambda status: status.energy_known and status.energy == pytest.approx(120, abs=1)
    )
    bench.planner(require_heartbeat=True)
    bench.publish(
        "tasks", msg.TaskArray(tasks=[msg.Task(id="leak", position=Point(x=200.0), demand=5.0)])
    )
    plan = bench.plan_where(lambda plan: plan.routes and not plan.shortfalls)
    assert [(v.kind, v.task_id) for v in plan.routes[0].visits] == [
        (msg.Visit.STATION, "dock"),
        (msg.Visit.TASK, "leak"),
    ]
    assert fleet.until("r1", lambda status: status.state == Status.WORKING).energy > 900
    assert (served[0], "arrive -20" in server.output) == (("dock", ["energy"]), True)


def test_two_agents_take_turns_at_one_bay_and_the_one_that_waits_says_so(bench):
    fleet, pad = Fleet(bench, {}), msg.Visit(task_id="pad", kind=msg.Visit.STATION)
    served, r1_is_full, revisions = Counter(), Future(), itertools.count(1)

    async def refill(goal):
        served[goal.request.robot_id] += 1
        if goal.request.robot_id == "r1":
            await r1_is_full
        elif r1_is_full.done():
            await Future()  # r2 stays in the bay, to be seen there
        goal.succeed()
        return Refill.Result()

    def send_to_the_pad(robot):
        route = msg.Route(robot_id=robot, revision=next(revisions), visits=[pad])
        bench.publish(f"{robot}/route", route)
        return fleet.until(robot, lambda status: status.revision == route.revision)

    def r2_waits():
        """Until r2 has discovered r1 it is served at once, and is then sent again."""
        del served["r2"]
        since = send_to_the_pad("r2").header.stamp.sec
        status = fleet.until("r2", lambda status: status.header.stamp.sec > since + 2)
        return status if status.queueing else None

    for robot in ("r1", "r2"):
        ActionServer(bench.node, Refill, f"{robot}/refill", refill)
        bench.record(Twist, f"{robot}/cmd_vel", 10)
        fleet.agent(robot, driver="cmd_vel", odom_origin=[0, 0, 0], odom_timeout=99)
    bench.publish("stations", msg.Station(id="pad", bays=1, service_time=999.0))
    for robot in ("r1", "r2"):
        bench.publish(f"{robot}/odom", Odometry(), 10)
        bench.node.create_timer(0.1, partial(bench.publish, f"{robot}/odom", Odometry()))
        fleet.until(robot, lambda status: not status.position_unknown)
    bench.wait_until_heard("stations", 2)
    send_to_the_pad("r1")
    fleet.until("r1", lambda status: status.state == Status.REFILLING)
    bench.wait(lambda: served["r1"])
    assert (bench.wait(r2_waits).state, served) == (Status.MOVING, {"r1": 1})
    r1_is_full.set_result(None)
    bench.wait(lambda: served["r2"])
    fleet.until("r2", lambda status: status.state == Status.REFILLING)


def test_an_agent_goes_on_reporting_when_its_clock_is_set_back(bench):
    fleet, time = Fleet(bench, {}), [1000.0]
    fleet.agent("r1", driver="cmd_vel", use_sim_time=True)

    def tick():
        time[0] += 0.05
        bench.publish("/clock", Clock(clock=to_ros.time(time[0])))

    bench.node.create_timer(0.05, tick)
    fleet.until("r1", lambda status: status.header.stamp.sec > 1000)
    time[0] -= 900
    bench.wait(lambda: sum(100 <= status.header.stamp.sec < 999 for status in fleet.statuses) > 10)


def test_nav2_is_led_round_a_zone_that_its_navigator_knows_nothing_of(bench, nav2):
    fleet = Fleet(bench, nav2)
    fleet.navigator("r1", "arrive", start="10 0")
    fleet.agent("r1", server_timeout=999)
    bench.publish(
        "zones", msg.ZoneArray(zones=[msg.Zone(id="z", centre=Point(x=10.7), radius=0.2)])
    )
    bench.wait_until_heard("zones", 1)
    fleet.until("r1", lambda status: status.position.x == pytest.approx(10))
    fleet.route("r1", 1, 11.5)
    assert fleet.until("r1", lambda status: status.state == Status.WORKING).position.x > 11.2
    places = [(status.position.x, status.position.y) for status in fleet.statuses]
    assert min(math.dist(place, (10.7, 0)) for place in places) > 0.2
    assert max(abs(y) for _, y in places) > 0.1
