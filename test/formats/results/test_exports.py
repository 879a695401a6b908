"""One robot flies 1,113 m east and works for 10 s; the other 2,211 m north, for 20 s."""

import json
import struct
from xml.etree import ElementTree

import pytest
from processes import mompda

NAME = '<b>&"fire"'
TABLE = f"id;lat;lon;demand;rate\n{NAME};0;33.01;10;0\nnorth;0.02;33;20;0\n"
FLEET = ["--depot", "lat=0,lon=33", "--ability", "1", "--speed", "10", "--robots", "2"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    (folder / "fires.csv").write_text(TABLE)
    (folder / "missions").mkdir()
    (folder / "missions/r9.plan").write_text('{"mompda_planner": {"format": 1}}')
    (folder / "missions/mine.plan").write_text('{"fileType": "Plan"}')
    options = ["--choose", "fastest", "--evaluations", 500, "--altitude", 40, "--out", "."]
    done = mompda("plan", "fires.csv", *FLEET, *options, cwd=folder)
    assert done.returncode == 0, done.stderr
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
    assert {path.stem for path in (folder / "missions").iterdir()} == {"r1", "r2", "mine"}
    assert json.loads((folder / "missions/r1.plan").read_text())["mission"]["hoverSpeed"] == 10


def heartbeat():
    """MAVSDK imports a mission only for a vehicle that it has heard from: MAVLink 1, from PX4."""
    frame, crc = bytes([9, 0, 1, 1, 0]) + struct.pack("<IBBBBB", 0, 2, 12, 0, 3, 3), 0xFFFF
    for byte in frame + bytes([50]):
        byte = (byte ^ crc) & 0xFF
        byte = (byte ^ byte << 4) & 0xFF
        crc = crc >> 8 ^ byte << 8 ^ byte << 3 ^ byte >> 4
    return b"\xfe" + frame + struct.pack("<H", crc)


def test_mavsdk_imports_each_mission_with_its_holds_and_its_own_height(folder):
    mavsdk = pytest.importorskip("mavsdk")
    from mavsdk.plugins.mission_raw import MissionRaw

    station = mavsdk.Configuration.create_with_component_type(mavsdk.ComponentType.GROUND_STATION)
    with mavsdk.Mavsdk(station) as sdk:
        sdk.add_any_connection("raw://")
        sdk.pass_received_raw_bytes(heartbeat())
        importer = MissionRaw(sdk.first_autopilot(10))
        missions = [
            importer.import_qgroundcontrol_mission(
                str(folder / f"missions/{robot}.plan")
            ).mission_items
            for robot in ("r1", "r2")
        ]
    assert [[item.command for item in items] for items in missions] == [[22, 178, 16, 21]] * 2
    assert [[item.z for item in items] for items in missions] == [[40, 0, 40, 0], [45, 0, 45, 0]]
    stops = sorted((items[2].param1, items[2].x / 1e7, items[2].y / 1e7) for items in missions)
    assert stops == [(10, 0, 33.01), (20, 0.02, 33)]


def test_missions_need_an_origin(tmp_path):
    done = mompda("plan", "warehouse", "--altitude", 40, "--out", tmp_path)
    assert (done.returncode, "needs a scenario with an origin" in done.stderr) == (2, True)
