"""The simulated fleet, fed by announcements and plans."""

from collections.abc import Sequence

from ..model.event import Event
from ..replay.verification import Verification
from ..tracking.announcements import Announcements
from ..tracking.dispatch import Dispatch
from ..tracking.messages import DepotReport, RouteOrder, StationReport, TaskReport, TaskStatus
from .simulator import Conditions, Report, Simulator


class LiveFleet:
    """A stuck mission is given up after `patience` seconds."""

    def __init__(
        self,
        announcements: Announcements,
        now: float,
        conditions: Conditions,
        script: Sequence[Event],
        patience: float,
    ) -> None:
        self.simulator = Simulator(announcements.travel, now, conditions, script)
        self._announcements, self._patience = announcements, patience
        self._planned_end: float | None = None
        self._held = False
        self._last_word: object = None

    @property
    def robots(self) -> list[str]:
        return list(self.simulator.world.robots)

    def hear_tasks(self, reports: Sequence[TaskReport]) -> None:
        for report in self._announcements.hear_tasks(reports, self.simulator.world.now):
            if report.status == TaskStatus.OPEN:
                self.simulator.put_task(report.task)
            else:
                self.simulator.close_task(report.task, report.status)

    def hear_depot(self, report: DepotReport) -> None:
        if self._announcements.depot_tracker.hear(report, self.simulator.world.now):
            self._update_robots()

    def hear_station(self, report: StationReport) -> None:
        if self._announcements.station_tracker.hear(report):
            self.simulator.world.put_stations(self._announcements.station_tracker.stations)

    def hear_plan(self, dispatch: Dispatch) -> None:
        self._announcements.hear_plan(dispatch)
        self._update_robots()
        self._held = dispatch.held
        if self._planned_end is None and dispatch.stops:
            self._planned_end = dispatch.stamp + dispatch.makespan

    def hear_route(self, order: RouteOrder) -> None:
        self.simulator.send(order)

    def advance(self, now: float) -> tuple[list[Report], tuple[int, Verification] | None]:
        """Return the reports that are due, and the verdict if there is a new one."""
        simulator = self.simulator
        simulator.world.travel = self._announcements.travel
        reports = simulator.advance(now, held=self._held)
        verdict = (
            None
            if self._held or self._planned_end is None
            else simulator.verdict(self._planned_end, self._patience)
        )
        if verdict is None or (verdict.ok, simulator.finished) == self._last_word:
            return reports, None
        self._last_word = verdict.ok, simulator.finished
        return reports, (simulator.revision, verdict)

    def _update_robots(self) -> None:
        for robot, depot in self._announcements.robots(self.simulator.world.now).items():
            self.simulator.add_robot(robot, depot)
