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
from .plans import makespan_of, stage
from .timetable import late_tasks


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
    stranded: float = 0.0  # share of the runs in which a robot ran flat
    late: float = 0.0  # share of the runs in which a deadline was missed


def stress(
    scenario: Scenario,
    plan: Plan,
    error: float,
    *,
    runs: int = 200,
    seed: int = 0,
    reserve: float = 0.0,
) -> Stress:
    """Replay a plan with each growth rate, speed and drain off by up to the share `error`.

    Robots that run short refill and carry on, and allow for the share `reserve` on their way.
    """
    checks.whole("runs", runs, 1, 1_000_000)
    noise = Noise(error, error, checks.whole("seed", seed), error)
    routes = tuple(plan.routes)
    robots = scenario.robots_named(route.robot for route in routes)
    if len(robots) < len(routes):
        raise InputError("the plan names robots that the scenario does not have")
    makespans, stranded, late = [], 0, 0
    stuck: Counter[str] = Counter()
    for _ in range(runs):
        world = stage(scenario, routes, noise, checks.share("reserve", reserve))
        world.advance()
        makespans.append(makespan_of(world))
        stuck.update(
            name
            for name, site in world.open_tasks.items()
            if site.demand.crew or (scenario.limited and site.demand.as_of > 0)
        )
        stranded += bool(world.stranded)
        late += any(
            late_tasks(scenario, dict.fromkeys(world.open_tasks, math.inf) | world.completions)
        )
    ranked = np.sort(makespans)
    median, high = (float(ranked[math.ceil(share * runs) - 1]) for share in (0.5, 0.95))
    at_fault = {task: count / runs for task, count in stuck.most_common()}
    return Stress(
        runs, median, high, float(np.isinf(ranked).mean()), at_fault, stranded / runs, late / runs
    )
