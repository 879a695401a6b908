"""Faults of the robot make it FAILED and blame no task. The codes are those that Nav2 gives."""

import math

import pytest
from nav2_mission import Client

from mompda_planner.agent.body import Body
from mompda_planner.agent.follower import Follower
from mompda_planner.agent.nav2_driver import Nav2Driver
from mompda_planner.agent.nav2_errors import describe
from mompda_planner.agent.ports import GoalState, Outcome
from mompda_planner.agent.pose import Locator, Pose
from mompda_planner.agent.settings import AgentSettings
from mompda_planner.agent.station_queues import StationQueues
from mompda_planner.model.depot import RobotState
from mompda_planner.model.traffic.polyline import Polyline
from mompda_planner.tracking.announcements import Announcements
from mompda_planner.tracking.messages import RouteOrder, Visit

STEP = 0.25
STOPS = [Visit(name, (x, 0, 0)) for name, x in (("a", 10), ("b", 20), ("c", 30))]
NO_CODE, TF_ERROR, NO_PROGRESS, NO_VALID_PATH = 0, 102, 105, 208


class Robot:
    """Nav2 ends each trip with the code `away`, and each goal where it stands with `here`.

    None is success.
    """

    def __init__(self, away, here=None, is_free=lambda _: True):
        self.away, self.here, self.now = away, here, 0.0
        self.navigator, self.paths, self.locator = Client(), Client(), Locator(None)
        self.locator.hear_fix(Pose(1, 1, 2))
        self.driver = Nav2Driver(
            AgentSettings(), Body(0.3), self.locator, self.navigator, self.paths, is_free=is_free
        )
        hook = Client()
        hook.ready = False
        queues = StationQueues(5)
        self.follower = Follower(
            "r1", self.driver, hook, hook, Announcements(), queues, retry_after=60, margin=1
        )

    def answer(self, client, end):
        if client.state == GoalState.SENT:
            stays = math.dist(end(client.goals[-1]), self.locator.pose[:2]) < 0.25
            code = self.here if stays else self.away
            client.state = GoalState.SUCCEEDED if code is None else GoalState.FAILED
            client.error_code, client.failure = code, describe(code or 0, "")

    def send(self, revision, stops=STOPS):
        self.follower.take(RouteOrder("r1", revision, stops), self.now)
        return self

    def run(self, seconds):
        for _ in range(round(seconds / STEP)):
            self.now += STEP
            self.answer(self.navigator, lambda stop: (stop.spot or stop.position)[:2])
            self.follower.step(self.now, self.locator.position)
        self.report = self.follower.report(self.locator.position, self.now)
        return self.report.state, sorted(self.report.unreachable)

    def poll_track(self, seconds):
        for _ in range(round(seconds / STEP)):
            self.now += STEP
            self.answer(self.paths, lambda poses: poses[-1][:2])
            fault, outcome = self.driver.fault(self.now), self.driver.poll(self.now)
        return fault, outcome


@pytest.mark.parametrize("code", [NO_CODE, 101, TF_ERROR, 107, 201, 202, 203, 205, 9002])
def test_a_robot_that_fails_every_goal_has_failed_until_it_passes_one_where_it_stands(code):
    robot = Robot(away=code, here=code).send(1)
    assert robot.run(10) == (RobotState.FAILED, [])
    assert robot.report.detail.startswith(describe(code, ""))
    assert robot.send(2, []).run(100) == (RobotState.FAILED, [])
    robot.away = robot.here = None
    assert robot.run(2) == (RobotState.IDLE, [])
    assert robot.send(3).run(1) == (RobotState.WORKING, [])


@pytest.mark.parametrize("code", [NO_CODE, 204, 206, NO_VALID_PATH, 4242])
def test_a_robot_that_fails_only_to_get_there_blames_its_tasks(code):
    assert Robot(away=code).send(1).run(20) == (RobotState.IDLE, ["a", "b", "c"])


def test_one_fault_that_passes_within_the_retries_fails_nothing():
    robot = Robot(away=TF_ERROR).send(1)
    assert robot.run(1) == (RobotState.MOVING, [])
    robot.away = None
    assert robot.run(2) == (RobotState.WORKING, [])


def test_no_path_from_inside_a_wall_is_no_fault_of_the_task():
    robot = Robot(away=NO_VALID_PATH, is_free=lambda position: position[0] > 2).send(1)
    assert robot.run(20) == (RobotState.FAILED, [])
    assert "on no free cell" in robot.report.detail
    # NavFn plans from any cell to the same cell, so a check would pass.
    assert robot.send(2, []).run(20) == (RobotState.FAILED, [])
    robot.locator.hear_fix(Pose(3, 1))
    assert robot.run(2) == (RobotState.IDLE, [])


@pytest.mark.parametrize(("moved", "seconds"), [(True, 2), (False, 45)])
def test_a_robot_that_cannot_move_blames_one_task_and_is_out_for_a_while(moved, seconds):
    robot = Robot(away=NO_PROGRESS).send(1)
    assert robot.run(10) == (RobotState.FAILED, ["a"])
    assert robot.send(2, []).run(15)[0] == RobotState.FAILED
    if moved:
        robot.locator.hear_fix(Pose(2, 1))
    assert robot.run(seconds)[0] == RobotState.IDLE


def test_a_task_whose_way_is_still_blocked_when_it_is_tried_again_is_blamed_again():
    robot = Robot(away=NO_PROGRESS)
    for revision in (1, 2):
        assert robot.send(revision, STOPS[:1]).run(5) == (RobotState.IDLE, ["a"])
        robot.run(60)


def test_a_check_neither_turns_the_robot_nor_drives_it_to_where_it_was_thought_to_be():
    robot = Robot(away=NO_CODE, here=NO_CODE).send(1)
    robot.run(10), robot.send(2, [])
    while robot.navigator.state != GoalState.SENT:
        robot.run(STEP)
    robot.navigator.state, cancels = GoalState.ACTIVE, robot.navigator.cancels
    robot.locator.hear_fix(Pose(7, 7, math.pi / 2))
    robot.driver.fault(robot.now)
    goal = robot.navigator.goals[-1]
    assert (robot.navigator.cancels, goal.spot) == (cancels + 1, (7, 7))
    assert goal.position == pytest.approx((7, 8))


def test_on_a_track_too_a_lost_robot_has_failed_and_then_drives_on():
    robot = Robot(away=TF_ERROR, here=TF_ERROR)
    robot.driver.follow(Polyline([(1, 1), (5, 1)]), 0, 0), robot.driver.release(4, 0)
    assert robot.poll_track(10) == (describe(TF_ERROR, ""), Outcome.UNDER_WAY)
    robot.away = robot.here = None
    while robot.poll_track(STEP)[0]:
        assert robot.now < 12
    robot.poll_track(1.25)
    assert robot.paths.goals[-1][-1][:2] == (5, 1)
