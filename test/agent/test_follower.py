import math
from dataclasses import replace

import pytest
from builders import base

from mompda_planner import Station, Task
from mompda_planner.agent.follower import Follower
from mompda_planner.agent.ports import GoalState, Outcome
from mompda_planner.agent.pose import Locator, Pose
from mompda_planner.agent.station_queues import StationQueues
from mompda_planner.model.depot import RobotState
from mompda_planner.tracking.announcements import Announcements
from mompda_planner.tracking.messages import (
    RouteOrder,
    StationReport,
    TaskReport,
    TaskStatus,
    Visit,
    VisitKind,
)

A, B = Visit("a", (5, 0, 0)), Visit("b", (0, 5, 0))


class Recorder:
    """Stands for both the driver and the work hook, and notes what is asked of them."""

    reason = failure = "no way"

    def __init__(self):
        self.trips, self.jobs, self.outcome = [], [], Outcome.UNDER_WAY
        self.ready, self.state, self.task_done = True, None, False

    def go(self, stop, *_):
        self.trips.append(stop.task)
        self.outcome = Outcome.UNDER_WAY

    def halt(self):
        self.trips.append("halt")

    def poll(self, _):
        return self.outcome

    def fault(self, _):
        return ""

    def send(self, stop):
        self.jobs.append(stop.task)
        self.state = GoalState.ACTIVE

    def cancel(self):
        self.jobs += ["cancel"] * (self.state == GoalState.ACTIVE)
        self.state = None


def follower_of(robot, hook=None, name="r1", queues=None, margin=1.0):
    queues = queues or StationQueues(timeout=5)
    return Follower(
        name,
        robot,
        robot,
        hook or Recorder(),
        Announcements(),
        queues,
        retry_after=60,
        margin=margin,
    )


@pytest.fixture
def robot():
    return Recorder()


@pytest.fixture
def follower(robot):
    follower = follower_of(robot)
    follower.take(RouteOrder("r1", 5, [A, B]), 0)
    return follower


def done(task):
    return [TaskReport(Task(task, (0, 0), 0, 0), TaskStatus.DONE)]


def test_it_works_until_the_task_is_done_and_a_new_revision_does_not_disturb_it(follower, robot):
    robot.outcome = Outcome.ARRIVED
    follower.step(1)
    follower.take(RouteOrder("r1", 6, [A, B]), 2)
    follower.step(2)
    assert (follower.report(None, 2).state, follower.report(None, 2).revision) == (
        RobotState.WORKING,
        6,
    )
    follower.hear_tasks(done("a"), 3)
    assert (robot.trips, robot.jobs) == (["a", "b"], ["a", "cancel"])


def test_it_ignores_stale_routes_skips_done_tasks_and_stops_on_an_empty_route(follower, robot):
    follower.take(RouteOrder("r1", 4, [B]), 1)
    follower.hear_tasks(done("b"), 1)
    follower.take(RouteOrder("r1", 6, [B, A]), 2)
    assert [report.task.id for report in follower.news()] == ["b"]  # the planner has not heard
    follower.take(RouteOrder("r1", 7, []), 3)
    assert robot.trips == ["a", "halt"]


def test_a_task_that_it_gives_up_is_reported_for_a_while(follower, robot):
    robot.outcome = Outcome.GAVE_UP
    follower.step(1)
    assert (follower.report(None, 1).unreachable, robot.trips) == ({"a"}, ["a", "b"])
    follower.step(62)
    assert follower.report(None, 62).unreachable == set()


def test_work_that_says_the_task_is_over_is_announced(follower, robot):
    robot.outcome = Outcome.ARRIVED
    follower.step(1)
    robot.state, robot.task_done = GoalState.SUCCEEDED, True
    follower.step(2)
    assert [(report.task.id, report.status) for report in follower.news()] == [
        ("a", TaskStatus.DONE)
    ]


def test_odometry_is_placed_in_the_planners_frame():
    given, guessed = Locator(Pose(10, 20, math.pi / 2)), Locator(None)
    guessed.hear_home((7, 7, 0))
    for locator in (given, guessed):
        for pose in (Pose(100, 0), Pose(103, 0)):
            locator.hear_odometry(pose, 0, in_planner_frame=False)
    assert (given.position, guessed.position) == (
        pytest.approx((10, 123, 0)),
        pytest.approx((10, 7, 0)),
    )
    guessed.hear_fix(Pose(0, 0, math.pi))
    guessed.hear_odometry(Pose(104, 0), 1, in_planner_frame=False)
    assert guessed.position == pytest.approx((-1, 0, 0))


PAD = Station("pad", (20, 0, 0), service_time=3)


@pytest.fixture
def hook():
    return Recorder()


@pytest.fixture
def tanker(robot, hook):
    follower = follower_of(robot, hook)
    follower.gauges.hear_depot(base(1, ability=2, capacity=8, endurance=100))
    follower.announcements.station_tracker.hear(StationReport(PAD))
    follower.step(0, (0, 0, 0))
    return follower


def arrive(follower, robot, now):
    robot.outcome = Outcome.ARRIVED
    follower.step(now)


def test_it_leaves_a_task_on_time_and_is_refilled_by_the_hook(tanker, robot, hook):
    station = Visit("pad", PAD.position, kind=VisitKind.STATION)
    tanker.take(RouteOrder("r1", 1, [replace(A, arrival=5, departure=8), station, A]), 0)
    arrive(tanker, robot, 5)
    tanker.step(8)
    report = tanker.report(None, 8)
    assert (report.task, report.payload, report.energy, report.visits_done) == ("pad", 2, 92, 1)
    arrive(tanker, robot, 23)
    tanker.take(RouteOrder("r1", 2, [B]), 24)  # the service runs to its end
    tanker.step(60)
    assert (tanker.report(None, 60).state, hook.jobs) == (RobotState.REFILLING, ["pad"])
    hook.state = GoalState.SUCCEEDED
    tanker.step(61)
    assert (robot.trips, tanker.gauges.payload, tanker.gauges.energy) == (["a", "pad", "b"], 8, 100)


def test_with_no_word_from_the_planner_it_refills_when_empty_and_comes_back(tanker, robot, hook):
    hook.ready = False
    tanker.take(RouteOrder("r1", 1, [A]), 0)
    arrive(tanker, robot, 5)
    tanker.step(9)
    arrive(tanker, robot, 24)
    tanker.step(26.9)
    assert robot.trips == ["a", "pad"]
    tanker.step(27)
    assert robot.trips == ["a", "pad", "a"]


def test_it_turns_for_the_charger_by_its_real_battery_even_when_idle(tanker, robot):
    tanker.step(1, (5, 0, 0))
    tanker.gauges.hear_battery(0.5, 1)
    tanker.step(6)
    tanker.gauges.hear_battery(0.4, 6)  # twice the drain, so 15 m take 30 s of energy
    tanker.step(7)
    assert robot.trips == []
    tanker.step(11)
    assert robot.trips == ["pad"]
