"""Which tasks a fleet can finish, and which of its robots matter most."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .depot import Depot, Robot
from .errors import InfeasibleError, Shortfall, counted, listed, quoted
from .scenario import Scenario
from .supplies import Deliveries, SupplyBounds
from .task import SURPLUS, Task, least_crew
from .traffic.shared_floor import Fleet, SharedFloor
from .travel.base import Floats, Place, StraightLines, points_of

_MOST_NAMED = 3  # tasks or depots in one message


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


def servable(scenario: Scenario) -> set[str]:
    """Return the ids of the tasks that some robot can get to and work at."""
    table = reach(scenario)
    manned = [n for n, depot in enumerate(scenario.depots) if depot.robots not in (0, ())]
    return {
        task.id
        for row, task in enumerate(scenario.tasks)
        if manned and (table is None or table[row, manned].any())
    }


class FleetOrder:
    """Robots in the order in which a growing fleet takes them.

    First come just enough of the strongest to finish every task that can be finished, then the
    rest, the strongest and then the nearest first. Only a task's strongest max_crew count for it.
    """

    def __init__(self, scenario: Scenario, robots: Sequence[Robot]) -> None:
        self._scenario = scenario
        self._needs = np.array([task.growth_rate for task in scenario.tasks]) * (1 + SURPLUS)
        self._max_crews = np.array([task.max_crew or math.inf for task in scenario.tasks])
        self._column = {depot.id: column for column, depot in enumerate(scenario.depots)}
        self.reach = reach(scenario)
        centre = points_of(scenario.tasks).mean(axis=0) if scenario.tasks else np.zeros(3)
        distances = np.linalg.norm(points_of(scenario.depots) - centre, axis=1).tolist()
        rank = {
            depot.id: (-depot.ability, depot.ready_time + distance / depot.speed)
            for depot, distance in zip(scenario.depots, distances, strict=True)
        }
        power, crews = np.zeros(len(self._needs)), np.zeros(len(self._needs), dtype=int)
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
            crews += self._serves(robot)
            short = (power <= self._needs) & (crews < self._max_crews)
            covered = not short.any()
        self.robots = (*needed, *spare)
        self.least = len(needed)

    def shortfalls(self, size: int | None = None) -> list[Shortfall]:
        """Return the tasks that the first `size` robots cannot finish, the worst first."""
        robots = self.robots[:size]
        power, crews = np.zeros(len(self._needs)), np.zeros(len(self._needs), dtype=int)
        for robot in robots[: self.least]:
            joins = self._serves(robot) & (crews < self._max_crews)
            power += robot.depot.ability * joins
            crews += joins
        weak = power <= self._needs
        found = self._starved(robots, weak)
        for index in np.flatnonzero(weak).tolist():
            if index not in found:
                crew = int(crews[index])
                found[index] = self._shortfall(index, float(power[index]), crew, len(robots))
        return sorted(found.values(), key=lambda shortfall: -shortfall.missing_ability)

    def _starved(self, robots: Sequence[Robot], weak: NDArray[np.bool_]) -> dict[int, Shortfall]:
        """Return, by index, the tasks that outgrow a crew that has tanks or batteries."""
        scenario, sizes = self._scenario, Counter(robot.depot for robot in robots)
        limited = [depot for depot in sizes if depot.capacity or depot.endurance]
        if not scenario.tasks or not limited:
            return {}
        everywhere = np.ones(len(scenario.tasks), dtype=np.int64)
        crews = {
            depot: sizes[depot] * self._serves(robot) * everywhere
            for depot, robot in {robot.depot: robot for robot in robots}.items()
        }
        deliveries = SupplyBounds(scenario).deliveries(crews)
        supplied = np.any([crews[depot] for depot in limited], axis=0)
        headcount = np.sum(list(crews.values()), axis=0)
        capped = deliveries.of_crews(np.minimum(headcount, self._max_crews))
        slow = np.minimum(deliveries.rate, capped.rate) <= self._needs
        full = headcount >= self._max_crews
        suspects = np.flatnonzero(supplied & (weak | slow) & ~(weak & full))
        if not suspects.size:
            return {}
        tasks = [scenario.tasks[index] for index in suspects.tolist()]
        deliveries, capped = deliveries.of_tasks(suspects), capped.of_tasks(suspects)
        table = np.array([crew[suspects] for crew in crews.values()]).T  # by task, then by depot
        first = np.where(table > 0, earliest_arrivals(scenario, list(crews), tasks), math.inf).min(
            axis=1
        )
        growth = np.array([task.growth_rate for task in tasks])
        backlog = np.array([task.demand for task in tasks]) + growth * first
        too_few = full[suspects] & ~capped.may_finish(backlog, growth)
        hopeless = too_few | weak[suspects] | ~deliveries.may_finish(backlog, growth)
        more = deliveries.fewest_more(backlog, growth)
        found = {}
        for row in np.flatnonzero(hopeless).tolist():
            task, index, size = tasks[row], int(suspects[row]), int(table[row].sum())
            supply = deliveries.of_tasks(row)
            if task.max_crew and too_few[row]:
                size, supply = task.max_crew, capped.of_tasks(row)
            # Where stations or bays are lacking, a larger crew is not the cure.
            if too_few[row] and supply.rate > 0 and supply.bay_rate > task.growth_rate:
                found[index] = _crew_too_small(scenario, task, size, float(supply.rate))
            else:
                found[index] = _starvation(task, size, int(more[row]), float(backlog[row]), supply)
        return found

    def _serves(self, robot: Robot) -> NDArray[np.bool_] | bool:
        return True if self.reach is None else self.reach[:, self._column[robot.depot.id]]

    def _shortfall(self, index: int, power: float, crew: int, fleet: int) -> Shortfall:
        task = self._scenario.tasks[index]
        missing = max(0.0, task.growth_rate - power)
        if fleet == 0:
            cause = "has no robot to serve it: add one"
        elif crew == 0 and (obstacle := self._scenario.travel.obstacle(task)):
            cause = f"{obstacle}: check its position, or open a way to it"
        elif crew == 0:
            cause = _why_unserved(self._scenario, index)
        else:
            more = least_crew(task.growth_rate, power / crew) - crew
            if task.max_crew and crew + max(1, more) > task.max_crew:
                return _crew_too_small(
                    self._scenario, task, task.max_crew, power / crew * task.max_crew
                )
            who = "the only robot" if crew == 1 else f"all {crew:,} robots"
            who += " that can reach it" if crew < fleet else ""
            remove = "removes" if crew == 1 else "remove"
            cause = (
                f"grows at {task.growth_rate:g}/s, and {who} {remove} "
                f"{power:g}/s: add {counted(max(1, more), 'robot')}"
            )
        return Shortfall(task.id, missing, f"task {quoted(task.id)} {cause}")


def _crew_too_small(scenario: Scenario, task: Task, max_crew: int, rate: float) -> Shortfall:
    """Return why a full crew cannot finish a task. It removes at most `rate` a second."""
    needed = max(max_crew + 1, least_crew(task.growth_rate, rate / max_crew))
    floor, crew = SharedFloor.of(scenario.travel), counted(max_crew, "robot")
    if floor and floor.room(task, Fleet.of(scenario)) <= max_crew:
        limit = f"there is room within {floor.rules.work_radius:g} m of it for only {crew}, which"
        advice = f"it needs {needed:,}, so raise work_radius"
    else:
        limit, advice = f"its max_crew of {crew}", f"raise max_crew to {needed:,} or more"
    cause = (
        f"grows at {task.growth_rate:g}/s, and {limit} can remove {rate:.3g}/s: {advice}, or use "
        "stronger robots"
    )
    return Shortfall(task.id, max(0.0, task.growth_rate - rate), f"task {quoted(task.id)} {cause}")


def _starvation(task: Task, size: int, more: int, backlog: float, supply: Deliveries) -> Shortfall:
    """Return why a crew cannot supply a task. Fewer than `more` further robots cannot either."""
    crew, rate, growth = counted(size, "robot"), float(supply.rate), task.growth_rate
    add = f"add at least {counted(more, 'robot')} (only a lower bound: it may take many more)"
    if rate == 0:
        # The task goes on growing while the crew works.
        needed = backlog + growth * supply.time_for_total
        cause = (
            f"needs at least {needed:.4g}, and {crew} can bring {supply.total:.4g} with no "
            "station to refill or recharge at: add one that they can reach"
        )
    elif supply.bay_rate <= growth:
        cause = (
            f"grows at {growth:g}/s, and the stations' bays can supply at most "
            f"{supply.bay_rate:.3g}/s to any number of robots: add bays or a station; or, to do "
            f"it on what robots start with, {add}"
        )
    else:
        cause = (
            f"grows at {growth:g}/s, faster than {crew} can carry supplies to it "
            f"({rate:.3g}/s): {add}, or a station nearer to it"
        )
    return Shortfall(task.id, max(0.0, growth - rate), f"task {quoted(task.id)} {cause}")


def earliest_arrival(scenario: Scenario, depot: Depot, task: Task) -> float:
    return float(earliest_arrivals(scenario, [depot], [task])[0, 0])


def earliest_arrivals(scenario: Scenario, depots: Sequence[Depot], tasks: Sequence[Task]) -> Floats:
    """Return the earliest times, by task and then by depot."""
    travel = scenario.travel
    paces = np.array([travel.pace(depot.speed) for depot in depots])
    ready = np.array([depot.ready_time for depot in depots])
    return np.asarray(ready + travel.indirect(depots, tasks) * paces)


def refusal(scenario: Scenario, shortfalls: Sequence[Shortfall]) -> InfeasibleError:
    """Return the error that names the first of the tasks that cannot be finished."""
    reasons = [shortfall.reason for shortfall in shortfalls[:_MOST_NAMED]]
    if len(shortfalls) > _MOST_NAMED:
        reasons.append(
            f"{counted(len(shortfalls) - _MOST_NAMED, 'more task')} cannot be finished either"
        )
    error = InfeasibleError("; ".join(reasons + walled_in(scenario)))
    error.shortfalls = shortfalls
    return error


def walled_in(scenario: Scenario) -> list[str]:
    """Return why some depots' robots cannot set out, and why no robot can get to some stations."""
    places: list[tuple[str, Place]] = [("depot", depot) for depot in scenario.depots]
    if scenario.travel.zones:
        places += [("station", station) for station in scenario.stations]
        places += [("home", home) for home in {d.home: None for d in scenario.depots} if home]
    reasons = ((f"{kind} {quoted(p.id)}", _why_unusable(scenario, p)) for kind, p in places)
    return [f"{name} {reason}" for name, reason in reasons if reason][:_MOST_NAMED]


