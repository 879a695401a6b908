"""Where a robot turns when it runs short."""

import pytest
from builders import base

from mompda_planner import Station
from mompda_planner.model.travel.base import Spot, StraightLines
from mompda_planner.replay.refilling import RefillRule


@pytest.mark.parametrize(("drain", "refuge"), [(1.0, "pad"), (1.2, "base")])
def test_a_robot_does_not_set_out_for_a_charger_that_its_measured_drain_rules_out(drain, refuge):
    """It has 11 s, with the pad 10 s away and its depot 2 s."""
    pad = Station("pad", (12, 0), service_time=10, gives=["energy"])
    rule = RefillRule(base(1, endurance=100), [pad], StraightLines(), caution=1.5, drain=drain)
    assert rule.refuge(Spot((2, 0, 0)), 11).id == refuge
