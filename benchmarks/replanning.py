"""Replanning against simpler dispatchers, and a warm replan against a cold search."""

import math
import random
import sys
from dataclasses import replace
from pathlib import Path

from common import geometric_mean, hardware, table

sys.path.append(str(Path(__file__).parents[1] / "test/support"))

from closed_loop import QUICK, Loop

from mompda_planner import Task, solve
from mompda_planner.lockstep.planner import announce_fleet
from mompda_planner.model.event import RobotFails, TaskAppears
from mompda_planner.model.task import outpaces
from mompda_planner.simulation.conditions import Conditions
from mompda_planner.simulation.live_fleet import LiveFleet
from mompda_planner.study.generator import generate
from mompda_planner.tracking.announcements import Announcements
from mompda_planner.tracking.messages import RouteOrder, TaskReport, Visit

MISSIONS, STEP, LIMIT = 12, 2.0, 200_000


def mission(seed):
    """Return 14 tasks and 14 robots; then 6 more tasks appear and 2 robots fail for good."""
    scenario, rng = generate(20, robots=14, seed=seed, layout="mixed"), random.Random(seed)
    events = [TaskAppears(rng.uniform(20, 250), task) for task in scenario.tasks[14:]]
    events += [
        RobotFails(rng.uniform(30, 250), robot.id) for robot in rng.sample(scenario.robots, 2)
    ]
    return replace(scenario, tasks=scenario.tasks[:14], events=events)


def replanned(scenario):
    loop = Loop(
        scenario, replace(QUICK, evaluations=40_000, settle_time=0), Conditions(status_period=STEP)
    )
    while loop.verdict is None:
        loop.step(STEP)
    return loop.verdict.replayed_makespan


def dispatched(scenario, choose, routes):
    """Run the same robots under a rule that knows the truth at once, which flatters the rule."""
    conditions = Conditions(status_period=STEP, measure_period=1e6)
    fleet = LiveFleet(Announcements(), 0.0, conditions, scenario.events, math.inf)
    announce_fleet(scenario, fleet)
    fleet.hear_tasks([TaskReport(task) for task in scenario.tasks])
    world, site = fleet.simulator, fleet.simulator.site
    for tick in range(1, int(LIMIT / STEP)):
        alive = [robot for robot in world.robots.values() if robot.on]
        routes = {
            robot.name: [task for task in routes.get(robot.name, ()) if task in site.open]
            for robot in alive
        }
        choose(world, alive, routes)
        for robot, tasks in routes.items():
            visits = [Visit(task, site.open[task][0].position) for task in tasks]
            fleet.hear_route(RouteOrder(robot, tick, visits))
        fleet.advance(tick * STEP)
        if site.finished == len(scenario.eventual_tasks):
            return site.last_completion
    return math.inf


def short_handed(world, alive, routes):
    def crew(task):
        return sum(robot.depot.ability for robot in alive if task in routes[robot.name])

    return [
        name
        for name, (task, _) in world.site.open.items()
        if not outpaces(crew(name), task.growth_rate)
    ]


def nearest_task(world, alive, routes):
    """A free robot goes to the nearest short-handed task, or else to the nearest of all."""
    tasks = world.site.open
    for robot in alive:
        stuck = world.next_event == math.inf and robot is alive[int(world.now) % len(alive)]
        if (not routes[robot.name] or stuck) and tasks:
            wanting = short_handed(world, alive, routes)
            options = [task for task in wanting if task not in routes[robot.name]] or tasks
            here = robot.report.position
            routes[robot.name] = [
                min(options, key=lambda task: math.dist(here, tasks[task][0].position))
            ]


def appended(world, alive, routes):
    """A new task, or one whose crew has failed, goes to the end of every route."""
    for task in short_handed(world, alive, routes):
        for route in routes.values():
            route[:] = [*(other for other in route if other != task), task]


def warm_against_cold(seed):
    scenario = generate(60, robots=40, seed=seed)
    earlier = solve(scenario, time_limit=2, threads=1)
    rng = random.Random(seed)
    changed = replace(
        scenario,
        tasks=[
            *scenario.tasks,
            Task("new", (rng.uniform(0, 100), rng.uniform(0, 100)), 2.3, 0.035),
        ],
    )
    fronts = [
        solve(changed, time_limit=limit, threads=1, seed=1, warm_start=start)
        for limit, start in ((2, ()), (0.2, earlier), (0.2, ()))
    ]
    cold = fronts[0]
    return [
        geometric_mean(
            front.choose(f"robots:{plan.robots_used}").makespan / plan.makespan for plan in cold
        )
        for front in fronts[1:]
    ]


if __name__ == "__main__":
    hardware()
    results = []
    for scenario in map(mission, range(MISSIONS)):
        first = {
            route.robot: route.tasks for route in solve(scenario, evaluations=40_000)[-1].routes
        }
        results.append(
            [
                replanned(scenario),
                dispatched(scenario, nearest_task, {}),
                dispatched(scenario, appended, first),
            ]
        )
    table(
        ["Mission", "Replanning (s)", "Nearest task (s)", "Appending (s)"],
        ([seed, *(f"{m:.0f}" for m in row)] for seed, row in enumerate(results)),
    )
    for column, name in ((1, "the nearest-task dispatcher"), (2, "appending")):
        ratios = [row[0] / row[column] for row in results if row[column] < math.inf]
        print(
            f"Against {name}: {1 - geometric_mean(ratios):.1%} shorter, on the {len(ratios)} "
            "missions that it finished"
        )
    warm, cold = map(geometric_mean, zip(*map(warm_against_cold, range(4)), strict=True))
    print(f"One new task among 60, in 0.2 s against a cold 2 s: warm {warm:.4f}, cold {cold:.4f}")
