"""`keepout` as shapes, in a scenario's own keys and in each kind of file."""

import json
import math
import zipfile
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pytest
import shapely
from builders import SHARED, needs_shared
from pyproj import Geod, Transformer

from mompda_planner import InputError, load_scenario, save_scenario, solve
from mompda_planner.formats.scenarios.keepout_tree import with_keepout
from mompda_planner.formats.text.fields import Fields
from mompda_planner.formats.zones.zone_file import read_zones
from mompda_planner.formats.zones.zone_tree import ZONE_KEYS, zone_from_fields
from mompda_planner.model.origin import LatLon, Projection
from mompda_planner.model.travel.zones import with_zones
from mompda_planner.model.zone import Zone

ORIGIN = LatLon(39.25, -121)
# Between the depot and the task: the way round is 500 + 400 + 500 m.
SQUARE = [(300, -400), (700, -400), (700, 400), (300, 400)]


def degrees(x, y, origin=ORIGIN):
    """Return the longitude and latitude of a position, by the geodesic to it."""
    bearing, distance = math.degrees(math.atan2(x, y)), math.hypot(x, y)
    return list(Geod(ellps="WGS84").fwd(origin.longitude, origin.latitude, bearing, distance)[:2])


RING = [degrees(*corner) for corner in [*SQUARE, SQUARE[0]]]
SWAPPED = [corner[::-1] for corner in RING]
LON, LAT = degrees(500, 0)
WKT = shapely.Polygon(RING).wkt
CORNER_ROWS = "zone,lon,lat\n" + "\n".join(f"yard,{x},{y}" for x, y in RING)
OPEN_CORNER_ROWS = CORNER_ROWS.rpartition("\n")[0]


def geojson(*features):
    """Each feature is a type, its coordinates and its properties."""
    members = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": at}, "properties": about}
        for kind, at, about in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": members})


def plan_file(polygons=(), circles=()):
    fence = {"version": 2, "polygons": polygons, "circles": circles}
    return json.dumps({"fileType": "Plan", "groundStation": "QGroundControl", "geoFence": fence})


def fence_circle(x, y, radius, inclusion):
    return {"inclusion": inclusion, "circle": {"center": degrees(x, y)[::-1], "radius": radius}}


KML = f"""<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark><name>yard</name>
<MultiGeometry><Point><coordinates>{LON},{LAT}</coordinates></Point><Polygon><outerBoundaryIs>
<LinearRing><coordinates>{" ".join(f"{x},{y},120" for x, y in RING)}</coordinates></LinearRing>
</outerBoundaryIs></Polygon></MultiGeometry></Placemark></Document></kml>"""
IN_UTM = np.transpose(
    Transformer.from_crs(4326, 32610, always_xy=True).transform(*np.transpose(RING))
)


@pytest.fixture
def load(tmp_path):
    def load(keepout, text=None, origin="origin: {latitude: 39.25, longitude: -121}", more=""):
        if text is not None:
            (tmp_path / keepout.removeprefix("{file: ").split(",")[0]).write_text(text)
        path = tmp_path / "mission.yaml"
        path.write_text(
            f"{origin}\n"
            "depots: [{id: base, position: [0, 0], robots: 1, ability: 1, speed: 10}]\n"
            "tasks: [{id: fire, position: [1000, 0], demand: 10, growth_rate: 0}]\n"
            f"keepout: {keepout}\n{more}"
        )
        return load_scenario(path)

    return load


def way_round(scenario):
    return scenario.travel.length(scenario.depots[0], scenario.tasks[0])


