"""Near 0°N 33°E, UTM 36's central meridian, a degree is 111,319.49 m east and 110,574.3 north."""

import json

import pytest
from builders import read_table

from mompda_planner import InputError
from mompda_planner.formats.tables.options import as_distance
from mompda_planner.formats.tables.places.angles import read_angle
from mompda_planner.model.origin import LatLon

ORIGIN = LatLon(0, 33)
MEANT = [(1113.195, 0, 0), (0, 2211.486, 0)]
UTM = [(500000 + 0.9996 * 1113.195, 0), (500000, 0.9996 * 2211.486)]
AMOUNTS = {"demand": 1, "growth_rate": 0}


def positions(text, origin=ORIGIN, **options):
    tasks = read_table(text, origin, defaults=AMOUNTS, **options).tasks
    return [pytest.approx(task.position, abs=0.02) for task in tasks]


def geojson(*geometries, **more):
    features = [{"type": "Feature", "geometry": shape, "properties": None} for shape in geometries]
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


@pytest.mark.parametrize(
    "text",
    [
        "12°30'36\"S",
        "S 12° 30\u2032 36.0\u2033",
        "12º30\u201936\u201d s",
        "12 30 36 South",
        "S12 30.6",
        "12°30,6'S",
        "-12:30:36",
        "12-30-36S",
        "12d30m36sS",
        "\u221212d 30m 36s",
        "12 deg 30 min 36 sec S",
        "12°30'36''S",
        "12S30 36",
        "12.51°S",
        "12.51 S",
        "-12.51°",
        "123036S",
        "1230.6S",
    ],
)
def test_degrees_minutes_and_seconds_in_any_spelling(text):
    assert read_angle("latitude", text) == pytest.approx(-12.51)


def test_the_sign_survives_under_one_degree_and_an_s_can_mean_seconds():
    assert read_angle("longitude", "-0°30'") == read_angle("longitude", "W000 30.0") == -0.5
    assert read_angle("latitude", "12d30m36s") == pytest.approx(12.51)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("12°30'E", "swapped"),
        ("-12°30'N", "disagree"),
        ("12°75'N", "up to 60"),
        ("12.5°30'", "only the last"),
        ("N12S", "must be a number"),
    ],
)
def test_a_doubtful_angle_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_angle("latitude", text)


@pytest.mark.parametrize(
    "text",
    [
        "X,Y\n33.01,0\n33,0.02",
        "POINT_X;POINT_Y\n33,01;0\n33;0,02",
        "X,Y,lat,lon\n33.01,0,0,33.01\n33,0.02,0.02,33",
        "x,y\n[deg],[deg]\n33.01,0\n33,0.02",
        "wkt,name,rate\n,,ha/s\nPOINT(33.01 0),a,0\nPOINT(33 0.02),b,0\nTotal,,0",
        "lat,lon (°W)\n0,-33.01\n0.02,-33",
        "lat;lon\n0°N;33°0'36\"E\n0°1'12\"N;E33",
        "WKT,note\nPOINT (33.01 0),a\nPoint Z(33 0.02 900),b",
        f"geom,note\nSRID=32636;POINT({UTM[0][0]} 0),a\nSRID=32636;POINT(500000 {UTM[1][1]}),b",
        *(
            geojson(*({"type": "Point", "coordinates": point} for point in UTM), crs=crs)
            for crs in (
                {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32636"}},
                {
                    "type": "name",
                    "properties": {"name": "http://www.opengis.net/def/crs/EPSG/0/32636"},
                },
                {"type": "EPSG", "properties": {"code": 32636}},
            )
        ),
    ],
    ids=range(12),
)
def test_each_way_of_giving_a_place_finds_it(text):
    assert positions(text) == MEANT


def test_a_flag_names_the_system():
    utm = "x,y\n" + "\n".join(f"{x},{y}" for x, y in UTM)
    assert positions(utm, crs="EPSG:32636") == MEANT == positions(utm, crs="32636")
    assert positions("x,y\n33.01,0", crs="local") == [(33.01, 0, 0)]
    assert positions("x,y\n12.5,80\n-40,3") == [(12.5, 80, 0), (-40, 3, 0)]


@pytest.mark.parametrize(
    ("text", "origin", "advice"),
    [
        ("x,y\n0.013,33.011\n0.021,33.002", ORIGIN, "--crs EPSG:4326 .* --crs local"),
        ("x,y\n33.013,0.011\n-120.021,39.002", ORIGIN, "look like degrees"),
        ("x,y\n33.013,0.011\n33.021,0.002", None, "look like degrees"),
        ("x,y,OBJECTID\n-120.013,39.011,1\n-81.021,27.002,2", None, "look like degrees"),
        ("x,y\n501112,0\n500000,2210", ORIGIN, "--crs EPSG:32610"),
        ("x,y\nkm,km\n1,2", None, "must be in metres"),
        ("x,y,rate\nm,m,%/h\n1,2,3", None, "must be demand per second"),
        (geojson({"type": "Point", "coordinates": UTM[0]}), ORIGIN, "no place on Earth"),
        (
            geojson(crs="+proj=utm +nadgrids=/etc/passwd").replace(
                "[]", '[{"geometry": {"type": "Point", "coordinates": [1, 2]}}]'
            ),
            ORIGIN,
            "not one that we look up",
        ),
        (geojson({"type": "Blob"}), ORIGIN, "feature 1: the geometry is no point"),
        (geojson(None), ORIGIN, "feature 1: there is no geometry.*--skip-bad-rows"),
    ],
    ids=range(11),
)
def test_what_could_be_misread_is_refused_with_the_way_on(text, origin, advice):
    with pytest.raises(InputError, match=advice):
        positions(text, origin)


def test_an_outline_is_served_from_inside_and_its_area_can_be_the_demand():
    """The U's centre of area lies in its gap. A bow tie is two triangles of 25 m²."""
    text = (
        "wkt;demand;rate\nPOLYGON((0 0,30 0,30 30,20 30,20 10,10 10,10 30,0 30,0 0));;0\n"
        "POLYGON((0 0,10 10,10 0,0 10,0 0));;0\nLINESTRING(0 0,10 0,10 30);7;0"
    )
    shape, bow_tie, line = read_table(text, demand_per_area=0.5).tasks
    x, y, _ = shape.position
    assert 0 < x < 30 and 0 < y < 30 and not (10 <= x <= 20 and y >= 10)
    assert (shape.demand, bow_tie.demand, line.demand, line.position) == (350, 25, 7, (10, 10, 0))


def test_the_area_of_an_outline_in_degrees_is_in_square_metres():
    ring = [[33, 0], [33.01, 0], [33.01, 0.02], [33, 0.02], [33, 0]]
    text = geojson({"type": "Polygon", "coordinates": [ring]})
    (task,) = read_table(text, ORIGIN, defaults={"growth_rate": 0}, demand_per_area=1).tasks
    assert task.demand == pytest.approx(1113.195 * 2211.486, rel=1e-5)


WEST = LatLon(0, -117)


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\n0,243.01\n0.02,243",
        "x,y\n243.01,0.0000001\n243.0000001,0.02",
        "lat;lon (°W)\n0;116°59'24\"\n0.02;117°W",
        geojson({"type": "MultiPoint", "coordinates": [[243.01, 0], [243, 0.02]]}),
        'wkt,note\n"GEOMETRYCOLLECTION(POINT(-116.99 0),POINT(-117 0.02))",a',
    ],
    ids=range(5),
)
def test_longitudes_to_360_and_rows_of_several_points(text):
    assert positions(text, WEST) == MEANT


