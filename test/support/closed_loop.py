"""A planner and a simulated fleet in one loop, with no ROS and a clock that only steps."""

from dataclasses import replace

from mompda_planner import InfeasibleError
from mompda_planner.mission.health import health_of
from mompda_planner.mission.journal import SqliteJournal
from mompda_planner.mission.mission import Cancellation, Mission
from mompda_planner.mission.release_sender import Releases
from mompda_planner.mission.settings import Settings
from mompda_planner.model.travel.map_paths import MapTravel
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
    TaskStatus,
)
from mompda_planner.tracking.store import Journal

QUICK = Settings(time_limit=0, evaluations=3000, threads=1, choose="fastest", replan_share=1)
START = 1000.0  # on the clock
SENSOR = "sim_fleet"


class SteppedClock:
    def __init__(self):
        self.now = START

    def mission(self):
        return self.now

    def steady(self):
        return self.now


def lasting(seconds, proposal):
    """The planner looks ahead by its last search's time, which must not be the wall clock's."""
    timed = proposal.timed_front
    front = replace(timed.front, run=replace(timed.front.run, seconds=seconds))
    return replace(proposal, timed_front=replace(timed, front=front))


def announce_fleet(scenario, listener):
    on_map = isinstance(scenario.travel, MapTravel)
    if on_map:
        listener.hear_travel(scenario.travel.grid)
    for depot in scenario.depots:
        names = [robot.id for robot in scenario.robots if robot.depot == depot]
        radius = scenario.travel.robot_radius if on_map else 0.0
        report = DepotReport(replace(depot, robots=names), robot_radius=radius)
        listener.hear_depot(replace(report, traffic=scenario.travel.rules) if on_map else report)
    for station in scenario.stations:
        listener.hear_station(StationReport(station))


def order(task, status=TaskStatus.OPEN):
    """Return the operator's word on a task, as the console sends it."""
    return TaskReport(task, status, by_operator=True)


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
        announce_fleet(scenario, self.mission)
        now = self.clock.now
        self.mission.hear_tasks(
            [TaskReport(t, stamp=now, by_operator=True) for t in scenario.tasks]
        )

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

    @property
    def open_tasks(self):
        tasks = self.mission.observations.task_tracker.tasks(self.clock.now)
        return {task.id: task for task in tasks}

    @property
    def status(self):
        return health_of(self.mission).status

    def finding(self, name):
        return next(found for found in health_of(self.mission).findings if found.name == name)

    def routes(self):
        return {
            robot: [stop.task for stop in stops] for robot, stops in self.plans[-1].stops.items()
        }


class Loop(Desk):
    """`clock_errors` has the seconds by which the clock of a robot, or of SENSOR, is ahead."""

    def __init__(self, scenario, settings=QUICK, conditions=None, **options):
        super().__init__(settings, **options)
        self.scenario, self.verdict, self.planner_is_up = scenario, None, True
        self.clock_errors = {}
        conditions = conditions or Conditions(status_period=1)
        self.fleet = LiveFleet(Announcements(), self.clock.now, conditions, scenario.events, 300)
        self.robots, self.site = self.fleet.simulator.robots, self.fleet.simulator.site
        announce_fleet(scenario, self.fleet)
        self.fleet.hear_tasks([TaskReport(task) for task in scenario.tasks])
        self.announce(scenario)

    def publish(self, *reports):
        """Send reports to the planner and the fleet, as a topic would."""
        self.mission.hear_tasks(reports)
        self.fleet.hear_tasks(reports)

    def step(self, seconds=1.0):
        if not self.planner_is_up:
            self.clock.now += seconds
        for output in super().step(seconds) if self.planner_is_up else ():
            if isinstance(output, RouteOrder):
                self.fleet.hear_route(output)
            elif isinstance(output, Dispatch):
                self.fleet.hear_plan(output)
            elif isinstance(output, Releases):
                self.fleet.hear_releases(output)
            elif isinstance(output, Cancellation):
                self.fleet.hear_tasks(output.reports)
        reports, verdict = self.fleet.advance(self.clock.now)
        self.verdict = verdict[1] if verdict else self.verdict
        for report in reports if self.planner_is_up else ():
            if isinstance(report, RobotReport):
                self.mission.hear_robot(self._stamped(report, report.robot))
            else:
                self.mission.hear_tasks(
                    [replace(self._stamped(r, SENSOR), source=SENSOR) for r in report]
                )

    def run(self, limit=20_000):
        self.until(lambda: self.verdict, limit)
        return self.verdict

    def until(self, condition, limit=20_000):
        end = self.clock.now + limit
        while not condition():
            assert self.clock.now < end, f"nothing came of it within {limit} s"
            self.step()

    def wait(self, seconds):
        for _ in range(seconds):
            self.step()

    def _stamped(self, report, sender):
        return replace(report, stamp=report.stamp + self.clock_errors.get(sender, 0))
