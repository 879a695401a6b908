"""Seeded missions with limits, for measuring and for tuning."""

import math
import random
from collections.abc import Mapping
from dataclasses import replace

from mompda_planner import Depot, Scenario, Station, Task


def round_trip(tasks: int, robots: int, seed: int, *, towns: int = 0) -> Scenario:
    """Return tours from one depot with next to no work. Tasks lie evenly, or around `towns`."""
    rng, side = random.Random(seed), 3000
    centres = [(rng.uniform(0, side), rng.uniform(0, side)) for _ in range(towns)]

    def place() -> tuple[float, float]:
        if not centres:
            return rng.uniform(0, side), rng.uniform(0, side)
        x, y = rng.choice(centres)
        return rng.gauss(x, side / 20), rng.gauss(y, side / 20)

    return Scenario(
        [Task(f"t{n}", place(), 0.1, 0) for n in range(tasks)],
        [Depot("home", place(), ability=1000, speed=1, robots=robots, returns=True)],
        name=f"{tasks} tasks{' in towns' if towns else ''}, {robots} robots",
    )


def growing(tasks: int, seed: int) -> Scenario:
    """Return a mission like those in instances/deadlines, but without the deadlines."""
    rng, side = random.Random(seed), 1000 * math.sqrt(tasks / 30)
    robots = max(12, round(0.3 * tasks))
    return Scenario(
        [
            Task(
                f"t{n}",
                (rng.uniform(0, side), rng.uniform(0, side)),
                rng.uniform(10, 100),
                rng.uniform(0.05, 0.6),
            )
            for n in range(tasks)
        ],
        [Depot("base", (side / 2, side / 2), ability=1, speed=10, robots=robots)],
        name=f"{tasks} tasks, {robots} robots",
    )


def with_deadlines(
    scenario: Scenario, completions: Mapping[str, float], share: float, slack: float, seed: int
) -> Scenario:
    """Return the mission with a share of its tasks due by their completions and some slack."""
    due = set(random.Random(seed).sample(sorted(completions), round(share * len(completions))))
    tasks = [
        replace(task, deadline=completions[task.id] * (1 + slack)) if task.id in due else task
        for task in scenario.tasks
    ]
    return replace(scenario, tasks=tasks)


def without_limits(scenario: Scenario) -> Scenario:
    """Return the mission without its supplies, ways home and deadlines."""
    return replace(
        scenario,
        tasks=[replace(task, deadline=None) for task in scenario.tasks],
        depots=[
            replace(depot, capacity=None, endurance=None, payload=None, energy=None, returns=False)
            for depot in scenario.depots
        ],
        stations=(),
    )


def tiny(seed: int) -> Scenario:
    """Return 2 to 5 tasks and 1 to 3 robots with random limits. A few have no plan."""
    rng = random.Random(seed)
    robots = rng.randint(1, 3)
    first = rng.randint(1, robots - 1) if robots > 1 and rng.random() < 0.4 else robots
    sizes = [size for size in (first, robots - first) if size]
    depots = [_tiny_depot(rng, number, size) for number, size in enumerate(sizes)]
    if not any(depot.limited for depot in depots):
        depots[0] = replace(depots[0], returns=True)
    tasks: list[Task] = []
    for number in range(rng.choice([2, 3, 4, 4, 5, 5])):
        shares_a_place = bool(tasks) and rng.random() < 0.1
        task = Task(
            f"t{number}",
            rng.choice(tasks).position if shares_a_place else _tiny_place(rng),
            0 if rng.random() < 0.1 else round(rng.uniform(5, 45), 1),
            round(rng.uniform(0, 0.15 * robots if rng.random() < 0.2 else 0.03 * robots), 3),
            deadline=round(rng.uniform(100, 500)) if rng.random() < 0.15 else None,
            needs=[rng.choice(depots[0].skills)] if rng.random() < 0.2 else [],
        )
        tasks.append(task)
    stations = [_tiny_station(rng, number) for number in range(rng.randint(1, 2))]
    return Scenario(tasks, depots, stations=stations, name=f"tiny {seed}")


def _tiny_place(rng: random.Random) -> tuple[float, float]:
    return round(rng.uniform(0, 1000), 1), round(rng.uniform(0, 1000), 1)


def _tiny_depot(rng: random.Random, number: int, robots: int) -> Depot:
    capacity = rng.choice([None, 30, 60, 100])
    endurance = rng.choice([None, 200, 300, 600])

    def level(full: float | None) -> float | None:
        return full * rng.choice([0.2, 0.5, 0.8]) if full and rng.random() < 0.3 else None

    return Depot(
        f"d{number}",
        _tiny_place(rng),
        robots=robots,
        ability=rng.choice([1, 2, 3]),
        speed=round(rng.uniform(10, 20), 2),
        capacity=capacity,
        endurance=endurance,
        payload=level(capacity),
        energy=level(endurance),
        returns=rng.random() < 0.4,
        skills=["a", "b"] if number == 0 else rng.choice([[], ["a"]]),
    )


def _tiny_station(rng: random.Random, number: int) -> Station:
    both = ["payload", "energy"]
    return Station(
        f"s{number}",
        _tiny_place(rng),
        service_time=rng.choice([0, 20, 60]),
        bays=rng.choice([None, 1, 2]),
        gives=both if number == 0 else rng.choice([both, ["payload"], ["energy"]]),
    )


def bad_day(tasks: int, robots: int, seed: int, kind: str = "alike") -> Scenario:
    """Return more fires than the fleet can put out in an hour. Those near a town weigh more.

    The fleet is `alike`, `unlike` (drones and trucks) or has `tanks`.
    """
    rng, has_tanks = random.Random(seed), kind == "tanks"
    reach = (1400 if has_tanks else 2500) * max(1.0, math.sqrt(tasks / 120))

    def place() -> tuple[float, float]:
        return rng.uniform(-reach, reach), rng.uniform(-reach, reach)

    towns = [place() for _ in range(max(3, tasks // 40))]

    def fire(number: int) -> Task:
        position = place()
        nearest = min(math.dist(position, town) for town in towns)
        return Task(
            f"t{number}",
            position,
            rng.lognormvariate(4.7, 0.8),
            (0.5 if has_tanks else 1.3) * rng.random() ** 2,
            weight=1 + 19 * math.exp(-((nearest / 650) ** 2)),
        )

    depots = [Depot("base", (0, 0), ability=0.7, speed=14, robots=robots)]
    stations = []
    if kind == "unlike":
        depots = [
            Depot("pad", place(), ability=0.5, speed=16, robots=robots - robots // 5),
            Depot("garage", place(), ability=2.5, speed=5, robots=robots // 5),
        ]
    if has_tanks:
        depots = [replace(depots[0], ability=2, capacity=60, endurance=1200, returns=True)]
        stations = [
            Station("lake", (reach / 5, -reach / 10), service_time=20, gives=["payload"]),
            Station("pad", (0, 20), service_time=120, bays=max(2, robots // 2)),
        ]
    return Scenario(
        [fire(number) for number in range(tasks)],
        depots,
        stations=stations,
        name=f"{tasks} tasks, {robots} robots, {kind}",
        objective="damage",
        horizon=3600,
    )
