"""The best plan for a tiny mission, by an enumeration that shares no code with the kernel.

It plays the mission forward, and tries every choice of each robot that becomes free:

- Go to any open task, again if need be. Work there until it is done or the tank is empty.
- Leave a task at the last moment at which the battery reaches a charger, or the robot's depot.
  Each of these moments is a choice between leaving and staying.
- Go to a station, or to two in a row. Stations serve in the order of arrival.
- Finish, which means going home for a robot that returns.

A robot never waits of its own accord, nor leaves a task at any other moment. So a planner can beat
this, but not by choosing among these plans. Plans that miss a deadline do not count.

Unless it `interleaves`, a robot never comes back to a task after it has served another.

Bounds drop only the choices that cannot beat the best so far. The search allows one visit a task,
then one visit more each round. It ends when more visits cannot help, or after `MOST_STATES` states.
`Best` says which, and how far it got.

usage: brute_force.py SCENARIO...
"""

import math
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from common import CACHE, cached, digest

from mompda_planner import Plan, Route, Scenario, load_scenario
from mompda_planner.model.plan import Stop
from mompda_planner.model.travel.base import Place

MOST_STATES = 20_000_000  # about a second
_SOURCE = Path(__file__).with_suffix(".cpp")


@dataclass(frozen=True)
class Best:
    plan: Plan | None  # None if no plan was found that is on time
    visits: int  # every plan with up to this many visits to tasks was considered
    exhaustive: bool  # whether no plan with more visits is better either


def brute_force(scenario: Scenario, *, interleaves: bool = True) -> Best:
    """Return the best plan of up to 5 tasks, 3 robots and 2 stations. Answers are cached."""
    if len(scenario.tasks) > 5 or len(scenario.robots) > 3 or len(scenario.stations) > 2:
        raise ValueError("the brute force takes up to 5 tasks, 3 robots and 2 stations")
    if any(depot.ready_time or depot.home for depot in scenario.depots):
        raise ValueError("the brute force takes only robots that start from home at time zero")
    places: list[Place] = [*scenario.tasks, *scenario.stations, *scenario.depots]
    question = f"{MOST_STATES} {interleaves:d}\n{_question(scenario, places)}"
    head, *lines = cached(
        "brute_force",
        _SOURCE.read_text() + question,
        lambda: subprocess.check_output([_binary()], input=question, text=True),
    ).splitlines()
    makespan, visits, exhaustive = map(float, head.split())
    stops: dict[str, list[Stop]] = {}
    for robot, place, arrival, departure in map(str.split, lines):
        stop = Stop(places[int(place)].id, float(arrival), float(departure))
        stops.setdefault(scenario.robots[int(robot)].id, []).append(stop)
    tasks = {task.id for task in scenario.tasks}
    routes = [
        Route(robot, [stop.at for stop in its if stop.at in tasks], stops=its)
        for robot, its in stops.items()
    ]
    plan = Plan(len(routes), makespan, routes) if makespan < math.inf else None
    return Best(plan, int(visits), bool(exhaustive))


def _question(scenario: Scenario, places: list[Place]) -> str:
    """Return a mission as brute_force.cpp reads it."""
    tasks, robots = scenario.tasks, scenario.robots
    rows: list[list[float]] = [[len(tasks)]]
    rows += [[task.demand, task.growth_rate, task.deadline or math.inf] for task in tasks]
    rows.append([len(scenario.stations)])
    rows += [
        [s.service_time, s.bays or len(robots), s.refills, s.charges] for s in scenario.stations
    ]
    rows.append([len(robots)])
    for depot in (robot.depot for robot in robots):
        rows.append([places.index(depot), depot.ability, depot.speed, *depot.full, *depot.levels])
        rows.append([depot.returns, *map(depot.may_serve, tasks)])
    rows.append([len(places)])
    rows += [[math.dist(a.position, b.position) for b in places] for a in places]
    return "\n".join(" ".join(repr(float(value)) for value in row) for row in rows)


@cache
def _binary() -> Path:
    binary = CACHE / f"brute_force-{digest(_SOURCE.read_text())}"
    if not binary.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        subprocess.run(["c++", "-O2", "-std=c++17", "-o", binary, _SOURCE], check=True)
    return binary


if __name__ == "__main__":
    for path in sys.argv[1:]:
        print(path, brute_force(load_scenario(path)))
