"""The cmd_vel driver, on robots that do what they are told, and report it a little late."""

import itertools
import math
import random
from collections import deque

import numpy as np
import pytest
from driven_tracks import LEEWAY, RADIUS, Pilot, off_path, promised_seconds, winding_path

from mompda_planner.agent.ports import Outcome
from mompda_planner.agent.pose import Pose
from mompda_planner.model.traffic.polyline import Polyline
from mompda_planner.model.travel.base import Spot
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.tracking.messages import Visit

STEP, SUBSTEPS = 0.05, 5
STRAIGHT = Polyline([(0, 0), (9, 0)])


class Unicycle(Pilot):
    """Its odometry is `lag` seconds old."""

    def __init__(self, pose, lag=0.03, **options):
        super().__init__(lambda *command: setattr(self, "command", command), **options)
        self.pose, self.command, self.now, self.jammed = pose, (0, 0), 0.0, False
        self.outcome, self.trail, self.speeds = Outcome.UNDER_WAY, [], []
        self._recent = deque([pose], 1 + round(lag * SUBSTEPS / STEP))

    def follow(self, path, end=None, start=0.0):
        self.driver.follow(path, start, self.now)
        self.driver.release(path.length if end is None else end, self.now)
        return self

    def step(self, *, polled=True):
        self.now += STEP
        speed, turn = (0, 0) if self.jammed else self.command
        for _ in range(SUBSTEPS):
            self.pose = self.pose.then(Pose(STEP / SUBSTEPS * speed, 0, STEP / SUBSTEPS * turn))
            self._recent.append(self.pose)
        self.locator.hear_odometry(self._recent[0], self.now, in_planner_frame=True)
        assert not self.driver.fault(self.now)
        if polled:
            self.outcome = self.driver.poll(self.now)
        assert 0 <= self.command[0] <= self.body.speed and abs(self.command[1]) <= 2
        self.trail.append(self.pose[:2])
        self.speeds.append(self.command[0])

    def run(self, seconds):
        for _ in range(round(seconds / STEP)):
            self.step()

    def finish(self):
        self.step()
        while self.outcome == Outcome.UNDER_WAY and self.now < 200:
            self.step()
        return self.outcome


@pytest.mark.parametrize(("speed", "lag"), [(1, 0), (1, 0.05), (1, 0.1), (0.25, 0.05), (2, 0.05)])
@pytest.mark.parametrize("seed", range(4))
def test_it_keeps_to_a_winding_track_and_to_the_promised_time(seed, speed, lag):
    path = winding_path(seed)
    robot = Unicycle(Pose(0, 0), lag, speed=speed).follow(path)
    assert (robot.finish(), robot.driver.driven) == (Outcome.ARRIVED, path.length)
    assert robot.now < 1.03 * promised_seconds(path, 0, speed)
    assert max(off_path(path, point) for point in robot.trail) < LEEWAY
    assert math.dist(robot.pose[:2], path.corners[-1]) < 0.03


@pytest.mark.parametrize("seed", range(4))
def test_it_brakes_and_speeds_up_about_as_gently_as_it_may(seed):
    robot = Unicycle(Pose(0, 0)).follow(winding_path(seed))
    robot.finish()
    changes = np.diff(robot.speeds[:-1]) / STEP
    assert changes.min() > -2 * 1.5 and changes.max() < 1.001 * 1.5


@pytest.mark.parametrize("seed", range(6))
def test_it_stops_at_every_release_and_driven_tells_where_it_is(seed):
    path, rng, end = winding_path(seed), random.Random(seed), 0.0
    robot = Unicycle(Pose(0, 0)).follow(path, end)
    near_corners = [corner + rng.choice([-0.04, 0, 0.01, 0.05]) for corner in path.distances[2:-1]]
    for end in sorted([0.0, path.length, *near_corners, *(rng.uniform(0, 4) for _ in range(6))]):
        robot.driver.release(end, robot.now)
        robot.outcome, released = Outcome.UNDER_WAY, path.part(0, max(end, 1e-6))
        while robot.outcome == Outcome.UNDER_WAY:
            before = robot.driver.driven
            robot.step()
            assert before <= robot.driver.driven <= min(end, before + 0.15)
            assert math.dist(robot.pose[:2], path.point_at(robot.driver.driven)) < LEEWAY + 0.03
            assert off_path(released, robot.pose) < LEEWAY
        robot.run(rng.choice([0, 0.3, 2]))
        assert (robot.outcome, robot.driver.driven) == (Outcome.ARRIVED, end)
        assert math.dist(robot.pose[:2], path.point_at(end)) < 0.045


