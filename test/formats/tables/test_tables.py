import csv
import json
import math

import pytest
from builders import base, read_table

from mompda_planner import InputError, Plan, Route, Scenario, Task, load_scenario, solve
from mompda_planner.formats.results.routes_geojson import save_geojson
from mompda_planner.formats.results.tracks import tracks_of
from mompda_planner.model.origin import LatLon
from mompda_planner.report.schedule import save_schedule

HEADER = "id,x,y,demand,growth_rate\n"
MEANT = [Task("007", (1500.5, -2), 3, 0.25), Task("Zürich", (0, 4), 5, 0.001)]
EQUATOR = LatLon(0, 30)


def read(text, origin=None, **options):
    return read_table(text, origin, **options).tasks


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "007,1500.5,-2,3,0.25\nZürich,0,4,5,1e-3\nTotal,1500.5,2,8,0.251",
        "id;x;y;demand;growth_rate\n007;1.500,5;-2;3;0,25\nZürich;0;4;5;0,001\n",
        "Fires of 3 July, north\n\n Name \tEasting (m)\tNORTHING\tWork\tGrowth "
        "Rate\tnote\n\t\t\n007\t1 500.5\t−2\t3\t.25\thot\n\nZürich\t0\t4\t5\t0.001\n",
        "sep=,\n"
        + HEADER
        + '"007", "1,500.5", -2, 3, 0.25,,\n# checked\n'
        + HEADER
        + "Zürich,0,4,5,0.001\n,,,,\n",
        'growth,y,x,demand,id\n"0,25",-2,"1500,5",3,007\n"0,001",4,0,5,Zürich',
    ],
    ids=["clean", "semicolons", "title and synonyms", "quotes and repeats", "quoted commas"],
)
def test_a_table_as_people_save_it_reads_like_a_clean_one(text):
    assert read(text) == MEANT


def test_a_column_can_be_chosen_a_value_supplied_and_ids_left_out():
    tasks = read(
        "x,y,frp,size\n1,2,30,9\n", columns={"demand": "FRP"}, defaults={"growth_rate": 0.1}
    )
    assert tasks == [Task("t1", (1, 2), 30, 0.1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "id;x;y;demand;growth_rate\na;1,500;2;3;4",
            "line 2: x '1,500' could hold decimals or thousands",
        ),
        (HEADER + "a,1,2,3,0,25", "line 2: 6 cells under a header of 5"),
        (HEADER + "a,1,2,,1", "line 2: demand is empty"),
        (HEADER + "\na,1,2,n/a,1", "line 3: demand is 'n/a': give a value .* with --demand$"),
        ("id,x,y,demnad,growth_rate\n", "did you mean 'demnad'"),
        ("id,x,y,work,size,rate\n", "'work' and 'size' could both be demand"),
        ("id,x (km),y,demand,rate\n", "must be in metres"),
        ("id,x,y,demand,growth rate (per flight)\na,1,2,3,4", "no known unit of time"),
        ("id,lat,lon,demand,rate\na,1,2,3,4", "in degrees"),
        ("id,x,y,lat,lon,demand,rate\n", "both x, y and latitude, longitude"),
        (HEADER + "".join(f"t{n},1,2,3,4\n" for n in range(5001)), "past the limit of 5,000"),
        ("", "empty"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_ambiguous_or_wrong_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_decimal_mark_can_be_stated():
    text = "id;x;y;demand;growth_rate\na;1,500;2;3;4"
    assert [read(text, decimal=mark)[0].position[0] for mark in ",."] == [1.5, 1500]


def test_degrees_become_metres_east_and_north():
    """On the equator of WGS 84, a degree is 111,319.49 m east and 110,574.3 m north."""
    east, north = read("lon,lat,demand,rate\n30.1,0,1,0\n30,0.1,1,0", EQUATOR)
    assert east.position == pytest.approx((11131.949, 0, 0), abs=0.01)
    assert north.position == pytest.approx((0, 11057.43, 0), abs=0.01)
    with pytest.raises(InputError, match=r"line 2: .* are the two swapped"):
        read("lat,lon,demand,rate\n30.1,0,1,0", EQUATOR)


def test_geojson_points_come_in_and_routes_go_out_longitude_first(tmp_path):
    feature = {
        "type": "Feature",
        "id": 7,
        "geometry": {"type": "Point", "coordinates": [30.1, 0]},
        "properties": {"frp": 2.125},
    }
    (tmp_path / "spots.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": [feature]})
    )
    (tmp_path / "mission.yaml").write_text(
        "origin: {latitude: 0, longitude: 30}\n"
        "depots: [{id: base, latitude: 0, longitude: 30, ability: 1, speed: 1}]\n"
        "tasks: {file: spots.geojson, columns: {demand: frp}, growth_rate: 0}"
    )
    scenario = load_scenario(tmp_path / "mission.yaml")
    assert (scenario.tasks[0].id, scenario.tasks[0].demand) == ("7", 2.125)
    save_geojson(tracks_of(scenario, solve(scenario)[0]), tmp_path / "routes.geojson")
    route = json.loads((tmp_path / "routes.geojson").read_text())["features"][-1]
    assert route["geometry"] == {"type": "LineString", "coordinates": [[30, 0], [30.1, 0]]}
    assert math.isclose(solve(scenario)[0].makespan, 11131.949 + 2.125, abs_tol=0.01)


def test_a_scenario_names_its_table_relative_to_itself(tmp_path):
    (tmp_path / "spots.csv").write_bytes((HEADER + "Москва,1,2,3,0.5").encode("cp1251"))
    (tmp_path / "m.yaml").write_text(
        "depots: [{id: base, position: [0, 0], ability: 1, speed: 1}]\ntasks: {file: spots.csv, "
        "encoding: cp1251}"
    )
    assert load_scenario(tmp_path / "m.yaml") == Scenario(
        [Task("Москва", (1, 2), 3, 0.5)], [base()]
    )


def test_the_schedule_holds_no_formula(tmp_path):
    names = ["=1+1", "-2", "@x", "a;=b", "Zürich"]
    scenario = Scenario([Task(name, (0, 0), 1, 0) for name in names], [base(1)])
    plan = Plan(1, 5, [Route("r1", names, range(5), range(1, 6))])
    save_schedule(scenario, plan, tmp_path / "s.csv")
    with (tmp_path / "s.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [row["task"] for row in csv.DictReader(file)] == [
            "'=1+1",
            "'-2",
            "'@x",
            "a;=b",
            "Zürich",
        ]
    assert '"a;=b"' in (tmp_path / "s.csv").read_text()


@pytest.mark.parametrize(("cell", "cause"), [("2.5", "a whole number"), ("0", "at least 1")])
def test_a_max_crew_that_is_no_number_of_robots_is_refused(cell, cause):
    with pytest.raises(InputError, match=f"max_crew must be {cause}"):
        read_table(f"id,x,y,demand,rate,max_crew\na,0,0,1,0,{cell}\n")
