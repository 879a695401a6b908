"""The tasks of a live mission whose robots something else moves, such as Gazebo."""

from collections.abc import Sequence

from ..model.depot import Depot
from ..replay.verification import Verification
from ..tracking.announcements import Announcements
from ..tracking.dispatch import Dispatch
from ..tracking.heartbeats import Heartbeats
from ..tracking.messages import DepotReport, RobotReport, TaskReport, ZoneReport
from ..tracking.store import Journal
from .judge import Judge
from .task_simulator import TaskSimulator


class LiveSite:
    """A robot that is silent for `timeout` does no work, and is not waited for."""

    def __init__(self, work_radius: float, measure_period: float, timeout: float) -> None:
        self.announcements = Announcements()
        self._tasks = TaskSimulator(self.announcements, work_radius, measure_period)
        self._judge = Judge(self.announcements, self._tasks)
        self._heartbeats, self._timeout = Heartbeats(Journal()), timeout
        self._depots: dict[str, Depot] = {}  # by robot

    def hear_tasks(self, reports: Sequence[TaskReport], now: float) -> None:
        self._tasks.hear_tasks(reports, now)

    def hear_depot(self, report: DepotReport, now: float) -> None:
        if self.announcements.depot_tracker.hear(report, now):
            self._update_robots(now)

    def hear_zones(self, reports: Sequence[ZoneReport], now: float) -> None:
        if self.announcements.zone_tracker.hear(reports):
            self._update_robots(now)

    def hear_plan(self, dispatch: Dispatch, now: float) -> None:
        self._tasks.hear_plan(dispatch, now)
        self._judge.hear_plan(dispatch)
        self._update_robots(now)

    def hear_robot(self, report: RobotReport, now: float) -> None:
        depot = self._depots.get(report.robot)
        if depot and self._heartbeats.hear(report, now, self._timeout):
            self._tasks.finish(now)
            self._tasks.hear_robot(report, depot.ability, now)
            self._judge.hear_robot(report, depot, now)

    def advance(self, now: float) -> tuple[list[TaskReport], tuple[int, Verification] | None]:
        """Return the measurements that are due, and any new verdict."""
        self._tasks.finish(now)
        for contact in self._heartbeats.overdue(now, self._timeout):
            self._forget(contact.report.robot, now)
        verdict = self._judge.verdict(now)
        return self._tasks.measurements(now), (self._judge.revision, verdict) if verdict else None

    def _update_robots(self, now: float) -> None:
        self._depots = self.announcements.robots_outside_zones(now)
        for robot in self._heartbeats.contacts.keys() - self._depots.keys():
            self._forget(robot, now)

    def _forget(self, robot: str, now: float) -> None:
        self._heartbeats.forget(robot)
        self._tasks.release(robot, now)
        self._judge.forget(robot)
