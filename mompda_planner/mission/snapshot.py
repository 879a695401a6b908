"""A moment of a live mission, and the ordinary scenario that it makes."""

import heapq
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..model import checks
from ..model.depot import Depot, RobotState
from ..model.plan import Route
from ..model.scenario import Scenario
from ..model.station import Station
from ..model.task import Task
from ..model.traffic.polyline import Polyline
from ..model.traffic.rules import PARKING_RADIUS
from ..model.travel.base import Point, Spot, Travel
from ..replay.robot import Step
from ..replay.world import World
from ..tracking.messages import RobotReport, Tracking
from .floor_state import FloorState
from .standby import Standby


class _Service(NamedTuple):
    station: Station
    end: float  # seconds from now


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
    awaited: Sequence[Depot] = ()  # with the robots that are left out until they speak
    floor_state: FloorState | None = None  # on a floor with traffic
    standby: Standby = field(default_factory=Standby)

    @property
    def start(self) -> float:
        """The time from which a new plan counts."""
        return self.now + self.lead

    @property
    def awaited_robots(self) -> tuple[str, ...]:
        return tuple(robot for depot in self.awaited for robot in depot.names)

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
        at_stations = self._services()
        world = World(self.travel, stations=self.stations)
        for task in self.tasks:
            world.put_task(task)
        for depot in self.depots:
            for robot in (robot for robot in depot.names if robot in self.reports):
                report = self.reports[robot]
                if robot in at_stations:
                    continue
                at = tasks.get(working.get(robot, ""))
                is_parked = self.standby.is_parked(robot)
                held = depot.position if is_parked else self._end_of_release(robot, depot)
                position = at.position if at else held or report.position or depot.position
                name = depot.id if position == depot.position else robot
                start = _with_levels(depot, report.payload, report.energy)
                if way_out := self.travel.way_out(position):
                    start, position, name = _once_outside(start, way_out), way_out[-1], robot
                barred = self._barred(depot, robot, tasks.keys())
                world.add_robot(
                    robot, replace(start, id=name, position=position, robots=[robot], barred=barred)
                )
                if at or not (held or report.standby):
                    world.assign(robot, [Step(report.task)])
        world.advance(self.lead)
        for name, mover in world.robots.items():  # these have come to a station meanwhile
            if isinstance(mover.target, Station) and mover.departure == math.inf:
                end = self.lead + mover.target.service_time if mover.queueing else mover.due
                at_stations[name] = _Service(mover.target, end)

        def demand(task: Task) -> float:
            site = world.open_tasks.get(task.id)
            return min(site.demand.at(self.lead), checks.LARGEST) if site else 0.0

        return Scenario(
            [task.later(self.lead, demand(task)) for task in self.tasks],
            self._depots(world, at_stations),
            travel=self.travel,
            stations=self.stations,
        )

    def _end_of_release(self, robot: str, depot: Depot) -> Point | None:
        """Return where a robot that keeps to a track will wait for its next one."""
        start = self.floor_state.known.get(robot) if self.floor_state else None
        if start is None or self.reports[robot].tracking == Tracking.NONE:
            return None
        end = start.released.corners[-1]
        # Robots that are still parked count as alike, which a search makes much more of.
        is_new = self.reports[robot].revision == 0 and start.released.length == 0
        if is_new and math.dist(end, depot.position[:2]) <= PARKING_RADIUS:
            return depot.position
        return *end, depot.position[2]

    def _barred(self, depot: Depot, robot: str, tasks: Set[str]) -> set[str]:
        unreachable = self.reports[robot].unreachable if robot in self.reports else ()
        return {n for n in (*depot.barred, *unreachable, *self.standby.barred(robot)) if n in tasks}

    def _services(self) -> dict[str, _Service]:
        """Return the service of each robot at a station. One that queues keeps its turn."""
        stations = {station.id: station for station in self.stations}
        present = [
            report
            for report in self.reports.values()
            if report.task in stations
            and not report.standby
            and (report.queueing or report.state == RobotState.REFILLING)
        ]
        services: dict[str, _Service] = {}
        bays_free_at: dict[str, list[float]] = defaultdict(list)
        for report in sorted(present, key=lambda r: (r.queueing, r.ticket, r.robot)):
            station, taken = stations[report.task], bays_free_at[report.task]
            if not report.queueing:
                begun = -self.busy_for.get(report.robot, 0.0)
            elif station.bays and len(taken) >= station.bays:
                begun = heapq.heappop(taken)
            else:
                begun = 0.0
            end = max(0.0, begun + station.service_time)
            heapq.heappush(taken, end)
            services[report.robot] = _Service(station, end)
        return services

    def _once_served(self, home: Depot, report: RobotReport, service: _Service) -> Depot:
        station, energy = service.station, report.energy
        if station.charges:
            energy = math.inf
        elif energy is not None:
            energy = max(0.0, energy - max(service.end, self.lead))
        return replace(
            _with_levels(home, math.inf if station.refills else report.payload, energy),
            position=station.position,
            ready_time=max(0.0, service.end - self.lead),
        )

    def _depots(self, world: World, services: Mapping[str, _Service]) -> list[Depot]:
        """Return the robots in groups that are alike and stand together."""
        tasks = {task.id for task in self.tasks}
        groups: dict[Depot, list[str]] = {}
        for depot in self.depots:
            home = replace(depot, robots=0, ready_time=max(0.0, depot.ready_time - self.lead))
            if depot.limited or any(map(self.standby.parks, depot.names)):
                home = replace(home, home=depot.base)
            groups[home] = []
            for robot in (robot for robot in depot.names if robot not in self.reports):
                start = home
                if robot in self.standby.orders:
                    start = replace(home, barred=self._barred(depot, robot, tasks))
                groups.setdefault(start, []).append(robot)
            for robot in (robot for robot in depot.names if robot in self.reports):
                if robot in services:
                    start = self._once_served(home, self.reports[robot], services[robot])
                else:
                    mover, position = world.robots[robot], world.position(robot)
                    if self.travel.obstacle(Spot(position)):  # a forecast can graze a corner
                        position = mover.depot.position
                    start = replace(
                        _with_levels(home, *mover.levels(self.lead)),
                        position=position,
                        ready_time=max(0.0, mover.ready - self.lead),
                    )
                start = replace(start, barred=self._barred(depot, robot, tasks))
                if start.returns and self.travel.zones_between(start, start.base):
                    start = replace(start, returns=False)  # or no plan at all would be found
                groups.setdefault(start, []).append(robot)
        homes = {depot.id: depot.position for depot in self.depots}
        namespaces = [pair for depot in self.depots for pair in depot.namespaces]
        depots = []
        for depot, robots in groups.items():
            if robots:  # the first group at home keeps the depot's id, by which a matrix knows it
                at_home = homes.get(depot.id) == depot.position and homes.pop(depot.id)
                depots.append(
                    replace(
                        depot,
                        id=depot.id if at_home else f"\N{BULLET} {robots[0]}",
                        robots=robots,
                        namespaces=namespaces,
                    )
                )
        return depots or [replace(self.depots[0], robots=0)]


def _once_outside(depot: Depot, way_out: Sequence[Point]) -> Depot:
    """Return a robot's depot of one, with the time and the energy that its way out takes."""
    seconds = Polyline(way_out).length / depot.speed
    left = _with_levels(depot, None, max(0.0, depot.levels[1] - seconds))
    return replace(left, ready_time=depot.ready_time + seconds)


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
