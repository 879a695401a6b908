"""The verdict on robots that do not heed a zone."""

import math
import re

import pytest
from builders import base
from random_floors import floor_of
from zone_flight import Flight
from zone_paths import box_zone

from mompda_planner import Scenario, Task
from mompda_planner.agent.follower import Follower
from mompda_planner.agent.track_keeper import TrackKeeper
from mompda_planner.mission.evacuation import Evacuation
from mompda_planner.simulation.exit_distance import exit_distance

HALL = floor_of(20, 12, (0.2, 0.2, 19.8, 11.8))


def under_way(x, **options):
    """Return a mission whose robot has just passed `x`, on its way along y = 6 at 1 m/s."""
    flight = Flight(Scenario([Task("far", (18, 6), 500, 0)], [base(1, position=(2, 6))], **options))
    flight.until(lambda: flight.place()[0] >= x)
    return flight


def failure(flight):
    flight.until(lambda: flight.verdict, 100)
    assert not flight.verdict.ok
    return flight.verdict.detail


@pytest.mark.parametrize("options", [{}, {"travel": HALL}])
def test_a_robot_that_drives_on_through_a_thin_zone_fails_the_mission(monkeypatch, options):
    monkeypatch.setattr(Follower, "heed_zones", lambda *_: None)
    monkeypatch.setattr(TrackKeeper, "hear_zones", lambda *_: None)
    flight = under_way(9, **options)
    flight.planner_is_up = False
    flight.declare(box_zone("tape", 10, 3, 10.05, 9))
    words, seconds = failure(flight).removesuffix(" s").split(" after ")
    assert words == "robot 'r1' entered the no-fly zone 'tape'"
    assert float(seconds) == pytest.approx(8, abs=1)


def test_a_robot_that_stays_in_a_zone_fails_the_mission(monkeypatch):
    monkeypatch.setattr(Follower, "heed_zones", lambda *_: None)
    flight = under_way(18)
    flight.planner_is_up = False
    flight.declare(box_zone("smoke", 8, -20, 40, 40))  # the limit is 30 s and three times 10 s
    assert re.fullmatch(
        "robot 'r1' stayed in the no-fly zone 'smoke' for 6[0-3] s, though the way out takes 10 s",
        failure(flight),
    )


def test_a_robot_that_gets_no_track_out_of_a_zone_fails_the_mission(monkeypatch):
    monkeypatch.setattr(Evacuation, "is_due", lambda *_: False)
    flight = under_way(9, travel=HALL)
    flight.declare(box_zone("spill", 7, 3, 12, 9))
    assert failure(flight).startswith("robot 'r1' stayed in the no-fly zone 'spill'")


def test_a_paused_robot_may_stay():
    flight = under_way(9)
    flight.mission.pause()
    flight.wait(4)
    flight.declare(box_zone("spill", 7, 3, 13, 9))
    flight.wait(240)
    assert flight.verdict is None


@pytest.mark.parametrize(("others", "metres"), [([], 6), ([(5, 1)], math.inf)])
def test_the_way_out_leads_along_an_aisle_unless_a_robot_stands_in_it(others, metres):
    aisle, area = floor_of(12, 2, (0.2, 0.5, 11.8, 1.5)), box_zone("spill", 0, 0, 8, 2).shape
    assert exit_distance((2, 1), area, aisle.grid, 0.3, others) == pytest.approx(metres, abs=0.11)
