"""Where the robots of a live mission are on their floor, and what the stranded ones cut off."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..model.depot import Robot
from ..model.errors import Shortfall, quoted
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..model.task import Task
from ..model.traffic.parking import park
from ..model.traffic.polyline import Polyline
from ..model.traffic.shared_floor import SharedFloor
from ..model.traffic.words import robots_in_words
from ..model.travel.base import Spot
from ..search.traffic.problem import Start, TrafficProblem
from .standby import Standby


@dataclass(frozen=True)
class FloorState:
    """Where the robots of a live mission are."""

    floor: SharedFloor
    known: Mapping[str, Start]
    fleet: Sequence[Robot]  # at their depots
    awaited: Sequence[str] = ()  # robots that are left out until they speak
    reaction: float = 0.0  # the seconds that it may take to turn a robot round
    usable_reserve: float = 0.0  # the share of a battery that waits may take from the reserve
    standby: Standby = field(default_factory=Standby)

    def starts(self, scenario: Scenario, plan: Plan | None = None) -> dict[str, Start]:
        """Return every robot's start. One that has never spoken is taken to be parked.

        A depot of open size has only the robots that have spoken, or that a plan sends.
        """
        sent = {route.robot for route in plan.routes} if plan else set()
        present = [
            robot
            for robot in self.fleet
            if robot.depot.robots is not None or robot.id in sent or robot.id in self.known
        ]
        unheard = [robot for robot in present if robot.id not in self.known]
        places = park(self.floor, present, scenario.stations) if unheard else {}
        places = {r.id: places[r.id] for r in unheard if self._is_vacant(places.get(r.id))}
        if others := [robot for robot in unheard if robot.id not in places]:
            taken = [*places.values(), *self._taken]
            places |= park(self.floor, others, scenario.stations, taken)
        guessed = {n: Start(Polyline([place]), n in self.awaited) for n, place in places.items()}
        starts = {**self.known, **guessed}
        return {robot.id: starts[robot.id] for robot in present if robot.id in starts}

    def around_obstacles(self, scenario: Scenario) -> tuple[Scenario, list[Shortfall]]:
        """Return the scenario less what stranded robots cut off, and why each such task is left."""
        if not self.awaited and not any(start.stranded for start in self.known.values()):
            return scenario, []
        starts = self.starts(scenario)
        cut_off = TrafficProblem(scenario, starts).out_of_reach()
        depots, unreachable = [], []
        for depot in scenario.depots:
            by_robot = [cut_off.get(robot, set()) for robot in depot.names]
            unreachable.append(set.intersection(*by_robot) if by_robot else set())
            tasks = {task.id for task in scenario.tasks if task.id in unreachable[-1]}
            depots.append(replace(depot, barred={*depot.barred, *tasks}))
        left = [
            shortfall
            for task in scenario.tasks
            if not any(depot.names and depot.may_serve(task) for depot in depots)
            and (shortfall := self._why_behind(scenario, task, starts))
        ]
        stations = [s for s in scenario.stations if not all(s.id in ids for ids in unreachable)]
        scenario = replace(scenario, depots=depots, stations=stations)
        return scenario.without_tasks(shortfall.task for shortfall in left), left

    def _why_behind(
        self, scenario: Scenario, task: Task, starts: Mapping[str, Start]
    ) -> Shortfall | None:
        """Return which stranded robots lie on the way to a task, if there is a way at all."""
        travel = self.floor.travel
        able = [depot for depot in scenario.depots if depot.names and depot.may_serve(task)]
        nearest = min(able, key=lambda depot: travel.length(depot, task), default=None)
        if nearest is None or travel.length(nearest, task) == math.inf:
            return None
        way = Polyline(travel.path(Spot(nearest.position), task))
        stranded = {n: start.released.corners[0] for n, start in starts.items() if start.stranded}
        reach = self.floor.separation + self.floor.rules.work_radius
        blockers = {
            name: place
            for name, place in stranded.items()
            if way.locate(place, 0, way.length, reach + starts[name].released.length) is not None
        } or stranded
        reason = (
            f"task {quoted(task.id)} lies behind {robots_in_words(blockers)}, which cannot make "
            "way: bring that back into service, report it as FAILED where it stands, or take it "
            "off the floor and out of its depot"
        )
        if (
            all(name in self.standby.orders for name in blockers)
            and blockers.keys() <= self.standby.members.keys()
        ):
            reason = (
                f"task {quoted(task.id)} lies behind {robots_in_words(blockers)}, held by order"
            )
        awaits = all(name in self.awaited for name in blockers)
        if awaits:
            reason = f"task {quoted(task.id)} waits for {robots_in_words(blockers)} to report"
        return Shortfall(task.id, 0.0, reason, awaits_robots=awaits)

    @property
    def _taken(self) -> list[tuple[float, float]]:
        """Points along the stretches that robots hold, so close that no other fits between."""
        points = []
        for path in (start.released for start in self.known.values()):
            steps = math.ceil(path.length / self.floor.radius)
            points += [path.point_at(step * self.floor.radius) for step in range(steps + 1)]
        return points

    def _is_vacant(self, place: Sequence[float] | None) -> bool:
        return place is not None and all(
            path.locate(place, 0, path.length, self.floor.separation) is None
            for path in (start.released for start in self.known.values())
        )
