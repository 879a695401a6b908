"""Paths on maps, beside an earlier release: what they cost, and how near the shortest they are."""

import json
import re
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
import yaml
from common import SHARED, hardware, outside, table
from release import ROOT, VERSIONS, python

sys.path.append(str(ROOT / "test/support"))

from true_paths import least_room, marched, roomy_places, slam_map

from mompda_planner import Depot, Scenario, Task, load_scenario, save_scenario
from mompda_planner.formats.scenarios.nav2_map import load_keepout, load_map
from mompda_planner.model.travel.map_paths import MapTravel

MAPS, RADIUS, STARTS = SHARED / "inputs/maps", 0.22, 3
PLAN = """
from mompda_planner.cli.main import main

assert main() == 0
print(open("/proc/self/status").read())
"""
MEASURE = f"""
import json, sys
from mompda_planner import load_scenario

scenario = load_scenario(sys.argv[1])
tasks, travel = scenario.tasks, scenario.travel
lengths = travel.lengths(tasks[{STARTS}:], tasks[:{STARTS}]).tolist()
paths = [travel.path(a, b) for a in tasks[{STARTS}:] for b in tasks[:{STARTS}]]
print(json.dumps([lengths, paths]))
"""


def mission(grid, tasks, path):
    depot, *places = roomy_places(grid, RADIUS, tasks + 1)
    scenario = Scenario(
        [Task(f"t{n}", place, 20, 0.02) for n, place in enumerate(places)],
        [Depot("dock", depot, ability=1, speed=0.5, robots=12)],
        travel=MapTravel(grid, RADIUS),
    )
    save_scenario(scenario, path)
    return path


def whole_process(name, path, folder, versions):
    tree = yaml.safe_load(path.read_text())
    del tree["map"]
    (bare := folder / "bare.json").write_text(json.dumps(tree))
    for version in versions:
        runs = []
        for file in (bare, bare, path):  # the first warms the caches
            start = time.monotonic()
            printed = python(version, "-c", PLAN, "plan", file, "--time", 1, "--threads", 1)
            runs.append(time.monotonic() - start)
        peak = int(re.search(r"VmHWM:\s*(\d+)", printed)[1]) / 1024
        yield [name, version, f"{runs[2]:.1f} s", f"{runs[2] / runs[1]:.2f}", f"{peak:.0f} MB"]


def accuracy(name, grid, folder):
    """Fast marching is itself off by a cell or so, which tells on a path of a few cells."""
    path = mission(grid, 60, folder / "accuracy.json")
    points = [task.position for task in load_scenario(path).tasks]
    truth = marched(grid, RADIUS, points[:STARTS], points[STARTS:])
    for version in VERSIONS:
        lengths, paths = json.loads(python(version, "-c", MEASURE, path))
        judged = np.isfinite(truth) & (truth > 1)
        ratios = np.array(lengths)[judged] / truth[judged]
        sound = [
            way for way, real in zip(paths, np.isfinite(lengths).T.ravel(), strict=True) if real
        ]
        room = least_room(grid, [leg for way in sound for leg in pairwise(way)])
        yield [
            name,
            version,
            *(f"{r:.4f}" for r in (ratios.mean(), ratios.max())),
            f"{room / RADIUS:.3f}",
        ]


if __name__ == "__main__":
    outside("referee")
    hardware()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        noisy = mission(slam_map(2000), 100, folder / "noisy.json")
        table(
            ["100 tasks, --time 1", "Version", "Whole process", "Over no map", "Peak memory"],
            [
                *whole_process("warehouse", MAPS / "warehouse_100.yaml", folder, VERSIONS),
                *whole_process("noisy, 2,000 cells a side", noisy, folder, ["now"]),
            ],
        )
        warehouse = load_map(MAPS / "warehouse.yaml")
        grids = {
            "warehouse": warehouse,
            "with its keep-out mask": warehouse.without(
                load_keepout(MAPS / "warehouse_keepout.yaml")
            ),
            "noisy, 800 cells a side": slam_map(800),
        }
        table(
            ["Map", "Version", "Mean over fast marching", "Worst", "Least room, in radii"],
            (row for name, grid in grids.items() for row in accuracy(name, grid, folder)),
        )
