"""The chosen plan on large missions, beside an earlier release. The referee replays each plan.

usage: large.py [chosen] [tours] [unlike] [unlimited]
"""

import json
import sys
import tempfile
from pathlib import Path

from common import PAPER_INSTANCES, best_known, geometric_mean, hardware, instances, outside, table
from release import VERSIONS, python
from scaling import mission

from mompda_planner import save_scenario

SOLVE = """
import inspect, json, sys
from mompda_planner import load_scenario, solve

options, policy = json.loads(sys.argv[2]), sys.argv[3]
if policy and "choose" in inspect.signature(solve).parameters:
    options["choose"] = policy
front = solve(load_scenario(sys.argv[1]), **options)
plans = [
    {**vars(plan), "routes": [{"robot": r.robot, "tasks": r.tasks} for r in plan.routes]}
    for plan in ([front.choose(policy)] if policy else front)
]
print(json.dumps({"plans": plans, "rate": front.run.evaluations / front.run.seconds}))
"""
EVALUATE = """
import sys
from mompda_planner import load_scenario, solve

scenario = load_scenario(sys.argv[1])
robots = len(scenario.robots) if sys.argv[2] == "the whole fleet" else None
run = solve(scenario, time_limit=2, threads=1, robots=robots).run
print(run.seconds / run.evaluations)
"""


def solved(version, name, policy="", **options):
    """Return the refereed makespans by fleet size, and the evaluations a second."""
    path, referee = instances()[name], outside("referee")
    options = json.dumps({"time_limit": 2, "threads": 1} | options)
    front = json.loads(python(version, "-c", SOLVE, path, options, policy))
    return referee.check_front(referee.read_instance(path), front), front["rate"]


def makespan(*arguments, **options):
    return min(solved(*arguments, **options)[0].values())


def over_best_known(names):
    ratios = []
    for name in names:
        for size, best in best_known()[name].items():
            ratios.append(
                [makespan(version, name, f"robots:{size}") / best for version in VERSIONS]
            )
            yield [name, size, *(f"{ratio:.3f}" for ratio in ratios[-1])]
    yield ["Geometric mean", "", *(f"{geometric_mean(c):.3f}" for c in zip(*ratios, strict=True))]


def evaluation_costs():
    """Return each version's seconds an evaluation at 5,000 tasks."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("alike.json", "unlike.json")]
        save_scenario(mission(5000, 2500, 1), paths[0])
        save_scenario(mission(5000, 5000, 5000), paths[1])
        return {
            f"{version}, {sizes}": [
                float(python(version, "-c", EVALUATE, path, sizes)) for path in paths
            ]
            for sizes in ("all sizes", "the whole fleet")
            for version in VERSIONS
        }


def without_limits(version):
    """Return the gap to the best known and the evaluations a second, on whole fronts in 1 s."""
    runs = {name: solved(version, name, time_limit=1) for name in PAPER_INSTANCES}
    gaps = [
        1 + outside("referee").gap(front, best_known()[name]) for name, (front, _) in runs.items()
    ]
    return f"{geometric_mean(gaps) - 1:+.2%}", f"{geometric_mean(r for _, r in runs.values()):,.0f}"


if __name__ == "__main__":
    parts = sys.argv[1:] or ["chosen", "tours", "unlike", "unlimited"]
    hardware()
    for part, names in (
        ("chosen", ["towns_300", "plain_1000", "hot_spots_1906"]),
        ("tours", ["pr1002", "fnl4461"]),
    ):
        if part in parts:
            table(["Over the best known, in 2 s", "Robots", *VERSIONS], over_best_known(names))
    if "unlike" in parts:
        costs = evaluation_costs()
        table(
            ["An evaluation", "2,500 alike", "5,000 unlike", "Ratio"],
            (
                [v, f"{1e6 * a:.1f} µs", f"{1e6 * b:.1f} µs", f"{b / a:.1f}"]
                for v, (a, b) in costs.items()
            ),
        )
    if "unlimited" in parts:
        table(
            ["The paper's eight", "Gap", "Evaluations a second"],
            ([v, *without_limits(v)] for v in VERSIONS),
        )
