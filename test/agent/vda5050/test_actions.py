"""Work, refills and charging on vda-5050-lib's vehicle, whose `noop` stands for any work."""

import time

import pytest
from vda5050_agent import points

from mompda_planner import Depot, InputError, Station, Task
from mompda_planner.agent.vda5050.named_action import NamedAction
from mompda_planner.model.depot import RobotState
from mompda_planner.model.traffic.track import Track
from mompda_planner.tracking.messages import (
    DepotReport,
    RouteOrder,
    StationReport,
    TaskReport,
    TaskStatus,
    Visit,
    VisitKind,
)

SPILL = Visit("spill", (1, 0, 0), along=1)
LEAK = Visit("leak", (1, 1, 0), along=2)
DOCK = Visit("dock", (1, 0, 0), kind=VisitKind.STATION)
SUPPLIED = Depot(
    "base", (0, 0), ability=1, speed=8, robots=1, capacity=50, payload=5, endurance=900
)


def actions(agent):
    return [action for order in agent.orders for n in order["nodes"] for action in n["actions"]]


def kinds(agent):
    return [action["actionType"] for action in actions(agent)]


def finish(agent, visit):
    done = TaskReport(Task(visit.task, visit.position, 0, 0), TaskStatus.DONE)
    agent.follower.hear_tasks([done], time.monotonic())


def is_running(state):
    return any(action["actionStatus"] == "RUNNING" for action in state["actionStates"])


def add_dock(agent, service_time, gives):
    dock = Station("dock", (1, 0), service_time=service_time, gives=gives)
    agent.announcements.station_tracker.hear(StationReport(dock))


def test_work_runs_where_the_track_stops_and_is_cancelled_with_its_task(start, vehicles, serial):
    agent = start(work_action="noop duration=600 target={id}")
    track = Track([(0, 0, 0), (1, 1, 0), (2, 1, 1)])
    agent.take(RouteOrder("r1", 1, [SPILL, LEAK], robot_radius=0.3, track=track), released=2)
    agent.until(lambda _: is_running(vehicles.look(serial)))
    drive, end, work = agent.orders
    assert (points(drive, False), points(end, False)) == ([(1, 1)], [])
    assert (points(work, True), agent.instant_actions) == ([(1, 0)], [])
    assert actions(agent)[0]["actionParameters"] == [
        {"key": "duration", "value": 600},
        {"key": "target", "value": "spill"},
    ]
    finish(agent, SPILL)
    report = agent.until(lambda _: len(actions(agent)) == 2)
    assert (report.task, report.position, report.unreachable) == ("leak", (1, 1, 0), frozenset())
    assert agent.instant_actions == ["cancelOrder"]


def test_an_action_that_ends_is_done_again_until_the_task_is(start):
    agent = start(work_action="noop duration=0")
    agent.take(RouteOrder("r1", 1, [SPILL]))
    report = agent.until(lambda _: len(actions(agent)) == 3)
    assert (report.state, agent.follower.news()) == (RobotState.WORKING, [])
    assert len({action["actionId"] for action in actions(agent)}) == 3


def test_an_action_may_end_its_task(start):
    agent = start(work_action="noop duration=0", work_ends_task=True)
    agent.take(RouteOrder("r1", 1, [SPILL]))
    agent.until(lambda report: report.visits_done == 1)
    assert [(each.task.id, each.status) for each in agent.follower.news()] == [
        ("spill", TaskStatus.DONE)
    ]
    assert kinds(agent) == ["noop"]


def test_an_action_that_fails_hands_the_task_back(start):
    agent = start(work_action="drop stationType=floor loadType=EPAL")
    agent.take(RouteOrder("r1", 1, [SPILL]))
    assert agent.until(lambda report: report.unreachable).detail == (
        "gave up on 'spill': the action drop failed: orderActionError: no load to drop"
    )


def test_an_action_that_the_vehicle_lacks_is_its_fault_and_not_the_tasks(start):
    agent = start(work_action="spray", retries=1)
    agent.take(RouteOrder("r1", 1, [SPILL]))
    report = agent.until(lambda report: report.state == RobotState.FAILED)
    assert report.detail == (
        "it rejects the action spray (orderError: order action is not executable: not supported)"
    )
    assert (report.unreachable, kinds(agent)) == (frozenset(), ["spray", "spray"])


def test_work_is_taken_up_again_after_a_restart(start, vehicles, serial):
    agent = start(work_action="noop duration=600")
    agent.take(RouteOrder("r1", 1, [SPILL]))
    agent.until(lambda _: is_running(vehicles.look(serial)))
    vehicles.stop(serial)
    vehicles.start(serial, (1, 0))
    report = agent.until(lambda _: is_running(vehicles.look(serial)))
    assert (report.state, report.unreachable) == (RobotState.WORKING, frozenset())


