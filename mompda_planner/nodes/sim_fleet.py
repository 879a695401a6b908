"""The simulated fleet: a dry run of each plan, or a live test bench."""

import math
from dataclasses import dataclass, replace
from typing import Any

from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.node import Node
from rosgraph_msgs.msg import Clock

from .. import msg
from ..formats.scenarios.scenario_file import load_scenario
from ..installation import path_or_example
from ..model.errors import InputError
from ..model.scenario import Scenario
from ..model.settings import setting
from ..model.travel.matrix import TravelMatrix
from ..model.travel.occupancy import Occupancy
from ..replay.verification import Verification
from ..simulation.conditions import PATIENCE, Conditions
from ..simulation.dry_run import DryRun
from ..simulation.live_fleet import LiveFleet
from ..tracking.announcements import Announcements
from ..tracking.messages import DepotReport, RobotReport, StationReport, TaskReport, ZoneReport
from ..tracking.status import STATUS_PERIOD, STATUS_TIMEOUT, SimulationStatus
from .support import from_ros, to_ros
from .support.announcements import listen
from .support.clock import NodeClock
from .support.parameters import Parameters
from .support.publishers import VerificationPublisher
from .support.subscriptions import DEPTH, Delivery, Subscriptions, latched

_TICK = 0.02  # real seconds
_LONGEST_STEP = 5 * _TICK  # after a stall the clock does not leap
# With wait_for_planner, a standstill counts at this many times real time at most. The planner needs
# real seconds to notice a lost robot and to answer, at any pace.
_STANDSTILL_PACE = 10.0
_FIRST_SECOND = 1.0  # of a published clock; zero would mean that there is none


@dataclass(frozen=True)
class FleetSettings(Conditions):
    time_scale: float = setting(
        0.0, "Mission seconds per real second; 0 checks each plan at once.", 0, 1e12
    )
    publish_clock: bool = setting(False, "Publish /clock, for the other nodes' use_sim_time.")
    wait_for_planner: bool = setting(
        False, "With publish_clock, slow to real time while the planner makes a plan."
    )
    scenario: str = setting("", "A scenario file whose events to enact; empty for none.")
    frame_id: str = setting("map", "The frame of every position.")
    robot_radius: float = setting(0.0, "As the planner's.", 0, 1e3)
    patience: float = setting(
        PATIENCE,
        "Seconds of standstill with work to do, pauses aside, that fail a live mission.",
        0,
        1e9,
    )

    @property
    def live(self) -> bool:
        """Whether the fleet's time is the planner's too, so that its reports can be believed."""
        return self.time_scale == 1 or (self.publish_clock and self.time_scale > 0)