SQUARES = {
    "metres": (json.dumps({"polygon": SQUARE}), None),
    "degrees": (
        json.dumps([{"polygon": [{"latitude": y, "longitude": x} for x, y in RING]}]),
        None,
    ),
    "pairs": (json.dumps({"polygon": RING, "crs": "EPSG:4326"}), None),
    "a pasted geometry": (f"{{type: Polygon, coordinates: {[RING]}}}", None),
    "pasted features": (geojson(("Polygon", [RING], None)), None),
    "rows of corners": ("z.csv", CORNER_ROWS),
    "a buffer": (
        "z.csv",
        f'wkt,buffer_m\n"{shapely.Polygon(SQUARE).buffer(-50).wkt}",50',
    ),
    "a zone across a leg": ("{file: z.geojson, within: 100m}", geojson(("Polygon", [RING], {}))),
    "geojson": ("z.geojson", geojson(("Polygon", [RING], {}))),
    "a bare geometry": ("z.json", json.dumps({"type": "MultiPolygon", "coordinates": [[RING]]})),
    "0 to 360": ("z.geojson", geojson(("Polygon", [[[x + 360, y] for x, y in RING]], {}))),
    "a closed line": ("z.geojson", geojson(("LineString", RING, {}))),
    "local geojson": ("{file: z.geojson, crs: local}", geojson(("Polygon", [SQUARE], {}))),
    "wkt in degrees": ("z.csv", f'name,area\nyard,"{WKT}"'),
    "wkt in metres": ("z.csv", f"name;wkt\nyard;{shapely.Polygon(SQUARE).wkt}"),
    "wkt in utm": ("{file: z.csv, crs: EPSG:32610}", f'wkt\n"{shapely.Polygon(IN_UTM).wkt}"'),
    "esri": (
        "z.json",
        json.dumps(
            {
                "spatialReference": {"wkid": 32610},
                "features": [{"attributes": {}, "geometry": {"rings": [IN_UTM[::-1].tolist()]}}],
            }
        ),
    ),
    "a fence": ("z.plan", plan_file([{"inclusion": False, "polygon": SWAPPED[:-1]}])),
    "where": (
        "{file: z.geojson, where: active=yes}",
        geojson(("Polygon", [RING], {"active": "yes"}), ("Point", [LON, 39.3], {"active": "no"})),
    ),
}


@pytest.mark.parametrize(("keepout", "text"), SQUARES.values(), ids=SQUARES)
def test_a_square_is_gone_round_however_it_is_given(load, keepout, text):
    assert way_round(load(keepout, text)) == pytest.approx(1400, abs=0.3)


def test_kml_and_the_layers_of_gis_files_are_read(load, tmp_path, caplog):
    raw = pytest.importorskip("pyogrio.raw")
    with zipfile.ZipFile(tmp_path / "z.kmz", "w") as archive:
        link = "<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>"
        archive.writestr("doc.kml", KML.replace("<Placemark>", f"{link}<Placemark>"))
    scenario = load("z.kmz")
    assert [zone.id for zone in scenario.travel.zones] == ["yard"]
    assert way_round(scenario) == pytest.approx(1400, abs=0.3)
    assert "left out as lying inside a zone: 1" in caplog.text
    assert "1 NetworkLink left out" in caplog.text
    for layer, ring in (("small", IN_UTM), ("large", IN_UTM * 2 - IN_UTM[:4].mean(axis=0))):
        shapes = shapely.to_wkb([shapely.Polygon(ring)])
        about = {"geometry_type": "Polygon", "crs": "EPSG:32610", "layer": layer}
        raw.write(tmp_path / "z.gpkg", shapes, [], [], **about)
    assert way_round(load("{file: z.gpkg, layer: small}")) == pytest.approx(1400, abs=0.3)


CIRCLES = {
    "metres": ("{position: [500, 0], radius: 463}", None),
    "degrees": (f"{{latitude: {LAT}, longitude: {LON}, radius: 0.25 NM}}", None),
    "short keys": (f"{{name: mast, lat: {LAT}, lon: {LON}, radius: 463}}", None),
    "pasted": (f"{{type: Point, coordinates: [{LON}, {LAT}], radius: 0.25 NM}}", None),
    "a diameter": ("z.csv", "x,y,diameter_km\n500,0,0.926"),
    "feet in a column": ("z.csv", "id,x,y,radius,unit\n7,500,0,1519.0289,ft"),
    "a height's unit": ("z.csv", "x,y,radius,upper,uom\n500,0,463,400,FT"),
    "no height's unit": ("z.csv", "x,y,radius,upper,uom\n500,0,0.25,400,NM"),
    "its own unit": ("z.csv", "x,y,radius,radius_uom,upper,uom\n500,0,1519.0289,ft,120,m"),
    "a property": ("z.geojson", geojson(("Point", [LON, LAT], {"radius": 463}))),
    "in its name": ("z.geojson", geojson(("Point", [LON, LAT], {"RadiusKm": 0.463, "radar": 1}))),
    "in a column": ("z.csv", f"lat,lon,radius,unit\n{LAT},{LON},0.25,nautical miles"),
    "in the cell": ("z.csv", f"name,center_lat,center_lon,radius\nmast,{LAT},{LON},1519.0289 ft"),
    "decimal commas": ("z.csv", "x;y;Radius (NM)\n500;0;0,25"),
    "for the file": ("{file: z.geojson, radius: 463m}", geojson(("Point", [LON, LAT], {}))),
    "a fence": ("z.plan", plan_file(circles=[fence_circle(500, 0, 463, False)])),
}


