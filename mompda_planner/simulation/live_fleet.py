"""The simulated fleet, fed by announcements and plans."""

from collections.abc import Sequence

from ..fleet.simulator import Conditions, Report, Simulator
from ..fleet.verification import Verification
from ..model.event import Event
from ..model.messages import DepotReport, RouteOrder, TaskReport, TaskStatus
from .dispatch import Dispatch
from .listener import Listener


class LiveFleet:
    """A stuck mission is given up after `patience` seconds."""

    def __init__(
        self,
        listener: Listener,
        now: float,
        conditions: Conditions,
        script: Sequence[Event],
        patience: float,
    ) -> None:
        self.simulator = Simulator(listener.travel, now, conditions, script)
        self._listener, self._patience = listener, patience
        self._planned_end: float | None = None
        self._held = False
        self._last_word: object = None

    @property
    def robots(self) -> list[str]:
        return list(self.simulator.world.runners)

    def hear_tasks(self, reports: Sequence[TaskReport]) -> None:
        for report in self._listener.hear_tasks(reports, self.simulator.world.now):
            if report.status == TaskStatus.OPEN:
                self.simulator.put_task(report.task)
            else:
                self.simulator.close_task(report.task, report.status)

    def hear_depot(self, report: DepotReport) -> None:
        if self._listener.roster.hear(report, self.simulator.world.now):
            self._muster()

    def hear_plan(self, dispatch: Dispatch) -> None:
        self._listener.hear_plan(dispatch)
        self._muster()
        self._held = dispatch.held
        if self._planned_end is None and dispatch.stops:
            self._planned_end = dispatch.stamp + dispatch.makespan

    def hear_route(self, order: RouteOrder) -> None:
        self.simulator.send(order)

    def advance(self, now: float) -> tuple[list[Report], tuple[int, Verification] | None]:
        """Return the reports that are due, and the verdict if there is a new one."""
        simulator = self.simulator
        simulator.world.travel = self._listener.travel
        reports = simulator.advance(now)
        verdict = (
            None
            if self._held or self._planned_end is None
            else simulator.verdict(self._planned_end, self._patience)
        )
        if verdict is None or (verdict.ok, simulator.finished) == self._last_word:
            return reports, None
        self._last_word = verdict.ok, simulator.finished
        return reports, (simulator.revision, verdict)

    def _muster(self) -> None:
        for robot, depot in self._listener.robots(self.simulator.world.now).items():
            self.simulator.add_robot(robot, depot)
