"""The simulated fleet in a live mission: its script, and its radio to the planner."""

import math
from collections import deque
from collections.abc import Iterable, Sequence

from ..model.event import Event, GrowthChanges, RobotFails, RobotReturns, TaskAppears
from ..model.travel.matrix import TravelMatrix
from ..model.travel.occupancy import Occupancy
from ..replay.verification import Verification
from ..tracking.announcements import Announcements
from ..tracking.dispatch import Dispatch
from ..tracking.messages import (
    DepotReport,
    Release,
    RobotReport,
    RouteOrder,
    StationReport,
    TaskReport,
    ZoneReport,
)
from .conditions import Conditions
from .radio import Radio
from .simulator import Simulator

Report = RobotReport | list[TaskReport]
_CHECK_PERIOD = 2.0  # seconds between looks at where the robots have been


class LiveFleet:
    """The script's times count from the mission's start, or from a first plan that sends no one.

    A mission that stands still for `standstill_limit` seconds with work to do has failed.
    """

    def __init__(
        self,
        announcements: Announcements,
        now: float,
        conditions: Conditions,
        script: Sequence[Event],
        standstill_limit: float,
    ) -> None:
        self.simulator = Simulator(announcements, now, conditions)
        self._announcements, self._standstill_limit = announcements, standstill_limit
        self._status_period = conditions.status_period
        self._script = deque(script)
        self._tasks_to_come = sum(isinstance(event, TaskAppears) for event in script)
        self.script_start: float | None = None
        link = conditions.message_loss, conditions.message_delay
        self._uplink: Radio[Report] = Radio(*link, conditions.seed + 1)
        self._downlink: Radio[RouteOrder | Release] = Radio(*link, conditions.seed + 2)
        self._plan: Dispatch | None = None
        self._routes_heard: dict[str, int] = {}  # each robot's newest revision
        self._next_status = self._next_check = now
        self._doing: dict[str, object] = {}  # by each robot's last report
        self._standstill = 0.0  # seconds, with work to do
        self._had_work = False

    @property
    def awaits_planner(self) -> bool:
        """Whether a plan that knows of every open task, or some of its routes, have yet to come."""
        plan, heard = self._plan, self._routes_heard
        if plan is None or not (plan.held or self.simulator.site.open.keys() <= plan.known_tasks):
            return True
        return any(heard.get(robot, 0) < plan.revision for robot in plan.stops)

    @property
    def is_over(self) -> bool:
        """Whether no task is to come, and the fleet has done what it can."""
        judge = self.simulator.judge
        return not self._tasks_to_come and (
            not judge.has_work or self._is_stuck or judge.is_past_horizon
        )

    @property
    def has_tasks_in_hand(self) -> bool:
        """Whether the plan is about to finish a task, as it may be past the horizon too."""
        left_out = self._plan.left_out if self._plan else ()
        return bool(self.simulator.site.open.keys() - left_out) and not self._is_stuck

    def hear_tasks(self, reports: Sequence[TaskReport]) -> None:
        self.simulator.hear_tasks(reports)

    def hear_depot(self, report: DepotReport) -> None:
        if self._announcements.depot_tracker.hear(report, self.simulator.now):
            self._update_robots()

    def hear_station(self, report: StationReport) -> None:
        if self._announcements.station_tracker.hear(report):
            self._update_robots()

    def hear_travel(self, news: Occupancy | TravelMatrix) -> None:
        if self._announcements.travel_tracker.hear(news):
            self._update_robots()

    def hear_zones(self, reports: Sequence[ZoneReport]) -> None:
        self.simulator.hear_zones(reports)

    def hear_plan(self, dispatch: Dispatch) -> None:
        self._plan = dispatch
        self.simulator.hear_plan(dispatch)
        if dispatch.tracks or not dispatch.stops.keys() <= self.simulator.robots.keys():
            self._update_robots()  # only plans name the robots of some depots

    def hear_route(self, order: RouteOrder) -> None:
        self._routes_heard[order.robot] = order.revision
        self._downlink.send(order, self.simulator.now)

    def hear_releases(self, releases: Iterable[Release]) -> None:
        for release in releases:
            self._downlink.send(release, self.simulator.now)

    def advance(
        self, now: float, standstill_share: float = 1.0
    ) -> tuple[list[Report], tuple[int, Verification] | None]:
        """Run up to a time. Return the reports that got through, and any new verdict.

        Only `standstill_share` of this step counts towards the standstill limit.
        """
        simulator, judge = self.simulator, self.simulator.judge
        for order in self._downlink.receive(simulator.now):
            if isinstance(order, Release):
                simulator.hear_release(order)
            else:
                simulator.take(order)
        if self.script_start is None:
            self.script_start = now if self._sends_no_one else judge.started
        while (time := self._next_in_script) <= now:
            simulator.run(time)
            self._enact(self._script.popleft())
        self._standstill += standstill_share * max(0.0, now - simulator.now)
        simulator.run(now)
        if simulator.next_event < math.inf or self._script or not judge.has_work:
            self._standstill = 0.0
        for reports in filter(None, [simulator.site.measurements(now), simulator.news()]):
            self._uplink.send(reports, now)
        self._send_statuses(now)
        if now >= self._next_check or (self._had_work and not judge.has_work):
            self._next_check = now + _CHECK_PERIOD
            if self._announcements.floor or self._announcements.zone_tracker.zones:
                simulator.check_bodies()
        self._had_work = judge.has_work
        verdict = judge.verdict(
            now,
            more_to_come=self._tasks_to_come > 0,
            stuck=self._is_stuck,
        )
        return self._uplink.receive(now), (judge.revision, verdict) if verdict else None

    def _send_statuses(self, now: float) -> None:
        """Where others wait for its word, a robot also reports each change, as an agent does."""
        statuses = []
        if now >= self._next_status:
            self._next_status = now + self._status_period
            statuses = self.simulator.statuses()
        elif self._plan and self._plan.tracks:
            reports = (robot.report for robot in self.simulator.robots.values() if robot.on)
            statuses = [r for r in reports if _doing(r) != self._doing.get(r.robot)]
        for status in statuses:
            self._doing[status.robot] = _doing(status)
            self._uplink.send(status, now)

    @property
    def _is_stuck(self) -> bool:
        return self._standstill > self._standstill_limit

    @property
    def _sends_no_one(self) -> bool:
        plan = self._plan
        return plan is not None and not (
            plan.routed_tasks or plan.held or plan.provisional or plan.awaited
        )

    @property
    def _next_in_script(self) -> float:
        if self.script_start is None or not self._script:
            return math.inf
        return self.script_start + self._script[0].at

    def _enact(self, event: Event) -> None:
        simulator = self.simulator
        self._standstill = 0.0
        if isinstance(event, TaskAppears):
            self._tasks_to_come -= 1
            simulator.hear_tasks([TaskReport(event.task, by_operator=True)])
            simulator.site.sensor.hurry()
        elif isinstance(event, GrowthChanges):
            simulator.site.change_growth(event.task, event.growth_rate, simulator.now)
            simulator.site.sensor.hurry()
        elif isinstance(event, RobotFails | RobotReturns):
            simulator.set_failed(event.robot, failed=isinstance(event, RobotFails))

    def _update_robots(self) -> None:
        self.simulator.set_fleet(self._announcements.robots_outside_zones(self.simulator.now))


def _doing(report: RobotReport) -> object:
    return report.state, report.revision, report.visits_done, report.tracking
