"""The planner's own rules, on a clock that only steps."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..formats.results.history_file import History
from ..mission.journal import HISTORY_SIZE, open_state
from ..mission.mission import Mission
from ..mission.outputs import Output
from ..mission.proposal import Proposal
from ..mission.replanning import Job
from ..mission.settings import Settings
from ..model.errors import InfeasibleError
from ..model.scenario import Scenario
from ..model.travel.map_paths import MapTravel
from ..model.travel.matrix import TravelMatrix
from ..simulation.live_fleet import LiveFleet
from ..tracking.messages import StationReport, TaskReport
from ..tracking.scenario_reports import depot_reports, reports_of_zones
from ..tracking.store import Journal

START = 1000.0  # on the clock, as a stamp of zero would mean now


class SteppedClock:
    def __init__(self) -> None:
        self.now = START

    def mission(self) -> float:
        return self.now

    def steady(self) -> float:
        return self.now


class SteppedPlanner:
    """A search takes `latency` seconds of the mission. `folder` is its state_dir, if any.

    With no time limit in its settings, the same news always gives the same plans.
    """

    def __init__(
        self, settings: Settings, folder: Path | None = None, latency: float = 0.0
    ) -> None:
        self.clock = SteppedClock()
        self.settings, self.folder, self.latency = settings, folder, latency
        self.searches = 0  # for a new plan
        self.mission = self._new_mission(0)
        self._search: tuple[Job, float] | None = None  # and when it ends

    def restart(self, revision: int = 0) -> None:
        """Start again from the journal. Revisions go on from `revision` at least."""
        self.mission.close()
        self.mission, self._search = self._new_mission(revision), None

    def announce(self, scenario: Scenario) -> None:
        announce_fleet(scenario, self.mission)
        now = self.clock.now
        self.mission.hear_tasks(
            [TaskReport(task, stamp=now, by_operator=True) for task in scenario.tasks]
        )

    def step(self, seconds: float = 1.0) -> Sequence[Output]:
        """Let some time pass, and return what the planner sends."""
        self.clock.now += seconds
        if job := self.mission.tick():
            self._search = job, self.clock.now + self.latency
            self.searches += not job.front_only
        if self._search and self.clock.now >= self._search[1]:
            (job, _), self._search = self._search, None
            try:
                self.mission.finish(job, _lasting(self.latency, self.search(job)))
            except InfeasibleError as error:
                self.mission.fail(job, str(error))
        return self.mission.outputs()

    def search(self, job: Job) -> Proposal:
        return job.run()

    def open_files(self) -> tuple[Journal, History]:
        return open_state(self.folder, HISTORY_SIZE)

    def _new_mission(self, revision: int) -> Mission:
        journal, history = self.open_files()
        return Mission(self.settings, self.clock, journal, revision, history)


def announce_fleet(scenario: Scenario, listener: Mission | LiveFleet) -> None:
    """Tell all of a scenario but its tasks, as the announcer does."""
    if isinstance(scenario.travel, MapTravel):
        listener.hear_travel(scenario.travel.without_zones().grid)
    elif isinstance(scenario.travel, TravelMatrix):
        listener.hear_travel(scenario.travel)
    listener.hear_zones(reports_of_zones(scenario))
    for report in depot_reports(scenario):
        listener.hear_depot(report)
    for station in scenario.stations:
        listener.hear_station(StationReport(station))


def _lasting(seconds: float, proposal: Proposal) -> Proposal:
    """The planner looks ahead by its last search's time, which must not be the wall clock's."""
    timed = proposal.timed_front
    front = replace(timed.front, run=replace(timed.front.run, seconds=seconds))
    return replace(proposal, timed_front=replace(timed, front=front))
