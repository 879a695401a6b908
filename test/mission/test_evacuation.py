"""Robots leave new zones on cramped floors, and none enters one on the way."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest
from builders import base
from closed_loop import QUICK
from random_floors import floor_of, random_floor
from zone_flight import Flight
from zone_paths import box_zone

from mompda_planner import Scenario, Task
from mompda_planner.model.depot import RobotState
from mompda_planner.model.zone import Zone


def entries(flight, zones):
    return [
        (robot, zone.id)
        for robot, trail in flight.trails.items()
        for zone in zones
        if any(not before and after for before, after in pairwise(map(zone.holds, trail)))
    ]


def random_zone(name, flight, rng):
    """Return a circle or a box over a robot or a task, or close by it."""
    places = [*map(flight.place, flight.robots), *(task.position for task in flight.scenario.tasks)]
    place, size = rng.choice(places), rng.uniform(0.5, 3)
    x, y = (part + rng.uniform(-size, size) for part in place[:2])
    if rng.random() < 0.5:
        return Zone(name, centre=(x, y), radius=size)
    return box_zone(name, x - size, y - size / 2, x + size, y + size / 2)


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(9, id="one that is out stands in the mouth of an aisle"),
        pytest.param(12, id="the nearest way leads through a gap between two zones"),
        pytest.param(50, id="one stands between a zone and a wall"),
        pytest.param(118, id="what was released before the zone leads out and in again"),
    ],
)
def test_all_get_out_of_two_zones_and_none_goes_in(seed):
    rng = random.Random(seed)
    flight, zones = Flight(random_floor(rng), replace(QUICK, evaluations=1000)), []
    flight.wait(rng.randint(8, 60))
    zones.append(random_zone("first", flight, rng))
    flight.declare(zones[0])
    flight.wait(rng.choice([3, 200]))
    assert not entries(flight, zones)
    zones.append(random_zone("second", flight, rng))
    flight.declare(zones[1])
    flight.until(lambda: flight.mission.evacuation.is_under_way, 2)
    flight.until(lambda: not flight.mission.evacuation.is_under_way, 60)
    assert not entries(flight, zones)
    assert not any(map(flight.is_inside, zones))
    assert flight.verdict is None or flight.verdict.ok


def in_an_aisle(*places):
    """Return robots that work in a dead end, which opens on a hall at x = 12."""
    floor = floor_of(18, 6, (0.2, 2.5, 12.1, 3.5), (12, 0.2, 17.8, 5.8))
    tasks = [Task(f"t{x}", (x, 3), 900, 0, max_crew=1) for x in places]
    flight = Flight(Scenario(tasks, [base(len(places), position=(14, 3))], travel=floor))
    flight.until(lambda: all(r.report.state == RobotState.WORKING for r in flight.robots.values()))
    return flight


def test_a_robot_that_blocks_the_way_out_moves_on_and_not_into_the_zone():
    flight = in_an_aisle(2, 6)
    deeper, blocker = sorted(flight.robots, key=flight.place)
    edge = flight.place(blocker)[0] - 0.5
    flight.declare(spill := box_zone("spill", 0, 0, edge, 6))
    flight.until(lambda: not flight.is_inside(spill), 20)
    assert not entries(flight, [spill])
    assert edge < flight.place(deeper)[0] < flight.place(blocker)[0]


def test_a_robot_crosses_another_zone_if_that_is_its_only_way_out_and_the_log_says_so():
    flight = in_an_aisle(2)
    zones = box_zone("spill", 0, 0, 5, 6), box_zone("smoke", 5.2, 0, 8, 6)
    for zone in zones:
        flight.declare(zone)
    flight.until(lambda: flight.place()[0] > 8.3, 30)
    assert flight.plans[-1].reason.endswith("the only way out found for r1 leads into a zone")
    flight.wait(20)
    assert flight.verdict is None or "zone" not in flight.verdict.detail


def test_robots_that_have_never_moved_drive_out_of_a_zone_over_their_depot():
    hall = floor_of(12, 6, (0.2, 0.2, 11.8, 5.8))
    flight = Flight(Scenario([Task("shut", (0, 0), 5, 0)], [base(2, position=(2, 3))], travel=hall))
    flight.wait(8)
    before = list(map(flight.place, flight.robots))
    flight.declare(dock := box_zone("dock", 0, 0, 5, 6))
    assert list(map(flight.place, flight.robots)) == before
    flight.until(lambda: not flight.is_inside(dock), 20)


def test_without_traffic_a_robot_leaves_for_a_corner_that_is_too_small_for_its_margin():
    hall = floor_of(20, 6, (0.2, 0.2, 19.8, 5.8))
    scenario = Scenario([Task("here", (2, 3), 900, 0)], [base(1, position=(2, 3))], travel=hall)
    flight = Flight(scenario, replace(QUICK, traffic=False))
    flight.wait(4)
    flight.declare(spill := box_zone("spill", 1, 0, 7, 6))
    flight.until(lambda: not flight.is_inside(spill), 10)
