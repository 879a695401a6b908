"""No robot is stranded, and the planner would say so."""

from dataclasses import replace

import pytest
from builders import SHARED, base, needs_shared
from closed_loop import QUICK, Desk, Loop

from mompda_planner import Scenario, Station, Task, load_scenario
from mompda_planner.model.depot import RobotState
from mompda_planner.model.event import TaskAppears
from mompda_planner.simulation.conditions import Conditions
from mompda_planner.tracking.findings import Level
from mompda_planner.tracking.messages import RobotReport

PAD = Station("pad", (0, 4), service_time=100, bays=1, gives=["energy"])
FLEET = base(3, endurance=200)
# The three idle by the fire until they are low, and a puddle causes a replan while they queue.
QUEUE = Scenario(
    [Task("fire", (20, 0), 3, 2.1)],
    [FLEET],
    stations=[PAD],
    events=[
        TaskAppears(230, Task("puddle", (4, 4), 2, 0)),
        TaskAppears(700, Task("blaze", (8, 0), 3, 2.1)),
    ],
)


def test_robots_that_queue_at_a_charger_say_so_and_keep_their_turn_through_a_replan():
    loop = Loop(QUEUE, replace(QUICK, idle="stay"))
    loop.until(lambda: "puddle" in loop.open_tasks)
    loop.wait(3)
    assert loop.finding("fleet").values["queueing"] == "r2, r3"
    assert loop.run().detail.startswith("3 tasks done")
    assert min(robot.energy for robot in loop.robots.values()) > 100


def test_a_plan_counts_on_a_robot_that_queues_only_once_its_turn_is_over():
    desk = Desk(replace(QUICK, robot_timeout=99))
    desk.announce(replace(QUEUE, tasks=[Task("blaze", (3, 0), 3, 2.1)], events=[]))
    at_pad = RobotReport("r1", PAD.position, RobotState.REFILLING, "pad", energy=1.0)
    desk.mission.hear_robot(at_pad)
    desk.clock.now += 30
    for robot, ticket in (("r2", 3), ("r3", 2)):
        waiting = replace(
            at_pad, robot=robot, state=RobotState.MOVING, queueing=True, ticket=ticket
        )
        desk.mission.hear_robot(waiting)
    desk.mission.configure(replace(QUICK, settle_time=0, robot_timeout=99))
    depots = desk.mission.tick().snapshot.forecast().depots
    assert {depot.names: (depot.ready_time, depot.energy) for depot in depots} == {
        ("r1",): (70, 200),
        ("r3",): (170, 200),
        ("r2",): (270, 200),
    }


@pytest.mark.parametrize(
    ("energy", "doing", "level", "words"),
    [
        (10.0, {}, Level.OK, "1 of 3 robots reporting"),
        (9.0, {}, Level.WARN, "nearly flat, under 5%: r1"),
        (0.0, {}, Level.ERROR, "with a flat battery: r1"),
        (0.0, {"task": "pad", "queueing": True}, Level.WARN, "nearly flat, under 5%: r1"),
        (0.0, {"task": "pad", "state": RobotState.REFILLING}, Level.OK, "1 of 3 robots reporting"),
    ],
)
def test_a_flat_or_nearly_flat_robot_is_a_diagnostic_and_an_alert(energy, doing, level, words):
    desk = Desk()
    desk.announce(replace(QUEUE, tasks=[], events=[]))
    desk.mission.hear_robot(RobotReport("r1", PAD.position, energy=energy, **doing))
    fleet, status = desk.finding("fleet"), desk.status
    assert (fleet.level, fleet.message) == (level, words)
    alerts = [(alert.level, alert.robots, "battery" in alert.text) for alert in status.alerts]
    assert alerts == ([] if level == Level.OK else [(level, ["r1"], True)])
    assert (status.nearly_flat, status.flat) == (
        ["r1"] * (level == Level.WARN),
        ["r1"] * (level == Level.ERROR),
    )


def test_a_plan_leaves_alone_the_energy_that_robots_keep_for_their_way_to_a_charger():
    """The way takes 20 s, of which they keep a quarter more, and 2.5 s in which to react."""
    far = Task("far", (0, 24), 400, 0)
    loop = Loop(Scenario([far], [base(1, endurance=200)], stations=[PAD]))
    verdict = loop.run()
    assert loop.plans[1].reserve == pytest.approx(7.5 / 200)
    assert verdict.replayed_makespan == pytest.approx(verdict.planned_makespan, rel=0.005)


def test_a_task_that_only_a_robot_with_no_margin_could_reach_is_named():
    scenario = Scenario([Task("edge", (0, 99), 1, 0)], [base(1, endurance=200)], stations=[PAD])
    loop = Loop(scenario)
    loop.wait(10)
    assert "'edge' is out of range" in loop.finding("mission").message
    assert Loop(scenario, conditions=Conditions(energy_margin=1)).run().ok


@needs_shared
def test_no_robot_runs_low_in_a_shift_of_three_hours():
    scenario = load_scenario(SHARED / "inputs/live/shift.yaml")
    conditions = Conditions(status_period=4)
    loop = Loop(scenario, replace(QUICK, choose="knee", evaluations=500), conditions)
    lowest = 5400
    while loop.verdict is None:
        loop.step(4)
        lowest = min(lowest, *(robot.energy for robot in loop.robots.values()))
    assert (loop.verdict.detail.startswith("82 tasks done"), lowest > 0) == (True, True)
