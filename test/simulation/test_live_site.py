"""The verdict on robots that something else moves, from their reports alone."""

import pytest
from builders import base

from mompda_planner import Task
from mompda_planner.model.depot import RobotState
from mompda_planner.simulation.live_site import LiveSite
from mompda_planner.tracking.dispatch import Dispatch
from mompda_planner.tracking.messages import DepotReport, RobotReport, TaskReport, Visit

DEPOT = base(["r1"], returns=True, endurance=100)


def verdicts(deadline=None, energy=100, silent_from=99, withdrawn_at=None):
    """The robot drives out for 10 s, works for 10 s, and is home at 30 s."""
    site, task = LiveSite(1.5, 1, timeout=5), Task("spill", (10, 0), 10, 0, deadline=deadline)
    site.hear_depot(DepotReport(DEPOT), 0)
    site.hear_tasks([TaskReport(task)], 0)
    site.hear_plan(Dispatch(1, 0, "", {"r1": [Visit("spill", (10, 0))]}, {"r1": "base"}, 30), 0)
    told = []
    for now in range(40):
        x, state, stop = [
            (now, RobotState.MOVING, "spill"),
            (10, RobotState.WORKING, "spill"),
            (30 - now, RobotState.MOVING, "base"),
            (0, RobotState.IDLE, ""),
        ][now // 10]
        if now == withdrawn_at:
            site.hear_depot(DepotReport(DEPOT, withdrawn=True), now)
        if now < silent_from:
            left = max(0, energy - now)
            site.hear_robot(RobotReport("r1", (x, 0, 0), state, stop, 1, now, energy=left), now)
        if verdict := site.advance(now)[1]:
            told.append((now, verdict[1].ok, verdict[1].detail))
    return told


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, (30, True, "1 task done in 30.0 s; the first plan said 30.0 s")),
        ({"deadline": 19}, (30, False, "task 'spill' was late")),
        ({"energy": 25}, (25, False, "robot 'r1' ran flat after 25 s")),
        ({"silent_from": 22}, (27, True, "1 task done in 20.0 s; the first plan said 30.0 s")),
        ({"withdrawn_at": 22}, (22, True, "1 task done in 20.0 s; the first plan said 30.0 s")),
    ],
)
def test_the_verdict_counts_the_way_home_deadlines_and_batteries(changes, expected):
    assert verdicts(**changes) == [expected]
