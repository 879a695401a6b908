"""The log says which robots were moved, and why."""

from dataclasses import replace

import pytest
from builders import base
from closed_loop import QUICK, Desk, Loop, order

from mompda_planner import Scenario, Task
from mompda_planner.mission.moves import moves_in
from mompda_planner.mission.observations import Observations
from mompda_planner.model.depot import RobotState
from mompda_planner.model.event import RobotFails
from mompda_planner.tracking.dispatch import Dispatch
from mompda_planner.tracking.log import Log
from mompda_planner.tracking.messages import (
    DepotReport,
    RobotReport,
    TaskReport,
    TaskStatus,
    Visit,
    VisitKind,
)
from mompda_planner.tracking.robot_orders import OrderKind, RobotOrder
from mompda_planner.tracking.store import Journal

NORTH, CREEK = Task("north", (0, 50), 100, 0), Task("creek", (0, -50), 100, 0)


def plan(revision, routes):
    """Only `barn` is new in the second plan."""

    def visit(name):
        kind = VisitKind.DEPOT if name == "base" else VisitKind.TASK
        return Visit(name, (0, 0), kind=kind, first_revision=2 if name == "barn" else 1)

    stops = {robot: list(map(visit, route.split())) for robot, route in routes.items()}
    return Dispatch(revision, 1, "", stops)


@pytest.fixture
def known():
    known = Observations(Journal(), {}, 1)
    known.hear_depot(DepotReport(base(60)), 1)
    names = ["north", "creek", "west", "barn", *(f"t{number}" for number in range(50))]
    known.hear_tasks([TaskReport(replace(NORTH, id=name)) for name in names], 1)
    return known


def moves(known, before, after):
    return list(moves_in(plan(2, after), plan(1, before), known))


def test_robots_that_share_a_move_share_a_sentence(known):
    before = {"r1": "west", "r2": "west", "r3": "creek", "r10": "creek north", "r5": "north"}
    after = {"r1": "base", "r2": "west creek", "r10": "barn", "r3": "barn", "r7": "barn"}
    assert moves(known, before, after) == [
        "r3 and r10 turn from creek to barn, which has just opened",
        "r1 is taken off west, which others serve, and goes home",
        "r5 is taken off north, which now has no robot, and stands by",
        "r7 is sent to barn",
    ]


def test_each_task_of_a_failed_robot_is_accounted_for(known):
    known.hear_robot(RobotReport("r2", None, RobotState.FAILED), 1, QUICK)
    assert moves(known, {"r2": "north creek", "r5": "west"}, {"r5": "west north creek"}) == [
        "r2 failed, so its tasks creek and north went to r5"
    ]
    assert moves(known, {"r2": "north creek", "r5": "north"}, {"r5": "north"}) == [
        "r2 failed, so its task north stays with the rest of the crew, and its task creek now has "
        "no robot"
    ]


def test_orders_are_named_as_the_cause(known):
    known.orders.give(RobotOrder("r1", OrderKind.RECALL))
    known.orders.give(RobotOrder("r2", OrderKind.PIN, "north"))
    assert moves(known, {"r1": "north", "r2": "west"}, {"r1": "base", "r2": "north"}) == [
        "r1 is recalled, so its task north went to r2",
        "r2 turns from west to north, by order",
    ]


def test_going_on_from_a_finished_task_is_no_move_and_from_a_cancelled_one_is(known):
    known.hear_tasks([TaskReport(NORTH, TaskStatus.DONE), order(CREEK, TaskStatus.CANCELLED)], 1)
    assert moves(known, {"r1": "north west", "r2": "north"}, {"r1": "west", "r2": "base"}) == []
    assert moves(known, {"r1": "creek west", "r2": "creek"}, {"r1": "west"}) == [
        "r1 turns from creek, which was cancelled, to west",
        "r2 is no longer needed at creek, which was cancelled, and stands by",
    ]


def test_the_list_is_bounded_and_counts_the_rest(known):
    after = {f"r{number + 1}": f"t{min(number, 43)}" for number in range(50)}
    told = moves(known, {}, after)
    assert (len(told), told[0]) == (9, "r44, r45, r46 and 4 more are sent to t43")
    assert told[-1] == "and 36 more robots were moved"


def test_a_mission_tells_of_a_lost_robot_a_pause_and_nothing_else():
    loop = Loop(Scenario([NORTH, CREEK], [base(2)], events=[RobotFails(5, "r2")]))
    loop.wait(2)
    first = loop.routes()
    (own,), (other,) = first["r1"], first["r2"]
    loop.wait(20)
    loop.mission.pause()
    loop.wait(1)
    loop.mission.resume()
    assert loop.run().ok
    assert [sorted(plan.moves) for plan in loop.plans if plan.moves] == [
        [f"r1 is sent to {own}", f"r2 is sent to {other}"],
        [f"r2 is lost, so its task {other} went to r1"],
        ["r1 stops where it is"],
        [f"r1 is sent to {own}"],
    ]


def test_the_moves_outlast_a_restart(tmp_path):
    desk = Desk(folder=tmp_path)
    desk.announce(Scenario([NORTH], [base(2)]))
    desk.step()
    desk.restart()
    plan, log = desk.mission.outputs()[:2]
    assert isinstance(log, Log)
    assert [*plan.moves] == [*log.plans[0].moves] == ["r1 and r2 are sent to north"]
    desk.mission.close()


def test_an_undone_ending_is_told_as_a_reopening():
    loop = Loop(Scenario([NORTH, CREEK], [base(2)]))
    loop.wait(2)
    loop.publish(order(CREEK, TaskStatus.CANCELLED))
    loop.wait(2)
    loop.publish(order(CREEK))
    loop.wait(2)
    assert loop.plans[-1].reason.startswith("task 'creek' is reopened: ")


def test_a_limit_that_must_be_exceeded_is_named_with_what_to_do():
    scenario = Scenario([replace(NORTH, growth_rate=1.5)], [base(3)])
    loop = Loop(scenario, replace(QUICK, choose="robots:1"))
    loop.wait(2)
    assert loop.plans[-1].warning == (
        "the limit of 1 robot is exceeded: the smallest plan that finishes the tasks has 2. "
        "Cancel a task, or send a plan for more robots"
    )
