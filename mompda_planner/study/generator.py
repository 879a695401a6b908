"""Random missions in the families of the paper's benchmark, and at its scale."""

import math

import numpy as np

from ..model import checks
from ..model.depot import Depot
from ..model.errors import InputError, quoted, suggestion
from ..model.scenario import Scenario
from ..model.task import Task

LAYOUTS = ("random", "clustered", "mixed")
DEPOTS = {"central": (50.0, 50.0), "eccentric": (0.0, 0.0)}

_SIDE, _ABILITY, _DEMAND = 100.0, 0.035, round(math.log(10), 4)
_CLUSTER_SIZE, _CLUSTER_RADIUS = 8, 5.0
_RATE_SPREAD = 3 / 7  # the benchmark's rates span 2 to 5 parts


def generate(
    tasks: int,
    *,
    robots: int | None = None,
    seed: int = 0,
    layout: str = "random",
    depot: str = "central",
    ratio: float | None = None,
) -> Scenario:
    """Return a mission on a 100 m square.

    `ratio` is the mean growth rate over one robot's ability. By default it is 1, or as much less as
    the stated robots need to finish in a sane time.
    """
    checks.whole("tasks", tasks, 0, checks.MAX_TASKS)
    for what, name, known in (("layout", layout, LAYOUTS), ("depot", depot, DEPOTS)):
        if name not in known:
            raise InputError(f"unknown {what} {quoted(name)}: {suggestion(name, known)}")
    fleet = math.inf if robots is None else checks.whole("robots", robots, 1, checks.MAX_ROBOTS)
    ratio = (
        min(1.0, 0.4 * fleet, 10 * fleet / max(tasks, 1))
        if ratio is None
        else checks.amount("ratio", ratio)
    )
    rng = np.random.default_rng(checks.whole("seed", seed))

    clustered = {"random": 0, "clustered": tasks, "mixed": tasks // 2}[layout]
    points = rng.uniform(0, _SIDE, (tasks, 2))
    centres = rng.uniform(
        0.1 * _SIDE, 0.9 * _SIDE, (max(2, round(math.sqrt(clustered / _CLUSTER_SIZE) * 2)), 2)
    )
    points[:clustered] = centres[rng.integers(len(centres), size=clustered)] + rng.normal(
        0, _CLUSTER_RADIUS, (clustered, 2)
    )
    rates = rng.uniform(1 - _RATE_SPREAD, 1 + _RATE_SPREAD, tasks)
    rates *= ratio * _ABILITY / (rates.mean() if tasks else 1)
    rows = zip(points.clip(0, _SIDE).round(2).tolist(), rates.tolist(), strict=True)
    return Scenario(
        [
            Task(f"t{number}", point, _DEMAND, float(f"{rate:.5g}"))
            for number, (point, rate) in enumerate(rows, 1)
        ],
        [Depot("depot", DEPOTS[depot], ability=_ABILITY, speed=1.0, robots=robots)],
        name=f"{tasks}-{depot}-{layout}-{ratio:.3g}-seed{seed}",
    )
