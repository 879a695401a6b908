import io
import socket
import sqlite3
import sys
import zipfile
from datetime import datetime, time, timedelta
from pathlib import PurePosixPath

import numpy as np
import pytest
from builders import SHARED, needs_shared, read_table
from processes import mompda

from mompda_planner import InputError, load_front
from mompda_planner.formats.readers.any_file import read_tables
from mompda_planner.formats.readers.table import Formula
from mompda_planner.formats.tables.options import TableOptions
from mompda_planner.formats.tables.task_table import load_tasks
from mompda_planner.model.origin import LatLon

openpyxl = pytest.importorskip("openpyxl")
raw = pytest.importorskip("pyogrio.raw")
shapely = pytest.importorskip("shapely")

ORIGIN = LatLon(0, 33)  # see test_positions.py
MEANT = [("Zürich", 1113.2, 0, 1.234, 0.5), ("7", 0, 2211.5, 60, 0.25)]
ROWS = [
    ["Name", "Lat", "Lon", "Demand", "Growth rate"],
    ["Zürich", 0, 33.01, 1.234, "0,5"],
    [7, 0.02, 33, 60, "0,25"],
]
KML = """<?xml version="1.0"?><!-- {} --><kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Folder><name>east</name><Placemark id="0AF3"><name>Zürich</name><ExtendedData>
<Data name="demand"><value>1.234</value></Data><Data name="growth_rate"><value>0.5</value></Data>
</ExtendedData><Point><coordinates>33.01,0,0</coordinates></Point></Placemark></Folder>
<Folder><name>north</name><Placemark><name>7</name><ExtendedData>
<Data name="demand"><value>60</value></Data><Data name="growth_rate"><value>0.25</value></Data>
</ExtendedData><LineString><coordinates>33,0.01 33,0.03</coordinates></LineString>
</Placemark></Folder>
</Document></kml>"""


def plain(tasks):
    return [(t.id, *(round(x, 1) for x in t.position[:2]), t.demand, t.growth_rate) for t in tasks]


def read(data, **options):
    return plain(read_table(data, ORIGIN, **options).tasks)


def table_of(data):
    files = {PurePosixPath("f"): data.encode() if isinstance(data, str) else data}
    (table,) = read_tables(files, lambda _: 0, None)
    return table


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def layer(path, crs="EPSG:32636", **options):
    points = [(33.01, 0), (33, 0.02)] if crs == "EPSG:4326" else [(501112.75, 0), (500000, 2210.6)]
    columns = [np.array(["Zürich", "7"], object), np.array([1.234, 60]), np.array([0.5, 0.25])]
    shapes, names = shapely.to_wkb(shapely.points(points)), ["name", "demand", "growth_rate"]
    raw.write(path, shapes, columns, names, crs=crs, geometry_type="Point", **options)
    return path


def test_a_workbook_with_a_title_and_other_sheets():
    data = workbook(
        Notes=[["Checked"]], Fires=[["Fires of 3 July"], [], *ROWS], Pads=[["lat", "lon"], [0, 33]]
    )
    assert read(data) == MEANT


def test_two_sheets_of_tasks_need_a_choice():
    data = workbook(Monday=ROWS[:2], Tuesday=ROWS)
    with pytest.raises(InputError, match=r"'Monday', 'Tuesday' could each .* --sheet"):
        read(data)
    assert read(data, sheet="tuesday") == MEANT


def test_a_workbooks_formulas_errors_and_times():
    moments = [datetime(2025, 8, 14, 14, 3, 20), time(14, 3, 20), timedelta(hours=26, seconds=5)]
    table = table_of(workbook(Fires=[list("abcde"), [*moments, "#N/A", "=1+2"], ["=A2", "#REF!"]]))
    ((_, cells, _),) = table.rows
    assert cells == ["2025-08-14 14:03:20", "14:03:20", "PT26H0M5S", "#N/A", "=1+2"]
    assert list(map(type, cells)) == [str, str, str, str, Formula]
    assert table.notes == ["1 row left out, of only errors or formulas with no value"]


