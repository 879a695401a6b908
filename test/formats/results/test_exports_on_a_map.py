"""A zone from x = 400 to 600 m and y = -300 to 300 m lies between the west and a task."""

import json
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from builders import base

from mompda_planner import Scenario, Task, solve
from mompda_planner.formats.results.qgroundcontrol import Heights, save_missions
from mompda_planner.formats.results.routes_geojson import save_geojson
from mompda_planner.formats.results.routes_xml import save_gpx, save_kml
from mompda_planner.formats.results.tracks import tracks_of
from mompda_planner.model.origin import LatLon
from mompda_planner.model.travel.base import Spot
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy

METRES_A_DEGREE = np.array([111_319.5, 110_574.3])  # east and north, at the equator
LAND = 21
PAD = Spot((0, 100, 0), "pad")
FLEETS = {
    "stays": ({}, (0, 0)),
    "returns": ({"returns": True}, (0, 0)),
    "has a home": ({"position": (900, 100), "home": PAD}, (0, 100)),
    "returns to a home": ({"position": (900, 100), "home": PAD, "returns": True}, (0, 100)),
    "is cut off from its home": ({"home": Spot((500, 0, 0), "pad")}, (0, 0)),
}


def tracks(fleet):
    free = np.ones((20, 26), dtype=bool)
    free[4:16, 10:14] = False
    scenario = Scenario(
        [Task("school", (1000, 0), 10, 0)],
        [base(1, speed=16, **fleet)],
        origin=LatLon(0, 0),
        travel=MapTravel(Occupancy(free, 50, (-100, -500, 0))),
    )
    return tracks_of(scenario, solve(scenario, evaluations=10)[0])


def enters_the_zone(degrees):
    corners = np.array(degrees, dtype=float) * METRES_A_DEGREE
    x, y = np.vstack([np.linspace(a, b, 1000) for a, b in pairwise(corners)]).T
    return bool(((abs(x - 500) < 100) & (abs(y) < 300)).any())


@pytest.mark.parametrize(("fleet", "landing"), FLEETS.values(), ids=FLEETS)
def test_a_drone_keeps_out_of_the_zone_until_it_has_landed(tmp_path, fleet, landing):
    save_missions(tracks(fleet), Heights(60, 5), tmp_path)
    items = json.loads((tmp_path / "r1.plan").read_text())["mission"]["items"]
    flown = [(item["params"][5], item["params"][4]) for item in items if "Altitude" in item]
    assert not enters_the_zone(flown)
    assert items[-1]["command"] == LAND
    assert flown[-1] * METRES_A_DEGREE == pytest.approx(landing, abs=0.1)


@pytest.mark.parametrize("fleet", ["stays", "returns", "returns to a home"])
def test_the_drawn_routes_keep_out_of_the_zone(tmp_path, fleet):
    drawn = tracks(FLEETS[fleet][0])
    save_geojson(drawn, geojson := tmp_path / "routes.geojson")
    save_kml(drawn, kml := tmp_path / "routes.kml")
    save_gpx(drawn, gpx := tmp_path / "routes.gpx")
    pairs = ElementTree.parse(kml).findtext(".//{*}LineString/{*}coordinates").split()
    for line in (
        json.loads(geojson.read_text())["features"][-1]["geometry"]["coordinates"],
        [pair.split(",") for pair in pairs],
        [(p.get("lon"), p.get("lat")) for p in ElementTree.parse(gpx).iterfind(".//{*}rtept")],
    ):
        assert not enters_the_zone(line)
