import math

import pytest
from driven_tracks import RADIUS, off_path, winding_path
from nav2_controller import POSES_AHEAD, STOCK_POSES_AHEAD, Controller
from nav2_mission import Client

from mompda_planner.agent.body import Body
from mompda_planner.agent.nav2_driver import Nav2Driver
from mompda_planner.agent.nav2_errors import describe
from mompda_planner.agent.nav2_paths import leg_end
from mompda_planner.agent.ports import GoalState, Outcome
from mompda_planner.agent.pose import Locator, Pose
from mompda_planner.agent.settings import AgentSettings
from mompda_planner.model.traffic.polyline import Polyline
from mompda_planner.tracking.messages import Visit

STEP = 0.05
STRAIGHT = Polyline([(0, 0), (30, 0)])


class Robot:
    """`answer` is what its controller server makes of a goal."""

    def __init__(self, pose=Pose(0, 0), tolerance=0.25, **settings):  # noqa: B008
        self.navigator, self.paths, self.locator = Client(), Client(), Locator(Pose(0, 0))
        self.controller, self.answer = Controller(pose, tolerance=tolerance), GoalState.ACTIVE
        self.warnings, clients = [], (self.navigator, self.paths)
        self.driver = Nav2Driver(
            AgentSettings(**settings), Body(RADIUS), self.locator, *clients, self.warnings.append
        )
        self.now, self.trail, self.fault = 0.0, [], ""
        self.locator.hear_odometry(pose, 0, in_planner_frame=True)

    def follow(self, path, end=None):
        self.driver.follow(path, 0, self.now)
        self.driver.release(path.length if end is None else end, self.now)
        return self

    def step(self):
        self.now += STEP
        if self.paths.state == GoalState.SENT:
            self.paths.state = self.answer
            self.controller.set_plan(self.paths.goals[-1])
        if self.paths.state == GoalState.ACTIVE and self.controller.step(STEP):
            self.paths.state = GoalState.SUCCEEDED
        self.trail.append(self.controller.pose[:2])
        self.locator.hear_odometry(self.controller.pose, self.now, in_planner_frame=True)
        self.fault = self.driver.fault(self.now)
        return self.driver.poll(self.now)

    def run(self, seconds):
        return [self.step() for _ in range(round(seconds / STEP))][-1]

    def finish(self):
        while (outcome := self.step()) == Outcome.UNDER_WAY and self.now < 500:
            pass
        return outcome


def under_way():
    robot = Robot(Pose(1, 1), retries=0)
    robot.driver.go(Visit("a", (5, 0)), 1, 10, 0)
    return robot.driver, robot.navigator


def test_an_unanswered_goal_fails_the_robot_and_it_asks_again_where_it_stands():
    driver, client = under_way()
    assert [driver.poll(now) for now in (0, 6)] == [Outcome.UNDER_WAY] * 2
    driver.halt()
    assert "did not answer" in driver.fault(8)
    client.state = GoalState.ACTIVE
    assert (driver.fault(9), client.state) == ("", None)
    assert [goal.spot or goal.position for goal in client.goals] == [(5, 0), (1, 1)]


def test_a_cancel_that_never_ends_holds_the_next_goal_only_for_a_while():
    driver, client = under_way()
    client.cancelling = True
    assert [(driver.poll(now), len(client.goals))[1] for now in (0, 4.9, 5)] == [0, 0, 1]


def test_a_code_without_a_name_is_still_reported():
    assert describe(4242, "stuck") == "Nav2 failed with error 4242: stuck"
    assert "FAILED_TO_MAKE_PROGRESS in FollowPath" in describe(105, "")


@pytest.mark.parametrize("tolerance", [0.25, 0.05])
@pytest.mark.parametrize("seed", range(8))
def test_driven_is_ahead_of_the_robot_only_by_the_goal_tolerance(seed, tolerance):
    path = winding_path(seed)
    robot, outcome = Robot(tolerance=tolerance).follow(path), Outcome.UNDER_WAY
    while outcome == Outcome.UNDER_WAY:
        before, outcome = robot.driver.driven, robot.step()
        assert before <= robot.driver.driven and robot.now < 100
        reported = path.point_at(robot.driver.driven)
        assert math.dist(robot.trail[-1], reported) <= max(tolerance, 0.1) + 1e-6
    assert (outcome, robot.driver.driven, robot.navigator.goals) == (
        Outcome.ARRIVED,
        path.length,
        [],
    )
    assert max(off_path(path, point) for point in robot.trail) < max(tolerance, 0.1)