@pytest.mark.parametrize(("keepout", "text"), CIRCLES.values(), ids=CIRCLES)
def test_a_circle_stays_a_circle_in_any_unit(load, keepout, text):
    (zone,) = load(keepout, text).travel.zones
    assert (*zone.centre, zone.radius) == pytest.approx((500, 0, 463), abs=0.01)


def test_one_note_says_what_was_read_and_ids_stay_distinct(load, caplog):
    text = geojson(("Polygon", [RING], {"name": "yard"}), ("Point", [LON, LAT], {"radius_m": 40}))
    caplog.set_level("INFO", "mompda_planner")
    load("z.geojson", text)
    assert [message.partition(": ")[2] for message in caplog.messages] == [
        "read 2 no-fly zones in degrees, closed at every height: 'yard' and 'zone 2' (a circle of "
        "radius 40 m)"
    ]
    zones = load("[{position: [0, 90], radius: 5}, z.geojson, z.geojson]").travel.zones
    assert [zone.id for zone in zones] == ["keepout 1", "yard", "zone 2", "yard (2)", "zone 2 (2)"]


def test_a_long_edge_follows_its_parallel_and_may_cross_180_degrees():
    origin, ring = LatLon(60, 180), [[179.5, 60], [-179.5, 60], [-179.5, 60.2], [179.5, 60.2]]
    files = {PurePosixPath("z.geojson"): geojson(("Polygon", [ring], {})).encode()}
    (zone,) = read_zones(files, origin).zones
    assert (zone.holds((0, 0.1)), zone.holds((0, -0.1))) == (True, False)  # a chord is 105 m north
    assert zone.holds(Projection(origin).metres(LatLon(60.1, -179.6)))


def test_robots_stay_inside_an_inclusion_fence(load, caplog):
    bent = [(-50, -50), (-50, 450), (1050, 450), (1050, -50), (700, -50), (700, 400), (300, 400)]
    corners = [degrees(*corner)[::-1] for corner in [*bent, (300, -50)]]
    scenario = load("z.plan", plan_file([{"inclusion": True, "polygon": corners}]))
    assert way_round(scenario) == pytest.approx(1400, abs=0.3)
    assert "polygon 1 is an inclusion fence, which robots stay inside" in caplog.text
    assert way_round(load("z.plan", plan_file(circles=[fence_circle(0, 0, 500, True)]))) == math.inf
    assert "1 of the mission's places cannot be reached" in caplog.text


DOUBTS = {
    "crosses itself": geojson(("Polygon", [[RING[n] for n in (0, 1, 3, 2, 0)]], {})),
    "the nearest zone is 111 km from": geojson(("Point", [-121, 40.25], {"radius_m": 9})),
    "'radius' names no unit": geojson(("Point", [LON, LAT], {"radius": 5})),
    "'unit' may give the unit of 'ceiling'": geojson(
        ("Point", [LON, LAT], {"radius": 200, "ceiling": 400, "unit": "ft"})
    ),
    "'radius_m' is ignored for outlines": geojson(("Polygon", [RING], {"radius_m": 100})),
    "widened by the column 'buffer_m'": geojson(("Polygon", [RING], {"buffer_m": 100})),
    "'yard' end where they begin": CORNER_ROWS,
    "'yard' share a name": geojson(
        *(("Point", corner, {"name": "yard", "radius_m": 9}) for corner in RING[:4])
    ),
    "1 shape left out as over 1,000 km away": geojson(
        ("Polygon", [RING], {}), ("Polygon", [[[58, -40], [60, -40], [59, -38], [58, -40]]], {})
    ),
}


@pytest.mark.parametrize(("note", "text"), DOUBTS.items(), ids=list(DOUBTS))
def test_what_is_doubtful_is_named(load, caplog, note, text):
    assert load("z.geojson", text).travel.zones
    assert note in caplog.text


