"""Exports take the tracks of a plan with traffic. `crossing` has the figures."""

import json
from dataclasses import replace

import numpy as np
from crossing import DRIVEN, FLOOR

from mompda_planner import Route
from mompda_planner.formats.results.halts import Halt, halts_of
from mompda_planner.formats.results.qgroundcontrol import Heights, save_missions
from mompda_planner.formats.results.routes_geojson import save_geojson
from mompda_planner.formats.results.tracks import tracks_of
from mompda_planner.model.plan import Stop
from mompda_planner.model.traffic.track import Track

METRES_A_DEGREE = np.array([111_319.5, 110_574.3])  # east and north, at the equator


def metres(degrees):
    return (np.array(degrees) * METRES_A_DEGREE).round(2).tolist()


def flight(plan, robot, folder):
    """Return x, y and the seconds of hold, from take-off to landing."""
    save_missions(tracks_of(FLOOR, plan), Heights(5, 1), folder)
    items = json.loads((folder / f"{robot}.plan").read_text())["mission"]["items"]
    placed = (item["params"] for item in items if "Altitude" in item)
    return [(*metres([east, north]), hold) for hold, _, _, _, north, east, _ in placed]


def test_the_lines_are_the_tracks_of_every_robot_that_moves(tmp_path):
    save_geojson(tracks_of(FLOOR, DRIVEN), path := tmp_path / "routes.geojson")
    features = json.loads(path.read_text())["features"]
    assert {
        feature["properties"]["robot"]: metres(feature["geometry"]["coordinates"])
        for feature in features
        if feature["properties"]["kind"] == "route"
    } == {
        "r1": [[1, 5], [10, 5]],
        "r2": [[6, 3], [6, 4], [6, 8], [9, 8]],
        "r3": [[3, 2], [3, 1]],
    }
    done = [feature["properties"].get("completion") for feature in features]
    assert list(filter(None, done)) == [13, 20]


def test_a_mission_holds_wherever_its_track_stands_and_lands_where_it_took_off(tmp_path):
    expected = [(6, 3, 0), (6, 4, 5), (6, 8, 2), (9, 8, 6), (6, 3, 0)]  # from 1.5 s and 5.5 s
    assert flight(DRIVEN, "r2", tmp_path) == expected
    assert flight(DRIVEN, "r3", tmp_path) == [(3, 2, 0), (3, 2, 12), (3, 1, 0), (3, 1, 0)]


def test_a_robot_that_has_parked_lands_on_that_spot(tmp_path):
    parks = Route("r1", [], stops=[("base", 9, 9)])
    plan = replace(DRIVEN, routes=[parks, DRIVEN.routes[1]])
    assert flight(plan, "r1", tmp_path) == [(1, 5, 0), (10, 5, 0), (10, 5, 0)]


def test_two_stops_at_one_spot_share_its_time():
    first, second = Stop("a", 2, 5), Stop("b", 5, 6)
    track = Track([(0, 0, 0), (2, 2, 0), (9, 2, 0), (10, 2, 1)])
    assert halts_of(track, [first, second]) == [
        Halt((0, 0), 0),
        Halt((2, 0), 3, first),
        Halt((2, 0), 4, second),
        Halt((2, 1), 0),
    ]
