"""Zones in each export, and the exports at 180 degrees, checked in degrees."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from builders import base
from pyproj import Geod
from shapely.geometry import shape
from zone_paths import box_zone

from mompda_planner import InputError, Scenario, Task, solve
from mompda_planner.formats.results.geography import cut_line
from mompda_planner.formats.results.qgroundcontrol import Heights, save_missions
from mompda_planner.formats.results.routes_geojson import save_geojson
from mompda_planner.formats.results.routes_xml import save_gpx, save_kml
from mompda_planner.formats.results.tracks import tracks_of
from mompda_planner.formats.scenarios.keepout_tree import with_keepout
from mompda_planner.model.origin import LatLon
from mompda_planner.model.travel.awaited_map import AwaitedMap
from mompda_planner.model.travel.zones import with_zones
from mompda_planner.model.zone import Zone
from mompda_planner.report.folder import save_views

CALIFORNIA, DATE_LINE = LatLon(39.25, -121), LatLon(39.25, 179.994)  # 518 m west of it
YARD = box_zone("<yard> & co", 300, -400, 700, 500, holes=[[(400, 0), (600, 0), (500, 90)]])
MAST = Zone("mast", centre=(1000, 600), radius=150)


def exported(folder, zones, origin=CALIFORNIA, tasks=((1000, 0), (1000, 1200)), clearance=5.0):
    """Write every export of one robot's flight, and return the scenario."""
    scenario = Scenario(
        [Task(f"t{n}", position, 10, 0) for n, position in enumerate(tasks)],
        [base(1, speed=10)],
        origin=origin,
        travel=with_zones(AwaitedMap(clearance), zones),
    )
    tracks = tracks_of(scenario, solve(scenario, evaluations=20).choose("fastest"))
    save_geojson(tracks, folder / "routes.geojson")
    save_kml(tracks, folder / "routes.kml")
    save_gpx(tracks, folder / "routes.gpx")
    save_missions(tracks, Heights(30, 5), folder)
    return scenario


def features(folder, kind):
    found = json.loads((folder / "routes.geojson").read_text())["features"]
    return [shape(each["geometry"]) for each in found if each["properties"]["kind"] == kind]


def mission(folder):
    """Return the fence, and the whole flight as longitudes from 0 to 360 and latitudes."""
    plan = json.loads((folder / "r1.plan").read_text())
    items = [item["params"] for item in plan["mission"]["items"] if "Altitude" in item]
    return plan["geoFence"], shapely.LineString([(item[5] % 360, item[4]) for item in items])


def square_metres(area):
    return Geod(ellps="WGS84").geometry_area_perimeter(area)[0]  # negative if clockwise


@pytest.mark.parametrize("origin", [CALIFORNIA, DATE_LINE], ids=["anywhere", "at 180"])
def test_every_export_has_the_zones_and_goes_round_them(tmp_path, origin):
    exported(tmp_path, [YARD, MAST], origin)
    (yard, mast), (route,) = features(tmp_path, "zone"), features(tmp_path, "route")
    assert square_metres(yard) == pytest.approx(400 * 900 - 200 * 90 / 2, rel=1e-4)
    assert square_metres(mast) == pytest.approx(np.pi * 150**2, rel=1e-3)
    assert not route.intersects(yard | mast)
    parts = shapely.get_parts([yard, route])
    assert len(parts) == (4 if origin == DATE_LINE else 2)
    assert all(east - west < 0.02 for west, _, east, _ in shapely.bounds(parts))

    kml = ElementTree.parse(tmp_path / "routes.kml")
    (placemark,) = (p for p in kml.iterfind(".//{*}Placemark") if p[0].text == YARD.id)
    texts = [*kml.iterfind(".//{*}LineString/{*}coordinates")]
    texts += placemark.iterfind(".//{*}outerBoundaryIs//{*}coordinates")
    drawn = [np.array([pair.split(",") for pair in t.text.split()], float) for t in texts]
    assert sorted(shapely.MultiPoint(line).bounds for line in drawn) == sorted(
        p.bounds for p in parts
    )

    gpx = ElementTree.parse(tmp_path / "routes.gpx")
    assert [track[0].text for track in gpx.iterfind("{*}trk")] == [YARD.id, "mast"]
    assert all(-180 <= float(point.get("lon")) < 180 for point in gpx.iterfind(".//*[@lon]"))

    fence, flight = mission(tmp_path)
    (circle,) = fence["circles"]
    assert (circle["inclusion"], circle["circle"]["radius"]) == (False, 150)
    assert circle["circle"]["center"][::-1] == pytest.approx(mast.centroid.coords[0], abs=1e-6)
    polygons = [shapely.Polygon(np.fliplr(each["polygon"])) for each in fence["polygons"]]
    assert shapely.union_all(polygons).covers(yard)
    assert sum(abs(square_metres(each)) for each in polygons) == pytest.approx(400 * 900, rel=1e-3)
    eastwards = shapely.transform([*polygons, mast], lambda xy: xy % (360, 90))
    assert flight.is_closed
    assert not shapely.intersects(flight, eastwards).any()