class SimFleet(Node):  # type: ignore[misc]
    def __init__(self, scenario: Scenario | None = None, **options: Any) -> None:
        super().__init__("sim_fleet", **options)
        self._settings = settings = Parameters(self, FleetSettings).value
        if scenario is None and settings.scenario:
            scenario = load_scenario(path_or_example(settings.scenario))
        self._time, self._frame = NodeClock(self), settings.frame_id
        self._own_time, self._stepped = _FIRST_SECOND, self._time.steady()
        self._announcements = Announcements(settings.robot_radius)
        self._dry_run = DryRun(self._announcements, settings.time_scale)
        self._live: LiveFleet | None = None
        if settings.live:
            self._live = LiveFleet(
                self._announcements,
                self._now(),
                settings,
                scenario.events if scenario else (),
                settings.patience,
            )
            self._reports = self.create_publisher(msg.TaskArray, "tasks", latched(10))
        self._statuses = self.create_publisher(msg.RobotStatus, "robot_status", DEPTH)
        self._clock_out = (
            self.create_publisher(Clock, "/clock", 1) if settings.publish_clock else None
        )
        self._verification = VerificationPublisher(self, self._frame)
        self._followed: set[str] = set()
        subscriptions = Subscriptions(self, self._time)
        listen(
            subscriptions,
            self._frame,
            self._hear_tasks,
            self._hear_depot,
            self._hear_travel,
            on_station=self._hear_station,
            on_zones=self._hear_zones,
            robots=lambda: self._announcements.depot_tracker.by_namespace,
            own_source=self.get_name(),
        )
        subscriptions.add(msg.Plan, "plan", self._hear_plan)
        if live := self._live:
            subscriptions.add(
                msg.ReleaseArray,
                "releases",
                lambda message, _: live.hear_releases(from_ros.releases(message)),
                urgent=True,
            )
        self._planning_until = 0.0  # in real time
        if self._live and settings.wait_for_planner:
            subscriptions.add_latest(msg.MissionStatus, "mission_status", self._hear_status)
        self._status_out = self.create_publisher(
            msg.SimulationStatus, "simulation_status", latched()
        )
        self._tell_status()
        self._time.every(STATUS_PERIOD, self._tell_status)
        self._time.every(_TICK, self._tick)

    def _now(self) -> float:
        return self._own_time if self._settings.publish_clock else self._time.mission()

    def _hear_tasks(self, reports: list[TaskReport]) -> None:
        if self._live:
            self._live.hear_tasks(reports)
        elif self._announcements.hear_tasks(reports, self._now()):
            self._dry_run.hear_news()

    def _hear_depot(self, report: DepotReport) -> None:
        if self._live:
            self._live.hear_depot(report)
        elif self._announcements.depot_tracker.hear(report, self._now()):
            self._dry_run.hear_news()

    def _hear_station(self, report: StationReport) -> None:
        if self._live:
            self._live.hear_station(report)
        elif self._announcements.station_tracker.hear(report):
            self._dry_run.hear_news()

    def _hear_zones(self, reports: list[ZoneReport]) -> None:
        if self._live:
            self._live.hear_zones(reports)
        elif self._announcements.zone_tracker.hear(reports):
            self._dry_run.hear_news()

    def _hear_travel(self, news: Occupancy | TravelMatrix) -> None:
        if self._live:
            self._live.hear_travel(news)
        elif self._announcements.travel_tracker.hear(news):
            self._dry_run.hear_news()

    def _hear_plan(self, message: Any, _: Delivery) -> None:
        try:
            dispatch = from_ros.dispatch(message, self._frame)
        except InputError as error:
            self._verification.publish(
                message.revision,
                Verification(False, message.makespan, math.inf, str(error)),
                self._now(),
            )
            return
        if self._live:
            self._live.hear_plan(dispatch)
        else:
            self._announcements.hear_tasks(self._announcements.hear_plan(dispatch), self._now())
            self._dry_run.take(dispatch, message.robots_used, self._time.steady())

    def _hear_status(self, message: Any, _: Delivery) -> None:
        self._planning_until = self._time.steady() + STATUS_TIMEOUT if message.planning else 0.0

    def _tell_status(self) -> None:
        status = SimulationStatus(self._settings.time_scale, dry_run=not self._live)
        self._status_out.publish(to_ros.simulation_status(status, self._now(), self._frame))

    def _pace(self, steady: float) -> float:
        """At 100 times real time, a search of a second would let the tasks grow for 100."""
        settings, live = self._settings, self._live
        if (
            live
            and settings.wait_for_planner
            and (steady < self._planning_until or live.awaits_planner)
        ):
            return min(1.0, settings.time_scale)
        return settings.time_scale

    def _tick(self) -> None:
        steady = self._time.steady()
        pace = self._pace(steady)
        self._own_time += min(steady - self._stepped, _LONGEST_STEP) * pace
        self._stepped, now = steady, self._now()
        if self._clock_out:
            self._clock_out.publish(Clock(clock=to_ros.time(now)))
        if self._live:
            self._follow_new_robots(self._live)
            share = min(1.0, _STANDSTILL_PACE / pace) if self._settings.wait_for_planner else 1.0
            reports, verdict = self._live.advance(now, standstill_share=share)
        else:
            rehearsed, verdict = self._dry_run.step(steady)
            reports = [replace(report, stamp=now) for report in rehearsed]
        for report in reports:
            if isinstance(report, RobotReport):
                self._statuses.publish(
                    to_ros.robot_status(report, self._frame, rehearsal=not self._live)
                )
            else:
                for message in to_ros.task_arrays(report, self._frame, self.get_name()):
                    self._reports.publish(message)
        if verdict:
            self._verification.publish(*verdict, now)

    def _follow_new_robots(self, live: LiveFleet) -> None:
        for robot in live.simulator.robots.values():
            namespace = robot.depot.namespace_of(robot.name)
            if namespace in self._followed:
                continue
            self._followed.add(namespace)
            self.create_subscription(
                msg.Route,
                f"{namespace}/route",
                lambda m: live.hear_route(from_ros.order(m, self._frame)),
                latched(),
                event_callbacks=SubscriptionEventCallbacks(use_default_callbacks=False),
            )
