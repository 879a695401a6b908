"""A map on which robots have bodies, and how many of them fit around a task."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from .. import checks
from ..scenario import Scenario, useful_robots
from ..task import Task, outpaces
from ..travel.base import Travel
from ..travel.map_paths import MapTravel
from .rules import LEAST_RADIUS, TrafficRules, separation

# Robots stand this far inside the work radius, as Nav2 may stop a quarter of a metre short.
_STOPPING_ERROR = 0.3  # metres
_LEAST_REACH, _MOST_REACH = 0.7, 0.95  # of the work radius
_AMPLE_ABILITY = 2  # times a task's growth; a weaker crew is given all the room that there is


class Fleet(NamedTuple):
    """What decides how much room a crew needs."""

    least_ability: float
    size: float  # infinite with a depot of open size

    @classmethod
    def of(cls, scenario: Scenario) -> "Fleet":
        sizes = (math.inf if d.robots is None else d.stated_size for d in scenario.depots)
        return cls(min(depot.ability for depot in scenario.depots), sum(sizes))


@dataclass(frozen=True)
class SharedFloor:
    travel: MapTravel
    rules: TrafficRules

    @classmethod
    def of(cls, travel: Travel) -> "SharedFloor | None":
        """Return the floor, or None if robots pass through each other."""
        if isinstance(travel, MapTravel) and travel.rules and travel.robot_radius >= LEAST_RADIUS:
            return cls(travel, travel.rules)
        return None

    @property
    def radius(self) -> float:
        return self.travel.robot_radius

    @property
    def separation(self) -> float:
        return separation(self.radius)

    @property
    def usual_reach(self) -> float:
        work_radius = self.rules.work_radius
        return max(_LEAST_REACH * work_radius, min(work_radius - _STOPPING_ERROR, self._most_reach))

    def reach(self, task: Task, fleet: Fleet) -> float:
        """Return the metres from a task within which its crew stands."""
        room = self.travel.room(task.position, self.usual_reach)
        is_ample = room * fleet.least_ability > _AMPLE_ABILITY * task.growth_rate
        return self.usual_reach if is_ample or room >= max(1, fleet.size) else self._most_reach

    def room(self, task: Task, fleet: Fleet) -> int:
        return self.travel.room(task.position, self.reach(task, fleet))

    @property
    def _most_reach(self) -> float:
        return _MOST_REACH * self.rules.work_radius


def with_room_for_crews(scenario: Scenario) -> Scenario:
    """Return the scenario with each task's `max_crew` no more than fit around it."""
    floor = SharedFloor.of(scenario.travel)
    if floor is None:
        return scenario
    fleet, tasks = Fleet.of(scenario), []
    supplied = [depot for depot in scenario.depots if depot.capacity or depot.endurance]
    for task in scenario.tasks:
        most = max(1, floor.room(task, fleet))
        if supplied and outpaces(
            most * fleet.least_ability, task.growth_rate
        ):  # they can take turns there
            relay = max(useful_robots([task], depot, scenario.stations) for depot in supplied)
            most = max(most, min(_AMPLE_ABILITY * relay, checks.MAX_ROBOTS))
        tasks.append(replace(task, max_crew=min(most, task.max_crew or most)))
    return replace(scenario, tasks=tasks)
