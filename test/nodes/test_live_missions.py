"""Crashes, failures and packet loss, with real processes over DDS."""

import os
import shutil
import subprocess
from dataclasses import replace

import pytest
from builders import base
from processes import wait_until
from rclpy.qos import ReliabilityPolicy
from ros_bench import depot_message, node_command

from mompda_planner import Scenario, Task, msg, save_scenario
from mompda_planner.model.event import RobotFails, TaskAppears

MISSION = Scenario(
    [
        Task("a", (20, 0), 15, 1.1),
        Task("b", (0, 30), 40, 0.1),
        Task("c", (-30, 0), 40, 0.1),
        Task("d", (0, -30), 40, 0.1),
    ],
    [base(4, speed=2)],
    events=[TaskAppears(10, Task("late", (9, 9), 20, 0.1)), RobotFails(25, "r2")],
)
PLANNER = {
    "time_limit": 0,
    "evaluations": 5000,
    "threads": 1,
    "choose": "fastest",
    "use_sim_time": True,
    "robot_timeout": 15,
}


def test_the_mission_survives_kill_9_and_a_robot_that_stops(bench, tmp_path):
    save_scenario(MISSION, path := tmp_path / "mission.yaml")
    statuses = bench.record(msg.RobotStatus, "robot_status", 100)
    planner = bench.start("planner", killable=True, state_dir=tmp_path / "state", **PLANNER)
    bench.start(
        "sim_fleet",
        scenario=path,
        time_scale=8,
        publish_clock=True,
        message_loss=0.2,
        message_delay=1,
        rate_noise=0.1,
    )
    announcer = bench.start("announcer", killable=True, scenario=path, use_sim_time=True)
    before = bench.plan_where(lambda plan: "late" in [task.id for task in plan.tasks])
    bench.wait(lambda: any(status.revision >= before.revision for status in statuses))
    planner.kill(), announcer.kill()  # only the journal knows the depot now
    planner.wait(), announcer.wait()
    bench.start("planner", state_dir=tmp_path / "state", **PLANNER)
    # Either plan may be provisional.
    bench.wait(lambda: any("restarted" in p.reason or "lost" in p.reason for p in bench.plans))
    bench.diagnostic("fleet", "r2")
    (verdict,) = bench.wait(lambda: bench.verdicts, 90)
    assert (verdict.ok, verdict.detail.startswith("5 tasks done")) == (True, True)
    assert [plan.revision for plan in bench.plans] == sorted(plan.revision for plan in bench.plans)
    bench.diagnostic("mission", "waiting for tasks")


@pytest.mark.parametrize(
    ("name", "robot"), [("planner", ""), ("sim_tasks", ""), ("robot_agent", "r1")]
)
def test_heartbeats_need_not_wait_behind_a_lost_packet(bench, name, robot):
    bench.start(name, robot, **({"driver": "cmd_vel"} if robot else {}))
    if robot:  # it listens to the others once it knows that it will have no track
        bench.publish("depots", depot_message(robot_count=1, robot_ids=[robot]))

    def reliabilities():
        listeners = bench.node.get_subscriptions_info_by_topic(f"{bench.namespace}/robot_status")
        return {listener.qos_profile.reliability for listener in listeners}

    both = {ReliabilityPolicy.RELIABLE, ReliabilityPolicy.BEST_EFFORT}
    assert bench.wait(lambda: reliabilities() == both)


@pytest.fixture
def lossy_hosts():
    """Two network namespaces joined only to each other, each dropping 15% of incoming UDP."""
    if os.geteuid() != 0 or not (shutil.which("ip") and shutil.which("nft")):
        pytest.skip("making network namespaces needs root, iproute2 and nftables")
    names = [f"mompda-{os.getpid()}-{side}" for side in "ab"]
    if subprocess.run(["ip", "netns", "add", names[0]]).returncode:
        pytest.skip("this machine does not allow network namespaces")
    hosts = [["ip", "netns", "exec", name] for name in names]
    rules = (
        "table inet loss { chain input { type filter hook input priority 0; iifname wire meta "
        "l4proto udp numgen random mod 100 < 15 counter drop; }; }"
    )
    try:
        subprocess.run(["ip", "netns", "add", names[1]], check=True)
        subprocess.run(
            f"ip link add wire netns {names[0]} type veth peer name wire netns {names[1]}".split(),
            check=True,
        )
        for number, host in enumerate(hosts, 1):
            for line in (
                f"ip addr add 10.99.0.{number}/24 dev wire",
                "ip link set lo up",
                "ip link set wire up",
            ):
                subprocess.run([*host, *line.split()], check=True)
            subprocess.run([*host, "nft", rules], check=True)
        yield hosts
    finally:
        for name in names:
            subprocess.run(["ip", "netns", "delete", name])


def test_the_mission_is_finished_through_real_packet_loss(bench, lossy_hosts, tmp_path):
    save_scenario(replace(MISSION, tasks=MISSION.tasks[:3]), path := tmp_path / "mission.yaml")

    def start(side, name, **parameters):
        command = [*lossy_hosts[side], *node_command(name, "/lossy", **parameters)]
        return bench.processes.start(command, ROS_STATIC_PEERS=f"10.99.0.{2 - side}")

    start(0, "planner", **PLANNER)
    start(0, "announcer", scenario=path, use_sim_time=True)
    fleet = start(1, "sim_fleet", scenario=path, time_scale=5, publish_clock=True)
    wait_until(lambda: "verification" in fleet.output, 90)
    assert "verification passed" in fleet.output
    assert "4 tasks done" in fleet.output
    for host in lossy_hosts:
        rules = subprocess.run(
            [*host, "nft", "list", "ruleset"], capture_output=True, text=True
        ).stdout
        assert int(rules.split("counter packets ")[1].split()[0]) > 10
