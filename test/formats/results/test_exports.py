"""One robot flies 1,113 m east and works for 10 s; the other 2,211 m north, for 20 s."""

import json
import shutil
import struct
from xml.etree import ElementTree

import numpy as np
import pytest
from builders import base
from processes import mompda

from mompda_planner import Scenario, Task, save_front, solve
from mompda_planner.model.origin import LatLon
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy

EXCLUSION_VERTEX = 5002  # MAV_CMD
NAME = '<b>&"fire"'
TABLE = f"id;lat;lon;demand;rate\n{NAME};0;33.01;10;0\nnorth;0.02;33;20;0\n"
FLEET = ["--depot", "lat=0,lon=33", "--ability", "1", "--speed", "10", "--robots", "2"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    (folder / "fires.csv").write_text(TABLE)
    (folder / "missions").mkdir()
    (folder / "missions/r9.plan").write_text('{"mompda_planner": {"format": 1}}')
    for name, mark in (("r8", {"robot": "r8"}), ("r8-with-rally", {"robot": "r8"})):
        (folder / f"missions/{name}.plan").write_text(json.dumps({"mompda_planner": mark}))
    (folder / "missions/mine.plan").write_text('{"fileType": "Plan"}')
    options = ["--choose", "fastest", "--evaluations", 500, "--altitude", 40, "--out", "."]
    done = mompda("plan", "fires.csv", *FLEET, *options, cwd=folder)
    assert done.returncode == 0, done.stderr
    (folder / "stderr").write_text(done.stderr)
    return folder


@pytest.mark.parametrize(("kind", "routes"), [("kml", "Routes"), ("gpx", "routes")])
def test_gdal_reads_the_routes_and_names_stay_text(folder, kind, routes):
    raw, shapely = pytest.importorskip("pyogrio.raw"), pytest.importorskip("shapely")
    path = folder / f"routes.{kind}"
    lines = shapely.from_wkb(raw.read(path, layer=routes, force_2d=True)[2])
    assert sorted(line.wkt for line in lines) == [
        "LINESTRING (33 0, 33 0.02)",
        "LINESTRING (33 0, 33.01 0)",
    ]
    assert NAME in [name.text for name in ElementTree.parse(path).iterfind(".//{*}name")]


def test_only_our_own_stale_missions_are_removed(folder):
    kept = {path.stem for path in (folder / "missions").iterdir()}
    assert kept == {"r1", "r2", "mine", "r8-with-rally"}
    said = (folder / "stderr").read_text()
    assert "1 mission of an earlier plan, such as 'r8-with-rally.plan'" in said
    assert json.loads((folder / "missions/r1.plan").read_text())["mission"]["hoverSpeed"] == 10


def test_a_plan_with_no_missions_warns_of_those_that_its_folder_has(folder, tmp_path):
    shutil.copytree(folder / "missions", tmp_path / "missions")
    done = mompda("plan", folder / "fires.csv", *FLEET, "--evaluations", 50, "--out", tmp_path)
    assert "has 3 missions of an earlier plan, such as 'r1.plan'" in done.stderr


def heartbeat():
    """MAVSDK imports a mission only for a vehicle that it has heard from: MAVLink 1, from PX4."""
    frame, crc = bytes([9, 0, 1, 1, 0]) + struct.pack("<IBBBBB", 0, 2, 12, 0, 3, 3), 0xFFFF
    for byte in frame + bytes([50]):
        byte = (byte ^ crc) & 0xFF
        byte = (byte ^ byte << 4) & 0xFF
        crc = crc >> 8 ^ byte << 8 ^ byte << 3 ^ byte >> 4
    return b"\xfe" + frame + struct.pack("<H", crc)


def imported(*paths):
    mavsdk = pytest.importorskip("mavsdk")
    from mavsdk.plugins.mission_raw import MissionRaw

    station = mavsdk.Configuration.create_with_component_type(mavsdk.ComponentType.GROUND_STATION)
    with mavsdk.Mavsdk(station) as sdk:
        sdk.add_any_connection("raw://")
        sdk.pass_received_raw_bytes(heartbeat())
        importer = MissionRaw(sdk.first_autopilot(10))
        return [importer.import_qgroundcontrol_mission(str(path)) for path in paths]


def test_mavsdk_imports_each_mission_with_its_holds_and_its_own_height(folder):
    plans = imported(folder / "missions/r1.plan", folder / "missions/r2.plan")
    missions = [plan.mission_items for plan in plans]
    assert [[item.command for item in items] for items in missions] == [[22, 178, 16, 21]] * 2
    assert [[item.z for item in items] for items in missions] == [[40, 0, 40, 0], [45, 0, 45, 0]]
    stops = sorted((items[2].param1, items[2].x / 1e7, items[2].y / 1e7) for items in missions)
    assert stops == [(10, 0, 33.01), (20, 0.02, 33)]


def test_a_plan_with_no_keep_out_says_once_that_it_erases_the_fence(folder):
    _, warning = warnings_in((folder / "stderr").read_text())  # the first is of the renamed copy
    assert "erases the vehicle's fence and rally points" in warning


def test_a_stored_fronts_keep_out_is_a_fence_for_mavsdk_and_the_fleet_is_warned_once(tmp_path):
    """The keep-out spans x = 400 to 600 m and y = -300 to 300 m."""
    site = Occupancy(np.ones((20, 26), dtype=bool), 50, (-100, -500, 0))
    keepout = Occupancy(np.zeros((3, 1), dtype=bool), 200, (400, -300, 0))
    scenario = Scenario(
        [Task("school", (1000, 0), 10, 1.5)],
        [base(2, speed=16)],
        origin=LatLon(0, 0),
        travel=MapTravel(site, keepout=keepout),
    )
    save_front(scenario, solve(scenario, evaluations=10), tmp_path / "front.json")
    done = mompda("report", tmp_path, "--altitude", 40)
    fence, speed = warnings_in(done.stderr)
    assert "replaces the vehicle's fence with the keep-outs" in fence
    assert "r1 and r2 would be late on PX4, which caps a speed of 16 m/s" in speed
    for plan in imported(tmp_path / "missions/r1.plan", tmp_path / "missions/r2.plan"):
        vertices = plan.geofence_items
        assert [(item.command, item.param1) for item in vertices] == [(EXCLUSION_VERTEX, 4)] * 4
        corners = {(round(v.y * 111_319.5e-7), round(v.x * 110_574.3e-7)) for v in vertices}
        assert corners == {(400, -300), (600, -300), (600, 300), (400, 300)}


def warnings_in(stderr):
    return [line for line in stderr.splitlines() if line.startswith("warning: ")]


def test_missions_need_an_origin(tmp_path):
    done = mompda("plan", "warehouse", "--altitude", 40, "--out", tmp_path)
    assert (done.returncode, "needs a scenario with an origin" in done.stderr) == (2, True)