def test_a_formulas_stored_value_counts_unless_it_is_a_zero_that_awaits_calculation():
    data = workbook(Fires=[list("abcd"), ["mill", "=1+2", "=2+2", '=""']])
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet = parts["xl/worksheets/sheet2.xml"].replace("<v />", "<v></v>")
    sheet = sheet.replace("1+2</f><v>", "1+2</f><v>3").replace("2+2</f><v>", "2+2</f><v>0")
    parts["xl/worksheets/sheet2.xml"] = sheet.replace('r="D2"', 'r="D2" t="str"')
    row = table_of(zipped(parts)).rows[0]
    assert [row.cell(column) for column in range(4)] == ["mill", "3", "=2+2", ""]


def test_an_opendocument_spreadsheet(tmp_path):
    columns = [
        np.array([str(cell) for cell in column], object) for column in zip(*ROWS[1:], strict=True)
    ]
    columns[3] = np.array([1.234, 60])
    raw.write(tmp_path / "f.ods", None, columns, ROWS[0], driver="ODS")
    assert read((tmp_path / "f.ods").read_bytes(), decimal=",") == MEANT


def test_kml_joins_its_folders_zipped_or_not():
    assert read(KML) == read(zipped({"doc.kml": KML, "files/icon.png": "x"})) == MEANT
    assert read(KML, sheet="north") == MEANT[1:]


def test_a_kml_picture_is_no_task_and_empty_standard_fields_are_no_columns():
    box = "<LatLonBox><north>1</north><south>0</south><east>34</east><west>33</west></LatLonBox>"
    pictures = f"<GroundOverlay><name>photo</name>{box}</GroundOverlay><ScreenOverlay/>"
    table = table_of(KML.format("<PhotoOverlay>").replace("</Folder>", pictures + "</Folder>", 1))
    assert (table.header, len(table.rows)) == (["Name", "demand", "growth_rate"], 2)
    assert table.notes == ["2 overlays left out: a picture is no task"]
    with pytest.raises(InputError, match="only overlays"):
        read(f"<kml><Document>{pictures}</Document></kml>")


def test_gpx_extensions_have_their_plain_names_whatever_their_prefix_and_depth():
    table = table_of(
        '<gpx version="1.1" xmlns:m="urn:m"><wpt lat="0" lon="33"><name>a</name></wpt>'
        '<wpt lat="0" lon="33"><time>2025-08-14T14:00:00+02:00</time><name>b</name><extensions>'
        "<m:growth_rate>0.5</m:growth_rate><x:fire><x:demand>120</x:demand><x:name>c</x:name>"
        "<x:needs>foam</x:needs><x:needs>ladder</x:needs></x:fire></extensions></wpt></gpx>"
    )
    assert table.rows[0].cells == ["", "a", "", "", "", ""]
    assert dict(zip(table.header, table.rows[1].cells, strict=True)) == {
        "time": "2025-08-14T14:00:00+02:00",
        "name": "b",
        "growth_rate": "0.5",
        "demand": "120",
        "extensions.fire.name": "c",
        "needs": "foam; ladder",
    }


@pytest.mark.parametrize(("key", "name"), [("id", "41"), ("fid", "mill")])
def test_a_geopackage_keeps_its_ids(tmp_path, key, name):
    point, path = shapely.to_wkb(shapely.points([(33, 0)])), tmp_path / "f.gpkg"
    columns = [np.array([41]), np.array(["mill"], object)]
    raw.write(path, point, columns, [key, "name"], crs="EPSG:4326", geometry_type="Point", FID=key)
    defaults = {"demand": 1, "growth_rate": 0}
    assert read(path.read_bytes(), defaults=defaults, where=[f"{key}=41"]) == [(name, 0, 0, 1, 0)]


def test_a_geopackages_key_names_tasks_that_have_no_other_name(tmp_path):
    point, path = shapely.to_wkb(shapely.points([(33, 0)])), tmp_path / "f.gpkg"
    raw.write(path, point, [np.array([41])], ["fid"], crs="EPSG:4326", geometry_type="Point")
    assert read(path.read_bytes(), defaults={"demand": 1, "growth_rate": 0})[0][0] == "41"


def test_gpx_waypoints(tmp_path):
    path = layer(tmp_path / "f.gpx", "EPSG:4326", driver="GPX", GPX_USE_EXTENSIONS="YES")
    assert read(path.read_bytes()) == MEANT


