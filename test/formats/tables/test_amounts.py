"""Units, unknown values, and the line that says what was read."""

import io
import json
import shlex

import pytest
from builders import read_table

from mompda_planner import InputError
from mompda_planner.model.origin import LatLon


def table(header, *rows, **options):
    return read_table(f"x;y;{header}\n" + "".join(f"0;0;{row}\n" for row in rows), **options)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("amount (gal);rate (gpm)", "120;18"),
        ("amount;rate [L/min]", "120;18"),
        ("amount;Growth (per hour)", "120;1080"),
        ("amount;rate (l·h⁻¹)", "120;1080"),
        ("amount;rate (bbl/d)", "120;25920"),
        ("amount;rate (per 10 min)", "120;180"),
        ("amount;rate_per_min", "120;18"),
        ("amount;growthRatePerHour", "120;1080"),
        ("amount;rate gal/min", "120;18"),
        ("size_ha;spread_ha_h", "120;1080"),
        ("amount (L);rate (m³/h)", "120;1,08"),
        ("size (ha);growth (sq m/s)", "120;3000"),
        ("amount (MW);rate (MW)", "120;0,3"),
        ("amount;rate", "120 gal;18 gpm"),
        ("amount;unit;rate;rate_unit", "120;gallons;1080;gal/h"),
        ("amount (L);unit;rate;Rate units", "0,12;m3;18;L/min"),
        ("amount;rate;unit", "120;18;per minute"),
        ("amount;rate;unit", "120;0,3;Engine 12"),
        ("amount (L);rate", "0,12 m3;18/min"),
    ],
)
def test_a_rate_is_turned_into_the_demands_unit_per_second(header, row):
    (task,) = table(header, row).tasks
    assert (task.demand, task.growth_rate) == pytest.approx((120, 0.3))


@pytest.mark.parametrize(
    ("header", "chosen"),
    [("flow (gpm)", "flow"), ("flow_per_minute", "flow_per_minute"), ("q_min", "q_min (per min)")],
)
def test_a_chosen_column_is_converted_too(header, chosen):
    (task,) = table(f"demand;{header}", "1;18", columns={"growth_rate": chosen}).tasks
    assert task.growth_rate == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("demand;rate (mgd)", "its unit is unknown"),
        ("demand;rate (gal/m)", "no known unit of time"),
        ("demand;rate (%/h)", "a share of the demand, where .*"),
        ("demand;rate_min", "per minute, or the minimum"),
        ("size (ha);spread (m/min)", "m is a unit of length, and the demand's ha is one of area"),
    ],
)
def test_a_rate_that_cannot_be_converted_is_refused(header, cause):
    with pytest.raises(InputError, match=f"{cause}. Convert it, or state its unit"):
        table(header, "1;18")


def test_units_beside_their_values_in_json_and_in_gpx():
    records = [
        {"x": 0, "y": 0, "size": {"value": 2, "unit": "ha"}, "rate": {"value": 36, "unit": "ha/h"}},
        {
            "x": 1,
            "y": 0,
            "size": {"value": 500, "unit": "m2"},
            "rate": {"value": 6, "unit": "m2/s"},
        },
    ]
    columns = {"demand": "size.value", "growth_rate": "rate.value"}
    tasks = read_table(json.dumps(records), columns=columns).tasks
    assert [n for t in tasks for n in (t.demand, t.growth_rate)] == pytest.approx(
        [2, 0.01, 0.05, 6e-4]
    )
    pytest.importorskip("pyogrio")
    gpx = (
        '<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="0" lon="0">'
        '<extensions><demand>1</demand><rate unit="ha/h">36</rate></extensions></wpt></gpx>'
    )
    assert read_table(gpx, LatLon(0, 0)).tasks[0].growth_rate == pytest.approx(0.01)


@pytest.mark.parametrize("unit", ["000 ha", "tons"])
def test_a_demands_unit_that_the_rate_cannot_be_turned_into_is_named(unit):
    assert f"unit, '{unit}', is unknown" in table(f"size ({unit});rate (ha/h)", "1;1").notes[0]


def test_a_file_with_no_rows_says_so():
    assert table("demand;rate").notes == ["the table has no rows, so there is no task"]
    with pytest.raises(InputError, match="no table of tasks: all that it holds is 'Invalid key'"):
        read_table("Invalid key")


