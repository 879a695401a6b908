"""A live mission fails after standing still for `patience` with work to do, and only then."""

import pytest
from builders import base

from mompda_planner import Task
from mompda_planner.model.errors import Shortfall
from mompda_planner.simulation.conditions import Conditions
from mompda_planner.simulation.live_fleet import LiveFleet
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
    fleet = LiveFleet(Announcements(), 0.0, Conditions(), (), standstill_limit=60)
    fleet.hear_depot(DepotReport(base(1)))
    fleet.hear_tasks([TaskReport(FIRST)])
    stops = {"r1": [Visit("first", FIRST.position, 10, 20)]}
    dispatch(fleet, Dispatch(1, 0, "", stops, {"r1": "base"}, makespan=20, tasks=[FIRST]))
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


def test_only_a_share_of_a_standstill_may_count(fleet):
    assert verdicts(fleet, 0, 501) == [(20, True)]
    fleet.hear_tasks([TaskReport(Task("second", (20, 0), 10, 0))])
    told = [time for time in range(501, 999) if fleet.advance(time, standstill_share=0.25)[1]]
    assert told == [741]


def test_the_planner_is_awaited_until_a_plan_knows_of_a_new_task_or_holds_the_fleet(fleet):
    assert not fleet.awaits_planner
    fleet.hear_tasks([TaskReport(Task("second", (20, 0), 10, 9))])
    assert fleet.awaits_planner
    dispatch(fleet, Dispatch(2, 0, "paused", held=True))
    assert not fleet.awaits_planner
    left_out = [Shortfall("second", 8, "add 9 robots")]
    dispatch(fleet, Dispatch(3, 0, "resumed", tasks=[FIRST], shortfalls=left_out))
    assert not fleet.awaits_planner