@pytest.mark.parametrize(
    "corners",
    [[(0, 0), (3, 0), (0, 0)], [(0, 0), (3, 0), (3, 2), (0, 2), (0, 0.1)]],
    ids=["dead end", "loop"],
)
def test_a_track_that_comes_back_is_driven_in_full(corners):
    robot = Robot().follow(Polyline(corners))
    assert robot.finish() == Outcome.ARRIVED
    for corner in corners:
        assert min(math.dist(point, corner) for point in robot.trail) <= 0.25


@pytest.mark.parametrize(("tolerance", "warnings"), [(0.25, 1), (0.05, 0)])
def test_a_goal_tolerance_wider_than_the_gap_between_tracks_is_named_once(tolerance, warnings):
    robot = Robot(tolerance=tolerance).follow(Polyline([(0, 0), (3, 0), (0, 0)]))
    assert robot.finish() == Outcome.ARRIVED
    assert ["xy_goal_tolerance" in text for text in robot.warnings] == [True] * warnings


@pytest.mark.parametrize(("poses_ahead", "warnings"), [(STOCK_POSES_AHEAD, 1), (POSES_AHEAD, 0)])
def test_corners_that_are_cut_by_more_than_that_gap_are_named_once(poses_ahead, warnings):
    robot = Robot(tolerance=0.05).follow(Polyline([(0, 0), (3, 0), (3, 3), (6, 3)]))
    robot.controller.poses_ahead = poses_ahead
    assert robot.finish() == Outcome.ARRIVED
    assert ["lookahead" in text for text in robot.warnings] == [True] * warnings


@pytest.mark.parametrize(("xs", "warnings"), [([0, 3.5, 5, 3.5], 1), ([3.5, 3.6, 5], 0)])
def test_nav2s_own_way_into_a_keepout_is_named_once_and_the_way_out_of_one_is_not(xs, warnings):
    client, locator, heard = Client(), Locator(None), []
    driver = Nav2Driver(
        AgentSettings(),
        Body(RADIUS),
        locator,
        client,
        Client(),
        heard.append,
        lambda p: p[0] // 1 != 3,
    )
    driver.go(Visit("a", (9, 0)), 1, 10, 0), driver.poll(0)
    client.state = GoalState.ACTIVE
    for x in xs:
        locator.hear_fix(Pose(x, 0)), driver.poll(1)
    assert ["mission_keepout" in text for text in heard] == [True] * warnings


def test_a_straight_path_is_one_leg_however_its_end_is_rounded():
    path = Polyline([(2, 3.2), (9, 3.2)])
    for end in (math.nextafter(0.05 * step, 9) for step in range(1, 100)):
        assert leg_end(path, 0, end) == end


def test_small_releases_all_arrive_and_turn_the_robot_no_more_than_its_track_does():
    path = Polyline([(0, 0), (-0.1, 0), (1, 0), (1, 1)])
    robot = Robot().follow(path, 0)
    for end in (step / 100 for step in range(0, 220, 4)):
        robot.driver.release(end, robot.now)
        assert (robot.finish(), robot.driver.driven) == (Outcome.ARRIVED, end)
        assert math.dist(robot.trail[-1], path.point_at(end)) <= 0.25
    assert robot.controller.turned < math.pi / 2
    sent = len(robot.paths.goals)
    assert (robot.run(100), len(robot.paths.goals)) == (Outcome.ARRIVED, sent)


def test_releases_and_new_paths_preempt_the_goal_so_that_the_robot_never_stops():
    robot = Robot().follow(STRAIGHT, 2)
    for tick in range(100):
        robot.driver.release(2 + tick / 10, robot.now)
        robot.run(0.1)
    robot.follow(STRAIGHT.part(robot.driver.driven, 30), 3).run(2)
    assert (robot.paths.cancels, robot.trail[-1][0]) == (0, pytest.approx(6, abs=0.05))
    assert len(robot.paths.goals) < 2 * robot.now


