"""With no tracks, robots that meet at a station or a depot are sent to different poses."""

import math
from itertools import combinations

import pytest
from builders import base
from closed_loop import Desk

from mompda_planner import Scenario, Task
from mompda_planner.mission.spots import spread_at_stations_and_depots
from mompda_planner.model.station import Station
from mompda_planner.tracking.messages import Visit, VisitKind

PAD = (10.0, 0.0, 0.0)
WEST, EAST = (pytest.approx((10 + x, 0, 0)) for x in (-1.05, 1.05))
FAR = Visit("far", (50.0, 0.0, 0.0))


def at_the_pad(arrival, spot=None):
    return [Visit("pad", PAD, arrival, 0, spot, (), VisitKind.STATION, arrival + 10), FAR]


def spots(arrivals, current=None, idle=()):
    stops = {f"r{number}": at_the_pad(time) for number, time in enumerate(arrivals, 1)}
    depots = [base(list(stops)), *(base(["idle"], position=p, name="other") for p in idle)]
    spread = spread_at_stations_and_depots(Scenario([], depots), stops, 1.5, current or {})
    return [spread[robot][0].spot or PAD for robot in stops]


def least_distance(points):
    return min(math.dist(*pair) for pair in combinations(points, 2))


def test_the_first_to_come_gets_the_station_and_the_next_waits_on_its_own_side():
    assert spots([12, 10]) == [WEST, PAD]


def test_a_robot_that_comes_long_after_another_gets_the_station_too():
    assert (spots([10, 50]), spots([10, 49])) == ([PAD, PAD], [PAD, WEST])


def test_a_robot_keeps_its_spot_when_a_new_plan_has_another_come_first():
    current = {"r1": at_the_pad(0), "r2": at_the_pad(0, (11.05, 0.0, 0.0))}
    assert spots([12, 10, 5], current) == [PAD, EAST, WEST]


def test_a_robot_that_idles_on_the_station_is_stood_clear_of():
    assert spots([10], idle=[(10.1, 0)]) == [WEST]


def test_a_long_queue_takes_turns_on_a_few_spots_that_are_well_apart():
    taken = spots(range(0, 120, 4))
    assert (len(set(taken)), least_distance(set(taken))) == (7, pytest.approx(1.05))
    assert all(len(set(taken[first : first + 4])) == 4 for first in range(26))


def test_a_crew_that_refills_and_returns_together_is_never_sent_to_one_pose():
    fire = Task("fire", (20, 0), 15, 0)
    pad = Station("pad", PAD, service_time=5)
    desk = Desk()
    desk.announce(Scenario([fire], [base(3, capacity=3, returns=True)], stations=[pad]))
    desk.step()
    routes = desk.plans[-1].stops.values()
    for kind in (VisitKind.STATION, VisitKind.DEPOT):
        poses = [v.spot or v.position for route in routes for v in route if v.kind == kind]
        assert least_distance(poses) > 1
