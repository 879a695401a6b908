"""Live missions with tanks, batteries, stations and deadlines."""

from dataclasses import replace

import pytest
from builders import EXAMPLES, base
from closed_loop import QUICK, Desk, Loop

from mompda_planner import InputError, Scenario, Station, Task, load_scenario
from mompda_planner.model.depot import RobotState
from mompda_planner.simulation.conditions import Conditions
from mompda_planner.tracking.messages import RobotReport, StationReport, TaskReport, VisitKind

PAD = Station("pad", (15, 0), service_time=2)
MILL = Task("mill", (10, 0), 12, 0)
SCENARIO = Scenario([MILL], [base(1, ability=2, capacity=8, endurance=300)], stations=[PAD])


def planned(scenario=SCENARIO, **options):
    desk = Desk(**options)
    desk.announce(scenario)
    desk.step()
    return desk


def say(desk, state=RobotState.IDLE, task="", position=(0, 0, 0), **levels):
    desk.mission.hear_robot(
        RobotReport("r1", position, state, task, desk.plans[-1].revision, desk.clock.now, **levels)
    )
    desk.step(0.5)


def test_a_route_has_the_station_and_when_to_leave_and_survives_a_restart(tmp_path):
    desk = planned(folder=tmp_path)
    visits = desk.plans[-1].stops["r1"]
    assert [(v.task, v.kind, v.departure) for v in visits] == [
        ("mill", VisitKind.TASK, 14),
        ("pad", VisitKind.STATION, 21),
        ("mill", VisitKind.TASK, 0),
    ]
    before = desk.mission.state.dispatch
    desk.restart()
    assert (desk.mission.state.dispatch, desk.mission.observations.station_tracker.stations) == (
        before,
        [PAD],
    )


def test_a_replan_starts_from_the_robots_real_levels():
    desk = planned()
    say(desk, payload=0.0, energy=300.0)
    assert desk.routes() == {"r1": ["pad", "mill", "pad", "mill"]}


def test_a_battery_that_drains_faster_than_planned_causes_a_replan():
    desk = planned(settings=replace(QUICK, drift_threshold=8))
    for second in range(12):
        say(
            desk,
            RobotState.MOVING,
            "mill",
            (second / 2, 0, 0),
            payload=8.0,
            energy=300 - 0.5 * second,
        )
    assert desk.searches == 1
    say(desk, RobotState.MOVING, "mill", (6, 0, 0), payload=8.0, energy=280.0)
    assert "drains faster" in desk.plans[-1].reason


def test_what_cannot_be_done_or_not_in_time_is_a_shortfall_and_the_rest_is_planned():
    desk = planned(
        replace(
            SCENARIO,
            tasks=[
                MILL,
                Task("far", (900, 0), 1, 0),
                Task("oil", (5, 0), 1, 0, needs=["foam"]),
                Task("urgent", (9, 0), 1, 0, deadline=3),
            ],
        )
    )
    assert {s.task for s in desk.plans[-1].shortfalls} == {"far", "oil", "urgent"}
    assert set(desk.routes()["r1"]) == {"urgent", "mill", "pad"}
    desk.mission.hear_station(StationReport(PAD, withdrawn=True))
    desk.step()
    assert ("mill" in {s.task for s in desk.plans[-1].shortfalls}, desk.routes()) == (
        True,
        {"r1": ["urgent"]},
    )


def test_a_deadline_is_one_moment_however_often_the_task_is_measured():
    desk = planned(replace(SCENARIO, tasks=[replace(MILL, deadline=100)]))
    desk.step(9)
    desk.mission.hear_tasks([TaskReport(replace(MILL, deadline=90), stamp=desk.clock.now)])
    desk.step(5)
    (task,) = desk.mission.observations.task_tracker.tasks(desk.clock.now)
    assert (task.deadline, desk.searches) == (85, 1)


def test_a_station_with_a_tasks_id_is_refused():
    with pytest.raises(InputError, match="station 'mill' has the id of a task"):
        planned().mission.hear_station(StationReport(replace(PAD, id="mill")))


def test_the_drones_finish_about_as_planned_and_go_home():
    loop = Loop(load_scenario(EXAMPLES / "water_drones.yaml"), replace(QUICK, evaluations=20_000))
    verdict = loop.run()
    assert (verdict.ok, verdict.replayed_makespan) == (
        True,
        pytest.approx(verdict.planned_makespan, rel=0.15),
    )
    reports = [robot.report for robot in loop.robots.values()]
    assert {report.position for report in reports if not report.standby} == {(0, 0, 0)}


LONG = replace(
    SCENARIO, tasks=[replace(MILL, demand=300)], depots=[base(1, ability=2, endurance=60)]
)


def test_a_robot_that_has_lost_the_planner_still_recharges_in_time():
    loop = Loop(LONG, replace(QUICK, reserve=0.3), Conditions(status_period=1))
    for _ in range(5):
        loop.step()
    loop.planner_is_up, loop.robots["r1"].drain = False, 1.4
    assert loop.run().ok


def test_a_robot_that_runs_flat_fails_the_verification():
    loop = Loop(LONG)
    for _ in range(55):  # it has worked for most of its first charge
        loop.step()
    loop.robots["r1"].drain = 9
    assert "'r1' ran flat" in loop.run().detail
