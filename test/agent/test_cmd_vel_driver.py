"""The cmd_vel driver, on robots that do at once what they are told."""

import itertools
import math
import random

import numpy as np
import pytest

from mompda_planner.agent.cmd_vel_driver import CmdVelDriver, Limits
from mompda_planner.agent.ports import Outcome
from mompda_planner.agent.pose import Locator, Pose
from mompda_planner.agent.surroundings import Surroundings
from mompda_planner.agent.walls import Walls
from mompda_planner.model.travel.base import Spot
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.tracking.messages import Visit

RADIUS, STEP = 0.3, 0.05
_names = (f"r{number:04}" for number in itertools.count())


class Unicycle:
    def __init__(self, start, goal, travel=None):
        self.name, self.pose, self.command = next(_names), start, (0, 0)
        self.outcome, self.trail = Outcome.UNDER_WAY, []
        self.locator, self.surroundings = Locator(Pose(0, 0)), Surroundings(self.name, RADIUS)
        self.pilot = CmdVelDriver(
            self.locator,
            self.surroundings,
            Limits(speed=1),
            lambda *command: setattr(self, "command", command),
        )
        path = ()
        if travel:
            self.surroundings.hear_map(travel.grid)
            path = travel.path(Spot((*start[:2], 0)), Spot(goal))
        self.pilot.go(Visit("t", goal, path=path), 0, 0, 0)

    def step(self, now):
        speed, turn = self.command
        self.pose = self.pose.then(Pose(STEP * speed, 0, STEP * turn))
        self.trail.append(self.pose[:2])
        self.locator.hear_odometry(self.pose, now, in_planner_frame=True)
        if self.outcome == Outcome.UNDER_WAY:
            self.outcome = self.pilot.poll(now)


def drive(robots, seconds=40):
    """Return when the last robot arrives, having checked the limits and that none touch."""
    for tick in range(int(seconds / STEP)):
        for robot in robots:
            for other in robots if tick % 2 == 0 else ():  # as often as robots report
                moving = other.outcome == Outcome.UNDER_WAY
                robot.surroundings.hear_robot(other.name, other.pose, moving=moving)
            robot.step(STEP * tick)
            assert 0 <= robot.command[0] <= 1 and abs(robot.command[1]) <= 2
        for one, other in itertools.combinations(robots, 2):
            assert math.dist(one.pose[:2], other.pose[:2]) > 2 * RADIUS
        if all(robot.outcome == Outcome.ARRIVED for robot in robots):
            return STEP * tick
    return math.inf


def floor_with(*boxes):
    """Return 10 by 10 metres with walls, each given as left, bottom, right and top."""
    free = np.ones((100, 100), dtype=bool)
    for left, bottom, right, top in boxes:
        free[round(bottom * 10) : round(top * 10), round(left * 10) : round(right * 10)] = False
    return MapTravel(Occupancy(free, 0.1), RADIUS)


def closest(robots, boxes):
    return min(
        math.hypot(max(left - x, 0, x - right), max(bottom - y, 0, y - top))
        for robot in robots
        for x, y in robot.trail
        for left, bottom, right, top in boxes
    )


@pytest.mark.parametrize("count", [2, 3, 4, 6])
def test_robots_that_cross_a_circle_keep_clear_and_within_their_limits(count):
    angles = [math.tau * index / count for index in range(count)]
    robots = [
        Unicycle(
            Pose(4 * math.cos(a), 4 * math.sin(a), a + math.pi),
            (-4 * math.cos(a), -4 * math.sin(a), 0),
        )
        for a in angles
    ]
    assert drive(robots) < 40


def test_of_two_robots_whose_ways_cross_one_gives_way():
    robots = [Unicycle(Pose(0, side * 0.4), (4, -side * 3, 0)) for side in (1, -1)]
    assert drive(robots) < math.hypot(4, 3.4) + 4


@pytest.mark.parametrize("seed", range(12))
def test_robots_that_crowd_round_a_corner_keep_off_it(seed):
    rng, wall = random.Random(seed), (4.7, 0, 5.3, 6)
    travel = floor_with(wall)
    robots = [
        Unicycle(Pose(1 + rng.random(), y, rng.uniform(-3, 3)), (8, y, 0), travel)
        for y in rng.sample([2.0, 3.0, 4.0, 5.0], 3)
    ]
    assert drive(robots) < 30
    assert closest(robots, [wall]) > 0.9 * RADIUS


@pytest.mark.parametrize("start", [(1, 1), (1, 5), (4, 9), (4.3, 4)])
def test_a_robot_gets_through_the_narrowest_door_that_is_planned_for(start):
    walls = (4.7, 0, 5.7, 5), (4.7, 5.7, 5.7, 10)
    robot = Unicycle(Pose(*start), (6.5, 2, 0), floor_with(*walls))
    assert drive([robot]) < 20
    assert closest([robot], walls) > 0.85 * RADIUS


def test_clearance_has_no_steps_between_cells():
    walls = Walls(floor_with((5, 0, 6, 10)).grid)
    assert [walls.clearance((x, 3)) for x in (4.5, 4.52, 4.69)] == pytest.approx([0.5, 0.48, 0.31])
    assert walls.room((3, 3), 0, 5, least=0.3) == pytest.approx(1.7, abs=0.05)
    assert walls.room((4.8, 3), math.pi / 2, 2, least=0.3) == 2  # too close, but gets no closer


def test_stale_odometry_stops_the_robot_and_then_fails_it():
    robot = Unicycle(Pose(0, 0), (9, 0, 0))
    for tick in range(20):
        robot.step(0.05 * tick)
    assert (robot.command[0], robot.pilot.fault(1)) == (1, "")
    robot.pilot.poll(1.6)
    assert (robot.command, robot.pilot.fault(7)) == ((0, 0), "there is no odometry")
