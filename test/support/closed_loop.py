"""A planner and a simulated fleet in one loop, with no ROS and a clock that only steps."""

from dataclasses import replace

from mompda_planner import InfeasibleError
from mompda_planner.mission.journal import SqliteJournal
from mompda_planner.mission.mission import Cancellation, Mission
from mompda_planner.mission.settings import Settings
from mompda_planner.simulation.live_fleet import LiveFleet
from mompda_planner.simulation.simulator import Conditions
from mompda_planner.tracking.announcements import Announcements
from mompda_planner.tracking.dispatch import Dispatch
from mompda_planner.tracking.messages import (
    DepotReport,
    RobotReport,
    RouteOrder,
    StationReport,
    TaskReport,
)
from mompda_planner.tracking.store import Journal

QUICK = Settings(time_limit=0, evaluations=3000, threads=1, choose="fastest", replan_share=1)


class SteppedClock:
    def __init__(self):
        self.now = 1000.0

    def mission(self):
        return self.now

    def steady(self):
        return self.now


def lasting(seconds, proposal):
    """The planner looks ahead by its last search's time, which must not be the wall clock's."""
    timed = proposal.timed_front
    front = replace(timed.front, run=replace(timed.front.run, seconds=seconds))
    return replace(proposal, timed_front=replace(timed, front=front))


class Desk:
    """A planner, and everything that it has sent. A search takes `latency` seconds."""

    def __init__(self, settings=QUICK, folder=None, latency=0.0):
        self.clock = SteppedClock()
        self.settings = settings
        self.folder = folder
        self.latency = latency
        self.sent, self.mission, self.searches = [], None, 0
        self.restart()

    def restart(self, revision=0):
        if self.mission:
            self.mission.journal.close()
        self.mission = Mission(
            self.settings,
            self.clock,
            SqliteJournal(self.folder) if self.folder else Journal(),
            revision,
        )
        self._search = None

    def announce(self, scenario):
        for depot in scenario.depots:
            names = [robot.id for robot in scenario.robots if robot.depot == depot]
            self.mission.hear_depot(DepotReport(replace(depot, robots=names)))
        for station in scenario.stations:
            self.mission.hear_station(StationReport(station))
        self.mission.hear_tasks([TaskReport(task, stamp=self.clock.now) for task in scenario.tasks])

    def step(self, seconds=1.0):
        self.clock.now += seconds
        if job := self.mission.tick():
            self._search = job, self.clock.now + self.latency
            self.searches += not job.front_only
        if self._search and self.clock.now >= self._search[1]:
            (job, _), self._search = self._search, None
            try:
                self.mission.finish(job, lasting(self.latency, job.run()))
            except InfeasibleError as error:
                self.mission.fail(job, str(error))
        outputs = self.mission.outputs()
        self.sent += outputs
        return outputs

    @property
    def plans(self):
        return [output for output in self.sent if isinstance(output, Dispatch)]

    def routes(self):
        return {
            robot: [stop.task for stop in stops] for robot, stops in self.plans[-1].stops.items()
        }


class Loop(Desk):
    def __init__(self, scenario, settings=QUICK, conditions=None, **options):
        super().__init__(settings, **options)
        self.scenario, self.verdict, self.planner_is_up = scenario, None, True
        listener = Announcements()
        self.fleet = LiveFleet(
            listener,
            self.clock.now,
            conditions or Conditions(status_period=1),
            scenario.events,
            300,
        )
        for depot in scenario.depots:
            self.fleet.hear_depot(
                DepotReport(
                    replace(depot, robots=[r.id for r in scenario.robots if r.depot == depot])
                )
            )
        for station in scenario.stations:
            self.fleet.hear_station(StationReport(station))
        self.fleet.hear_tasks([TaskReport(task) for task in scenario.tasks])
        self.announce(scenario)

    @property
    def robots(self):
        return self.fleet.simulator.robots

    @property
    def site(self):
        return self.fleet.simulator.site

    def step(self, seconds=1.0):
        if not self.planner_is_up:
            self.clock.now += seconds
        for output in super().step(seconds) if self.planner_is_up else ():
            if isinstance(output, RouteOrder):
                self.fleet.hear_route(output)
            elif isinstance(output, Dispatch):
                self.fleet.hear_plan(output)
            elif isinstance(output, Cancellation):
                self.fleet.hear_tasks(output.reports)
        reports, verdict = self.fleet.advance(self.clock.now)
        self.verdict = verdict[1] if verdict else self.verdict
        for report in reports if self.planner_is_up else ():
            (
                self.mission.hear_robot
                if isinstance(report, RobotReport)
                else self.mission.hear_tasks
            )(report)

    def run(self, limit=20_000):
        end = self.clock.now + limit
        while self.verdict is None and self.clock.now < end:
            self.step()
        return self.verdict
