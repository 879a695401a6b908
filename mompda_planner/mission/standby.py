"""What robots do between tasks: by the operator's order, or else by the idle policy."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..model.depot import Depot, RobotState
from ..model.errand import Errand
from ..model.plan import Route
from ..model.station import Station
from ..model.task import Task
from ..model.travel.base import Place, Spot, StraightLines, Travel
from ..model.travel.map_paths import MapTravel
from ..replay.refilling import is_empty
from ..tracking.batteries import NEARLY_FLAT
from ..tracking.messages import RobotReport
from ..tracking.robot_orders import OrderKind, RobotOrder
from .top_ups import Booking, IdleRobot, top_ups

AUTO, STAY, PARK, CHARGE = IDLE_POLICIES = ("auto", "stay", "park", "charge")
_PARKING = Errand("to park out of the way, as it had no task")
# Of a battery. A pinned robot sets out to help only with so much to work on, or else it would
# leave its bay and come back again and again.
_WORTH_HELPING = 0.25


class Member(NamedTuple):
    """A robot that has spoken, and is neither lost nor failed."""

    depot: Depot
    report: RobotReport
    worked: float  # seconds at tasks so far


@dataclass(frozen=True)
class Standby:
    """A moment of the fleet, which a search can use on another thread."""

    policy: str = STAY
    orders: Mapping[str, RobotOrder] = field(default_factory=dict)
    members: Mapping[str, Member] = field(default_factory=dict)
    tasks: Mapping[str, Task] = field(default_factory=dict)  # the open ones
    stations: Sequence[Station] = ()
    travel: Travel = field(default_factory=StraightLines)
    home_radius: float = 0.0  # metres from its depot within which a robot is there

    def barred(self, robot: str) -> set[str]:
        """Return the tasks that an order keeps a robot from."""
        order = self.orders.get(robot)
        return self.tasks.keys() - {order.task} if order else set()

    def parks(self, robot: str) -> bool:
        """Return whether a robot goes to its depot when it has nothing to do."""
        member, order = self.members.get(robot), self.orders.get(robot)
        # A route names its stops by id alone.
        if member is None or member.depot.id in self.tasks or (order and order.keeps_in_place):
            return False
        return self._policy_of(member.depot) != STAY or bool(order and order.sends_home)

    def is_home(self, robot: str) -> bool:
        depot, report, _ = self.members[robot]
        position = report.position or depot.position
        return math.dist(position[:2], depot.position[:2]) <= self.home_radius

    def is_parked(self, robot: str) -> bool:
        """Return whether a robot waits at its depot, where one place is as good as the next."""
        if not self.parks(robot):
            return False
        report = self.members[robot].report
        tops_up = report.standby and report.state == RobotState.REFILLING
        return (report.state == RobotState.IDLE or tops_up) and self.is_home(robot)

    def errands(self, routes: Iterable[Route], elapsed: float = 0.0) -> dict[str, Errand]:
        """Return one for each robot that these routes, begun a while ago, leave time for one."""
        routes = [route for route in routes if route.tasks]
        busy = {route.robot for route in routes}
        errands, idle = {}, []
        for robot, (depot, report, _) in self.members.items():
            if robot in busy:
                continue
            if errand := self._as_ordered(robot, routes):
                errands[robot] = errand
            is_bent = robot in self.orders and self.orders[robot].bent
            if (errand and not is_bent) or not self._is_free(robot):
                continue
            if self._policy_of(depot) == CHARGE and (depot.capacity or depot.endurance):
                idle.append(IdleRobot(depot, report))
            if self.parks(robot) and self._can_rest_at_home(depot, report):
                errands.setdefault(robot, _PARKING)
        if idle:
            errands |= top_ups(idle, self.stations, self._bookings(routes, elapsed), self.travel)
        return errands

    def _policy_of(self, depot: Depot) -> str:
        if self.policy != AUTO:
            return self.policy
        return CHARGE if depot.limited or isinstance(self.travel, MapTravel) else STAY

    def _as_ordered(self, robot: str, routes: Sequence[Route]) -> Errand | None:
        order = self.orders.get(robot)
        if order is None or order.kind == OrderKind.OUT_OF_SERVICE:
            return None
        reason = f"by the operator's order, it is {order.state}"
        if order.kind != OrderKind.PIN:
            return Errand(reason, parks=self.parks(robot))
        depot, report, _ = self.members[robot]
        task = self.tasks.get(order.task)
        if task is None or task.id in report.unreachable:
            return None
        crew = sum(task.id in route.tasks for route in routes)
        is_dry = report.payload is not None and is_empty(depot, report.payload)
        if is_dry or crew >= (task.max_crew or math.inf) or not self._lasts(depot, report, task):
            return None
        return Errand(reason, task, parks=False)

    def _lasts(self, depot: Depot, report: RobotReport, task: Task) -> bool:
        """Return whether a battery lasts to a task, for some work, and on to a charger."""
        if not depot.endurance or report.energy is None:
            return True
        way = self._seconds(depot, self._start(depot, report), task)
        onward = self._to_charger(depot, task) or self._seconds(depot, task, depot.base)
        spare = NEARLY_FLAT + (0.0 if report.task == task.id else _WORTH_HELPING)
        needed = max(1.0, report.energy_margin) * (way + onward) + spare * depot.endurance
        return report.energy >= needed

    def _is_free(self, robot: str) -> bool:
        """Return whether a robot with no task has no need to go to a station, or to go home."""
        depot, report, _ = self.members[robot]
        if report.standby:
            return True
        if any(station.id == report.task for station in self.stations):
            return False
        if not depot.returns or (report.state == RobotState.IDLE and self.is_home(robot)):
            return True
        # At home it could not get to a charger, and would be of no more use.
        return self._policy_of(depot) == CHARGE and not self._can_rest_at_home(depot, report)

    def _can_rest_at_home(self, depot: Depot, report: RobotReport) -> bool:
        """Return whether a robot could still charge from there. If not, it does that first."""
        if depot.id in report.unreachable:
            return False
        home = depot.base
        way = self._seconds(depot, self._start(depot, report), home)
        if not depot.endurance or report.energy is None:
            return way < math.inf
        onward = self._to_charger(depot, home)
        needed = max(1.0, report.energy_margin) * (way + onward) + NEARLY_FLAT * depot.endurance
        return report.standby or report.energy >= needed

    def _start(self, depot: Depot, report: RobotReport) -> Spot:
        return self.travel.start_from(report.position or depot.position)

    def _to_charger(self, depot: Depot, origin: Place) -> float:
        """Return the seconds to the nearest, or 0 if there is none."""
        chargers = (station for station in self.stations if station.charges)
        return min((self._seconds(depot, origin, charger) for charger in chargers), default=0.0)

    def _seconds(self, depot: Depot, origin: Place, goal: Place) -> float:
        return self.travel.length(origin, goal) * self.travel.pace(depot.speed)

    def _bookings(self, routes: Sequence[Route], elapsed: float) -> list[Booking]:
        """Return the stops at stations that come before any top-up."""
        stations, busy = {station.id for station in self.stations}, {r.robot for r in routes}
        planned = [
            Booking(stop.at, route.robot, stop.arrival - elapsed)
            for route in routes
            for stop in route.stops
            if stop.at in stations
        ]
        present = [
            Booking(report.task, robot, 0.0)
            for robot, (_, report, _) in self.members.items()
            if report.task in stations
            and not report.standby
            and (robot not in busy or report.queueing or report.state == RobotState.REFILLING)
        ]
        return planned + present