def test_a_geopackage_in_a_projected_system(tmp_path):
    assert read(layer(tmp_path / "f.gpkg").read_bytes()) == MEANT


@pytest.mark.filterwarnings("ignore:Normalized/laundered")
def test_a_shapefile_zipped_or_not(tmp_path):
    path = layer(tmp_path / "f.shp")
    assert plain(load_tasks(path, TableOptions(), ORIGIN)) == MEANT
    parts = {f"../out/F{part.suffix.upper()}": part.read_bytes() for part in tmp_path.iterdir()}
    assert read(zipped(parts | {"__MACOSX/._F.SHP": "x"})) == MEANT
    del parts["../out/F.PRJ"]
    with pytest.raises(InputError, match="--crs EPSG:"):
        read(zipped(parts))


def test_no_file_leads_to_an_address_or_another_file(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/f.kml"
        other = layer(tmp_path / "other.gpkg")
        for source in (other, f"/vsicurl/{url}"):
            virtual = (
                f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{source}'
                "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
            )
            with pytest.raises(InputError, match="GDAL virtual file"):
                read(zipped({"f.shp": virtual}))
            assert read(KML.format(virtual)) == MEANT  # GDAL would take this for the virtual file
        with pytest.raises(InputError, match="only links to others"):
            read(f"<kml><NetworkLink><Link><href>{url}</href></Link></NetworkLink></kml>")
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_a_workbook_that_would_fill_the_memory_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(data := io.BytesIO())
    with pytest.raises(InputError, match="workbook"):
        read(data.getvalue())


def database():
    connection = sqlite3.connect(":memory:")
    connection.execute("create table t (x)")
    return connection.serialize()


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"%PDF-1.7\nx,y\n", "a PDF document"),
        (b"\x1f\x8b\x08", "a gzip archive"),
        (b"<!DOCTYPE html><html>x,y</html>", "a web page"),
        ('<?xml version="1.0"?>\n<fires/>'.encode("utf-16"), "an XML file of <fires>"),
        (b'{"type": "Topology", "arcs": []}', "TopoJSON"),
        (database(), "an SQLite database"),
        (zipped({"word/document.xml": ""}), "a Word document"),
        (zipped({"photo.jpg": ""}), "holds no table or layer, only 'photo.jpg'"),
        (zipped({"f.csv": b"0" * (2**26 + 1)}), "unpacks past the limit of 64 MB"),
        (zipped({"f.csv": "x,y"})[:40], "zip archive is damaged"),
        (KML[:300], "KML file cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_a_file_that_cannot_be_read_is_named_for_what_it_is(data, name):
    with pytest.raises(InputError, match=name):
        read(data)


def test_without_the_extra_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(InputError, match=r"pip install .*'pyogrio>="):
        read(KML)


@needs_shared
def test_the_public_cases_hold_the_same_two_fires():
    def fires(path):
        options = TableOptions(skip_bad_rows=path.stem == "no_geometry")
        tasks = load_tasks(path, options, LatLon(39.25, -121))
        return [number for t in tasks for number in (*t.position, t.demand, t.growth_rate)]

    folder = SHARED / "inputs"
    names = (
        "degrees_as_xy.csv",
        "fires.kml",
        "fires.xlsx",
        "no_geometry.geojson",
        "one_unnamed.csv",
        "perimeters.geojson",
        "same_name.csv",
        "sexagesimal.csv",
        "shapefile.zip",
        "units_row.csv",
        "utm.geojson",
        "wkt.csv",
    )
    for path in (folder / name for name in names):
        assert fires(path) == pytest.approx(fires(folder / "clean.csv"), abs=0.05), path.name


@needs_shared
def test_one_command_plans_a_day_of_a_satellite_list(tmp_path):
    flags = (
        "--depot lat=4.15,lon=-73.63 --ability 2 --speed 30 --column demand=frp "
        "--growth-rate 0.001 --where acq_date=2024-01-24 --within 200km --merge 2km --time 0.2"
    )
    done = mompda(
        "plan", SHARED / "inputs/firms_colombia_2024.csv", *flags.split(), "--out", tmp_path
    )
    assert done.returncode == 0, done.stderr
    assert "11,160 rows gave" in done.stderr
    assert load_front(tmp_path / "front.json")