FAULTS = {
    "z.geojson: feature 1 .'mast'. is a point with no radius": geojson(
        ("Point", [LON, LAT], {"name": "mast"})
    ),
    "look like corners, so repeat the first corner": OPEN_CORNER_ROWS,
    "this is EUROCAE ED-269": '{"features": [{"geometry": [{"horizontalProjection": {}}]}]}',
    "this is OpenAir": "AC R\nAN yard\nV X=39:15:00 N 121:00:00 W\nDC 0.1\n",
    "feature 1 is an open line": geojson(("LineString", RING[:3], {})),
    "the latitude would be -120.99.: the two are swapped": geojson(("Polygon", [SWAPPED], {})),
    "no place on Earth in degrees: write crs: local": geojson(("Polygon", [SQUARE], {})),
    "km from the mission: check the file": geojson(("Point", [121, 39], {"radius": 5})),
    "is a corner mistyped": geojson(("Polygon", [[*RING[:3], [121, 39], RING[0]]], {})),
    "the file is empty": "\n",
    "holds no zone": geojson(),
    "encloses nothing": geojson(("Polygon", [[RING[0], RING[1], RING[0], RING[0]]], {})),
    "radius must be greater than zero": geojson(("Point", [LON, LAT], {"radius": 0})),
    "not in 'deg'": geojson(("Point", [LON, LAT], {"radius_deg": 1})),
    "1,001 zones are past the limit": geojson(*[("Point", [LON, LAT], {"radius": 1})] * 1001),
    "a MAVLink waypoint list": "QGC WPL 110\n0\t0\t0\t5004\t40\t0\t0\t0\t39.2\t-121\t0\t1\n",
    "has no fence": plan_file(),
    "inclusion is missing": plan_file([{"polygon": SWAPPED}]),
    "a depot is outside it": plan_file(circles=[fence_circle(1000, 0, 50, True)]),
    "no column of outlines": "name,height\nmast,30",
    "look like latitude and then longitude": f'wkt\n"{shapely.Polygon(SWAPPED).wkt}"',
    "such as UTM": f'wkt\n"{shapely.Polygon(IN_UTM).wkt}"',
}


@pytest.mark.parametrize(("cause", "text"), FAULTS.items(), ids=list(FAULTS))
def test_a_bad_file_is_refused_with_the_cause(load, cause, text):
    with pytest.raises(InputError, match=cause):
        load("z.geojson", text)


@pytest.mark.parametrize(
    ("keepout", "cause"),
    [
        ("{polygon: [[0, 9], [9, 9]]}", "line 4: zone 'keepout 1': a polygon needs three"),
        (
            "{id: bow, polygon: [[1, 1], [9, 9], [9, 1], [1, 9]]}",
            "'bow': the polygon crosses itself",
        ),
        ("{polygon: [[1, 1], [9, 9], [9, 1]], holes: [[[0, 5], [0, 6], [1, 6]]]}", "a hole must"),
        ("{polygon: [[1], [9, 9], [9, 1]]}", r"a corner of polygon must be \[x, y\]"),
        ("{position: [5, 5]}", "radius is missing"),
        ("{position: [672000, 4346000], radius: 200}", "4,397 km from the mission: .* UTM"),
        ("{polygon: [[2e5, 0], [2e5, 9], [3e5, 9]]}", "199 km from the mission: .* UTM"),
        ("{position: [-121, 39.26], radius: 0.002, crs: WGS84}", "write it with its unit"),
        ("{lat: 39.26, lon: -121, radius: 0.5}", "write it with its unit"),
        ("{lat: 39.26, latitude: 39, lon: -121, radius: 5}", "give latitude or lat, not both"),
        ("{type: Point, coordinates: [-121, 39.26], radios: 5}", "did you mean 'radius'"),
        ("{radius: 5}", "either a polygon, or a radius with a position"),
        ("{position: [5, 5], radious: 5}", "did you mean 'radius'"),
        (json.dumps({"polygon": SWAPPED}), "look like degrees, not metres"),
        ("{latitude: 39, longitude: 121, radius: 5}", "km from the origin"),
        ("[[0, 0], [9, 0], [0, 9]]", "or a zone such as {polygon"),
        (
            "[{id: a, position: [5, 5], radius: 1}, {id: a, position: [9, 9], radius: 1}]",
            "duplicate",
        ),
    ],
)
def test_a_bad_shape_is_refused_with_the_cause(load, keepout, cause):
    with pytest.raises(InputError, match=cause):
        load(keepout)


def test_a_shape_may_have_a_name_and_minutes_and_seconds(load):
    (zone,) = load("{name: mast, lat: 39°15'36\"N, lon: 121 00 00 W, radius: 0.5 m}").travel.zones
    assert (zone.id, zone.radius) == ("mast", 0.5)
    assert degrees(*zone.centre) == pytest.approx([-121, 39.26], abs=1e-8)


