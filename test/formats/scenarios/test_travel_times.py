import json
import math
from dataclasses import replace

import pytest

from mompda_planner import InputError, load_scenario, save_scenario, solve
from mompda_planner.model.travel.matrix import TravelMatrix

MISSION = """
origin: {latitude: 0, longitude: 33}
depots: [{id: base, position: [0, 0], robots: 1, ability: 1, speed: 10}]
tasks:
  - {id: a, position: [3000, 0], demand: 10, growth_rate: 0}
  - {id: b, position: [3000, 4000], demand: 10, growth_rate: 0}
"""
TIMES = [[0, 300, 500], [310, 0, 400], [None, 410, 0]]
BACKWARDS = [row[::-1] for row in TIMES[::-1]]
DEGREES = [[33, 0], [33.027, 0], [33.027, 0.036]]  # each within 25 m of its place


def osrm(times=TIMES, sources=DEGREES, destinations=None, **more):
    ends = {"sources": sources, "destinations": destinations or sources}
    ends = {key: [{"location": pair} for pair in pairs] for key, pairs in ends.items()}
    return {"code": "Ok", "durations": times, **ends, **more}


def valhalla(times=TIMES, degrees=DEGREES):
    cells = [
        [{"from_index": i, "to_index": j, "time": time} for j, time in enumerate(row)]
        for i, row in enumerate(times)
    ]
    ends = [{"lon": lon, "lat": lat} for lon, lat in degrees]
    return {"sources_to_targets": cells, "sources": [ends], "targets": ends, "units": "kilometers"}


@pytest.fixture
def load(tmp_path):
    def load(times, key="{}", in_file=False):
        text = times if isinstance(times, str) else json.dumps(times)
        (tmp_path / "times.json").write_text(text)
        value = key.replace("{}", "times.json" if in_file else text)
        (tmp_path / "s.yaml").write_text(f"{MISSION}travel_times: {value}")
        return load_scenario(tmp_path / "s.yaml")

    return load


def times_of(scenario):
    places = [*scenario.depots, *scenario.tasks]
    rows = scenario.travel.lengths(places, places).T.tolist()
    return [[None if time == math.inf else time for time in row] for row in rows]


@pytest.mark.parametrize("in_file", [False, True])
@pytest.mark.parametrize(
    ("times", "key"),
    [
        (TIMES, "{}"),
        (osrm(), "{}"),
        (valhalla(), "{}"),
        ({"sources_to_targets": {"durations": TIMES, "distances": []}}, "{}"),
        ({"times": TIMES, "info": {"took": 1}}, "{}"),
        ({"places": ["b", "a", "base"], "seconds": BACKWARDS}, "{}"),
        ({"durations": BACKWARDS}, "{places: [b, a, base], seconds: {}}"),
    ],
)
def test_a_matrix_or_a_routers_answer_in_a_file_or_pasted(load, caplog, times, key, in_file):
    assert times_of(load(times, key, in_file)) == TIMES
    assert not caplog.text


@pytest.mark.parametrize(
    "answer",
    [
        osrm(BACKWARDS, DEGREES[::-1]),
        osrm([row[::-1] for row in TIMES], DEGREES, DEGREES[::-1]),
        valhalla(BACKWARDS, DEGREES[::-1]),
    ],
)
def test_an_answer_in_another_order_is_matched_by_its_locations(load, caplog, answer):
    assert times_of(load(answer, in_file=True)) == TIMES
    assert "times.json: the answer has 2 places in another order" in caplog.text


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ({"code": "TooBig", "message": "Too many"}, "error .'TooBig', 'Too many'"),
        ({"error_code": 171, "error": "No suitable edges"}, "error .'No suitable edges'"),
        ({"message": "Wrong credentials"}, "error .'Wrong credentials'"),
        ({"code": "Ok", "distances": TIMES}, "only distances"),
        (osrm(TIMES[:1]), "needs 3 rows of 3 times, and has 1 of 3"),
        (osrm(sources=[pair[::-1] for pair in DEGREES]), "latitude and longitude swapped"),
        (osrm(sources=[*DEGREES[:2], [32, 0]]), "no location of its own for 'b'"),
        (osrm(places=["b", "a", "base"]), "in another order than places"),
        ([[0, 1, 1], [1, 0, [1]], [1, 1, 0]], "a time in row 2 must be a number"),
        ([[0, 1, 1], [1, 0, -5], [1, 1, 0]], "from 'a' to 'b' must not be negative"),
        ({"type": "FeatureCollection", "features": []}, "this is GeoJSON: travel_times takes"),
        ("<OpenDRIVE></OpenDRIVE>", "a graph of lanes"),
        ("0 1 1\n1 0 1\n1 1 0", "this is no matrix"),
    ],
)
def test_an_answer_that_cannot_be_used_is_named(load, answer, cause):
    with pytest.raises(InputError, match=f"times.json: .*{cause}"):
        load(answer, in_file=True)


def with_leg(time):
    return [*TIMES[:2], [time, 410, 0]]


def scaled(factor):
    return [[time and time * factor for time in row] for row in TIMES]


@pytest.mark.parametrize(
    "number", [2147483647, 214748364.7, 4294967295, 1e9, 999999, 9999, 7654321, -1, -9999]
)
def test_a_routers_number_for_no_route_is_read_as_null(load, caplog, number):
    assert times_of(load(with_leg(number))) == TIMES
    assert f"{number:.11g} is taken for a router's number for no route" in caplog.text
    assert "1 leg, such as 'b' to 'base'" in caplog.text


@pytest.mark.parametrize(
    ("times", "warning"),
    [
        (with_leg(7200), ""),  # a ferry
        (with_leg(86_400), "86400 is over 20 times any other time"),
        ([[0, 9999, 16_000], [10_200, 0, 13_000], [None, 13_500, 0]], ""),
        (with_leg(0), ""),  # no robot returns
        (scaled(3), ""),
        ([[0] * 3] * 3, "every time is zero"),
        ([TIMES[0], [0, 0, 0], TIMES[2]], "zero between places that are far apart, on 1 leg"),
        (scaled(1 / 64), "look like minutes"),
        (scaled(12), "look like metres"),
        (scaled(1000), "look like milliseconds"),
    ],
)
def test_other_doubtful_times_are_kept_and_named(load, caplog, times, warning):
    assert times_of(load(times)) == times
    assert warning in caplog.text and bool(caplog.text) == bool(warning)


def test_estimates_and_far_locations_are_named(load, caplog):
    scenario = load(osrm(sources=[*DEGREES[:2], [33.027, 0.05]], fallback_speed_cells=[[0, 2]]))
    assert "no route for 1 leg" in caplog.text and "for 'b' is 1.5 km from it" in caplog.text
    assert solve(scenario, evaluations=50)[0].makespan == 300 + 10 + 400 + 10


@pytest.mark.parametrize("times", [with_leg(2147483647), [[0] * 3] * 3])
@pytest.mark.parametrize("name", ["saved.yaml", "saved.json"])
def test_doubtful_times_that_were_saved_read_back_as_they_were(load, caplog, tmp_path, times, name):
    plain = load(TIMES)
    scenario = replace(plain, travel=TravelMatrix(plain.travel.places, times, 10))
    save_scenario(scenario, tmp_path / name)
    assert load_scenario(tmp_path / name) == scenario
    assert not caplog.text
