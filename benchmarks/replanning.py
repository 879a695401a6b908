"""Replanning against simpler dispatchers, and a warm replan against a cold search."""

import math
import random
from dataclasses import replace

from common import geometric_mean, hardware, table

from mompda_planner import Task, solve
from mompda_planner.lockstep.recorded_run import RecordedRun
from mompda_planner.mission.settings import Settings
from mompda_planner.model.event import RobotFails, TaskAppears
from mompda_planner.model.task import outpaces
from mompda_planner.simulation.conditions import Conditions
from mompda_planner.study.generator import generate
from mompda_planner.tracking.messages import RouteOrder, Visit

MISSIONS, STEP, LIMIT = 12, 2.0, 200_000


def mission(seed):
    """Return 14 tasks and 14 robots; then 6 more tasks appear and 2 robots fail for good."""
    scenario, rng = generate(20, robots=14, seed=seed, layout="mixed"), random.Random(seed)
    events = [TaskAppears(rng.uniform(20, 250), task) for task in scenario.tasks[14:]]
    events += [
        RobotFails(rng.uniform(30, 250), robot.id) for robot in rng.sample(scenario.robots, 2)
    ]
    return replace(scenario, tasks=scenario.tasks[:14], events=events)


def simulation(scenario):
    settings = Settings(evaluations=40_000, choose="fastest", replan_share=1, settle_time=0)
    return RecordedRun(scenario, settings, Conditions(status_period=STEP))


def makespan(run):
    return max(task["done"] or math.inf for task in run.summary()["tasks"])


def replanned(scenario):
    run = simulation(scenario)
    while run.advance():
        pass
    return makespan(run)


def dispatched(scenario, choose, routes):
    """Put a rule in the planner's place. It knows the truth at once, which flatters it."""
    run = simulation(scenario)
    run.planner_is_up = False
    for revision in range(1, int(LIMIT / STEP)):
        alive = [robot for robot in run.robots.values() if robot.on]
        routes = {
            robot.name: [task for task in routes.get(robot.name, ()) if task in run.site.open]
            for robot in alive
        }
        choose(run.fleet.simulator, alive, routes)
        for robot, tasks in routes.items():
            visits = [Visit(task, run.site.open[task][0].position) for task in tasks]
            run.fleet.hear_route(RouteOrder(robot, revision, visits))
        run.advance()
        if run.site.finished == len(scenario.eventual_tasks):
            break
    return makespan(run)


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
