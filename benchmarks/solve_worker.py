"""Solves one mission for each line of JSON on standard input, with whichever version is imported.

It uses only the public interface, so that an earlier release can run it.
"""

import json
import sys
import time
from typing import Any

from mompda_planner import InfeasibleError, Plan, load_scenario, solve


def plan_tree(plan: Plan, timed: bool = True) -> dict[str, Any]:
    """Return a plan as the referees read it."""
    routes = [
        {"robot": route.robot, "tasks": route.tasks}
        | ({"stops": [stop._asdict() for stop in route.timetable]} if timed else {})
        for route in plan.routes
    ]
    return {
        "robots_used": plan.robots_used,
        "makespan": plan.makespan,
        "floor": plan.floor,
        "routes": routes,
    }


def answer(path: str, options: dict[str, Any], whole_front: bool) -> dict[str, Any]:
    """Return the whole front without times, or its last plan with them."""
    scenario = load_scenario(path)
    wall, cpu = time.perf_counter(), time.process_time()
    try:
        front = solve(scenario, threads=1, **options)
    except InfeasibleError:
        return {"plans": []}
    return {
        "wall_seconds": time.perf_counter() - wall,
        "cpu_seconds": time.process_time() - cpu,
        "evaluations": front.run.evaluations,
        "floor": front.floor,
        "plans": [plan_tree(p, timed=False) for p in front]
        if whole_front
        else [plan_tree(front[-1])],
    }


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(answer(**json.loads(line))), flush=True)