@pytest.mark.parametrize("lag", [0, 0.05, 0.1])
def test_it_never_passes_the_end_of_a_release(lag):
    robot = Unicycle(Pose(0, 0), lag).follow(STRAIGHT, 0)
    for end in (0.04, 0.3, 1.11, 4.0):
        robot.driver.release(end, robot.now)
        robot.finish(), robot.run(0.5)
        assert end - 0.03 < robot.pose.x < end + 0.01


def test_neither_a_further_release_nor_a_new_path_slows_a_moving_robot():
    robot = Unicycle(Pose(0, 0)).follow(STRAIGHT, 1.5)
    robot.run(1)
    robot.driver.release(4, robot.now)
    robot.run(1)
    robot.follow(
        Polyline([STRAIGHT.point_at(robot.driver.driven - 0.2), (7, 0), (7, 3)]), start=0.2
    )
    robot.run(2)
    assert set(robot.speeds[15:]) == {1}


def test_a_new_path_in_the_middle_of_a_turn_costs_no_time():
    path = winding_path(1)
    steady, replanned = Unicycle(Pose(0, 0)).follow(path), Unicycle(Pose(0, 0)).follow(path)
    steady.finish()
    rest = path
    while replanned.outcome == Outcome.UNDER_WAY:
        replanned.run(0.35)
        replanned.follow(rest := rest.part(replanned.driver.driven, rest.length))
    assert replanned.now < 1.05 * steady.now
    assert max(off_path(path, point) for point in replanned.trail) < LEEWAY


def test_a_waiting_robot_faces_the_way_on_and_is_never_stuck():
    robot = Unicycle(Pose(0, 0), stuck_timeout=2).follow(Polyline([(0, 0), (1, 0), (1, 5)]), 1)
    robot.run(10)
    assert (robot.outcome, robot.command) == (Outcome.ARRIVED, (0, 0))
    assert robot.pose.yaw == pytest.approx(math.pi / 2, abs=0.05)
    robot.driver.release(6, robot.now)
    assert robot.finish() == Outcome.ARRIVED


def test_a_turn_in_place_ends_when_the_polls_do():
    robot = Unicycle(Pose(0, 0, 3)).follow(STRAIGHT, 0)
    robot.run(0.2)
    assert robot.command == (0, -2)
    for _ in range(3):
        robot.step(polled=False)
    assert robot.command == (0, 0)


def test_a_jammed_robot_gives_up_however_often_it_is_given_a_new_path():
    robot = Unicycle(Pose(0, 0), stuck_timeout=3).follow(STRAIGHT)
    robot.run(1)
    robot.jammed = True
    while robot.outcome == Outcome.UNDER_WAY and robot.now < 9:
        robot.follow(STRAIGHT, start=robot.driver.driven).step()
    assert (robot.outcome, robot.command) == (Outcome.GAVE_UP, (0, 0))
    assert (robot.driver.reason, round(robot.now)) == ("it made no progress for 3 s", 4)


@pytest.mark.parametrize(("push", "outcome"), [(0.2, Outcome.ARRIVED), (0.4, Outcome.GAVE_UP)])
def test_a_pushed_robot_rejoins_its_track_unless_it_is_further_off_than_its_radius(push, outcome):
    robot = Unicycle(Pose(0, 0)).follow(STRAIGHT)
    robot.run(2)
    robot.pose = robot.pose.then(Pose(0, push))
    assert (robot.finish(), robot.command) == (outcome, (0, 0))
    if outcome == Outcome.GAVE_UP:
        assert "too far from its track" in robot.driver.reason and robot.pose.x < 2
    else:
        assert abs(robot.pose.y) < 0.01


def test_on_a_track_it_takes_no_notice_of_other_robots():
    robot = Unicycle(Pose(0, 0)).follow(STRAIGHT)
    robot.peers.hear("gone long ago", (4, 0))
    robot.finish()
    assert robot.now < promised_seconds(STRAIGHT, 0) and robot.pose.y == 0


def test_stale_odometry_stops_the_robot_and_then_fails_it():
    robot = Unicycle(Pose(0, 0)).follow(STRAIGHT)
    robot.run(1)
    assert robot.command[0] == 1
    robot.driver.poll(1.6)
    assert (robot.command, robot.driver.fault(7)) == ((0, 0), "there is no odometry")


