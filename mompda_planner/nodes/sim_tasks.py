"""Grows and works off the demands, from where robots that something else moves really are."""

from dataclasses import dataclass
from typing import Any

from rclpy.node import Node

from .. import msg
from ..model.settings import check_ranges, setting
from ..simulation.live_site import LiveSite
from .support import from_ros, to_ros
from .support.announcements import listen
from .support.clock import NodeClock
from .support.parameters import Parameters
from .support.publishers import VerificationPublisher
from .support.subscriptions import Delivery, Subscriptions, latched


@dataclass(frozen=True)
class TaskSimulatorSettings:
    frame_id: str = setting("map", "The frame of every position.")
    work_radius: float = setting(
        1.5, "Metres from a task within which a robot's work counts.", 0, 1e6
    )
    measure_period: float = setting(1.0, "Seconds between measurements of the demands.", 0.001, 1e6)
    robot_timeout: float = setting(
        5.0, "Seconds of silence after which a robot's work stops counting.", 0.001, 1e9
    )

    def __post_init__(self) -> None:
        check_ranges(self)


class SimTasks(Node):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        super().__init__("sim_tasks", **options)
        settings = Parameters(self, TaskSimulatorSettings).value
        self._frame, self._time = settings.frame_id, NodeClock(self)
        self._site = site = LiveSite(
            settings.work_radius, settings.measure_period, settings.robot_timeout
        )
        self._reports = self.create_publisher(msg.TaskArray, "tasks", latched(10))
        self._verification = VerificationPublisher(self, self._frame)
        subscriptions = Subscriptions(self, self._time)
        listen(
            subscriptions,
            self._frame,
            lambda reports: site.hear_tasks(reports, self._time.mission()),
            lambda report: site.hear_depot(report, self._time.mission()),
            on_station=site.announcements.station_tracker.hear,
            on_zones=lambda reports: site.hear_zones(reports, self._time.mission()),
            own_source=self.get_name(),
        )
        subscriptions.add(msg.Plan, "plan", self._hear_plan)
        subscriptions.add(msg.RobotStatus, "robot_status", self._hear_robot, urgent=True)
        self._time.every(0.02, self._tick)

    def _hear_plan(self, message: Any, _: Delivery) -> None:
        self._site.hear_plan(from_ros.dispatch(message, self._frame), self._time.mission())

    def _hear_robot(self, message: Any, _: Delivery) -> None:
        if not message.rehearsal:
            self._site.hear_robot(from_ros.robot_report(message, self._frame), self._time.mission())

    def _tick(self) -> None:
        now = self._time.mission()
        reports, verdict = self._site.advance(now)
        for message in to_ros.task_arrays(reports, self._frame, self.get_name()):
            self._reports.publish(message)
        if verdict:
            self._verification.publish(*verdict, now)