def test_far_metres_are_taken_if_they_are_stated_or_the_mission_is_there(load):
    assert load("{position: [672000, 4346000], radius: 9, crs: local}").travel.zones
    fields = Fields("zone", {"position": [672000, 4346000], "radius": 9}, ZONE_KEYS)
    assert zone_from_fields(fields, None, places=[(671000, 4346000)]).centre == (672000, 4346000)
    with pytest.raises(InputError, match="such as UTM"):
        zone_from_fields(fields, ORIGIN)  # as the console asks


def test_a_circle_that_is_drawn_as_a_polygon_keeps_its_size(load, caplog):
    ring = [degrees(*corner) for corner in Zone("c", centre=(500, 0), radius=99).outline]
    (zone,) = load("z.geojson", geojson(("Polygon", [ring], {"radius_m": 99}))).travel.zones
    assert zone.shape.area == pytest.approx(math.pi * 99**2, rel=1e-3)
    assert not caplog.text


@pytest.mark.parametrize("key", ["no_fly_zones", "nofly", "no-fly", "zones", "geofence"])
def test_a_guess_at_the_key_is_pointed_to_keepout(load, key):
    with pytest.raises(InputError, match="did you mean 'keepout'"):
        load("[]", more=f"{key}: []")


def test_an_origin_that_is_missing_or_swapped_is_named(load):
    with pytest.raises(InputError, match="in degrees, so the mission needs an origin"):
        load("z.geojson", geojson(("Polygon", [RING], {})), origin="")
    text = geojson(("Point", [47.4, 8.5], {"radius": 5}))
    with pytest.raises(InputError, match="coordinates are swapped"):
        load("z.geojson", text, origin="origin: {latitude: 47.4, longitude: 8.5}")


@pytest.mark.parametrize("on_a_map", [False, True])
def test_a_saved_scenario_reads_back_equal(load, tmp_path, on_a_map):
    for name, cells in (("floor", [254] * 4), ("mask", [0, 254, 254, 254])):
        (tmp_path / f"{name}.pgm").write_bytes(b"P5 2 2 255\n" + bytes(cells))
        (tmp_path / f"{name}.yaml").write_text(
            f"{{image: {name}.pgm, resolution: 2000, origin: [-2000, -2000, 0], free_thresh: 0.2, "
            "occupied_thresh: 0.6}"
        )
    more = "robot_radius: 3\n" + "map: floor.yaml" * on_a_map
    scenario = load(f"[{'mask.yaml, ' * on_a_map}{{position: [9, -90], radius: 5}}]", more=more)
    (tmp_path / "z.geojson").write_text(geojson(("Polygon", [RING], {})))
    scenario = with_keepout(scenario, [str(tmp_path / "z.geojson")])
    angles = np.linspace(0, 6, 10_001)
    many = Zone("many", polygon=np.c_[np.cos(angles) - 121, np.sin(angles) + 39].tolist())
    travel = with_zones(scenario.travel, [*scenario.travel.zones, *[many] * on_a_map])
    scenario = replace(scenario, travel=travel)
    save_scenario(scenario, tmp_path / "saved.yaml")
    again = load_scenario(tmp_path / "saved.yaml")
    assert again == scenario
    assert again.travel.without_zones() == travel.without_zones()
    assert len(again.travel.zones) == 2 + on_a_map


@needs_shared
def test_two_fires_with_an_airfield_between_them():
    path = SHARED / "inputs/feeds/no_fly.yaml"
    plan = solve(load_scenario(path), evaluations=200).choose("fastest")
    assert plan.makespan == pytest.approx(1326.6, abs=0.1)


def test_a_coarse_map_is_named_as_what_closes_a_task_beside_a_zone(load, tmp_path):
    (tmp_path / "floor.pgm").write_bytes(b"P5 4 4 255\n" + bytes([254] * 16))
    (tmp_path / "floor.yaml").write_text(
        "{image: floor.pgm, resolution: 400, origin: [-200, -600, 0], free_thresh: 0.2, "
        "occupied_thresh: 0.6}"
    )
    scenario = load("{id: mast, position: [1100, 0], radius: 50}", more="map: floor.yaml")
    assert scenario.travel.obstacle(scenario.tasks[0]) == (
        "is outside the no-fly zone 'mast', but in a cell that it closes, as the map's cells are "
        "400 m wide: use a finer map"
    )
