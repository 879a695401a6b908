"""The fence in a .plan, checked in degrees by counting crossings, as the autopilots do it."""

import json
from itertools import pairwise

import numpy as np
import pytest
from builders import base
from pyproj import Geod

from mompda_planner import Scenario, Task, solve
from mompda_planner.formats.results.fence import fence_around
from mompda_planner.formats.results.qgroundcontrol import Heights, save_missions
from mompda_planner.formats.results.tracks import tracks_of
from mompda_planner.model.origin import LatLon
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy

ORIGIN = LatLon(47.4, 8.5)
Y, X = (np.indices((120, 120)) + 0.5) * 5  # the centres of the cells of a site of 600 m
DEPOT, TASKS = (60, 300), [(540, 300), (300, 540), (300, 60)]


def disc(x, y, radius):
    return np.hypot(X - x, Y - y) < radius


def box(west, east, south, north):
    return (west < X) & (east > X) & (south < Y) & (north > Y)


ZONES = {
    "a box": box(250, 350, 200, 400),
    "round": disc(300, 300, 120) | disc(480, 480, 50) | disc(120, 120, 40),
    "all but the site": ~disc(300, 300, 280) | disc(300, 300, 60),
    "a bay with a task in it": box(400, 590, 200, 400) & ~box(450, 560, 260, 400),
    "many": np.any([disc(x, y, 9) for x in range(150, 480, 45) for y in range(150, 480, 45)], 0),
    "cells that meet at corners": box(280, 320, 280, 320) & ((X + Y) % 10 == 0),
}


def flown(mask, folder, radius=8.0, tasks=TASKS):
    """Return the fence's polygons and each flight, as MAVLink rounds latitude and longitude."""
    site = MapTravel(Occupancy(np.ones((120, 120), dtype=bool), 5.0), radius, mask, rules=None)
    scenario = Scenario(
        [Task(f"t{n}", position, 500, 0) for n, position in enumerate(tasks)],
        [base(2, speed=10, position=DEPOT)],
        origin=ORIGIN,
        travel=site,
    )
    plan = solve(scenario, evaluations=50).choose("fastest")
    save_missions(tracks_of(scenario, plan), Heights(30, 5), folder)
    first, second = plans = [json.loads((folder / f"r{n}.plan").read_text()) for n in (1, 2)]
    assert first["geoFence"] == second["geoFence"]
    polygons = first["geoFence"]["polygons"]
    assert {(polygon["version"], polygon["inclusion"]) for polygon in polygons} <= {(1, False)}
    flights = [
        [item["params"][4:6] for item in plan["mission"]["items"] if "Altitude" in item]
        for plan in plans
    ]
    return [np.round(p["polygon"], 7) for p in polygons], [np.round(f, 7) for f in flights]


def degrees(x, y):
    east, north, _ = Geod(ellps="WGS84").fwd(
        np.full(len(x), ORIGIN.longitude),
        np.full(len(x), ORIGIN.latitude),
        np.degrees(np.arctan2(x, y)),
        np.hypot(x, y),
    )
    return np.column_stack([north, east])


def is_fenced(points, polygons):
    fenced, (u, v) = np.zeros(len(points), dtype=bool), np.transpose(points)
    for polygon in polygons:
        inside = np.zeros(len(points), dtype=bool)
        for (u1, v1), (u2, v2) in pairwise([*polygon, polygon[0]]):
            if v1 != v2:
                inside ^= ((v1 > v) != (v2 > v)) & (u < u1 + (u2 - u1) * (v - v1) / (v2 - v1))
        fenced |= inside
    return fenced


def along(flights):
    return np.vstack([np.linspace(a, b, 2000) for flight in flights for a, b in pairwise(flight)])


def cells_of(mask, shares=((0, 0), (0, 1), (1, 0), (1, 1), (0.5, 0.5))):
    """Return the corners and the centres of a mask's blocked cells, in degrees."""
    rows, columns = np.nonzero(~mask.free)
    return np.vstack([degrees(*mask.point(rows + up, columns + on)) for up, on in shares])


@pytest.mark.parametrize("zones", ZONES.values(), ids=ZONES)
def test_the_fence_covers_the_keep_outs_and_no_flight_and_fits_px4(tmp_path, caplog, zones):
    mask = Occupancy(~zones, 5.0)
    polygons, flights = flown(mask, tmp_path)
    assert is_fenced(cells_of(mask), polygons).all()
    assert not is_fenced(along(flights), polygons).any()
    assert sum(map(len, polygons)) <= 63
    south_west, north_east = degrees(np.array([-100, 700]), np.array([-100, 700]))
    assert all(((south_west < polygon) & (polygon < north_east)).all() for polygon in polygons)
    assert "replaces the vehicle's fence with the keep-outs" in caplog.messages[0]
    assert not [message for message in caplog.messages if "route" in message]


def test_a_turned_mask_on_a_grid_of_its_own_is_fenced_beyond_the_map_too(tmp_path):
    mask = Occupancy(np.zeros((30, 200), dtype=bool), 3.0, (280, 200, 0.5))
    polygons, flights = flown(mask, tmp_path, tasks=[(540, 200), (300, 540)])
    assert [len(polygon) for polygon in polygons] == [4]
    assert is_fenced(cells_of(mask), polygons).all()
    assert not is_fenced(along(flights), polygons).any()


def test_a_round_zone_grows_by_less_than_a_cell_to_fit_the_smallest_board(tmp_path):
    polygons, _ = flown(Occupancy(~disc(300, 300, 120), 5.0), tmp_path)
    assert sum(map(len, polygons)) <= 37
    outside = ~disc(300, 300, 125)
    assert not is_fenced(degrees(X[outside], Y[outside]), polygons).any()


def test_a_stop_on_the_edge_of_the_mask_gets_a_gap_and_a_warning(tmp_path, caplog):
    mask = Occupancy(np.zeros((20, 20), dtype=bool), 5.0, (305, 250, 0))
    polygons, flights = flown(mask, tmp_path, radius=0, tasks=[(304.99, 301), (60, 540)])
    assert not is_fenced(along(flights), polygons).any()
    assert is_fenced(cells_of(mask), polygons).all()
    assert "a route touches a keep-out, so the fence has a gap for it" in caplog.text


def test_a_stop_within_two_metres_of_the_fence_is_warned_of(tmp_path, caplog):
    flown(Occupancy(~ZONES["a box"], 5.0), tmp_path, tasks=[(248.5, 300), (60, 540)])
    assert "a route passes 1.48 m from the fence" in caplog.text


def test_a_mask_that_forbids_nothing_gives_no_fence(tmp_path, caplog):
    assert flown(Occupancy(np.ones((2, 2), dtype=bool), 5.0), tmp_path)[0] == []
    assert "erases the vehicle's fence" in caplog.text


def test_zones_that_flights_keep_apart_stay_covered_at_the_cost_of_more_vertices():
    free = np.ones((1, 200), dtype=bool)
    free[0, 5::10] = False
    lanes = [[(x, -1e4), (x, 1e4)] for x in range(0, 200, 10)]
    fence = fence_around(Occupancy(free, 1.0), lanes)
    assert [len(polygon) for polygon in fence.polygons] == [4] * 20
    assert is_fenced([(x + 0.5, 0.5) for x in range(5, 200, 10)], fence.polygons).all()
    assert fence.clearance == pytest.approx(3.98)
