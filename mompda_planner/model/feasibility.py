"""Which tasks a fleet can finish, and which of its robots matter most."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .depot import Depot, Robot
from .errors import Shortfall, counted, quoted
from .scenario import Scenario
from .supplies import SupplyBounds
from .task import SURPLUS, Task, least_crew
from .travel.base import StraightLines, points_of


def reach(scenario: Scenario) -> NDArray[np.bool_] | None:
    """Return whether each depot (column) can serve each task (row), or None if all can."""
    tasks, depots = scenario.tasks, scenario.depots
    if not isinstance(scenario.travel, StraightLines):
        table = np.isfinite(scenario.travel.indirect(depots, tasks))
    elif any(depot.barred or depot.endurance for depot in depots) or any(t.needs for t in tasks):
        table = np.ones((len(tasks), len(depots)), dtype=bool)
    else:
        return None
    bounds = SupplyBounds(scenario) if any(depot.endurance for depot in depots) else None
    allowed: dict[object, NDArray[np.bool_]] = {}  # in a replan, many depots are alike in this
    for column, depot in enumerate(depots):
        if (kind := (depot.barred, depot.skills)) not in allowed:
            allowed[kind] = np.array([depot.may_serve(task) for task in tasks], dtype=bool)
        table[:, column] &= allowed[kind]
        if bounds and depot.endurance:
            table[:, column] &= bounds.energy_needed(depot) < depot.endurance
        if depot.payload == 0 and not any(station.refills for station in scenario.stations):
            table[:, column] = False
    return None if table.all() else table


class FleetOrder:
    """Robots in the order in which a growing fleet takes them.

    First come just enough of the strongest to finish every task that can be finished, then the
    rest, the strongest and then the nearest first.
    """

    def __init__(self, scenario: Scenario, robots: Sequence[Robot]) -> None:
        self._scenario = scenario
        self._needs = np.array([task.growth_rate for task in scenario.tasks]) * (1 + SURPLUS)
        self._column = {depot.id: column for column, depot in enumerate(scenario.depots)}
        self.reach = reach(scenario)
        centre = points_of(scenario.tasks).mean(axis=0) if scenario.tasks else np.zeros(3)
        distances = np.linalg.norm(points_of(scenario.depots) - centre, axis=1).tolist()
        rank = {
            depot.id: (-depot.ability, depot.ready_time + distance / depot.speed)
            for depot, distance in zip(scenario.depots, distances, strict=True)
        }
        power = np.zeros(len(self._needs))
        short = power <= self._needs
        needed: list[Robot] = []
        spare: list[Robot] = []
        covered = not short.any()
        for robot in sorted(robots, key=lambda robot: rank[robot.depot.id]):
            if covered or not (short & self._serves(robot)).any():
                spare.append(robot)
                continue
            needed.append(robot)
            power += robot.depot.ability * self._serves(robot)
            short = power <= self._needs
            covered = not short.any()
        self.robots = (*needed, *spare)
        self.least = len(needed)

    def shortfalls(self, size: int | None = None) -> list[Shortfall]:
        """Return the tasks that the first `size` robots cannot finish, the worst first."""
        robots = self.robots[:size]
        power, crews = np.zeros(len(self._needs)), np.zeros(len(self._needs), dtype=int)
        for robot in robots[: self.least]:
            power += robot.depot.ability * self._serves(robot)
            crews += self._serves(robot)
        found = [
            self._shortfall(index, float(power[index]), int(crews[index]), len(robots))
            for index in np.flatnonzero(power <= self._needs).tolist()
        ]
        found += self._starved(robots, {shortfall.task for shortfall in found})
        return sorted(found, key=lambda shortfall: -shortfall.missing_ability)

    def _starved(self, robots: Sequence[Robot], known: set[str]) -> list[Shortfall]:
        """Return the tasks that outgrow what the robots can carry to them."""
        scenario, crews = self._scenario, Counter(robot.depot for robot in robots)
        if not scenario.tasks or not any(depot.capacity or depot.endurance for depot in crews):
            return []
        bounds, serving = (
            SupplyBounds(scenario),
            {robot.depot: self._serves(robot) for robot in robots},
        )
        counts = np.array(
            [np.broadcast_to(size * serving[d], len(self._needs)) for d, size in crews.items()]
        )
        bursts, rates = np.array([bounds.rates(depot) for depot in crews]).swapaxes(0, 1)
        carried = (counts * rates).sum(axis=0)
        found = []
        for index in np.flatnonzero(carried <= self._needs).tolist():
            task, crew = scenario.tasks[index], counts[:, index]
            if task.id in known:
                continue
            first = min(
                earliest_arrival(scenario, d, task)
                for d, size in zip(crews, crew, strict=True)
                if size
            )
            wave = float((crew[crew > 0] * bursts[crew > 0, index]).sum())
            if wave >= (backlog := task.demand + task.growth_rate * first) * (1 - SURPLUS):
                continue
            power, size = float(carried[index]), int(crew.sum())
            if power > 0:
                more = counted(max(1, least_crew(task.growth_rate, power / size) - size), "robot")
                cause = (
                    f"grows at {task.growth_rate:g}/s, faster than {counted(size, 'robot')} "
                    "can carry "
                    f"supplies to it ({power:.3g}/s): add at least {more}, or a station "
                    "nearer to it"
                )
            else:
                cause = (
                    f"needs at least {backlog:.4g}, and {counted(size, 'robot')} can bring "
                    f"{wave:.4g} "
                    "with no station to refill or recharge at: add one that they can reach"
                )
            found.append(
                Shortfall(task.id, task.growth_rate - power, f"task {quoted(task.id)} {cause}")
            )
        return found

    def _serves(self, robot: Robot) -> NDArray[np.bool_] | bool:
        return True if self.reach is None else self.reach[:, self._column[robot.depot.id]]

    def _shortfall(self, index: int, power: float, crew: int, fleet: int) -> Shortfall:
        task = self._scenario.tasks[index]
        missing = max(0.0, task.growth_rate - power)
        if fleet == 0:
            cause = "has no robot to serve it: add one"
        elif crew == 0:
            cause = self._scenario.travel.obstacle(task) or _why_unserved(self._scenario, index)
        else:
            more = least_crew(task.growth_rate, power / crew) - crew
            who = "the only robot" if crew == 1 else f"all {crew:,} robots"
            who += " that can reach it" if crew < fleet else ""
            cause = (
                f"grows at {task.growth_rate:g}/s, and {who} remove{'s' * (crew == 1)} "
                f"{power:g}/s: add {counted(max(1, more), 'robot')}"
            )
        return Shortfall(task.id, missing, f"task {quoted(task.id)} {cause}")


def earliest_arrival(scenario: Scenario, depot: Depot, task: Task) -> float:
    travel = scenario.travel
    return depot.ready_time + float(travel.indirect([depot], [task])[0, 0]) * travel.pace(
        depot.speed
    )


def lateness(scenario: Scenario, task: Task, completion: float) -> Shortfall:
    """Return why a task is done after its deadline, and what would mend that."""
    deadline = task.deadline or math.inf
    able = (
        depot for depot in scenario.depots if depot.may_serve(task) and depot.robots not in (0, ())
    )
    first = min((earliest_arrival(scenario, depot, task) for depot in able), default=0.0)
    advice = (
        f"no robot can arrive before {first:.6g} s, so move the deadline or add a nearer depot"
        if first > deadline
        else "move the deadline, add robots or search for longer"
    )
    due = (
        f"its deadline of {deadline:.6g} s" if deadline > 1e-6 else "its deadline, which has passed"
    )
    return Shortfall(
        task.id,
        0.0,
        f"task {quoted(task.id)} is late: it is done at {completion:.6g} s, after {due}; {advice}",
    )


def _why_unserved(scenario: Scenario, index: int) -> str:
    task = scenario.tasks[index]
    manned = [depot for depot in scenario.depots if depot.robots not in (0, ())]
    skilled = [depot for depot in manned if set(task.needs) <= set(depot.skills)]
    if not skilled:
        them = "that skill" if len(task.needs) == 1 else "all those skills"
        return (
            f"needs {' and '.join(map(quoted, task.needs))}, and no robot has {them}: add a robot "
            "that has, or check the spelling in skills"
        )
    connected = [
        d for d in skilled if d.may_serve(task) and earliest_arrival(scenario, d, task) < math.inf
    ]
    bounds = SupplyBounds(scenario)
    ranges = [
        (float(bounds.energy_needed(d)[index]), d.endurance) for d in connected if d.endurance
    ]
    needed, endurance = min(ranges, key=lambda pair: pair[0] / pair[1], default=(0.0, math.inf))
    if needed >= endurance:
        return (
            f"is out of range of every charger: the way there and back takes {needed:.4g} s, and a "
            f"battery lasts {endurance:.4g} s; add a station that gives energy nearer to it"
        )
    return (
        "has only empty robots, and no station gives payload: add one"
        if connected
        else "is cut off from every robot"
    )