def sent(start, goal, grid=None, work_radius=0, path=()):
    """Return a robot on a trip with no track."""
    robot = Unicycle(start)
    if grid:
        robot.announcements.travel_tracker.hear(grid)
    robot.driver.go(Visit("t", goal, path=path), work_radius, 0, 0)
    return robot


def drive(robots, seconds=40):
    """Return when the last robot arrives, having checked that none touch."""
    for tick in range(int(seconds / STEP)):
        for robot in robots:
            for other in robots if tick % 2 == 0 else ():  # as often as robots report
                if other is not robot:
                    robot.peers.hear(str(id(other)), other.pose)
            robot.step(polled=robot.outcome == Outcome.UNDER_WAY)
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
    return Occupancy(free, 0.1)


def closest(robots, boxes):
    return min(
        math.hypot(max(left - x, 0, x - right), max(bottom - y, 0, y - top))
        for robot in robots
        for x, y in robot.trail
        for left, bottom, right, top in boxes
    )


@pytest.mark.parametrize("count", [2, 3, 4, 6])
def test_robots_with_no_tracks_cross_a_circle_and_keep_clear(count):
    angles = [math.tau * index / count for index in range(count)]
    robots = [
        sent(
            Pose(4 * math.cos(a), 4 * math.sin(a), a + math.pi),
            (-4 * math.cos(a), -4 * math.sin(a), 0),
        )
        for a in angles
    ]
    assert drive(robots) < 30


def test_two_robots_with_no_tracks_change_sides():
    robots = [sent(Pose(0, side * 0.4), (4, -side * 3, 0)) for side in (1, -1)]
    assert drive(robots) < math.hypot(4, 3.4) + 5


@pytest.mark.parametrize("seed", [8, 15, 16])
def test_robots_with_no_tracks_get_round_those_that_have_arrived(seed):
    rng, places = random.Random(seed), list(itertools.product(range(6), repeat=2))
    robots = [
        sent(Pose(*start, rng.uniform(-3, 3)), (*goal, 0), work_radius=1.5)
        for start, goal in zip(rng.sample(places, 8), rng.sample(places, 8), strict=True)
    ]
    assert drive(robots) < 40


def test_a_crowd_that_is_sent_to_one_point_ends_within_the_work_radius():
    robots = [sent(Pose(0, y), (6, 0, 0), work_radius=1.5) for y in (-2, -1, 0, 1, 2)]
    assert drive(robots) < 30
    assert max(math.dist(robot.pose[:2], (6, 0)) for robot in robots) < 1.5


@pytest.mark.parametrize("seed", range(12))
def test_robots_with_no_tracks_that_crowd_round_a_corner_keep_off_it(seed):
    rng, wall = random.Random(seed), (4.7, 0, 5.3, 6)
    robots = [
        sent(Pose(1 + rng.random(), y, rng.uniform(-3, 3)), (8, y, 0), floor_with(wall))
        for y in rng.sample([2.0, 3.0, 4.0, 5.0], 3)
    ]
    assert drive(robots) < 30
    assert closest(robots, [wall]) > 0.85 * RADIUS


@pytest.mark.parametrize("start", [(1, 1), (1, 5), (4, 9), (4.3, 4)])
def test_it_finds_its_own_way_through_a_door_where_the_planner_took_it_for_a_point(start):
    walls = (4.7, 0, 5.7, 5), (4.7, 5.7, 5.7, 10)
    grid, goal = floor_with(*walls), (5.8, 2, 0)  # too near the wall to stand on
    grazing = MapTravel(grid).path(Spot((*start, 0)), Spot(goal))
    robot = sent(Pose(*start), goal, grid, path=grazing)
    assert drive([robot]) < 20
    assert closest([robot], walls) > 0.85 * RADIUS
    assert math.dist(robot.pose[:2], goal[:2]) < 0.5


def test_it_gives_up_on_a_gap_that_is_too_narrow_for_it():
    robot = sent(Pose(1, 5), (8, 5, 0), floor_with((4.7, 0, 5.7, 5), (4.7, 5.4, 5.7, 10)))
    assert (robot.finish(), robot.pose[:2]) == (Outcome.GAVE_UP, (1, 5))
    assert robot.driver.reason == "there is no way there for a robot of radius 0.3 m"


def test_with_no_map_of_its_own_it_joins_the_planners_path_where_it_has_got_to():
    robot = sent(Pose(3, 2.1), (6, 0, 0), path=[(0, 0, 0), (0, 2, 0), (6, 2, 0), (6, 0, 0)])
    assert drive([robot]) < 8
    assert min(math.dist(point, (6, 2)) for point in robot.trail) < 0.1