def test_a_station_fills_and_charges(start, vehicles, serial):
    vehicle = {"initialBatteryCharge": 40, "timeLapse": 10, "fullBatteryChargeTime": 5 / 3600}
    agent = start(vehicle, depot=SUPPLIED, refill_action="noop duration=1")
    assert agent.reports[-1].energy == pytest.approx(0.4 * 900, abs=1)
    add_dock(agent, 600, ["payload", "energy"])
    agent.take(RouteOrder("r1", 1, [DOCK, LEAK]))
    report = agent.until(lambda report: report.task == "leak")
    assert (kinds(agent), report.payload) == (["noop", "startCharging"], 50)
    assert vehicles.look(serial)["batteryState"]["batteryCharge"] > 98


def test_a_vehicle_that_is_called_away_stops_charging_first(start, vehicles, serial):
    agent = start({"initialBatteryCharge": 40, "timeLapse": 10}, depot=SUPPLIED)
    add_dock(agent, 600, ["energy"])
    top_up = Visit("dock", (1, 0, 0), kind=VisitKind.STATION, standby=True)
    agent.take(RouteOrder("r1", 1, [top_up]))
    agent.until(lambda _: agent.control.vehicle.state.charging)
    agent.take(RouteOrder("r1", 2, [LEAK]))
    agent.until(lambda report: report.state == RobotState.WORKING)
    assert (agent.instant_actions, vehicles.look(serial)["errors"]) == (["stopCharging"], [])


def test_a_charge_that_breaks_off_is_started_again(start, vehicles, serial):
    vehicle = {"initialBatteryCharge": 40, "timeLapse": 10}
    agent = start(vehicle, depot=SUPPLIED)
    add_dock(agent, 600, ["energy"])
    agent.take(RouteOrder("r1", 1, [DOCK]))
    agent.until(lambda _: agent.control.vehicle.state.charging)
    vehicles.stop(serial)
    vehicles.start(serial, (1, 0), **vehicle)
    report = agent.until(lambda _: vehicles.look(serial)["batteryState"]["charging"])
    assert (report.state, report.unreachable) == (RobotState.REFILLING, frozenset())


def test_the_battery_counts_though_the_depot_is_heard_after_the_state(start):
    agent = start({"initialBatteryCharge": 40})
    agent.radio.copies = lambda *_: 0
    agent.follower.hear_depot(DepotReport(SUPPLIED))
    agent.step()
    assert agent.reports[-1].energy == pytest.approx(0.4 * 900, abs=1)


def test_a_charger_that_gives_nothing_is_given_up(start):
    vehicle = {"initialBatteryCharge": 40, "timeLapse": 10, "fullBatteryChargeTime": 1e6}
    agent = start(vehicle, depot=SUPPLIED, goal_timeout=0.3, max_speed=100)
    add_dock(agent, 0, ["energy"])
    agent.take(RouteOrder("r1", 1, [Visit("dock", (0, 0, 0), kind=VisitKind.STATION)]))
    report = agent.until(lambda report: report.unreachable)
    assert report.detail == "gave up on 'dock': its battery stays at 40% on the charger"


def test_with_no_action_a_tank_takes_the_service_time(start):
    agent = start(depot=SUPPLIED)
    add_dock(agent, 0.3, ["payload"])
    agent.take(RouteOrder("r1", 1, [DOCK, LEAK]))
    began = agent.until(lambda report: report.state == RobotState.REFILLING)
    ended = agent.until(lambda report: report.task == "leak")
    assert (ended.stamp - began.stamp >= 0.3, ended.payload, kinds(agent)) == (True, 50, [])


def test_parameters_keep_their_types_and_an_id_stays_text():
    text = "spray n=2 on=true side=left at={x} name={id} note='bay {id}, row=1' code=007 big=NaN"
    action = NamedAction("work_action", text).at(Visit("12", (1.5, 0, 0)))
    assert (action.kind, action.description) == ("spray", "12")
    assert action.parameters == {
        "n": 2,
        "on": True,
        "side": "left",
        "at": 1.5,
        "name": "12",
        "note": "bay 12, row=1",
        "code": "007",
        "big": "NaN",
    }


@pytest.mark.parametrize("text", ["spray water", "n=2", "spray note='open", "spray at={place}"])
def test_a_bad_action_is_refused_by_its_parameter(text):
    with pytest.raises(InputError, match=r"^work_action (is|has)"):
        NamedAction("work_action", text)
