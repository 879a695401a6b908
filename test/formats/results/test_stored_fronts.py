from datetime import UTC, datetime

import pytest
from builders import ROOT

from mompda_planner import verify
from mompda_planner.formats.results.front_file import load_stored_front

STORED = ROOT / "test/stored"


def test_a_front_that_took_a_routers_number_for_no_route_as_a_time_still_verifies():
    stored = load_stored_front(STORED / "front-1-no-route.json")
    assert stored.chosen.makespan == 10 + 5 + 2147483647 + 5
    assert verify(stored.scenario, stored.chosen).ok


def test_a_front_with_zones_and_a_start_opens_whole():
    """The way round the yard is 500 + 200 + 500 m."""
    stored = load_stored_front(STORED / "front-1-zones.json")
    scenario = stored.scenario
    assert scenario.start == datetime(2025, 8, 14, 13, tzinfo=UTC)
    assert scenario.tasks[0].deadline == 300
    assert [(zone.id, zone.radius) for zone in scenario.travel.zones] == [
        ("yard", None),
        ("mast", 50),
    ]
    assert stored.chosen.makespan == pytest.approx(120 + 60, abs=0.1)
    assert verify(scenario, stored.chosen).ok
