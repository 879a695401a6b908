"""How a plan fares when the estimates behind it are wrong."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from ..model import checks
from ..model.errors import InputError
from ..model.outcome import as_planned_for
from ..model.plan import Plan
from ..model.scenario import Scenario
from .noise import Noise
from .plans import damages_of, makespan_of, stage
from .timetable import late_tasks


@dataclass(frozen=True)
class Stress:
    """A run that never finishes counts as infinitely long.

    Tasks that the plan leaves need not be finished.
    """

    runs: int
    median: float
    percentile_95: float
    never_finished: float  # share of the runs
    at_fault: Mapping[
        str, float
    ]  # for each task, the share of the runs in which a crew stuck there
    stranded: float = 0.0  # share of the runs in which a robot ran flat
    late: float = 0.0  # share of the runs in which a deadline was missed
    damage: tuple[float, float, float] = (0.0, 0.0, 0.0)  # 5th percentile, median and 95th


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
    scenario, routes, left = as_planned_for(scenario, plan), tuple(plan.routes), set(plan.left)
    robots = scenario.robots_named(route.robot for route in routes)
    if len(robots) < len(routes):
        raise InputError("the plan names robots that the scenario does not have")
    makespans, damages, stranded, late = [], [], 0, 0
    stuck: Counter[str] = Counter()
    for _ in range(runs):
        world = stage(scenario, routes, noise, checks.share("reserve", reserve))
        world.advance()
        makespans.append(makespan_of(world, left))
        damages.append(sum(damages_of(world, left).values()))
        stuck.update(
            name
            for name, site in world.open_tasks.items()
            if site.demand.crew or (scenario.limited and site.demand.as_of > 0 and name not in left)
        )
        stranded += bool(world.stranded)
        late += any(
            late_tasks(
                scenario,
                dict.fromkeys(world.open_tasks, math.inf) | world.completions,
            )
        )

    def percentile(values: list[float], share: float) -> float:
        return sorted(values)[math.ceil(share * runs) - 1]

    return Stress(
        runs,
        percentile(makespans, 0.5),
        percentile(makespans, 0.95),
        makespans.count(math.inf) / runs,
        {task: count / runs for task, count in stuck.most_common()},
        stranded / runs,
        late / runs,
        (percentile(damages, 0.05), percentile(damages, 0.5), percentile(damages, 0.95)),
    )
