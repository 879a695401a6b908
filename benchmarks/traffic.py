"""What traffic costs on the shared floors, how it scales, and whether live missions survive it.

usage: traffic.py [promise|process|scaling|live ...]
"""

import json
import re
import statistics
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import SHARED, geometric_mean, hardware, outside, table
from release import ROOT, python

sys.path.append(str(ROOT / "test/support"))

from random_floors import live_through

from mompda_planner import Plan, Scenario, load_scenario, solve, verify
from mompda_planner.model.policy import Policy
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.search.traffic.planning import Effort, from_parking

FLOORS = SHARED / "instances/floors"
NAMES = ("aisles", "door", "corner", "one_bay", "hall_200")
RELEASE, SEEDS = "f53e28b", range(3)
PLAN = """
from mompda_planner.cli.main import main

assert main() == 0
print(open("/proc/self/status").read())
"""
WITHOUT_TRAFFIC = """
import sys
from mompda_planner import load_scenario, solve

front = solve(load_scenario(sys.argv[1]), time_limit=2, seed=int(sys.argv[2]), choose="fastest")
print(front[-1].makespan)
"""


def plan(path, *options):
    """Return the seconds and the peak megabytes of `mompda plan`."""
    start = time.perf_counter()
    said = python("now", "-c", PLAN, "plan", path, "--time", 2, "--choose", "fastest", *options)
    return time.perf_counter() - start, int(re.search(r"VmHWM:\s+(\d+)", said)[1]) / 1024


def promise(folder):
    referee, ratios = outside("traffic_referee"), []

    def row(name):
        path, before, after = FLOORS / f"{name}.json", [], []
        for seed in SEEDS:
            before.append(float(python(RELEASE, "-c", WITHOUT_TRAFFIC, path, seed)))
            plan(path, "--seed", seed, "--out", folder)
            traffic = json.loads((folder / "front.json").read_text())["traffic"]
            after.append(referee.check(path, traffic))
        own = [new / old for new, old in zip(after, before, strict=True)]
        ratios.extend(own)
        times = (f"{statistics.mean(values):.1f} s" for values in (before, after))
        return name, *times, f"{geometric_mean(own):.2f}", f"{max(own):.2f}"

    table(["Floor", f"{RELEASE}, with no traffic", "Promise", "Ratio", "Worst"], map(row, NAMES))
    print(f"\nGeometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")


def process(folder):
    path, bare = FLOORS / "hall_200.json", folder / "bare.json"
    tree = json.loads(path.read_text())
    bare.write_text(json.dumps(tree | {"map": str(FLOORS / tree["map"]), "traffic": False}))

    def row(options):
        runs = np.array([[plan(file, *options) for file in (bare, path)] for _ in range(4)])
        (without, _), (seconds, megabytes) = np.median(runs[1:], axis=0)  # the first warms caches
        times = f"{without:.1f} s", f"{seconds:.1f} s", f"{seconds / without:.2f}"
        return "With `--out`" if options else "Without `--out`", *times, f"{megabytes:.0f} MB"

    header = ["hall_200", "`traffic: false`", "With traffic", "Ratio", "Peak memory"]
    table(header, map(row, [(), ("--out", folder)]))


def ten_halls(hall, first_plan):
    """Return ten halls side by side with no walls between them, and each with the same plan."""
    grid, across, up = hall.travel.grid, 2, 5
    rows, columns = grid.free.shape
    free, wall = np.tile(grid.free, (up, across)), 2
    for seam in range(1, up):
        free[seam * rows - wall : seam * rows + wall] = free[seam * rows + wall]
    for seam in range(1, across):
        free[wall:-wall, seam * columns - wall : seam * columns + wall] = True
    tasks, depots, routes = [], [], []
    for number, (row, column) in enumerate(np.ndindex(up, across)):
        shift = np.array([column * columns, row * rows, 0]) * grid.resolution

        def moved(place, shift=shift, number=number):
            return replace(
                place, id=f"{place.id}_{number}", position=(shift + place.position).tolist()
            )

        tasks += map(moved, hall.tasks)
        for depot in hall.depots:
            names = [f"{robot.id}_{number}" for robot in hall.robots if robot.depot == depot]
            depots.append(replace(moved(depot), robots=names))
        routes += [
            replace(
                route, robot=f"{route.robot}_{number}", tasks=[f"{t}_{number}" for t in route.tasks]
            )
            for route in first_plan.routes
        ]
    travel = MapTravel(Occupancy(free, grid.resolution), hall.travel.robot_radius)
    return Scenario(tasks, depots, travel=travel), Plan(len(routes), first_plan.makespan, routes)