def test_a_long_leg_close_by_a_zone_is_drawn_on_its_true_side(tmp_path):
    """Straight in degrees, the leg would run 40 m south of where it does."""
    exported(tmp_path, [box_zone("mast", 25_000, -60, 25_030, -10)], tasks=[(50_000, 0)])
    (zone,), (route,) = features(tmp_path, "zone"), features(tmp_path, "route")
    assert zone.distance(route) * 111_000 == pytest.approx(10, abs=0.1)


def test_with_no_clearance_the_fence_is_whole_and_the_drift_is_warned_of(tmp_path, caplog):
    exported(tmp_path, [YARD], clearance=0)
    assert "so a drone that drifts would breach it" in caplog.text
    assert "has a gap" not in caplog.text


def test_a_fence_to_stay_inside_comes_out_as_it_went_in(tmp_path):
    corners = [[39.24, -121.01], [39.24, -120.97], [39.27, -120.97], [39.27, -121.01]]
    circle = {"center": [39.255, -120.995], "radius": 2000}
    fence = {
        "polygons": [{"inclusion": True, "polygon": corners}],
        "circles": [{"inclusion": True, "circle": circle}],
    }
    (tmp_path / "own.json").write_text(json.dumps({"fileType": "Plan", "geoFence": fence}))
    zones = with_keepout(exported(tmp_path, []), "own.json", tmp_path).travel.zones
    exported(tmp_path, zones)
    (polygon,), (round_one,) = (mission(tmp_path)[0][key] for key in ("polygons", "circles"))
    assert polygon["inclusion"]
    assert sorted(polygon["polygon"]) == sorted(corners)
    assert round_one == {"version": 1, "inclusion": True, "circle": circle}


def test_with_no_zones_a_route_is_cut_at_180_degrees_too(tmp_path):
    exported(tmp_path, [], DATE_LINE, tasks=[(1000, 0), (0, 2000)])
    (route,) = features(tmp_path, "route")
    assert [(line.coords[0][0], line.coords[-1][0]) for line in route.geoms][:2] == [
        (179.994, 180),
        (-180, -180),
    ]


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ([(170, 45), (-170, 47)], [[(170, 45), (180, 46)], [(-180, 46), (-170, 47)]]),
        ([(180, 1), (-179, 2)], [[(-180, 1), (-179, 2)]]),
        ([(-179, 1), (180, 2)], [[(-179, 1), (-180, 2)]]),
        ([(5, 5), (5, 5)], [[(5, 5), (5, 5)]]),
    ],
)
def test_a_line_is_cut_where_it_crosses(line, parts):
    assert cut_line(line) == parts


@pytest.mark.parametrize("side", [1, -1])
def test_a_zone_may_end_at_exactly_180_degrees(tmp_path, side):
    origin, near, edge = LatLon(-16.8, side * 179.995), side * 179.998, side * 180
    ring = [[near, -16.802], [edge, -16.802], [edge, -16.798], [near, -16.798]]
    plain = Scenario([], [base(1)], origin=origin)
    zones = with_keepout(plain, {"polygon": ring, "crs": "EPSG:4326"}).travel.zones
    exported(tmp_path, zones, origin, tasks=[(side * 1000, 0)])
    (zone,) = features(tmp_path, "zone")
    assert zone.bounds == pytest.approx(shapely.Polygon(ring).bounds, abs=1e-7)


def test_routes_and_missions_that_were_not_replaced_are_named(tmp_path, caplog, monkeypatch):
    for slow in ("save_report", "save_figure"):
        monkeypatch.setattr(f"mompda_planner.report.folder.{slow}", lambda *_: None)
    scenario = Scenario([Task("t", (90, 0), 1, 0)], [base(1)], origin=CALIFORNIA)
    front = solve(scenario, evaluations=20)

    def save(scenario):
        caplog.clear()
        list(save_views(scenario, front, front[0], "knee", tmp_path, heights=Heights(30, 5)))

    save(scenario)
    assert "earlier plan" not in caplog.text
    save(replace(scenario, origin=None))
    assert "routes.geojson, routes.kml and routes.gpx of an earlier plan" in caplog.text
    (tmp_path / "routes.kml").unlink()
    (tmp_path / "routes.kml").mkdir()
    with pytest.raises(InputError, match="cannot be written"):
        save(scenario)
    assert "still has routes.gpx of an earlier plan" in caplog.text
    assert "1 mission of an earlier plan" in caplog.text
