"""A moment of a live mission, and the ordinary scenario that it makes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..model import checks
from ..model.depot import Depot, RobotState
from ..model.plan import Route
from ..model.scenario import Scenario
from ..model.station import Station
from ..model.task import Task
from ..model.travel.base import Spot, Travel
from ..replay.robot import MovingRobot, Step
from ..replay.world import World
from ..tracking.messages import RobotReport


@dataclass(frozen=True)
class Snapshot:
    """A snapshot that a search can use on another thread."""

    now: float
    lead: float  # mission seconds until the search will be over
    tasks: Sequence[Task]  # with their demands now
    depots: Sequence[Depot]  # with the names of the robots that are available
    reports: Mapping[str, RobotReport]  # of those among them that have spoken
    routes: Sequence[Route]  # of the current plan
    travel: Travel
    stations: Sequence[Station] = ()
    busy_for: Mapping[str, float] = field(default_factory=dict)  # seconds in each report's state

    @property
    def start(self) -> float:
        """The time from which a new plan counts."""
        return self.now + self.lead

    def at_work(self) -> dict[str, str]:
        """Return the open task that each working robot is at."""
        tasks = {task.id for task in self.tasks}
        return {
            robot: report.task
            for robot, report in self.reports.items()
            if report.state == RobotState.WORKING and report.task in tasks
        }

    def forecast(self) -> Scenario:
        """Return the scenario at `start`. Robots carry on with their present task until then.

        A task that they should have finished stays in, with no demand, until it is reported done.
        """
        tasks, working = {task.id: task for task in self.tasks}, self.at_work()
        world = World(self.travel, stations=self.stations)
        for task in self.tasks:
            world.put_task(task)
        for depot in self.depots:
            for robot in (robot for robot in depot.names if robot in self.reports):
                report = self.reports[robot]
                serving = (
                    world.stations.get(report.task)
                    if report.state == RobotState.REFILLING
                    else None
                )
                at = serving or tasks.get(working.get(robot, ""))
                position = at.position if at else report.position or depot.position
                barred = (set(depot.barred) | report.unreachable) & tasks.keys()
                name = depot.id if position == depot.position else robot
                start = _with_levels(depot, report.payload, report.energy)
                world.add_robot(
                    robot, replace(start, id=name, position=position, robots=[robot], barred=barred)
                )
                left = (
                    max(0.0, serving.service_time - self.busy_for.get(robot, 0.0))
                    if serving
                    else math.inf
                )
                world.assign(robot, [Step(report.task, left)])
        world.advance(self.lead)

        def demand(task: Task) -> float:
            site = world.open_tasks.get(task.id)
            return min(site.demand.at(self.lead), checks.LARGEST) if site else 0.0

        return Scenario(
            [task.later(self.lead, demand(task)) for task in self.tasks],
            self._depots(world),
            travel=self.travel,
            stations=self.stations,
        )

    def _when_free(self, depot: Depot, robot: MovingRobot) -> Depot:
        """Return a robot's levels as it can set out, which is after any service that has begun."""
        payload, energy = robot.levels(self.lead)
        if robot.state == RobotState.REFILLING and isinstance(station := robot.target, Station):
            depot = replace(depot, ready_time=robot.due - self.lead)
            payload = math.inf if station.refills else payload
            energy = math.inf if station.charges else robot.levels(robot.due)[1]
        return _with_levels(depot, payload, energy)

    def _depots(self, world: World) -> list[Depot]:
        """Return the robots in groups that are alike and stand together."""
        groups: dict[Depot, list[str]] = {}
        for depot in self.depots:
            home = replace(depot, robots=0, ready_time=max(0.0, depot.ready_time - self.lead))
            home = replace(home, home=depot.base) if depot.limited else home
            groups[home] = [robot for robot in depot.names if robot not in world.robots]
            for mover in (world.robots[robot] for robot in depot.names if robot in world.robots):
                position = world.position(mover.id)
                if self.travel.obstacle(Spot(position)):  # a forecast can graze a corner
                    position = mover.depot.position
                groups.setdefault(
                    replace(
                        self._when_free(home, mover), position=position, barred=mover.depot.barred
                    ),
                    [],
                ).append(mover.id)
        homes = {depot.id: depot.position for depot in self.depots}
        depots = []
        for depot, robots in groups.items():
            if robots:  # the first group at home keeps the depot's id, by which a matrix knows it
                at_home = homes.get(depot.id) == depot.position and homes.pop(depot.id)
                depots.append(
                    replace(
                        depot, id=depot.id if at_home else f"\N{BULLET} {robots[0]}", robots=robots
                    )
                )
        return depots or [replace(self.depots[0], robots=0)]


def _with_levels(depot: Depot, payload: float | None, energy: float | None) -> Depot:
    """Return the depot with any levels that are known, for the limits that it has."""
    if not depot.limited:
        return depot
    return replace(
        depot,
        payload=depot.payload
        if payload is None
        else depot.capacity and min(payload, depot.capacity),
        energy=depot.energy if energy is None else depot.endurance and min(energy, depot.endurance),
        home=depot.base,
    )
