"""Follows a route: go to each stop, and stay until it is done, or until a new revision."""

import math
from collections.abc import Iterable
from dataclasses import replace

from ..model.depot import RobotState
from ..model.errors import quoted
from ..model.station import Station
from ..model.task import Task
from ..model.traffic.rules import PARKING_RADIUS
from ..model.travel.base import Place, Point, Spot
from ..replay.refilling import RefillRule
from ..tracking.announcements import Announcements
from ..tracking.messages import (
    WAY_OUT,
    DepotReport,
    Release,
    RobotReport,
    RouteOrder,
    TaskReport,
    TaskStatus,
    Tracking,
    Visit,
    VisitKind,
)
from ..tracking.zone_exits import is_closed, nearest_exit
from .battery_watch import LOOK_PERIOD, BatteryWatch
from .gauges import Gauges
from .ports import Driver, GoalClient, GoalState, Outcome, WorkClient
from .station_queues import StationQueues
from .station_visit import StationVisit
from .track_keeper import TrackKeeper

_AT_REST = 1.0  # metres
_STATION_TIMEOUT = 10.0  # seconds at a station for its announcement, which a route may overtake
_ZONE_MARGIN = 1.0  # metres beyond its edge, for a robot that leaves a zone and may stop short
_PAST = 0.1  # metres beyond a stop, from which a robot is taken to have left it


def rest_radius(announcements: Announcements, order: RouteOrder) -> float:
    """Return the metres from a charger or its depot within which an idle robot rests."""
    return max(PARKING_RADIUS if announcements.floor else _AT_REST, order.work_radius)


