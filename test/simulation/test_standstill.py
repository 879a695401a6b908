"""A live mission fails after standing still for `patience` with work to do, and only then."""

import pytest
from builders import base

from mompda_planner import Task
from mompda_planner.simulation.live_fleet import LiveFleet
from mompda_planner.simulation.simulator import Conditions
from mompda_planner.tracking.announcements import Announcements
from mompda_planner.tracking.dispatch import Dispatch
from mompda_planner.tracking.messages import DepotReport, TaskReport, Visit

FIRST = Task("first", (10, 0), 10, 0)  # 10 s away, and 10 s of work


def dispatch(fleet, plan):
    fleet.hear_plan(plan)
    fleet.hear_route(plan.order("r1"))


def verdicts(fleet, start, end):
    told = ((time, fleet.advance(time)[1]) for time in range(start, end))
    return [(time, verdict[1].ok) for time, verdict in told if verdict]


@pytest.fixture
def fleet():
    fleet = LiveFleet(Announcements(), 0.0, Conditions(), (), patience=60)
    fleet.hear_depot(DepotReport(base(1)))
    fleet.hear_tasks([TaskReport(FIRST)])
    stops = {"r1": [Visit("first", FIRST.position, 10, 20)]}
    dispatch(fleet, Dispatch(1, 0, "", stops, {"r1": "base"}, makespan=20))
    return fleet


def test_time_with_nothing_to_do_does_not_count(fleet):
    assert verdicts(fleet, 0, 501) == [(20, True)]
    fleet.hear_tasks([TaskReport(Task("second", (20, 0), 10, 0))])
    assert verdicts(fleet, 501, 600) == [(561, False)]


def test_a_pause_does_not_count(fleet):
    assert verdicts(fleet, 0, 5) == []
    dispatch(fleet, Dispatch(2, 5, "paused", held=True))
    assert verdicts(fleet, 5, 501) == []
    fleet.hear_plan(Dispatch(3, 500, "resumed"))  # and no route follows
    assert verdicts(fleet, 501, 600) == [(561, False)]
