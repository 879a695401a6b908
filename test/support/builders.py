"""Small scenarios, and where the outside data is."""

import math
import os
import random
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path, PurePosixPath

import pytest

from mompda_planner import Depot, Scenario, Station, Task
from mompda_planner.formats.tables.options import TableOptions
from mompda_planner.formats.tables.task_table import read_tasks
from mompda_planner.model.event import GrowthChanges, TaskAppears

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("MOMPDA_SHARED", ROOT.parent / "shared"))
EXAMPLES = ROOT / "config" / "examples"

needs_pymoo = pytest.mark.skipif(not find_spec("pymoo"), reason="the study extra is not installed")
NSGA2 = pytest.param("nsga2", marks=needs_pymoo)
ALGORITHMS = [
    "dmoea-ec-ls",
    "dmoea-ec",
    "dmoea-ec-tr",
    NSGA2,
    "moead-dra",
    pytest.param("moead-m2m", marks=needs_pymoo),
    "moead-vlp",
]

needs_shared = pytest.mark.skipif(
    not (SHARED / "referee.py").exists(), reason="the benchmark's outside data is not here"
)


def base(robots=None, ability=1.0, speed=1.0, position=(0, 0), name="base", **more):
    return Depot(name, position, ability=ability, speed=speed, robots=robots, **more)


def two_fires(robots=3):
    """Worked by hand. Two robots reach `a` at 10 and finish it at (5 + 20) / (2 - 1.5) = 50.

    They reach `b` at 60 and finish it at (4 + 120) / (2 - 0.5) = 82.67. A third robot alone
    reaches `b` at 20 and finishes it at (4 + 20) / (1 - 0.5) = 48.
    """
    return Scenario([Task("a", (10, 0), 5, 1.5), Task("b", (20, 0), 4, 0.5)], [base(robots)])


def one_task_due(deadline):
    """Worked by hand. K robots are done at 10 + 60 / K: at 70, 40, 30 and 25 s."""
    return Scenario([Task("mill", (10, 0), 60, 0, deadline=deadline)], [base(4)])


def school_and_shed(**more):
    """Worked by hand. One robot spends 10 s at each, and so each has 50 + 10 * arrival of area.

    The shed first ends soonest, at 60 s, with a damage of 150 + 10 * 550 = 5,650. The school first
    ends at 70 s, with 10 * 250 + 650 = 3,150. Up to a horizon of 40 s that is 2,500 + 400.
    """
    tasks = [Task("shed", (10, 0), 10, 0), Task("school", (-20, 0), 10, 0, weight=10)]
    return Scenario(tasks, [base(1)], **more)


def inferno(**more):
    """Worked by hand. Up to the horizon it does 100 * 110 + 110 * 110 = 23,100 of damage.

    The robot cannot finish it, but in its 100 s there it takes 100 * 100 / 2 off that.
    """
    tasks = [Task("inferno", (10, 0), 100, 2)]
    return Scenario(tasks, [base(1)], **{"objective": "damage", "horizon": 110, **more})


def with_weights(scenario, rng, horizon):
    """Return the mission for the least damage, with some tasks that matter more."""
    tasks = [replace(t, weight=rng.choice([1, 1, rng.uniform(0.1, 30)])) for t in scenario.tasks]
    return replace(scenario, tasks=tasks, objective="damage", horizon=horizon)


def random_scenario(seed, most_tasks=8, most_robots=6):
    """Return a feasible mission that may have unlike robots, shared positions and still tasks."""
    rng = random.Random(seed)
    spots = [
        (rng.uniform(-50, 50), rng.uniform(-50, 50), rng.choice([0, 5]))
        for _ in range(most_tasks + 2)
    ]
    robots, depots = rng.randint(1, most_robots), []
    while robots:
        size = rng.randint(1, robots)
        robots -= size
        depots.append(
            base(
                size,
                rng.uniform(0.5, 2),
                rng.uniform(0.5, 3),
                rng.choice(spots),
                f"d{len(depots)}",
                ready_time=rng.choice([0, rng.uniform(0, 30)]),
            )
        )
    power = sum(depot.robots * depot.ability for depot in depots)
    tasks = [
        Task(
            f"t{index}",
            rng.choice(spots),
            rng.uniform(0.1, 30),
            rng.choice([0, 0.2, 0.2, 0.8]) * power * rng.random(),
        )
        for index in range(rng.randint(1, most_tasks))
    ]
    return Scenario(tasks, depots)


def with_supplies(scenario, rng, growth=1.0):
    """Return the mission with tanks, batteries and stations that leave each task within reach."""
    places = [place.position for place in (*scenario.eventual_tasks, *scenario.depots)]
    span = max(math.dist(a, b) for a in places for b in places) + 20

    def place():
        x, y, z = rng.choice(places)
        return x + rng.uniform(-5, 5), y + rng.uniform(-5, 5), z

    def slower(subject):
        return replace(subject, growth_rate=subject.growth_rate * growth)

    depots = [
        replace(
            depot,
            capacity=rng.choice([None, rng.uniform(0.5, 1.5) * depot.ability * span / depot.speed]),
            endurance=rng.choice([None, *[rng.uniform(3, 5) * span / depot.speed] * 3]),
            returns=rng.random() < 0.5,
        )
        for depot in scenario.depots
    ]
    stations = [
        Station("pad", place(), service_time=rng.uniform(0, 8), bays=rng.choice([None, 1, 2])),
        *(
            Station(
                f"s{n}",
                place(),
                service_time=rng.uniform(0, 4),
                gives=[rng.choice(["payload", "energy"])],
            )
            for n in range(rng.randint(0, 2))
        ),
    ]
    events = [
        replace(event, task=slower(event.task))
        if isinstance(event, TaskAppears)
        else slower(event)
        if isinstance(event, GrowthChanges)
        else event
        for event in scenario.events
    ]
    return replace(
        scenario,
        tasks=[slower(task) for task in scenario.tasks],
        depots=depots,
        stations=stations,
        events=events,
    )


def read_table(content, origin=None, depots=(), name="table", **options):
    data = content.encode() if isinstance(content, str) else content
    return read_tasks({PurePosixPath(name): data}, TableOptions(**options), origin, depots)


def points(front):
    return [(plan.robots_used, plan.makespan) for plan in front]


def require(present, advice):
    """Skip a test on a machine that lacks something, except in CI, which must have it."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(advice)
