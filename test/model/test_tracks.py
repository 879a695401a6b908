import math

import pytest

from mompda_planner import InputError
from mompda_planner.model.traffic.polyline import Polyline
from mompda_planner.model.traffic.rules import TrafficRules, common_rules
from mompda_planner.model.traffic.track import Track

ELBOW = Polyline([(0, 0), (3, 0), (3, 0), (3, 4)])


def test_a_path_is_measured_from_its_start():
    assert (ELBOW.length, ELBOW.point_at(5), ELBOW.point_at(99)) == (7, (3, 2), (3, 4))
    assert ELBOW.part(1, 4).corners == [(1, 0), (3, 0), (3, 1)]
    assert list(ELBOW.turns()) == [(3, pytest.approx(math.pi / 2))]


def test_a_point_is_located_at_its_first_passing():
    there_and_back = Polyline([(0, 0), (5, 0), (5, 1), (0, 0.1)])
    assert there_and_back.locate((0.2, 0.1), 0, 99, 0.2) == pytest.approx(0.2)
    assert there_and_back.locate((0.2, 0.1), 3, 99, 0.2) > 10
    assert there_and_back.locate((2, -0.3), 0, 99, 0.2) is None


def test_where_a_path_turns_straight_back_the_way_out_comes_first():
    dead_end = Polyline([(0, 0), (3, 4), (0, 0)])
    assert dead_end.locate((0.7, 0.725), 0, 10, 0.2) == pytest.approx(1)
    assert dead_end.locate((0.7, 0.725), 5, 10, 0.2) == pytest.approx(9)


def test_a_track_tells_where_a_robot_is_and_when_it_first_gets_somewhere():
    track = Track([(0, 0, 0), (2, 4, 0), (5, 4, 0), (6, 4, 1)])
    assert [track.position_at(t) for t in (1, 4, 5.5, 9)] == [(2, 0), (4, 0), (4, 0.5), (4, 1)]
    assert [track.time_at(metres) for metres in (2, 4, 4.5)] == [1, 2, 5.5]


@pytest.mark.parametrize(
    "points", [[], [(0, 0)], [(1, 0, 0), (0, 1, 1)], [(0, math.nan, 0)], [(math.inf, 0, 0)]]
)
def test_a_track_that_is_none_is_refused(points):
    with pytest.raises(InputError, match="track"):
        Track(points)


def test_a_corner_costs_nothing_if_slight_and_a_stop_and_a_turn_if_it_doubles_back():
    rules = TrafficRules(turn_rate=2, acceleration=0.5)
    assert rules.corner_seconds(math.radians(10), 1.0, 0.3) == 0
    assert rules.corner_seconds(math.pi, 1.0, 0.3) == pytest.approx(math.pi / 2 + 2)
    # An arc that cuts a right angle by 3 cm has a radius of 0.03 / (sqrt(2) - 1).
    assert rules.corner_speed(math.pi / 2, 1.0, 0.3) == pytest.approx(2 * 0.07243, rel=1e-3)


def test_a_mixed_fleet_keeps_to_its_least_agile_robot():
    assert common_rules([TrafficRules(2, 1, 3), TrafficRules(3, 4, 0.5)]) == TrafficRules(2, 1, 0.5)
    assert common_rules([TrafficRules(), None]) is None
