"""Which word on a zone stands."""

from itertools import permutations

import pytest

from mompda_planner import InputError
from mompda_planner.model.zone import MAX_ZONES, Zone
from mompda_planner.tracking.messages import ZoneReport
from mompda_planner.tracking.store import Journal
from mompda_planner.tracking.zones import ZoneTracker

SMALL, LARGE = (Zone("z", centre=(0, 0), radius=radius) for radius in (1, 2))


def word(second, zone, **more):
    return ZoneReport("z", zone, **{"sent": second * 10**9, "replayed": True} | more)


def after(*reports):
    tracker = ZoneTracker(Journal())
    for report in reports:
        tracker.hear([report])
    return tracker


LIFTED_BY_ORDER = word(200, SMALL, lifted=True, by_operator=True)


@pytest.mark.parametrize(
    ("reports", "zones"),
    [
        ([word(100, SMALL), word(200, LARGE)], (LARGE,)),
        ([word(100, SMALL), word(200, None, lifted=True)], ()),
        ([word(100, SMALL), word(200, None, lifted=True), word(300, SMALL)], (SMALL,)),
        ([word(100, SMALL), LIFTED_BY_ORDER, word(300, SMALL)], ()),
        ([word(100, SMALL), LIFTED_BY_ORDER, word(300, LARGE)], (LARGE,)),
        ([word(100, SMALL), LIFTED_BY_ORDER, word(300, SMALL, by_operator=True)], (SMALL,)),
    ],
)
def test_the_order_of_hearing_does_not_matter_and_what_stands_can_be_passed_on(reports, zones):
    for order in permutations(reports):
        tracker = after(*order)
        assert tracker.zones == after(*tracker.standing, reports[0]).zones == zones


def test_only_a_change_of_what_is_in_force_is_news():
    tracker = after(word(100, SMALL))
    assert tracker.hear([word(101, SMALL), ZoneReport("other", None, lifted=True)]) == []
    assert [report.lifted for report in tracker.hear([word(102, None, lifted=True)])] == [True]


def test_a_fresh_word_from_a_slow_clock_is_believed():
    assert after(word(4000, SMALL), word(100, LARGE, replayed=False)).zones == (LARGE,)


def test_too_many_zones_are_refused_whole():
    tracker = after(word(100, SMALL))
    zones = (Zone(f"n{n}", centre=(n, 0), radius=1) for n in range(MAX_ZONES))
    with pytest.raises(InputError, match="1,001 zones are past the limit of 1,000"):
        tracker.hear([ZoneReport(zone.id, zone) for zone in zones])
    assert tracker.zones == (SMALL,)
