"""Grows and works off the demands, from where robots that something else moves really are."""

from dataclasses import dataclass
from typing import Any

from rclpy.node import Node

from .. import msg
from ..model.settings import check_ranges, setting
from ..replay.verification import mission_done
from ..simulation.task_simulator import TaskSimulator
from ..tracking.announcements import Announcements
from ..tracking.messages import DepotReport, TaskReport, TaskStatus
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
        self._frame, self._time, self._announcements = (
            settings.frame_id,
            NodeClock(self),
            Announcements(),
        )
        self._site = TaskSimulator(
            settings.work_radius, settings.measure_period, settings.robot_timeout
        )
        self._reports = self.create_publisher(msg.TaskArray, "tasks", latched(10))
        self._verification = VerificationPublisher(self, self._frame)
        self._abilities: dict[str, float] = {}
        self._first_plan: tuple[float, float] | None = None  # its start and makespan
        self._revision = 0
        subscriptions = Subscriptions(self, self._time)
        listen(
            subscriptions,
            self._frame,
            self._hear_tasks,
            self._hear_depot,
            own_source=self.get_name(),
        )
        subscriptions.add(msg.Plan, "plan", self._hear_plan)
        subscriptions.add(msg.RobotStatus, "robot_status", self._hear_robot, urgent=True)
        self._time.every(0.02, self._tick)

    def _hear_tasks(self, reports: list[TaskReport]) -> None:
        now = self._time.mission()
        for report in self._announcements.hear_tasks(reports, now):
            if report.status == TaskStatus.OPEN:
                self._site.put_task(report.task, now)
            else:
                self._site.close_task(report.task, report.status, now)

    def _hear_depot(self, report: DepotReport) -> None:
        if self._announcements.depot_tracker.hear(report, self._time.mission()):
            self._update_robots()

    def _hear_plan(self, message: Any, _: Delivery) -> None:
        dispatch = from_ros.dispatch(message, self._frame)
        self._announcements.hear_plan(dispatch)
        self._update_robots()
        self._revision = dispatch.revision
        if self._first_plan is None and dispatch.stops:
            self._first_plan = dispatch.stamp, dispatch.makespan

    def _update_robots(self) -> None:
        robots = self._announcements.robots(self._time.mission())
        self._abilities = {robot: depot.ability for robot, depot in robots.items()}

    def _hear_robot(self, message: Any, _: Delivery) -> None:
        if not message.rehearsal:
            report = from_ros.robot_report(message, self._frame)
            self._site.hear(report, self._abilities, self._time.mission())

    def _tick(self) -> None:
        site, now = self._site, self._time.mission()
        for message in to_ros.task_arrays(site.advance(now), self._frame, self.get_name()):
            self._reports.publish(message)
        if self._first_plan and site.finished and not site.open:
            start, planned = self._first_plan
            verdict = mission_done(site.finished, planned, site.last_completion - start)
            self._verification.publish(self._revision, verdict, now)
            self._first_plan, site.finished = None, 0
