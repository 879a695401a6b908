"""Missions with tanks and batteries: against CVRPLIB, and at size. limits.py has more.

usage: supplies.py [routing] [size]
"""

import json
import random
import resource
import subprocess
import sys
import time

from common import SHARED, best_known, hardware, outside, table
from missions import without_limits

from mompda_planner import Depot, Scenario, Station, Task, load_scenario, solve, verify
from mompda_planner.formats.results.front_file import plan_to_tree
from mompda_planner.formats.scenarios.scenario_tree import scenario_to_tree

FOLDER = SHARED / "instances" / "supplied"


def generated(kind: str, tasks: int, robots: int, stations: int, seed: int) -> Scenario:
    """Return floor robots in a hall, or fire drones. The fleet can carry twice what grows."""
    rng, drones = random.Random(seed), kind == "drones"
    reach, ability, speed, capacity, endurance = (
        (1800, 2, 14, 60, 1200) if drones else (55, 0.1, 1, 20, 900)
    )

    def place() -> tuple[float, float]:
        return rng.uniform(-reach, reach), rng.uniform(-reach, reach)

    growth = (0.3 if drones else 0.04) * robots / tasks
    return Scenario(
        [
            Task(
                f"t{n}",
                place(),
                capacity * rng.uniform(0.1, 4 if drones else 0.8),
                growth * rng.random(),
            )
            for n in range(tasks)
        ],
        [
            Depot(
                "base",
                (0, 0),
                ability=ability,
                speed=speed,
                robots=robots,
                capacity=capacity,
                endurance=endurance,
                returns=drones,
            )
        ],
        stations=[
            Station(f"s{n}", place(), service_time=25, gives=["payload"])
            if n % 3
            else Station(
                f"s{n}", place() if n else (0, 5), service_time=150, bays=max(2, robots // stations)
            )
            for n in range(stations)
        ],
        name=f"{kind}, {tasks} tasks, {robots} robots",
    )


def refereed(scenario: Scenario, seconds: float) -> float:
    plan = solve(scenario, time_limit=seconds, threads=1, robots=len(scenario.robots))[-1]
    return outside("timetable_referee").check_plan(
        scenario_to_tree(scenario), plan_to_tree(plan, True)
    )


def first_plan(limited: bool) -> None:
    """Print the seconds to a first verified plan, and the peak megabytes of a 2 s search after
    it."""
    scenario = generated("drones", 1000, 200, 10, 1)
    if not limited:
        scenario = without_limits(scenario)
    start = time.perf_counter()
    assert verify(scenario, solve(scenario, evaluations=1, threads=1)[-1]).ok
    seconds = time.perf_counter() - start
    assert verify(scenario, solve(scenario, time_limit=2, threads=1)[-1]).ok
    print(json.dumps([seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]))


def main(parts: list[str]) -> None:
    hardware()
    if "routing" in parts:
        rows = (
            [p.stem, f"{refereed(load_scenario(p), 10) / best_known()[p.stem]['1']:.3f}"]
            for p in sorted(FOLDER.glob("X-*.json"))
        )
        table(["Mission", "Over the best known, in 10 s"], rows)
    if "size" in parts:
        runs = {
            name: json.loads(subprocess.check_output([sys.executable, __file__, name]))
            for name in ("unlimited", "limited")
        }
        table(
            ["1,000 tasks, 200 robots", "First verified plan", "Peak memory"],
            ([name, f"{1000 * s:.0f} ms", f"{mb:.0f} MB"] for name, (s, mb) in runs.items()),
        )


if __name__ == "__main__":
    if sys.argv[1:] in (["unlimited"], ["limited"]):
        first_plan(sys.argv[1] == "limited")
    else:
        main(sys.argv[1:] or ["routing", "size"])
