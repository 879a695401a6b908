import math
from dataclasses import replace

import numpy as np
import pytest
from builders import base

from mompda_planner import Station, Task
from mompda_planner.agent.follower import Follower
from mompda_planner.agent.ports import GoalState, Outcome
from mompda_planner.agent.pose import Locator, Pose
from mompda_planner.agent.station_queues import StationQueues
from mompda_planner.model.depot import RobotState
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.tracking.announcements import Announcements
from mompda_planner.tracking.messages import (
    DepotReport,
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


def test_after_a_reset_a_task_that_it_has_done_is_done_again(follower, robot):
    follower.hear_tasks(done("a"), 1)
    follower.take(RouteOrder("r1", 9, [replace(A, first_revision=9)]), 2)
    assert (robot.trips, follower.news()) == (["a", "b", "a"], [])
    follower.hear_tasks(done("a"), 3)
    follower.take(RouteOrder("r1", 10, [replace(A, first_revision=9)]), 4)
    assert (follower.report(None, 4).state, len(follower.news())) == (RobotState.IDLE, 1)


@pytest.mark.parametrize(("told_by", "way"), [("depot", 17), ("route", 17), ("nobody", 2)])
def test_it_measures_its_way_to_a_charger_for_its_own_size(robot, told_by, way):
    """A wall parts it from the pad. A slit makes that 2 m, and the door about 17 m."""
    free = np.ones((100, 60), dtype=bool)
    free[:90, 30] = False
    free[9:12, 30] = True
    follower = follower_of(robot)
    follower.announcements.travel_tracker.hear(Occupancy(free, 0.1))
    follower.announcements.station_tracker.hear(StationReport(Station("pad", (4, 1.05))))
    depot = base(1, position=(5, 1), endurance=30)
    follower.hear_depot(DepotReport(depot, robot_radius=0.3 if told_by == "depot" else 0))
    here = (2, 1.05, 0)
    follower.step(0, here)
    radius = 0.3 if told_by == "route" else 0
    follower.take(RouteOrder("r1", 1, [Visit("a", here)], robot_radius=radius), 0)
    now = 0
    while robot.trips[-1] != "pad":
        follower.step(now := now + 0.1, here)
    assert 30 - now == pytest.approx(way + 1, abs=0.6)  # with a second in which to react


def test_a_task_beyond_its_range_is_reported_and_not_dropped_in_silence(tanker):
    tanker.take(RouteOrder("r1", 1, [Visit("far", (90, 0, 0))]), 0)
    report = tanker.report(None, 0)
    assert (report.unreachable, "out of range" in report.detail) == ({"far"}, True)


def test_it_charges_when_it_is_left_idle_and_low_beside_a_charger(tanker, robot):
    tanker.step(1, (19.5, 0, 0))
    assert robot.trips == []
    tanker.gauges.hear_battery(0.04, 1)
    tanker.step(2)
    assert robot.trips == ["pad"]


def test_it_leaves_its_depot_for_a_charger_once_its_battery_is_seen_to_fall(tanker, robot):
    for now, share in enumerate([1, 0.5, 0.27]):
        tanker.gauges.hear_battery(share, now)
        tanker.step(now)
    assert robot.trips == []
    tanker.gauges.hear_battery(0.25, 3)  # 20 s for the way, 1 s to react, and 5% to spare
    tanker.step(3)
    assert robot.trips == ["pad"]


def test_a_charge_that_it_took_early_is_not_taken_again(tanker, robot, hook):
    station = Visit("pad", PAD.position, kind=VisitKind.STATION)
    tanker.take(RouteOrder("r1", 1, [replace(A, arrival=5, departure=8), station, B]), 0)
    arrive(tanker, robot, 5)
    tanker.gauges.hear_battery(0.16, 5.5)
    tanker.step(6)
    arrive(tanker, robot, 20)
    hook.state = GoalState.SUCCEEDED
    tanker.step(23)
    assert robot.trips == ["a", "pad", "b"]


@pytest.mark.parametrize(("shares", "drain"), [([0.99, 0.3], 1), ([0.99, 0.9, 0.81], 9)])
def test_after_a_charge_it_believes_only_a_drain_that_it_has_seen_twice(
    tanker, robot, hook, shares, drain
):
    tanker.take(RouteOrder("r1", 1, [Visit("pad", PAD.position, kind=VisitKind.STATION)]), 0)
    for now, share in enumerate(shares, 1):
        tanker.gauges.hear_battery(share, now)
    arrive(tanker, robot, 4)
    hook.state = GoalState.SUCCEEDED
    tanker.step(5)
    assert tanker.gauges.drain == pytest.approx(drain)


@pytest.mark.parametrize(
    ("news", "jobs", "trips", "detail"),
    [
        (StationReport(PAD), ["pad"], ["pad"], ""),
        (StationReport(PAD, withdrawn=True), [], ["pad", "a"], ""),
        (None, [], ["pad", "a"], "gave up on 'pad': no such station was heard of on 'stations'"),
    ],
    ids=["announced late", "withdrawn", "never announced"],
)
def test_a_route_may_overtake_the_announcement_of_its_station(
    robot, hook, news, jobs, trips, detail
):
    follower = follower_of(robot, hook)
    follower.take(RouteOrder("r1", 1, [Visit("pad", PAD.position, kind=VisitKind.STATION), A]), 0)
    robot.outcome = Outcome.ARRIVED
    follower.step(1)
    assert (robot.trips, follower.due(1)) == (["pad"], 11)
    if news:
        follower.announcements.station_tracker.hear(news)
    follower.step(11)
    assert (hook.jobs, robot.trips) == (jobs, trips)
    assert follower.report(None, 11).detail.partition(";")[0] == detail
