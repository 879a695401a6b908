"""What Nav2's warehouse with 12 moving robots costs Gazebo, beside an earlier release's world."""

import math
import random
import statistics
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from common import SHARED, core_seconds, hardware, outside, table
from release import ROOT, python

sys.path.append(str(ROOT / "test/support"))

from gazebo_server import MISSING, Gazebo, is_installed

MISSION = SHARED / "inputs/maps/warehouse_100.yaml"
VERSIONS = ("f53e28b", "now")
ROUNDS, SECONDS = 3, 10
SPEED, PERIOD = 0.5, 0.1  # m/s, as the mission's; seconds between commands


def peak_megabytes(process):
    lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) / 1024


def measure(folder, seed):
    """Return the cost of loading, that of a simulated second, the memory, and the mean speed.

    The robots wander blindly, so the cost includes their bumping into walls and each other.
    """
    chance, metres = random.Random(seed), 0.0
    with Gazebo(folder, contacts=False, real_time=True) as gazebo:
        commands = [row["ros_topic_name"] for row in gazebo.rows if row["direction"] == "ROS_TO_GZ"]
        gazebo.advance(PERIOD)
        loading, start = core_seconds(gazebo.process), gazebo.time
        for _ in range(round(SECONDS / PERIOD)):
            before = dict(gazebo.odometry)
            for topic in commands:
                gazebo.drive(topic, SPEED, chance.uniform(-2, 2))
            gazebo.advance(PERIOD)
            metres += sum(
                math.dist(before[topic].position, odometry.position)
                for topic, odometry in gazebo.odometry.items()
            )
        elapsed = gazebo.time - start
        running = (core_seconds(gazebo.process) - loading) / elapsed
        return loading, running, peak_megabytes(gazebo.process), metres / len(commands) / elapsed


def row(version, folder, runs):
    loading, running, memory, speed = zip(*runs, strict=True)
    return (
        version,
        len(
            ElementTree.parse(folder / "world.sdf").findall(".//*[@name='mompda-walls']//collision")
        ),
        f"{statistics.median(running):.2f} ({min(running):.2f} to {max(running):.2f})",
        f"{statistics.median(loading):.1f}",
        f"{max(memory):.0f} MB",
        f"{statistics.mean(speed):.2f} m/s",
    )


def main():
    outside("referee")
    if not is_installed():
        sys.exit(MISSING)
    hardware()
    with tempfile.TemporaryDirectory() as scratch:
        folders = {version: Path(scratch) / version for version in VERSIONS}
        for version, folder in folders.items():
            python(version, "-m", "mompda_planner.cli", "gazebo", MISSION, "--out", folder)
        runs = {version: [] for version in VERSIONS}
        for seed in range(ROUNDS):  # by turns, so that both meet the same load
            for version, folder in folders.items():
                runs[version].append(measure(folder, seed))
        table(
            [
                "World",
                "Shapes in the walls",
                "Core-seconds a simulated second",
                "Core-seconds to load",
                "Peak memory",
                "Robots' mean speed",
            ],
            (row(version, folders[version], runs[version]) for version in VERSIONS),
        )


if __name__ == "__main__":
    main()
