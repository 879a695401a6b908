"""A file that is given in the wrong place, or that we cannot read, is named for what it is."""

import json
import re

import pytest
from builders import read_table

from mompda_planner import InputError, load_scenario
from mompda_planner.formats.scenarios.scenario_file import is_table

MISSION = "depots: [{id: base, position: [0, 0], ability: 1, speed: 1}]\ntasks: []\n"
EDGE = {"type": "Feature", "properties": {"startid": 0, "endid": 1}, "geometry": None}
RECORD = {"id": "a", "position": [3, 4], "demand": 1, "growth_rate": 0}
GRAPHS = {
    "Nav2": json.dumps({"type": "FeatureCollection", "features": [EDGE]}),
    "Open-RMF": "levels:\n  L1:\n    lanes:\n    - [0, 1, {}]\n    vertices:\n    - [0, 0, {}]\n",
    "VDA 5050": json.dumps({"layouts": [{"nodes": [], "edges": [{"startNodeId": "a"}]}]}),
    "Lanelet2": '<?xml version="1.0"?><osm><node id="1"/></osm>',
    "OpenDRIVE": "<OpenDRIVE><road/></OpenDRIVE>",
}
FEEDS = {
    "RSS": '<rss version="2.0"><channel/></rss>',
    "Atom": '<feed xmlns="http://www.w3.org/2005/Atom"/>',
    "RDF": '<?xml version="1.0"?><rdf:RDF/>',
    "CAP": '<cap:alert xmlns:cap="urn:oasis:names:tc:emergency:cap:1.2"/>',
    "JSON Feed": json.dumps({"version": "https://jsonfeed.org/version/1.1", "items": [RECORD]}),
}


def refusal(folder, content, key="", name="given"):
    """Return the error for a file that is given as the scenario, or under one of its keys."""
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    (folder / "s.yaml").write_text(MISSION.replace(f"{key}: []", "") + f"\n{key}: {name}")
    with pytest.raises(InputError) as error:
        load_scenario(folder / ("s.yaml" if key else name))
    return str(error.value)


@pytest.mark.parametrize("key", ["", "tasks", "map"])
@pytest.mark.parametrize("name", GRAPHS)
def test_a_graph_of_lanes_is_refused_wherever_it_is_given(tmp_path, name, key):
    expected = f"given: .*{name}.* a graph of lanes, which cannot be read: .*map.*travel_times"
    assert re.search(expected, refusal(tmp_path, GRAPHS[name], key))


@pytest.mark.parametrize("name", FEEDS)
def test_a_news_feed_is_refused_whatever_its_suffix(name):
    with pytest.raises(InputError, match=f"{name}.* a news feed, which cannot be read"):
        read_table(FEEDS[name].encode("utf-16"), name="fires.csv")


@pytest.mark.parametrize(
    ("content", "key", "expected"),
    [
        ('{"type": "FeatureCollection", "features": []}', "map", "is GeoJSON: map takes a Nav2"),
        (b"P5 1 1 255\n\0", "map", "is a PGM image: map takes a Nav2"),
        ("<kml></kml>", "map", "is a KML file: map takes a Nav2"),
        (MISSION, "map", "is a scenario: map takes a Nav2"),
        ("image: a.pgm\nresolution: 1", "", "is a Nav2 map, and no scenario"),
        ('{"format": 1, "plans": [{}]}', "", "is a front of plans, and no scenario"),
        ('{"error": {"code": 400}}', "", "server's report of an error (400)"),
        (json.dumps({"fires": [RECORD]}), "", "is a table of tasks, with no fleet"),
        (json.dumps({"depts": [{"ability": 1}], "tasks": []}), "", "did you mean 'depots'"),
    ],
)
def test_a_file_in_another_kinds_place_is_named(tmp_path, content, key, expected):
    assert expected in refusal(tmp_path, content, key)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (json.dumps([RECORD]), True),
        (json.dumps({"tasks": [RECORD]}), True),
        (f"{json.dumps(RECORD)}\n" * 2, True),
        (json.dumps({"features": [{"attributes": RECORD}]}), True),
        (json.dumps({"Depots": [{}], "tasks": [RECORD]}), False),
        (MISSION, False),
    ],
)
def test_records_are_told_from_scenarios(tmp_path, content, expected):
    (tmp_path / "f.json").write_text(content, encoding="utf-16")
    assert is_table(tmp_path / "f.json") == expected