def test_a_new_path_with_nothing_released_cancels_the_old_goal():
    robot = Robot().follow(STRAIGHT)
    robot.run(1)
    robot.follow(STRAIGHT.part(robot.driver.driven, 30), 0)
    assert (robot.step(), robot.paths.cancels) == (Outcome.ARRIVED, 1)


def test_a_path_that_fails_is_tried_again_and_then_given_up():
    robot = Robot(retries=2).follow(STRAIGHT)
    robot.answer = GoalState.FAILED
    assert (robot.finish(), len(robot.paths.goals)) == (Outcome.GAVE_UP, 3)
    assert robot.driver.reason == "it failed"


@pytest.mark.parametrize(("short", "outcome"), [(0.1, Outcome.ARRIVED), (0.2, Outcome.GAVE_UP)])
def test_a_robot_that_stalls_within_half_its_radius_of_its_goal_has_arrived(short, outcome):
    robot = Robot(tolerance=0.05).follow(STRAIGHT, 2)
    robot.controller.stalls_within = short
    while robot.step() == Outcome.UNDER_WAY and robot.now < 50:
        if robot.paths.state == GoalState.ACTIVE and not robot.controller.makes_progress(STEP):
            robot.paths.state = GoalState.FAILED
    assert (robot.step(), robot.trail[-1][0]) == (outcome, pytest.approx(2 - short, abs=0.03))


def test_failures_are_forgotten_as_the_robot_gets_on():
    robot = Robot(retries=1).follow(STRAIGHT)
    for _ in range(4):
        assert robot.run(4) == Outcome.UNDER_WAY
        robot.paths.state = GoalState.FAILED
    assert robot.finish() == Outcome.ARRIVED


def test_a_goal_that_gets_nowhere_is_given_up_however_often_it_is_replaced():
    robot = Robot(retries=0, goal_timeout=5).follow(STRAIGHT, 1)
    robot.controller.speed = 0
    while not robot.driver.reason and robot.now < 9:
        robot.follow(STRAIGHT, 1 + robot.now).run(0.3)
    assert (robot.driver.reason, round(robot.now)) == ("Nav2 made no progress for 5 s", 5)


def test_a_robot_that_leaves_its_track_is_stopped():
    robot = Robot().follow(STRAIGHT)
    robot.run(1)
    robot.controller.pose = Pose(0.5, 0.7)
    assert (robot.step(), robot.paths.cancels) == (Outcome.GAVE_UP, 1)
    assert "too far from its track" in robot.driver.reason


def test_an_inactive_controller_fails_the_robot_until_it_takes_a_path_where_the_robot_stands():
    robot = Robot(retries=0).follow(STRAIGHT)
    robot.answer = GoalState.REJECTED
    assert (robot.run(3), "controller_server is not active" in robot.fault) == (
        Outcome.UNDER_WAY,
        True,
    )
    robot.follow(Polyline([(0, 0)]))  # as the planner does for a robot that has failed
    robot.answer = GoalState.ACTIVE
    robot.run(2)
    assert (robot.fault, robot.paths.state, robot.trail[-1]) == ("", None, (0, 0))


def test_a_path_waits_for_the_navigator_to_end_its_goal():
    robot = Robot()
    robot.driver.go(Visit("a", (5, 0)), 1, 10, 0)
    robot.step()
    robot.follow(STRAIGHT).navigator.cancelling = True
    robot.run(1)
    assert (robot.navigator.cancels, robot.paths.goals) == (1, [])
    robot.navigator.cancelling = False
    robot.step()
    assert len(robot.paths.goals) == 1


def test_a_robot_that_does_not_know_where_it_is_cannot_take_a_track():
    client = Client()
    driver = Nav2Driver(AgentSettings(), Body(RADIUS), Locator(None), Client(), client)
    driver.follow(STRAIGHT, 0, 0), driver.release(5, 0)
    assert (driver.poll(0), client.goals) == (Outcome.UNDER_WAY, [])
    assert "publish odom or amcl_pose" in driver.fault(0)


def test_a_late_fix_is_matched_with_the_odometry_of_its_own_time():
    locator = Locator(None)
    for second in range(5):
        locator.hear_odometry(Pose(second, 0), second, in_planner_frame=False, stamp=100 + second)
    locator.hear_fix(Pose(10, 10, math.pi / 2), stamp=102)
    assert locator.pose == pytest.approx((10, 12, math.pi / 2))
