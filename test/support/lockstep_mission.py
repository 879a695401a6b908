"""A whole mission in one process and in lockstep with a world of robots, with no ROS.

The planner, the followers, the drivers and the tasks are the nodes' own classes, at the nodes'
default periods. Each message between them takes one or two control periods.

A world can `advance`, has each robot's `pose` and the `collisions`, and makes an agent's `driver`.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely
from closed_loop import Desk

from mompda_planner.agent.body import Body
from mompda_planner.agent.cmd_vel_driver import CONTROL_PERIOD
from mompda_planner.agent.defaults import agent_defaults
from mompda_planner.agent.follower import Follower
from mompda_planner.agent.passing import Peers
from mompda_planner.agent.pose import Locator
from mompda_planner.agent.settings import AgentSettings
from mompda_planner.agent.station_queues import StationQueues
from mompda_planner.mission.outputs import Cancellation
from mompda_planner.mission.release_sender import Releases
from mompda_planner.mission.settings import Settings
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.simulation.gazebo.world import DEFAULT_RADIUS
from mompda_planner.simulation.live_site import LiveSite
from mompda_planner.simulation.radio import Radio
from mompda_planner.tracking.announcements import Announcements
from mompda_planner.tracking.dispatch import Dispatch
from mompda_planner.tracking.messages import DepotReport, RouteOrder, StationReport, TaskReport

SEARCH_SECONDS = 0.25  # on the mission's clock: the default for a replan
LONGEST_DELAY = 2 * CONTROL_PERIOD
ROLL_CALL = 1.0  # seconds in which the robots report, before the tasks are announced
PATIENCE = 3  # times the promise, after which a mission counts as never ending
_LONGEST_PLANNING = 30  # seconds


@dataclass(frozen=True)
class Result:
    """Gaps are metres between discs of the full radius, which is more than Gazebo's bodies have."""

    ended: bool  # with a verdict that passes
    promised: float  # the first plan's makespan
    seconds: float  # from that plan's start until the verdict
    contacts: set  # pairs of models, as the physics engine found them
    gap_between_robots: float
    gap_to_walls: float
    troubles: set  # what agents reported in `detail`


class NoHook:
    ready, cancelling, state = False, False, None

    def cancel(self):
        pass


class Agent:
    """What robot_agent makes of its parts."""

    def __init__(self, name, settings, world):
        self.name, self.settings, self._world = name, settings, world
        self.body, self.locator = Body(settings.robot_radius), Locator(None)
        self.announcements, self._queues = Announcements(settings.robot_radius), StationQueues(5)
        self.peers = Peers(self.body)
        self.follower = Follower(
            name,
            world.driver(self),
            NoHook(),
            NoHook(),
            self.announcements,
            self._queues,
            retry_after=settings.retry_after,
            margin=settings.energy_margin,
        )
        self._reported_at = -math.inf

    def hear_depot(self, report):
        if self.name in report.depot.names:
            self.follower.hear_depot(report)
            self.body.hear_depot(report)

    def hear_route(self, order, now):
        self.body.hear_route(order)
        self.follower.take(order, now)

    def hear_peer(self, report, now):
        if report.robot != self.name:
            self._queues.hear(report, now)
            self.peers.hear(report.robot, report.position)

    def sense(self, now):
        self.locator.hear_odometry(self._world.pose(self.name), now, in_planner_frame=True)

    @property
    def position(self):
        return self.locator.position

    def step(self, now):
        """Return a report, if one is due."""
        self.sense(now)
        self.follower.step(now, self.position)
        if now - self._reported_at < self.settings.status_period - CONTROL_PERIOD / 2:
            return None
        self._reported_at = now
        return self.follower.report(self.position, now)


