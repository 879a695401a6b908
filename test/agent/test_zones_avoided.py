"""The follower on its real drivers, among no-fly zones with no map and no planner."""

import math

import pytest
import shapely
from builders import base
from lockstep_mission import Agent
from nav2_controller import Controller
from nav2_mission import Client
from zone_paths import area_of, box_zone

from mompda_planner import Station
from mompda_planner.agent.cmd_vel_driver import CONTROL_PERIOD, CmdVelDriver
from mompda_planner.agent.nav2_driver import Nav2Driver
from mompda_planner.agent.ports import GoalState
from mompda_planner.agent.pose import Pose
from mompda_planner.agent.settings import AgentSettings
from mompda_planner.model.depot import RobotState
from mompda_planner.tracking.messages import (
    DepotReport,
    RouteOrder,
    StationReport,
    Visit,
    ZoneReport,
)

WALL = box_zone("wall", 4, -3, 6, 3)
ROUTE = RouteOrder("r1", 1, [Visit("far", (10, 0, 0))], work_radius=1.5)


class Wheels:
    def __init__(self):
        self._pose, self._command = Pose(0, 0), (0, 0)

    def driver(self, agent):
        parts = agent.settings, agent.body, agent.locator, agent.peers, agent.announcements
        return CmdVelDriver(*parts, lambda *command: setattr(self, "_command", command))

    def pose(self, _):
        return self._pose

    def advance(self, seconds):
        speed, turn_rate = self._command
        self._pose = self._pose.then(Pose(seconds * speed, 0, seconds * turn_rate))


class Nav2:
    """Its navigator knows no zones, and goes straight."""

    def __init__(self):
        self._goals, self._paths, self._controller = Client(), Client(), Controller(Pose(0, 0), 1)

    def driver(self, agent):
        parts = agent.settings, agent.body, agent.locator, self._goals, self._paths
        return Nav2Driver(*parts, travel=lambda: agent.announcements.travel)

    def pose(self, _):
        return self._controller.pose

    def advance(self, seconds):
        for client in (self._goals, self._paths):
            if client.state == GoalState.SENT:
                client.state, goal = GoalState.ACTIVE, client.goals[-1]
                self._controller.set_plan(goal if client is self._paths else [Pose(*goal.position)])
            if client.state == GoalState.ACTIVE and self._controller.step(seconds):
                client.state = GoalState.SUCCEEDED


class Robot(Agent):
    def __init__(self, world, **limits):
        super().__init__("r1", AgentSettings(), world)
        self.hear_depot(DepotReport(base(["r1"], **limits)))
        self.now, self.trail, self.report = 0.0, [], None

    def declare(self, zone):
        self.announcements.zone_tracker.hear([ZoneReport(zone.id, zone)])
        self.follower.heed_zones(self.now)

    def until(self, condition):
        while not (self.report and condition(self.report)):
            assert self.now < 100
            self.now += CONTROL_PERIOD
            self._world.advance(CONTROL_PERIOD)
            self.report = self.step(self.now) or self.report
            self.trail.append(self.position[:2])

    def has_entered(self, zone):
        return shapely.LineString(self.trail).intersects(area_of([zone]))


@pytest.fixture(params=[Wheels, Nav2])
def world(request):
    return request.param()


def test_it_goes_round_a_zone_that_appears_on_its_way(world):
    robot = Robot(world)
    robot.hear_route(ROUTE, 0)
    robot.until(lambda report: report.position[0] > 2)
    robot.declare(WALL)
    robot.until(lambda report: report.state == RobotState.WORKING)
    assert math.dist(robot.trail[-1], (10, 0)) < 0.3
    assert not robot.has_entered(WALL)


def test_its_own_way_to_a_station_goes_round(world):
    robot = Robot(world, capacity=1, payload=0)
    robot.announcements.station_tracker.hear(StationReport(Station("pond", (8, 0), service_time=9)))
    robot.declare(WALL)
    robot.hear_route(ROUTE, 0)
    robot.until(lambda report: report.state == RobotState.REFILLING)
    assert math.dist(robot.trail[-1], (8, 0)) < 0.3
    assert not robot.has_entered(WALL)


def test_with_nothing_to_do_it_leaves_a_zone_by_the_nearest_way(world):
    robot = Robot(world)
    robot.until(lambda _: True)
    robot.declare(box_zone("dock", -9, -2, 9, 9))
    robot.until(lambda report: report.state == RobotState.MOVING)
    robot.until(lambda report: report.state == RobotState.IDLE)
    assert robot.trail[-1] == pytest.approx((0, -2.9), abs=0.35)


def test_it_gives_up_a_task_in_a_zone_and_says_why(world):
    robot = Robot(world)
    robot.declare(box_zone("smoke", 9, -1, 11, 1))
    robot.hear_route(ROUTE, 0)
    robot.until(lambda report: report.unreachable)
    assert robot.report.detail == "gave up on 'far': it is inside the no-fly zone 'smoke'"
