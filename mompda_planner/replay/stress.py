"""How a plan fares when the estimates behind it are wrong."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..model import checks
from ..model.errors import InputError
from ..model.plan import Plan
from ..model.scenario import Scenario
from .noise import Noise
from .replay import makespan_of
from .world import World


@dataclass(frozen=True)
class Stress:
    """A run that never finishes counts as infinitely long."""

    runs: int
    median: float
    percentile_95: float
    never_finished: float  # share of the runs
    at_fault: Mapping[
        str, float
    ]  # for each task, the share of the runs in which a crew stuck there


def stress(
    scenario: Scenario, plan: Plan, error: float, *, runs: int = 200, seed: int = 0
) -> Stress:
    """Replay a plan with each growth rate and each robot's speed off by up to the share `error`."""
    checks.whole("runs", runs, 1, 1_000_000)
    noise = Noise(error, error, checks.whole("seed", seed))
    routes = tuple(plan.routes)
    robots = scenario.robots_named(route.robot for route in routes)
    if len(robots) < len(routes):
        raise InputError("the plan names robots that the scenario does not have")
    scenario.travel.prepare(scenario.depots, scenario.tasks)
    makespans = []
    stuck: Counter[str] = Counter()
    for _ in range(runs):
        world = World(scenario.travel)
        for task in scenario.tasks:
            world.put_task(noise.task(task))
        for route in routes:
            world.add_robot(route.robot, robots[route.robot].depot, noise.haste())
            world.assign(route.robot, route.tasks)
        world.advance()
        makespans.append(makespan_of(world))
        stuck.update(name for name, site in world.sites.items() if site.demand.crew)
    ranked = np.sort(makespans)
    median, high = (float(ranked[math.ceil(share * runs) - 1]) for share in (0.5, 0.95))
    at_fault = {task: count / runs for task, count in stuck.most_common()}
    return Stress(runs, median, high, float(np.isinf(ranked).mean()), at_fault)
