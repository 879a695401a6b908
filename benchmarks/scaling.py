"""How time, memory and outputs grow with the mission. Each size runs in a process of its own."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from common import hardware, table

from mompda_planner import Depot, Scenario, save_front, solve, verify
from mompda_planner.study.generator import generate

SIZES = [(100, 50, 1), (1000, 500, 1), (5000, 2500, 1), (5000, 5000, 5000)]  # tasks, robots, depots


def mission(tasks, robots, depots):
    scenario, rng = generate(tasks, robots=robots), np.random.default_rng(0)
    unlike = [
        Depot(
            f"d{n}",
            rng.uniform(0, 100, 2),
            ability=rng.uniform(0.02, 0.05),
            speed=rng.uniform(0.5, 2),
            robots=1,
        )
        for n in range(depots)
    ]
    return scenario if depots == 1 else Scenario(scenario.tasks, unlike)


def measure(tasks, robots, depots):
    overruns, firsts = [], []
    for limit in (0.05, 2):
        scenario, firsts, start = mission(tasks, robots, depots), [], time.monotonic()
        front = solve(scenario, time_limit=limit, threads=1, on_progress=firsts.append)
        overruns.append(f"{1000 * (time.monotonic() - start - limit):+.0f} ms")
    assert all(verify(scenario, plan).ok for plan in (front if tasks <= 1000 else [front[-1]]))
    size = ""
    if depots == 1:
        with tempfile.TemporaryDirectory() as folder:
            save_front(scenario, front, Path(folder, "front.json"), front.choose())
            size = f"{Path(folder, 'front.json').stat().st_size / 1e6:.1f} MB"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    each = f"{1e6 * front.run.seconds / front.run.evaluations:.2f} µs"
    return [
        tasks,
        f"{robots}{' unlike' * (depots > 1)}",
        f"{1000 * firsts[0].seconds:.0f} ms",
        each,
        *overruns,
        len(front),
        f"{peak:.0f} MB",
        size,
    ]


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(measure(*map(int, sys.argv[1:]))))
    else:
        hardware()
        table(
            [
                "Tasks",
                "Robots",
                "First front",
                "An evaluation",
                "Over `--time 0.05`",
                "Over `--time 2`",
                "Plans",
                "Peak memory",
                "front.json",
            ],
            (
                json.loads(subprocess.check_output([sys.executable, __file__, *map(str, size)]))
                for size in SIZES
            ),
        )