def test_an_unknown_value_takes_the_default_and_is_counted():
    cells = ["NA", "NA", "NULL", "#N/A", "#DIV/0!", "Small", "-", "", "nan", "-9999"]
    reading = table("demand;rate", "7;0", *(f"{c};0" for c in cells), defaults={"demand": 60})
    assert [task.demand for task in reading.tasks] == [7] + [60] * 10
    assert reading.notes == [
        "demand is not known in 10 rows ('NA' (2), 'NULL' (1), '#N/A' (1) and 6 more), so 60 is "
        "taken"
    ]


def test_a_formula_with_no_stored_value_is_unknown():
    book, file = pytest.importorskip("openpyxl").Workbook(), io.BytesIO()
    for row in (["x", "y", "demand", "rate"], [0, 0, "=60*2", 0], [1, 0, 5, 0]):
        book.active.append(row)
    book.save(file)
    reading = read_table(file.getvalue(), defaults={"demand": 60})
    assert [task.demand for task in reading.tasks] == [60, 5]
    assert "in 1 row (a formula with no stored value), so 60 is taken" in reading.notes[0]
    with pytest.raises(InputError, match="open the workbook in a spreadsheet and save it"):
        read_table(file.getvalue())


def test_an_unknown_optional_value_is_left_out():
    reading = table("demand;rate;needs;weight;max_crew;z", "1;0;N/A;NULL;-;?", "1;0;foam;2;3;-99")
    found = [(t.needs, t.weight, t.max_crew, t.position[2]) for t in reading.tasks]
    assert found == [((), 1, None, 0), (("foam",), 2, 3, -99)]
    assert len(reading.notes) == 4


@pytest.mark.parametrize(
    "row", ["NA;0;;", "12O;0;;", "1;-2;;", "1;0;ASAP;", "1;0;;High", "1.500;0;;"]
)
def test_no_advice_drops_a_fire_whose_place_is_known(row):
    with pytest.raises(InputError, match="line 2") as error:
        table("demand;rate;deadline;weight", row)
    assert "--skip-bad-rows" not in str(error.value)


def test_the_advice_to_skip_says_how_many_rows_it_costs():
    with pytest.raises(InputError, match=r"'NA'. With --skip-bad-rows, no robot goes to the 2"):
        read_table("x,y,demand,rate\n1,1,1,0\nNA,1,1,0\n,,1,0\n")


def test_a_rough_number_stands_and_is_named():
    reading = table("demand;rate", "<0,1;0", "~ 5;0", "900+;0", defaults={"demand": 60})
    assert [task.demand for task in reading.tasks] == [0.1, 5, 900]
    assert reading.notes[0].startswith("demand is rough in 3 rows")


def test_a_row_of_nines_is_named():
    assert "demand is 99999 in 1 row" in table("demand;rate", "99999;0", "5;0").notes[0]


def test_one_line_says_what_was_read():
    reading = table(
        "Site;amount (gal);rate (gpm);deadline (min);owner;state",
        "a;1;1;1;b;open",
        where=["state=open"],
    )
    assert (reading.summary, reading.has_hints) == (
        "read id from 'Site'; x from 'x' in metres; y from 'y' in metres; demand from 'amount "
        "(gal)' in gal; growth_rate from 'rate (gpm)' in gal per minute, converted to per second; "
        "deadline from 'deadline (min)' in minutes. Ignored 'owner'",
        False,
    )


@pytest.mark.parametrize(
    ("header", "field"),
    [
        *((header, "deadline") for header in ("DueDate", "DUE DATE", "finish by", "tw_end", "SLA")),
        *((header, "weight") for header in ("Priority", "severity", "importance", "wieght")),
        *((header, "needs") for header in ("Skills", "required_equipment", "$(x) requires")),
        *((header, None) for header in ("weight (kg)", "reported_by", "speed limit", "end")),
    ],
)
def test_a_column_that_looks_like_a_field_gets_a_flag_to_paste(header, field):
    reading = table(f"demand;rate;{header}", "1;0;2")
    assert f"Ignored {header!r}" in reading.summary and reading.has_hints == bool(field)
    if field:
        assert shlex.split(reading.summary.rpartition(": ")[2]) == ["--column", f"{field}={header}"]
        assert not table(f"demand;rate;{header}", "1;0;2", columns={field: ""}).has_hints


def test_a_missing_demand_is_not_blamed_on_an_unrelated_column():
    with pytest.raises(InputError, match="'end', 'rate': name it with --column demand=NAME"):
        table("begin;end;rate", "1;2;3")
    with pytest.raises(InputError, match="as in --column demand=acresBurned"):
        table("end;acresBurned;rate", "1;2;3")