def scaling(_):
    hall = load_scenario(FLOORS / "hall_200.json")
    chosen = solve(hall, time_limit=2, choose="fastest")[-1]
    large, tiled = ten_halls(hall, chosen)
    cases = {
        "hall_200": (hall, chosen),
        "Ten halls, each with that plan": (large, tiled),
        "Ten halls, searched as one for 20 s": (
            large,
            solve(large, time_limit=20, choose="fastest")[-1],
        ),
    }
    times = []

    def row(name):
        scenario, basis = cases[name]
        runs = []
        for _ in range(3):
            travel = MapTravel(scenario.travel.grid, scenario.travel.robot_radius)
            travel._table = scenario.travel._table  # the search has found the paths already
            fresh, start = replace(scenario, travel=travel), time.process_time()
            driven = from_parking(fresh, basis, (), Policy("fastest"), Effort(steps=0))
            runs.append(time.process_time() - start)
        assert verify(scenario, driven).ok
        times.append(statistics.median(runs))
        size = f"{len(scenario.robots)}, {len(scenario.tasks)}"
        makespans = f"{basis.makespan:.0f} s, {driven.makespan:.0f} s"
        return name, size, f"{times[-1]:.2f} s", f"{times[-1] / times[0]:.1f}", makespans

    header = ["Floor", "Robots, tasks", "First tracks", "Ratio", "Makespan without, with traffic"]
    table(header, map(row, cases))


def one_live_mission(seed, journalled):
    with tempfile.TemporaryDirectory() as folder:
        return live_through(seed, Path(folder) if journalled else None)


def live_row(name, seeds, outcomes):
    running = [outcome for outcome in outcomes if not outcome.unplaced]
    for seed, each in zip(seeds, outcomes, strict=True):
        if each.collision or (not each.unplaced and (each.stuck or each.truly_reachable)):
            print(name, seed, each, file=sys.stderr)
    return (
        name,
        len(outcomes),
        sum(bool(outcome.victim) for outcome in outcomes),
        sum(bool(outcome.collision) for outcome in outcomes),
        sum(bool(outcome.stuck) for outcome in running),
        len(outcomes) - len(running),
        sum(len(outcome.left) for outcome in running),
        sum(len(outcome.left - outcome.named) for outcome in running),
        sum(len(outcome.reachable) for outcome in running),
        sum(len(outcome.truly_reachable) for outcome in running),
    )


def live(_):
    def rows():
        for seeds, journalled in ((range(500), True), (range(500, 560), False)):
            name = "With a journal" if journalled else "With none"
            with ProcessPoolExecutor() as pool:
                pairs = pool.map(one_live_mission, seeds, [journalled] * len(seeds))
                untold, told = zip(*pairs, strict=True)
            yield live_row(name, seeds, untold)
            yield live_row(f"{name}, once the dead robot is reported", seeds, told)

    header = ["Restart", "Floors", "Deaths", "Collisions", "Deadlocks"]
    header += ["Held for an unplaced robot", "Tasks left", "Not named"]
    header += ["Reachable past the release", "Past the robot itself"]
    table(header, rows())


if __name__ == "__main__":
    hardware()
    parts = {part.__name__: part for part in (promise, process, scaling, live)}
    with tempfile.TemporaryDirectory() as scratch:
        for chosen_part in sys.argv[1:] or parts:
            parts[chosen_part](Path(scratch))