def _why_unusable(scenario: Scenario, place: Place) -> str | None:
    travel = scenario.travel
    if (obstacle := travel.obstacle(place)) or not travel.zones:
        return obstacle
    is_depot = isinstance(place, Depot)
    others: Sequence[Place] = scenario.tasks if is_depot else scenario.depots
    if any(travel.length(place, other) < math.inf for other in others):
        return None
    zones = _by_zones(scenario, others, place)
    return zones and f"is cut off from every {'task' if is_depot else 'robot'}{zones}"


def _by_zones(scenario: Scenario, origins: Sequence[Place], place: Place) -> str:
    """Return the words for the zones that keep a place from the first origin that is in none."""
    travel = scenario.travel
    origin = next((origin for origin in origins if not travel.obstacle(origin)), None)
    names = [quoted(zone.id) for zone in travel.zones_between(origin, place)] if origin else []
    plural = "s" if len(names) > 1 else ""
    return f" by the no-fly zone{plural} {listed(names, _MOST_NAMED)}" if names else ""


def _why_unserved(scenario: Scenario, index: int) -> str:
    task = scenario.tasks[index]
    manned = [depot for depot in scenario.depots if depot.robots not in (0, ())]
    skilled = [depot for depot in manned if not depot.lacks(task)]
    if not skilled:
        them = "that skill" if len(task.needs) == 1 else "all those skills"
        return (
            f"needs {' and '.join(map(quoted, task.needs))}, and no robot has {them}: add a robot "
            "that has, or check the spelling in skills"
        )
    connected = [d for d in skilled if earliest_arrival(scenario, d, task) < math.inf]
    bounds = SupplyBounds(scenario)
    ranges = [
        (float(bounds.energy_needed(d)[index]), d.endurance) for d in connected if d.endurance
    ]
    needed, endurance = min(ranges, key=lambda pair: pair[0] / pair[1], default=(0.0, math.inf))
    charged = (replace(d, energy=None) for d in connected if d.endurance)
    if needed >= endurance and any(bounds.energy_needed(d)[index] < d.full[1] for d in charged):
        return (
            "has only robots whose batteries are too low to get to it or to a charger: charge one "
            "where it stands, or add a station that gives energy there"
        )
    if needed >= endurance:
        return (
            f"is out of range of every charger: the way there and back takes {needed:.4g} s, and a "
            f"battery lasts {endurance:.4g} s; add a station that gives energy nearer to it"
        )
    return (
        "has only empty robots, and no station gives payload: add one"
        if any(depot.may_serve(task) for depot in connected)
        else "is cut off from every robot" + _by_zones(scenario, skilled, task)
    )