class LockstepMission:
    def __init__(self, scenario, world, seed, evaluations):
        settings = Settings(
            time_limit=0,
            evaluations=evaluations,
            seed=seed,
            threads=1,
            choose="fastest",
            require_heartbeat=True,
        )
        self.scenario, self.world = scenario, world
        self.desk = Desk(settings, latency=SEARCH_SECONDS)
        self.site = LiveSite(settings.work_radius, 1.0, settings.robot_timeout)
        self.agents = {
            name: getattr(world, "agent_class", Agent)(name, AgentSettings(**defaults), world)
            for name, defaults in agent_defaults(scenario).items()
        }
        self.trails, self.troubles, self.verdict = [], set(), None
        self._radio = Radio(delay=LONGEST_DELAY, seed=seed)  # of calls that take the time
        self._announce_fleet()

    @property
    def now(self):
        return self.desk.clock.now

    @property
    def first_plan(self):
        return next((plan for plan in self.desk.plans if plan.routed_tasks), None)

    def run(self, patience=PATIENCE):
        start = self.now
        while self.now < start + ROLL_CALL:
            self.step()
        tasks = [TaskReport(task, stamp=self.now, by_operator=True) for task in self.scenario.tasks]
        self.site.hear_tasks(tasks, self.now)
        self._hear_tasks(tasks, self.now)
        while not self.first_plan and self.now < start + _LONGEST_PLANNING:
            self.step()
        plan = self.first_plan
        while plan and not self.verdict and self.now < plan.stamp + patience * plan.makespan:
            self.step()

    def step(self):
        self.world.advance(CONTROL_PERIOD)
        self.trails.append([self.world.pose(name)[:2] for name in self.agents])
        outputs = self.desk.step(CONTROL_PERIOD)
        for deliver in self._radio.receive(self.now):
            deliver(self.now)
        for output in outputs:
            self._radio.send(partial(self._hear_planner, output), self.now)
        for agent in self.agents.values():
            if report := agent.step(self.now):
                self._radio.send(partial(self._hear_robot, report), self.now)
            if news := agent.follower.news():
                self._radio.send(partial(self._hear_tasks, news), self.now)
        measurements, verdict = self.site.advance(self.now)
        if measurements:
            reports = [replace(report, source="sim_tasks") for report in measurements]
            self._radio.send(partial(self._hear_tasks, reports), self.now)
        self.verdict = verdict[1] if verdict else self.verdict

    def _announce_fleet(self):
        travel, mission, agents = self.scenario.travel, self.desk.mission, self.agents.values()
        floor = {}
        if isinstance(travel, MapTravel):
            floor = {"robot_radius": travel.robot_radius, "traffic": travel.rules}
            mission.hear_travel(travel.grid)
            for agent in agents:
                agent.announcements.travel_tracker.hear(travel.grid)
        for depot in self.scenario.depots:
            names = [robot.id for robot in self.scenario.robots if robot.depot == depot]
            report = DepotReport(replace(depot, robots=names), **floor)
            self.site.hear_depot(report, self.now)
            for listener in (mission, *agents):
                listener.hear_depot(report)
        for report in map(StationReport, self.scenario.stations):
            mission.hear_station(report)
            for listener in (self.site, *agents):
                listener.announcements.station_tracker.hear(report)

    def _hear_planner(self, output, now):
        if isinstance(output, RouteOrder):
            self.agents[output.robot].hear_route(output, now)
        elif isinstance(output, Releases):
            for release in output:
                self.agents[release.robot].follower.hear_release(release, now)
        elif isinstance(output, Dispatch):
            self.site.hear_plan(output, now)
        elif isinstance(output, Cancellation):
            self.site.hear_tasks(output.reports, now)
            self._hear_tasks(output.reports, now)

    def _hear_robot(self, report, now):
        self.desk.mission.hear_robot(report)
        self.site.hear_robot(report, now)
        for agent in self.agents.values():
            agent.hear_peer(report, now)
        if report.detail:
            self.troubles.add(f"{report.robot}: {report.detail}")

    def _hear_tasks(self, reports, now):
        self.desk.mission.hear_tasks(reports)
        for agent in self.agents.values():
            agent.follower.hear_tasks(reports, now)


def least_apart(trails):
    """Return the least distance between two robots, from positions by time and robot."""
    pairs = itertools.combinations(np.swapaxes(trails, 0, 1), 2)
    return min((np.linalg.norm(a - b, axis=1).min() for a, b in pairs), default=math.inf)


def least_to_wall(trails, travel):
    if not isinstance(travel, MapTravel) or not travel.grid.occupied.any():
        return math.inf
    grid = travel.grid
    rows, columns = np.nonzero(grid.occupied)
    walls = shapely.STRtree(shapely.box(rows, columns, rows + 1, columns + 1))
    points = shapely.points(*grid.coordinates(np.reshape(trails, (-1, 2)).T))
    return walls.query_nearest(points, return_distance=True)[1].min() * grid.resolution


def run_in(world, scenario, seed, evaluations, patience=PATIENCE):
    """Return what came of a mission. The seed is the search's and that of the delays."""
    mission = LockstepMission(scenario, world, seed, evaluations)
    mission.run(patience)
    plan, verdict = mission.first_plan, mission.verdict
    radius = getattr(scenario.travel, "robot_radius", 0) or DEFAULT_RADIUS
    return Result(
        bool(verdict and verdict.ok),
        plan.makespan if plan else math.inf,
        mission.now - plan.stamp if plan and verdict else math.inf,
        world.collisions,
        float(least_apart(mission.trails)) - 2 * radius,
        float(least_to_wall(mission.trails, scenario.travel)) - radius,
        mission.troubles,
    )
