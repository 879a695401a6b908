import json
from pathlib import PurePosixPath

import pytest
from builders import read_table
from shapely.geometry import shape

from mompda_planner import InputError
from mompda_planner.formats.readers.any_file import read_tables
from mompda_planner.model.origin import LatLon

ORIGIN = LatLon(0, 33)  # a hundredth of a degree east of it is 1113.2 m
AMOUNTS = {"name": "mill", "demand": 5, "growth_rate": 0.5}
RECORD = {**AMOUNTS, "lat": 0, "lon": 33.01}
POINT = {"type": "Point", "coordinates": [33.01, 0]}
FEATURE = {"type": "Feature", "properties": AMOUNTS, "geometry": POINT}
MILL = ("mill", 1113.2, 0, 5, 0.5)


def text_of(content):
    return content if isinstance(content, str) else json.dumps(content)


def read(content, **options):
    tasks = read_table(text_of(content), ORIGIN, **options).tasks
    return [(t.id, *(round(x, 1) for x in t.position[:2]), t.demand, t.growth_rate) for t in tasks]


def table_of(content):
    (table,) = read_tables({PurePosixPath("f"): text_of(content).encode()}, lambda _: 0, None)
    return table


def esri(geometry, reference=None, **more):
    features = [{"attributes": AMOUNTS, "geometry": geometry}]
    fields = [{"name": "demand", "type": "esriFieldTypeDouble"}]
    reference = reference or {"wkid": 4326}
    return {"spatialReference": reference, "fields": fields, "features": features, **more}


def square(low, high):
    """Return a clockwise ring."""
    return [[low, low], [low, high], [high, high], [high, low], [low, low]]


MERCATOR = {"x": 3674656.39, "y": 0}  # 6,378,137 m times 33.01 degrees in radians
WGS84 = (
    'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["Degree",0.017453292519943295]]'
)


@pytest.mark.parametrize(
    "content",
    [
        esri(MERCATOR, {"wkid": 102100}),
        esri(MERCATOR, {"wkid": 54004.0}),
        esri({"x": 501112.75, "y": 0}, {"wkid": 1, "latestWkid": 32636}),
        esri({"x": 33.01, "y": 0, "z": 90}, {"wkt": WGS84}),
        esri({"points": [[33.01, 0, 90, None]]}),
        esri({"paths": [[[33, 0], [33.02, 0]]]}),
        esri({"xmin": 33.009, "xmax": 33.011, "ymin": -0.001, "ymax": 0.001}),
        {"features": [{"attributes": RECORD}]},
        {"layers": [{"layerDefinition": {}, "featureSet": esri({"x": 33.01, "y": 0})}]},
        [{"attributes": AMOUNTS, "geometry": {**MERCATOR, "spatialReference": {"wkid": 3857}}}],
    ],
)
def test_esri_json(content):
    assert read(content) == [MILL]


def test_esri_rings_are_outlines_and_holes_by_their_direction_in_any_order():
    rings = [square(2, 8)[::-1], square(4, 6), square(20, 21)[::-1], square(0, 10)]
    outline = shape(table_of(esri({"rings": rings})).rows[0].shape)
    assert outline.is_valid
    assert sorted(part.area for part in outline.geoms) == [1, 4, 100 - 36]


@pytest.mark.parametrize("geometry", [None, {"x": "NaN", "y": "NaN"}, {"x": None}, {"rings": []}])
def test_an_esri_feature_with_no_place_is_a_bad_row(geometry):
    content = esri({"x": 33.01, "y": 0})
    content["features"].append({"attributes": AMOUNTS, "geometry": geometry})
    with pytest.raises(InputError, match="feature 2: there is no geometry"):
        read(content)
    assert read(content, skip_bad_rows=True) == [MILL]


@pytest.mark.parametrize(
    "content",
    [
        [RECORD],
        RECORD,
        {"incidents": [RECORD], "errors": [], "links": [{"rel": "self"}]},
        {"result": {"fields": [{"id": "lat"}], "records": [RECORD]}},
        {"units": [{"name": "E1"}], "data": [RECORD]},
        {"data": [{"type": "fire", "attributes": RECORD}]},
        {"data": {"type": "FeatureCollection", "features": [FEATURE]}},
        [FEATURE],
        [{"incident": RECORD}],
        [{**AMOUNTS, "location": {"lat": "0", "lon": "33.01"}, "reporter": {"id": 7}}],
        [{"name": "mill", "where": POINT, "fire": {"demand": 5, "growth_rate": 0.5}}],
        [{**AMOUNTS, "position": [1113.2, 0]}],
        [{**AMOUNTS, "latlng": [0, 33.01]}],
    ],
)
def test_records_however_they_are_wrapped(content):
    assert read(content) == [MILL]