def test_the_points_of_one_row_leave_the_other_rows_their_ids():
    text = "id;wkt;demand;rate\na;MULTIPOINT(0 0,5 0,900 0);7;0\na;POINT(9 9);1;0"
    tasks = read_table(text, within=100).tasks
    assert [(t.id, t.position[0], t.demand) for t in tasks] == [
        ("a", 0, 7),
        ("a (3)", 5, 7),
        ("a (2)", 9, 1),
    ]


@pytest.mark.parametrize(
    ("origin", "rows", "cause"),
    [
        ((39, -121), "39.2,120.9", "is the longitude's minus sign, or its W for west, missing"),
        ((38.7, -9.1), "38.9,9.0", "is the longitude's minus sign, or its W for west, missing"),
        ((-37, 145), "37.1,145", "is the latitude's minus sign, or its S for south, missing"),
        ((39, 121), "39.2,-120.9", "is the minus sign of the origin's longitude missing"),
        ((-33, -70), "33.1,70.1", "the signs of both"),
        ((39, -121), "-120.9,39.2", "are the two swapped"),
        ((39, -121), "39,-121\n60,-100", "--within 200km leaves far rows out"),
        ((39, -121), "60,-100", "Is the depot or the origin where it should be"),
        ((39, -121), "39,-121\n0,0", "both 0, as for a place not known"),
        ((39, -121), "95,-121", "a latitude is from -90 to 90"),
    ],
)
def test_a_place_out_of_range_gets_its_real_cause_alone(origin, rows, cause):
    with pytest.raises(InputError, match=cause) as error:
        positions(f"lat,lon\n{rows}", LatLon(*origin))
    assert ("swapped" in str(error.value)) == ("swapped" in cause)


@pytest.mark.parametrize(
    ("within", "ending"),
    [
        ("200km", "within 200 km: the nearest, line 3, is 223 km away"),
        ("300m", "within 300 m: the nearest, line 3, is 223 km away"),
        ("300", "is 223 km away. A bare number is metres: for kilometres, write 300km"),
        ("100 nmi", "within 185 km: the nearest, line 3, is 223 km away"),
    ],
)
def test_with_no_row_within_reach_the_nearest_is_named(within, ending):
    with pytest.raises(InputError, match=f"{ending}$"):
        positions("lat,lon\n0,36\n0,35", within=as_distance("--within", within))


def test_a_row_that_is_far_only_for_its_sign_is_not_left_out_in_silence():
    text = "lat,lon\n0,-117.01\n0,117.02\n50,10"
    notes = read_table(text, WEST, defaults=AMOUNTS, within=200_000).notes
    assert notes[0].startswith(
        "1 row that --within leaves out would be near but for a slip. In line 3"
    )
