"""Small floors on Gazebo Harmonic: whether they end, how safely, and how late.

usage: traffic_gazebo.py [FLOOR|random ...]
"""

import random
import statistics
import sys
import tempfile
from pathlib import Path

from common import SHARED, hardware, outside, table
from release import ROOT

from mompda_planner import load_scenario

sys.path.append(str(ROOT / "test/support"))

from gazebo_mission import run_on_gazebo
from gazebo_server import MISSING, is_installed
from random_floors import random_floor

FLOORS = ("aisles", "door", "corner", "one_bay")
SEEDS, RANDOM_FLOORS = range(10), range(1000, 1030)
EVALUATIONS = 200_000  # in place of a time limit, so that a seed gives one result


def missions(floor):
    if floor == "random":
        return [(random_floor(random.Random(seed)), seed) for seed in RANDOM_FLOORS]
    scenario = load_scenario(SHARED / f"instances/floors/{floor}.json")
    return [(scenario, seed) for seed in SEEDS]


def measure(floor):
    for scenario, seed in missions(floor):
        with tempfile.TemporaryDirectory() as folder:
            result = run_on_gazebo(scenario, Path(folder), seed, EVALUATIONS)
        print(f"{floor}, seed {seed}: {result}", file=sys.stderr, flush=True)
        yield result


def row(name, results):
    lateness = [result.seconds / result.promised for result in results]
    return (
        name,
        f"{sum(result.ended for result in results)} of {len(results)}",
        sum(len(result.contacts) for result in results),
        f"{100 * min(result.gap_between_robots for result in results):.1f} cm",
        f"{100 * min(result.gap_to_walls for result in results):.1f} cm",
        f"{statistics.mean(result.promised for result in results):.1f} s",
        f"{statistics.mean(result.seconds for result in results):.1f} s",
        f"{statistics.mean(lateness):.3f}",
        f"{max(lateness):.3f}",
    )


def main():
    outside("referee")
    if not is_installed():
        sys.exit(MISSING)
    hardware()
    results = {floor: list(measure(floor)) for floor in sys.argv[1:] or [*FLOORS, "random"]}
    results["All"] = [result for runs in results.values() for result in runs]
    table(
        [
            "Floor",
            "Ended",
            "Contacts",
            "Least gap between robots",
            "Least gap to a wall",
            "Promised",
            "On Gazebo",
            "Over the promise, mean",
            "Worst",
        ],
        (row(name, runs) for name, runs in results.items()),
    )


if __name__ == "__main__":
    main()
