import json

import pytest

from mompda_planner import InputError
from mompda_planner.console.zones import file_zones, zone_reports
from mompda_planner.model.origin import LatLon


def test_a_zone_in_another_system_is_refused_in_a_mission_with_no_origin():
    body = json.dumps([{"id": "z", "position": [300_000, 400_000], "radius": 200}]).encode()
    with pytest.raises(InputError, match="500 km from the mission"):
        zone_reports(body, None, [(0, 0, 0)])


def test_a_name_in_several_languages_gives_way_to_the_identifier():
    square = [[[0.01, 0.01], [0.02, 0.01], [0.02, 0.02], [0.01, 0.02], [0.01, 0.01]]]
    feature = {
        "type": "Feature",
        "properties": {"identifier": "Z7", "name": [{"text": "Hafen", "lang": "de"}]},
        "geometry": {"type": "Polygon", "coordinates": square},
    }
    answer = file_zones(json.dumps(feature).encode(), {}, LatLon(0, 0), [(0, 0, 0)])
    assert [zone["id"] for zone in answer["zones"]] == ["Z7"]
