"""Follows a route: go to each stop, and stay until it is done, or until a new revision."""

import math
from collections.abc import Iterable
from dataclasses import replace

from ..model.depot import RobotState
from ..model.errors import quoted
from ..model.station import Station
from ..model.task import Task
from ..model.travel.base import Place, Point, Spot
from ..replay.refilling import RefillRule
from ..tracking.announcements import Announcements
from ..tracking.messages import RobotReport, RouteOrder, TaskReport, TaskStatus, Visit, VisitKind
from .gauges import Gauges
from .ports import Driver, GoalClient, GoalState, Outcome, WorkClient

_LOOK_PERIOD = 0.5  # seconds between looks at the way to a charger
_AT_REST = 1.0  # metres from a charger or its depot, at least, within which an idle robot rests


class Follower:
    """A stop that the robot gives up on is reported as unreachable for `retry_after` seconds.

    With or without a planner, a robot that runs short turns for a station, and then carries on. It
    allows `margin` times the energy that the way should take.
    """

    def __init__(
        self,
        robot: str,
        driver: Driver,
        work: WorkClient,
        retry_after: float,
        refill: GoalClient[Visit] | None = None,
        margin: float = 1.0,
    ) -> None:
        self.announcements, self.gauges = Announcements(), Gauges()
        self._robot, self._driver, self._work, self._retry_after = robot, driver, work, retry_after
        self._refill, self._margin = refill, margin
        self._closed = self.announcements.task_tracker.closed
        self._order = RouteOrder(robot, 0)
        self._has_order = False
        self._ahead: list[Visit] = []
        self._detour: Visit | None = None  # it comes before the route
        self._free_at = 0.0  # when the plan has the robot set out for its next stop
        self._state = RobotState.IDLE
        self._since = self._next_look = 0.0
        self._position: Point | None = None
        self._fault = self._why_given_up = ""
        self._given_up: dict[str, float] = {}
        self._news: list[TaskReport] = []

    def take(self, order: RouteOrder, now: float) -> None:
        if self._has_order and order.revision <= self._order.revision:
            return
        self._order, self._has_order = order, True
        for stop in order.stops:
            if self._is_over(stop):  # the planner may not have heard
                entry = self._closed[stop.task]
                self._news.append(TaskReport(entry.task, entry.status, entry.stamp))
        before, self._ahead, self._free_at = self._in_hand, list(order.stops), 0.0
        self._drop_finished()
        first = self._ahead[0] if self._ahead else None
        same = before and first and (before.task, before.position) == (first.task, first.position)
        if (
            before
            and first
            and same
            and (self._state != RobotState.MOVING or before.spot == first.spot)
        ):
            self._detour = None
            self._since = now if self._state == RobotState.WORKING else self._since
        elif self._state == RobotState.REFILLING:
            self._detour = before  # a service that has begun runs to its end
        else:
            self._set_out(now)

    def hear_tasks(self, reports: Iterable[TaskReport], now: float) -> None:
        for report in reports:
            self.announcements.task_tracker.hear(report, now)
        if self._ahead and self._is_over(self._ahead[0]):
            self._drop_finished()
            if not self._detour:
                self._set_out(now)

    def step(self, now: float, position: Point | None = None) -> None:
        self._position = position or self._position
        self._given_up = {
            name: at for name, at in self._given_up.items() if now - at < self._retry_after
        }
        self._fault = self._driver.fault(now)
        self._watch_levels(now)
        if self._state == RobotState.MOVING:
            outcome = self._driver.poll(now)
            if outcome == Outcome.ARRIVED:
                self._arrive(now)
            elif outcome == Outcome.GAVE_UP:
                self._give_up(self._driver.reason, now)
        if self._state == RobotState.WORKING:
            self._do_work(self._ahead[0], now)
        elif self._state == RobotState.REFILLING and (visit := self._in_hand):
            self._get_served(visit, now)

    def halt(self) -> None:
        self._driver.halt()
        self._cancel_hooks()

    def report(self, position: Point | None, now: float) -> RobotReport:
        payload, energy = (
            level if level < math.inf else None
            for level in (self.gauges.payload, self.gauges.energy)
        )
        return RobotReport(
            self._robot,
            position,
            RobotState.FAILED if self._fault else self._state,
            self._in_hand.task if self._in_hand else "",
            self._order.revision,
            now,
            frozenset(self._given_up),
            self._fault or (self._why_given_up if self._given_up else ""),
            payload,
            energy,
            len(self._order.stops) - len(self._ahead),
        )

    def news(self) -> list[TaskReport]:
        """Return the ends of tasks that should be announced."""
        news, self._news = self._news, []
        return news

    @property
    def _in_hand(self) -> Visit | None:
        return self._detour or (self._ahead[0] if self._ahead else None)

    def _is_over(self, visit: Visit) -> bool:
        return visit.kind == VisitKind.TASK and visit.task in self._closed

    def _station(self, visit: Visit | None) -> Station | None:
        stations = (
            self.announcements.station_tracker.stations
            if visit and visit.kind == VisitKind.STATION
            else ()
        )
        return next((station for station in stations if visit and station.id == visit.task), None)

    def _rule(self) -> RefillRule | None:
        depot = self.gauges.depot
        if depot is None or not (depot.capacity or depot.endurance):
            return None
        stations = [
            s for s in self.announcements.station_tracker.stations if s.id not in self._given_up
        ]
        caution = max(self._margin * self.gauges.drain, 1 / (1 - self._order.reserve))
        return RefillRule(depot, stations, self.announcements.travel, caution)

    def _here(self, rule: RefillRule) -> Place:
        return Spot(self._position or rule.depot.position)

    def _watch_levels(self, now: float) -> None:
        if (rule := self._rule()) is None:
            return
        here, station, gauges = self._here(rule), self._station(self._in_hand), self.gauges
        charging = station is not None and station.charges
        refuges: list[Place] = [rule.depot.base, *(s for s in rule.stations if s.charges)]
        radius = max(_AT_REST, self._order.work_radius)
        parked = self._state == RobotState.IDLE and any(
            math.dist(here.position, r.position) <= radius for r in refuges
        )
        resting = parked or (self._state == RobotState.REFILLING and charging)
        gauges.advance(now, working=self._state == RobotState.WORKING, resting=resting)
        homing = self._in_hand is not None and self._in_hand.kind == VisitKind.DEPOT
        if resting or charging or homing or not rule.depot.endurance or now < self._next_look:
            return
        self._next_look = now + _LOOK_PERIOD
        # Driving away from a charger uses the margin up twice as fast.
        if (
            gauges.energy
            <= rule.keep(here, gauges.energy) + 2 * _LOOK_PERIOD * rule.caution
            < math.inf
        ):
            if self._state == RobotState.WORKING and self._ahead[0].stay < math.inf:
                self._ahead.pop(0)
            self._turn_for(rule, rule.refuge(here, gauges.energy), now)

    def _arrive(self, now: float) -> None:
        visit, self._since = self._in_hand, now
        assert visit is not None
        self._position = (
            self._position if self.gauges.depot is None else visit.spot or visit.position
        )
        if visit.kind == VisitKind.DEPOT:
            self._leave(now)
        else:
            self._state = (
                RobotState.WORKING if visit.kind == VisitKind.TASK else RobotState.REFILLING
            )

    def _leave(self, now: float) -> None:
        if not self._detour:
            self._free_at = self._ahead.pop(0).leaving
        self._state = RobotState.IDLE
        self._set_out(now)

    def _do_work(self, stop: Visit, now: float) -> None:
        if now - self._since >= stop.stay or (self.gauges.payload <= 0 and stop.stay < math.inf):
            self._leave(now)
        elif self.gauges.payload <= 0:
            self._set_out(now)
        elif not self._work.ready:
            self._work.cancel()  # a server that comes back gets the goal again
        elif self._work.state is None:
            self._work.send(stop)
        elif self._work.state in (GoalState.REJECTED, GoalState.FAILED):
            self._give_up(self._work.failure, now)
        elif self._work.state == GoalState.SUCCEEDED and self._work.task_done:
            done = TaskReport(Task(stop.task, stop.position, 0, 0), TaskStatus.DONE)
            self._news.append(done)
            self.hear_tasks([done], now)

    def _get_served(self, visit: Visit, now: float) -> None:
        station, hook = self._station(visit), self._refill
        if station is None:  # it has been withdrawn
            self._leave(now)
            return
        if hook and hook.ready:
            if hook.state is None:
                hook.send(visit)
            elif hook.state in (GoalState.REJECTED, GoalState.FAILED):
                self._give_up(hook.failure, now)
            served = hook.state == GoalState.SUCCEEDED
        else:
            served = now - self._since >= max(station.service_time, visit.departure - visit.arrival)
        if served:
            self.gauges.fill(station, now)
            self._leave(now)

    def _give_up(self, reason: str, now: float) -> None:
        visit = self._in_hand
        assert visit is not None
        self._why_given_up = f"gave up on {quoted(visit.task)}: {reason}"
        self._given_up[visit.task] = now
        self._set_out(now)

    def _drop_finished(self) -> None:
        while self._ahead and (
            self._is_over(self._ahead[0]) or self._ahead[0].task in self._given_up
        ):
            dropped = self._ahead.pop(0)
            if self._state == RobotState.WORKING:
                self._free_at = dropped.completion
            elif self._ahead and self._ahead[0].path:  # the next path starts where this one ends
                self._ahead[0] = replace(self._ahead[0], path=[*dropped.path, *self._ahead[0].path])

    def _set_out(self, now: float) -> None:
        self._cancel_hooks()
        self._drop_finished()
        self._detour, rule = None, self._rule()
        while self._ahead and rule:
            visit = self._ahead[0]
            goal: Place = self._station(visit) or Spot(visit.position, visit.task)
            if visit.kind == VisitKind.TASK:
                goal = Task(visit.task, visit.position, 0, 0)
            first = rule.next_place(self._here(rule), self.gauges.payload, self.gauges.energy, goal)
            if first is goal:
                break
            if first:
                self._turn_for(rule, first, now)
                return
            self._ahead.pop(0)
            self._drop_finished()
        if self._ahead:
            self._go(self._ahead[0], self._ahead[0].arrival - self._free_at, now)
        else:
            self._state = RobotState.IDLE
            self._driver.halt()

    def _turn_for(self, rule: RefillRule, place: Place, now: float) -> None:
        self._cancel_hooks()
        here, travel = self._here(rule), rule.travel
        kind = VisitKind.STATION if isinstance(place, Station) else VisitKind.DEPOT
        self._detour = Visit(place.id, place.position, path=travel.path(here, place), kind=kind)
        self._free_at = 0.0  # the plan's times no longer tell how long the next trip is
        self._go(self._detour, travel.length(here, place) * travel.pace(rule.depot.speed), now)

    def _go(self, visit: Visit, expected: float, now: float) -> None:
        self._state = RobotState.MOVING
        self._driver.go(visit, self._order.work_radius, max(0.0, expected), now)

    def _cancel_hooks(self) -> None:
        self._work.cancel()
        if self._refill:
            self._refill.cancel()