class Follower:
    """A stop that the robot gives up on is reported as unreachable for `retry_after` seconds.

    With or without a planner, a robot that runs short turns for a station, and then carries on. It
    allows `margin` times the energy that the way should take. Its owner keeps `announcements` and
    `queues` up to date, and simulated robots share theirs.

    It also leaves a zone that covers it, unless the operator has stopped it.

    On a floor with traffic it never leaves its track, and the planner sees to its supplies.
    """

    def __init__(
        self,
        robot: str,
        driver: Driver,
        work: WorkClient,
        refill: GoalClient[Visit],
        announcements: Announcements,
        queues: StationQueues,
        *,
        retry_after: float,
        margin: float,
        gauges: Gauges | None = None,
    ) -> None:
        self.announcements, self.gauges = announcements, gauges or Gauges()
        self._robot, self._driver, self._work = robot, driver, work
        self._retry_after, self._margin = retry_after, margin
        self._battery = BatteryWatch(self.gauges)
        self._at_station = StationVisit(robot, queues, refill)
        self._track = TrackKeeper(driver)
        self._track.hear_zones(announcements.zone_tracker.zones)
        self._order = RouteOrder(robot, 0)
        self._awaiting_release: RouteOrder | None = None
        self._has_order = False
        self._ahead: list[Visit] = []
        self._detour: Visit | None = None  # it comes before the route
        self._free_at = 0.0  # when the plan has the robot set out for its next stop
        self._state = RobotState.IDLE  # REFILLING is the whole stop at a station, with any queue
        self._since = 0.0
        self._position: Point | None = None
        self._fault = self._why_given_up = ""
        self._given_up: dict[str, float] = {}
        self._news: list[TaskReport] = []

    def take(self, order: RouteOrder, now: float) -> None:
        if self._has_order and order.revision <= self._order.revision:
            return
        waiting = self._awaiting_release
        if waiting and order.revision < waiting.revision:
            return
        self._awaiting_release = None
        if order.track is None:
            if self._track.on_track:
                self._track.leave()
                self._stand_if_moving()
        elif self._position and self._track.has_release_for(order):
            self._track.join(order, self._position, now)
        else:
            self._awaiting_release = order
            return
        self._follow(order, now)

    def hear_release(self, release: Release, now: float) -> None:
        self._track.hear(release, now)
        if self._awaiting_release:
            self.take(self._awaiting_release, now)

    def _follow(self, order: RouteOrder, now: float) -> None:
        self.gauges.advance(now)
        self._order, self._has_order = order, True
        self.announcements.hear_route(order)
        for stop in filter(self._is_over, order.stops):  # the planner may not have heard
            entry = self.announcements.task_tracker.closed[stop.task]
            self._news.append(TaskReport(entry.task, entry.status, entry.stamp))
        before, self._ahead, self._free_at = self._in_hand, list(order.stops), 0.0
        # An agent that has restarted may be past some stops.
        self._ahead = [stop for stop in self._ahead if stop.along + _PAST >= self._track.driven]
        self._drop_finished()
        first = self._ahead[0] if self._ahead else None
        if before and first and self._goes_on_with(before, first):
            self._detour = None
            self._since = now if self._state == RobotState.WORKING else self._since
        elif self._state == RobotState.REFILLING and not (before and before.standby):
            self._detour = before  # it keeps its turn, and the planner counts on that
        elif order.track or not self._has_own_errand or (first and first.kind != VisitKind.DEPOT):
            self._set_out(now)
        self.step(now)

    def hear_depot(self, report: DepotReport) -> None:
        """Take in the robot's own depot."""
        self.gauges.hear_depot(report.depot)
        self.announcements.hear_own_depot(report)

    def heed_zones(self, now: float) -> None:
        """Find another way, after the zones in `announcements` have changed."""
        self._given_up.clear()  # a zone that is gone may have been the reason
        self._track.hear_zones(self.announcements.zone_tracker.zones)
        if not self._order.track and (self._state == RobotState.MOVING or self._is_in_a_zone):
            self.gauges.advance(now)
            self._set_out(now)

    def rename(self, robot: str) -> None:
        self._robot = self._at_station.robot = robot

    def hear_tasks(self, reports: Iterable[TaskReport], now: float) -> None:
        for report in reports:
            self.announcements.task_tracker.hear(report, now)
        self._skip_finished(now)

    def step(self, now: float, position: Point | None = None) -> None:
        self.gauges.advance(now)
        # Localisation may put the robot in a wall, from where no way can be measured.
        if position and self.announcements.travel_tracker.is_free(position):
            self._position = position
        self._given_up = {
            name: at for name, at in self._given_up.items() if now - at < self._retry_after
        }
        self._fault = self._driver.fault(now)
        if self._fault and self._track.on_track:  # others must know just where it has stopped
            self._track.leave()
            self._stand_if_moving()
        self._skip_finished(now)
        if self._order.track and not self._track.on_track:  # it may have led into a zone
            self._stand_if_moving()
        if self._state == RobotState.IDLE:
            self._leave_zone(now)
        if self._state == RobotState.IDLE and self._track.on_track:
            self._track.poll(now)  # it may have to make way
        if self._state == RobotState.MOVING:
            outcome = (self._track if self._track.on_track else self._driver).poll(now)
            if outcome == Outcome.ARRIVED:
                self._arrive(now)
            elif outcome == Outcome.GAVE_UP:
                self._give_up(self._driver.reason, now)
            elif outcome == Outcome.STRAYED:
                self._stand_if_moving()
        if self._state == RobotState.WORKING:
            self._do_work(self._ahead[0], now)
        elif self._state == RobotState.REFILLING:
            self._get_served(now)
        self._watch_battery(now)
        self.gauges.working, self.gauges.resting = self._state == RobotState.WORKING, self._rests()
        is_served = self._state == RobotState.REFILLING and not self._at_station.queueing
        self.gauges.topping_up = (
            self._station(self._in_hand) if is_served and self._on_standby else None
        )

    def due(self, now: float) -> float:
        """Return when the next step is needed, if no news comes and the driver does not arrive."""
        due = self._battery.due
        if self._state == RobotState.REFILLING and self._station(self._in_hand) is None:
            return min(due, self._since + _STATION_TIMEOUT)
        if self._state == RobotState.REFILLING:
            return min(due, self._at_station.due)
        if self._state == RobotState.WORKING:
            return min(due, self._since + self._ahead[0].stay, now + self.gauges.seconds_of_work)
        return due

    def halt(self) -> None:
        self._track.leave()
        self._end_stop()

    def report(self, position: Point | None, now: float) -> RobotReport:
        payload, energy = (
            level if level < math.inf else None
            for level in (self.gauges.payload, self.gauges.energy)
        )
        queueing = self._at_station.queueing
        state = RobotState.MOVING if queueing or self._track.is_moving else self._state
        tracking = Tracking.NONE if self._state == RobotState.MOVING else Tracking.OFF_TRACK
        return RobotReport(
            self._robot,
            position,
            RobotState.FAILED if self._fault else state,
            self._in_hand.task if self._in_hand else "",
            self._order.revision,
            now,
            frozenset(self._given_up),
            self._fault or (self._why_given_up if self._given_up else ""),
            payload,
            energy,
            len(self._order.stops) - len(self._ahead),
            queueing,
            self._at_station.ticket,
            self._margin,
            Tracking.ON_TRACK if self._track.on_track else tracking,
            self._track.driven if self._track.on_track else self._track.last_driven,
            self._on_standby,
        )

    def news(self) -> list[TaskReport]:
        """Return the ends of tasks that should be announced."""
        news, self._news = self._news, []
        return news

    @property
    def _in_hand(self) -> Visit | None:
        return self._detour or (self._ahead[0] if self._ahead else None)

    @property
    def _on_standby(self) -> bool:
        return self._in_hand is not None and self._in_hand.standby

    @property
    def _has_own_errand(self) -> bool:
        """Whether it has turned for a station or its depot by itself."""
        return self._detour is not None and self._detour.task != WAY_OUT

    @property
    def _is_in_a_zone(self) -> bool:
        return self._position is not None and self._is_closed(self._position)

    def _is_closed(self, position: Point) -> bool:
        announcements = self.announcements
        return bool(announcements.zone_tracker.zones) and is_closed(announcements.travel, position)

    def _goes_on_with(self, before: Visit, first: Visit) -> bool:
        same = (before.task, before.position) == (first.task, first.position)
        if self._order.track:
            at_stop = self._state in (RobotState.WORKING, RobotState.REFILLING)
            return same and at_stop and self._track.has_reached(first.along)
        return same and (self._state != RobotState.MOVING or before.spot == first.spot)

    @property
    def _keeps_to_tracks(self) -> bool:
        return self._order.track is not None or self.announcements.floor is not None

    def _stand_if_moving(self) -> None:
        if self._state == RobotState.MOVING:
            self._state = RobotState.IDLE

    def _is_over(self, visit: Visit) -> bool:
        return visit.kind == VisitKind.TASK and self.announcements.task_tracker.is_over(visit.task)

    def _station(self, visit: Visit | None) -> Station | None:
        if visit is None or visit.kind != VisitKind.STATION:
            return None
        return self.announcements.station_tracker.find(visit.task)

    def _rule(self) -> RefillRule | None:
        depot = self.gauges.depot
        if depot is None or not (depot.capacity or depot.endurance):
            return None
        depot = self.announcements.outside_zones(depot)
        stations = [s for s in self.announcements.open_stations if s.id not in self._given_up]
        caution = max(self._margin * self.gauges.drain, 1 / (1 - self._order.reserve))
        # Between two looks, driving away from a charger costs the way there and the way back.
        spare = 2 * LOOK_PERIOD * caution
        return RefillRule(
            depot, stations, self.announcements.travel, caution, spare, self.gauges.drain
        )

    def _here(self, rule: RefillRule) -> Place:
        return rule.travel.start_from(self._position or rule.depot.position)

    @property
    def _rest_radius(self) -> float:
        return rest_radius(self.announcements, self._order)

    def _rests(self) -> bool:
        """Return whether the robot is at a charger, or idle at its depot."""
        if self._state == RobotState.REFILLING:
            station = self._station(self._in_hand)
            return station is not None and station.charges
        rule = (
            self._rule() if self._state == RobotState.IDLE and not self._track.is_moving else None
        )
        return rule is not None and rule.is_safe(self._here(rule), self._rest_radius)

    def _watch_battery(self, now: float) -> None:
        rule, visit, station = self._rule(), self._in_hand, self._station(self._in_hand)
        homing = visit is not None and visit.kind == VisitKind.DEPOT  # or leaving a zone
        is_safe = homing or (station and station.charges)
        if not (rule and rule.depot.endurance) or is_safe or self._keeps_to_tracks:
            self._battery.rest()
            return
        here, idle = self._here(rule), self._state == RobotState.IDLE
        refuge: Place | None
        if idle and rule.is_safe(here, self._rest_radius):
            refuge = self._battery.charger_when_parked(rule, here, self._rest_radius)
        else:
            refuge = self._battery.refuge(rule, here, now, idle=idle)
        if refuge:
            if self._state == RobotState.WORKING and self._ahead[0].stay < math.inf:
                self._ahead.pop(0)
            self._turn_for(rule, refuge, now)
            self._battery.rest()

    def _arrive(self, now: float) -> None:
        visit, self._since = self._in_hand, now
        assert visit is not None
        if self.gauges.depot and not self._order.track:  # a robot with no odometry knows no better
            self._position = visit.position
        if visit.kind == VisitKind.DEPOT:
            self._leave(now)
        else:
            self._state = (
                RobotState.WORKING if visit.kind == VisitKind.TASK else RobotState.REFILLING
            )

    def _leave(self, now: float) -> None:
        # A detour may have done early what the route asks next.
        if self._ahead and (not self._detour or self._detour.task == self._ahead[0].task):
            self._free_at = self._ahead.pop(0).leaving
        self._state = RobotState.IDLE
        self._set_out(now)

    def _do_work(self, stop: Visit, now: float) -> None:
        empty = self.gauges.is_empty
        if now >= self._since + stop.stay or (
            empty and (stop.stay < math.inf or self._order.track)
        ):
            self._leave(now)
        elif empty:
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

    def _get_served(self, now: float) -> None:
        visit = self._in_hand
        assert visit is not None
        station = self._station(visit)
        if station is None:
            if self.announcements.station_tracker.is_withdrawn(visit.task):
                self._leave(now)
            elif now >= self._since + _STATION_TIMEOUT:
                reason = "no such station was heard of on 'stations'; keep it latched there"
                self._give_up(reason, now)
            return
        if self._order.track:  # each bay is a place, which robots come to in their order
            station = replace(station, bays=None)
        seconds = self.gauges.seconds_to_top_up(station) if visit.standby else station.service_time
        outcome = self._at_station.poll(station, visit, seconds, now)
        if outcome == GoalState.FAILED:
            self._give_up(self._at_station.failure, now)
        elif outcome == GoalState.SUCCEEDED:
            self.gauges.fill(station)
            if station.charges:
                self._battery.ran_short = False
            self._leave(now)

    def _give_up(self, reason: str, now: float) -> None:
        visit = self._in_hand
        assert visit is not None
        self._refuse(visit, reason, now)
        self._set_out(now)

    def _refuse(self, visit: Visit, reason: str, now: float) -> None:
        self._why_given_up = f"gave up on {quoted(visit.task)}: {reason}"
        self._given_up[visit.task] = now

    def _skip_finished(self, now: float) -> None:
        if self._ahead and self._is_over(self._ahead[0]):
            self._drop_finished()
            if not self._detour:
                self._set_out(now)

    def _drop_finished(self) -> None:
        while self._ahead and (
            self._is_over(self._ahead[0]) or self._ahead[0].task in self._given_up
        ):
            dropped = self._ahead.pop(0)
            if self._state == RobotState.WORKING:
                self._free_at = dropped.leaving
            elif self._ahead and self._ahead[0].path:  # the next path starts where this one ends
                self._ahead[0] = replace(self._ahead[0], path=[*dropped.path, *self._ahead[0].path])

    def _drop_closed(self, now: float) -> None:
        """Skip the stops that a zone covers. A depot is not given up, as it moves outside."""
        while self._ahead and self._is_closed(self._ahead[0].position):
            visit = self._ahead.pop(0)
            if visit.kind == VisitKind.TASK:
                reason = self.announcements.travel.obstacle(Spot(visit.position))
                self._refuse(visit, f"it {reason}", now)
            self._drop_finished()

    def _set_out(self, now: float) -> None:
        self._end_stop()
        self._drop_finished()
        self._detour = None
        if self._order.track:
            self._drive_on(self._order.track.path.length, now)
            return
        if self._leave_zone(now):
            return
        self._drop_closed(now)
        rule = self._rule()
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
            if visit.kind == VisitKind.TASK:
                self._refuse(visit, self._why_out_of_reach(rule), now)
            self._ahead.pop(0)
            self._drop_finished()
        if self._ahead:
            self._go(self._ahead[0], self._ahead[0].arrival - self._free_at, now)
        else:
            self._state = RobotState.IDLE
            self._driver.halt()

    def _leave_zone(self, now: float) -> bool:
        """Set out for the nearest place outside, and return whether the robot does."""
        if not self._is_in_a_zone or self._keeps_to_tracks or self._order.held:
            return False
        if self._fault or WAY_OUT in self._given_up:
            return False
        assert self._position is not None
        travel, depot = self.announcements.travel, self.gauges.depot
        goal = nearest_exit(travel, self._position, _ZONE_MARGIN)
        if goal is None:
            self._refuse(Visit(WAY_OUT, self._position), "there is no way out", now)
            return False
        edge = travel.way_out(self._position)[-1]
        if travel.length(Spot(edge), Spot(goal)) == math.inf:
            goal = edge  # a driver takes the shortest way out, which ends in a corner with no room
        self._detour = Visit(WAY_OUT, goal, kind=VisitKind.DEPOT)
        self._go(self._detour, math.dist(self._position, goal) / depot.speed if depot else 0, now)
        return True

    def _drive_on(self, length: float, now: float) -> None:
        """Head for the next stop of the track, or after the last one for its end."""
        self._state = RobotState.MOVING if self._ahead and self._track.on_track else RobotState.IDLE
        self._track.head_for(self._ahead[0].along if self._ahead else length, now)

    def _why_out_of_reach(self, rule: RefillRule) -> str:
        if self.gauges.is_empty:
            return "its tank is empty, and it can reach no station that fills it"
        return (
            f"it is out of range with {rule.caution:.3g} times the energy for the way back: add a "
            "charger nearer to it, or lower energy_margin"
        )

    def _turn_for(self, rule: RefillRule, place: Place, now: float) -> None:
        self._end_stop()
        here, travel = self._here(rule), rule.travel
        kind = VisitKind.STATION if isinstance(place, Station) else VisitKind.DEPOT
        self._detour = Visit(place.id, place.position, path=travel.path(here, place), kind=kind)
        self._free_at = 0.0  # the plan's times no longer tell how long the next trip is
        self._go(self._detour, travel.length(here, place) * travel.pace(rule.depot.speed), now)

    def _go(self, visit: Visit, expected: float, now: float) -> None:
        self._state = RobotState.MOVING
        self._at_station.set_out(now)
        self._driver.go(visit, self._order.work_radius, max(0.0, expected), now)

    def _end_stop(self) -> None:
        self._work.cancel()
        self._at_station.leave()
