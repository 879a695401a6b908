"""A clock that is far off is named, and freezes nothing."""

from dataclasses import replace

import pytest
from builders import base
from closed_loop import QUICK, Desk, order

from mompda_planner import Scenario, Station, Task
from mompda_planner.model.depot import RobotState
from mompda_planner.tracking.findings import Level
from mompda_planner.tracking.messages import (
    DepotReport,
    RobotReport,
    StationReport,
    TaskReport,
    TaskStatus,
)

HOURS = 3 * 3600
FIRE = Task("fire", (10, 0), 10, 0.5)


@pytest.fixture
def desk():
    desk = Desk()
    desk.step(10 * HOURS)
    desk.announce(Scenario([], [base(2)]))
    return desk


def report(desk, error, demand=10, status=TaskStatus.OPEN, **more):
    desk.step()
    task, stamp = replace(FIRE, demand=demand), desk.clock.now + error
    desk.mission.hear_tasks([TaskReport(task, status, stamp, **{"source": "camera"} | more)])
    return desk.open_tasks["fire"].demand if desk.open_tasks else None


def test_one_stamp_from_the_future_holds_up_no_later_measurement_nor_the_end(desk):
    assert [report(desk, 0, 10), report(desk, HOURS, 20), report(desk, 0, 30)] == [10, 20, 30]
    assert report(desk, 0, status=TaskStatus.DONE) is None
    assert "the sender 'camera' is 3 h ahead" in desk.finding("clock").message
    desk.step(61)
    assert desk.finding("clock").level == Level.OK


@pytest.mark.parametrize("error", [HOURS, -HOURS])
def test_a_sensor_that_is_hours_off_is_named_and_its_reports_keep_their_order(desk, error):
    assert [report(desk, error, 10), report(desk, error, 20)] == [10, 20]
    assert report(desk, error - 3, 99) == 20.5  # held up on its way
    assert report(desk, error, status=TaskStatus.DONE) is None
    assert report(desk, error - 2, 99) is None
    words = f"'camera' is 3 h {'ahead' if error > 0 else 'behind'}"
    assert any(words in alert.text for alert in desk.status.alerts)


@pytest.mark.parametrize("error", [-40, -HOURS])
def test_a_sensor_whose_clock_is_set_back_is_believed_from_its_second_report(desk, error):
    assert [report(desk, 0, 10), report(desk, error, 20), report(desk, error, 30)] == [10, 10.5, 30]
    assert desk.finding("clock").level == Level.WARN


@pytest.mark.parametrize("error", [-40, -HOURS])
def test_the_end_is_taken_at_once_from_a_clock_that_is_behind(desk, error):
    desk.mission.hear_tasks([order(FIRE)])
    assert report(desk, error, status=TaskStatus.DONE) is None
    assert desk.finding("clock").level == Level.WARN


def test_what_is_rightly_old_has_grown_and_blames_no_clock(desk):
    assert report(desk, -HOURS, replayed=True) == 10 + 0.5 * HOURS
    assert report(desk, -120) == 10 + 0.5 * 120  # a slow sensor
    stamp = desk.clock.now - 120
    desk.step(HOURS)
    assert report(desk, stamp - desk.clock.now - 1) == 10 + 0.5 * (HOURS + 121)  # said again
    assert desk.finding("clock").level == Level.OK


def test_older_measurements_can_be_allowed(desk):
    desk.mission.configure(replace(QUICK, max_measurement_age=2 * HOURS))
    assert report(desk, -HOURS) == 10 + 0.5 * HOURS


def test_an_order_does_not_wait_for_a_sender_whose_system_clock_is_ahead(desk):
    desk.mission.hear_tasks([TaskReport(FIRE, sent=(1 + HOURS) * 10**9)])
    desk.mission.hear_tasks([replace(order(FIRE, TaskStatus.CANCELLED), sent=2 * 10**9)])
    assert desk.open_tasks == {}


@pytest.mark.parametrize("step", [3, 40, HOURS])
def test_a_robot_whose_clock_steps_back_is_not_lost(desk, step):
    for second in range(12):
        stamp = desk.clock.now - step * (second > 2)
        desk.mission.hear_robot(RobotReport("r1", (second, 0, 0), RobotState.MOVING, stamp=stamp))
        desk.step()
        assert desk.status.lost == []
    assert desk.mission.observations.heartbeats.contacts["r1"].report.position == (11, 0, 0)
    assert ("robot r1 is" in desk.finding("clock").message) == (step > 3)


def test_a_depot_or_a_station_from_the_future_is_ready_and_can_be_withdrawn(desk):
    observations, now = desk.mission.observations, desk.clock.now
    depot, pad = base(2, ready_time=5), Station("pad", (0, 0))
    desk.mission.hear_depot(DepotReport(depot, stamp=now + HOURS))
    desk.mission.hear_station(StationReport(pad, stamp=now + HOURS))
    assert observations.depot_tracker.entries[0].depot(now).ready_time == 5
    desk.mission.hear_depot(DepotReport(depot, withdrawn=True, stamp=now))
    desk.mission.hear_station(StationReport(pad, withdrawn=True, stamp=now))
    assert (observations.depot_tracker.entries, observations.station_tracker.stations) == ([], [])
    assert "of station 'pad' is 3 h ahead" in desk.finding("clock").message
