"""A scenario with its events, lived by the planner and the simulated fleet."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..mission.outputs import Cancellation, Output
from ..mission.release_sender import Releases
from ..mission.settings import Settings
from ..model.scenario import Scenario
from ..replay.verification import Verification
from ..simulation.conditions import PATIENCE, Conditions
from ..simulation.live_fleet import LiveFleet, Report
from ..tracking.announcements import Announcements
from ..tracking.dispatch import Dispatch
from ..tracking.messages import RobotReport, RouteOrder, TaskReport
from .planner import SteppedPlanner, announce_fleet

SENSOR = "sim_fleet"  # the source of the measurements


class Simulation(SteppedPlanner):
    """Each step carries the messages between the two, as their topics would."""

    def __init__(
        self,
        scenario: Scenario,
        settings: Settings,
        conditions: Conditions,
        folder: Path | None = None,
        latency: float = 0.0,
        patience: float = PATIENCE,
    ) -> None:
        super().__init__(settings, folder, latency)
        self.scenario, self.conditions = scenario, conditions
        self.verdict: Verification | None = None  # the latest
        self.planner_is_up = True  # if not, it hears nothing and sends nothing
        self.fleet = LiveFleet(
            Announcements(), self.clock.now, conditions, scenario.events, patience
        )
        self.robots, self.site = self.fleet.simulator.robots, self.fleet.simulator.site
        announce_fleet(scenario, self.fleet)
        self.fleet.hear_tasks([TaskReport(task) for task in scenario.tasks])
        self.announce(scenario)

    def step(self, seconds: float = 1.0) -> Sequence[Output]:
        outputs: Sequence[Output] = ()
        if self.planner_is_up:
            outputs = super().step(seconds)
        else:
            self.clock.now += seconds
        for output in outputs:
            self._tell_fleet(output)
        reports, verdict = self.fleet.advance(self.clock.now)
        self.verdict = verdict[1] if verdict else self.verdict
        for report in reports if self.planner_is_up else ():
            self.tell_planner(report)
        return outputs

    def tell_planner(self, report: Report) -> None:
        if isinstance(report, RobotReport):
            self.mission.hear_robot(report)
        else:
            self.mission.hear_tasks([replace(each, source=SENSOR) for each in report])

    def _tell_fleet(self, output: Output) -> None:
        if isinstance(output, RouteOrder):
            self.fleet.hear_route(output)
        elif isinstance(output, Dispatch):
            self.fleet.hear_plan(output)
        elif isinstance(output, Releases):
            self.fleet.hear_releases(output)
        elif isinstance(output, Cancellation):
            self.fleet.hear_tasks(output.reports)