@pytest.mark.parametrize(
    ("record", "start", "indent"), [(RECORD, "", None), (FEATURE, "\x1e", None), (RECORD, "", 2)]
)
def test_one_record_after_another(record, start, indent):
    text = f"{start}{json.dumps(record, indent=indent)}\r\n\n" * 2
    assert read(text) == [MILL, ("mill (2)", *MILL[1:])]


def test_inner_fields_keep_their_path_where_their_name_is_not_enough():
    record = {"a": {"frp": 1, "lat": 2}, "b": {"lat": 3, "size": 4}, "needs": ["foam", "ladder"]}
    table = table_of([record])
    assert table.header == ["frp", "a.lat", "b.lat", "b.size", "needs"]
    assert table.rows[0].cells == ["1", "2", "3", "4", "foam; ladder"]
    for name in ("frp", "fire.frp"):
        assert read([{**RECORD, "fire": {"frp": 9}}], columns={"demand": name})[0][3] == 9


def test_two_lists_of_tasks_need_a_choice():
    content = {"data": {"closed": [RECORD, RECORD], "active": [RECORD]}}
    with pytest.raises(InputError, match=r"'data/closed', 'data/active' could each .* --layer"):
        read(content)
    assert read(content, sheet="active") == [MILL]


@pytest.mark.parametrize("content", [[], {"incidents": []}, esri(None, features=[])])
def test_an_empty_answer_has_no_tasks(content):
    assert read(content) == []


def test_an_empty_list_beside_data_of_another_form_is_named():
    (note,) = table_of({"fires": {"mill": RECORD}, "tags": []}).notes
    assert note == "'tags' is empty, and there is no other list of records"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ({"error": {"code": 499, "message": "Token Required"}}, r"error \(499, 'Token Required'\)"),
        ({"data": [], "errors": [{"message": "Too many"}]}, r"error \('Too many'\)"),
        ({"currentVersion": 11, "layers": [{"id": 0}]}, "describes an ArcGIS service"),
        (esri({"curveRings": []}), "feature 1: true curves"),
        (esri({"rings": [[[0], 1]]}), "feature 1: .*damaged esri geometry"),
        (esri(MERCATOR, geometryType="esriGeometryPoint", transform={}), "quantized"),
        ({"depots": [RECORD], "tasks": [RECORD]}, "this is a scenario"),
        ([[0, 1], [1, 0]], "no list of records"),
        (f"```json\n{json.dumps([RECORD])}\n```", "line 1, column 1: not JSON"),
        ([RECORD, 7], "record 2: it must be a mapping"),
        ('{"x": 1}\n{"x": 2}\n{"x": }', "line 3, column 7: not JSON"),
    ],
)
def test_what_holds_no_tasks_is_named(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("statement", "sign"),
    [
        ({"exceededTransferLimit": True}, "'exceededTransferLimit' is true"),
        ({"properties": {"exceededTransferLimit": True}}, "'exceededTransferLimit' is true"),
        ({"numberMatched": 2500, "numberReturned": 1}, "it holds 1, and 'numberMatched' is 2,500"),
        ({"totalFeatures": "unknown", "links": [{"rel": "next", "href": "p2"}]}, "the next page"),
        ({"count": 1, "next": "p2"}, "the next page"),
        ({"meta": {"pagination": {"total_pages": 3}}}, "'total_pages' is 3"),
        ({"has_more": True}, "'has_more' is true"),
        ({"exceededTransferLimit": False, "next": None, "links": [{"rel": "self"}]}, ""),
        ({"total": 1, "_links": {"next": "p2"}}, ""),
    ],
)
def test_an_answer_that_is_only_one_page_gets_a_warning(statement, sign):
    for content in ({"type": "FeatureCollection", "features": [FEATURE]}, {"results": [RECORD]}):
        notes = table_of(content | statement).notes
        assert len(notes) == bool(sign) and sign in "".join(notes)
