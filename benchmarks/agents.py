"""What agents cost in one process, beside a process each. They stand by, and get odometry."""

import sys
import tempfile
import time
from pathlib import Path

from common import core_seconds, hardware, table
from release import ROOT

sys.path.append(str(ROOT / "test/support"))

from nav_msgs.msg import Odometry
from ros_bench import node_command, open_bench

from mompda_planner import msg

LAYOUTS = ((16, 16), (16, 1), (48, 1))  # agents, processes
SECONDS, ODOMETRY_PERIOD = 10, 0.05


def megabytes(process):
    """Return its share of the memory, in which libraries count once for all processes."""
    lines = Path(f"/proc/{process.pid}/smaps_rollup").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("Pss:")) / 1024


def measure(bench, agents, count):
    robots, processes = [f"r{number}" for number in range(agents)], []
    for first in range(count):
        group = ("--robots", *robots[first::count])
        command = node_command("robot_agent", bench.namespace, *group, driver="cmd_vel")
        processes.append(bench.processes.start(command))
    publishers = [bench.node.create_publisher(Odometry, f"{robot}/odom", 1) for robot in robots]
    bench.node.create_timer(ODOMETRY_PERIOD, lambda: [p.publish(Odometry()) for p in publishers])
    statuses = bench.record(msg.RobotStatus, "robot_status", 10_000)
    bench.wait(lambda: len({status.robot_id for status in statuses[-999:]}) == agents, 300)
    settled = time.monotonic() + SECONDS
    bench.wait(lambda: time.monotonic() > settled)
    statuses.clear()
    before = sum(map(core_seconds, processes))
    bench.wait(lambda: time.monotonic() > settled + SECONDS)
    cores = (sum(map(core_seconds, processes)) - before) / SECONDS
    memory, rate = sum(map(megabytes, processes)), len(statuses) / agents / SECONDS
    return agents, count, f"{memory:,.0f} MB", f"{cores:.2f}", f"{rate:.1f}"


def main():
    hardware()
    rows = []
    for agents, count in LAYOUTS:
        with tempfile.TemporaryDirectory() as folder, open_bench(Path(folder), quiet=True) as bench:
            rows.append(measure(bench, agents, count))
    table(["Agents", "Processes", "Memory", "Cores", "Reports a second, of 10"], rows)


if __name__ == "__main__":
    main()
