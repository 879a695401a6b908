"""What the planner and the simulators tell of a mission is so."""

from dataclasses import replace

import pytest
from builders import EXAMPLES, base, two_fires
from closed_loop import QUICK, Desk, Loop

from mompda_planner import Scenario, Station, Task, load_scenario
from mompda_planner.mission.outputs import FrontNews
from mompda_planner.model.event import RobotFails, RobotReturns, TaskAppears
from mompda_planner.tracking.findings import Level
from mompda_planner.tracking.messages import DepotReport, RobotReport, TaskReport, TaskStatus

NEAR, FAR = Task("near", (10, 0), 10, 0), Task("far", (-60, 0), 100, 0)


def test_a_robot_that_has_come_home_is_not_behind():
    loop = Loop(Scenario([NEAR, FAR], [base(2, returns=True)]), replace(QUICK, choose="robots:2"))
    drones = Loop(load_scenario(EXAMPLES / "water_drones.yaml"))
    for mission in (loop, drones):
        assert mission.run().ok
        told = len(mission.plans)
        mission.wait(60)
        assert not [plan.reason for plan in mission.plans[told - 1 :] if "behind" in plan.reason]
    assert not [plan.reason for plan in loop.plans if "behind" in plan.reason]


def test_a_plan_made_before_all_have_reported_says_so_and_asks_for_no_more_robots():
    desk = Desk(replace(QUICK, require_heartbeat=True))
    desk.announce(replace(two_fires(), tasks=[*two_fires().tasks, Task("inferno", (5, 5), 1, 3.5)]))
    desk.mission.hear_robot(RobotReport("r2", None))
    desk.step()
    plan = desk.plans[-1]
    assert plan.awaited == ("r1", "r3")
    assert {s.task: (s.awaits_robots, s.reason) for s in plan.shortfalls} == {
        "a": (True, "task 'a' waits for r1 and 1 other robot to report"),
        "inferno": (
            False,
            "task 'inferno' grows at 3.5/s, and all 3 robots remove 3/s: add 1 robot",
        ),
    }
    assert sorted(plan.left_out) == ["a", "inferno"]


def test_the_verdict_quotes_the_first_plan_for_the_whole_fleet():
    loop = Loop(Scenario([FAR], [base(2)]), replace(QUICK, require_heartbeat=True))
    loop.fleet.simulator.set_failed("r2", failed=True)  # it is slow to start
    loop.until(lambda: loop.plans)
    assert (loop.plans[0].makespan, loop.finding("mission").level) == (160, Level.OK)
    loop.wait(2)
    loop.fleet.simulator.set_failed("r2", failed=False)
    verdict = loop.run()
    assert verdict.planned_makespan == pytest.approx(112, abs=1.5)
    assert verdict.replayed_makespan == pytest.approx(verdict.planned_makespan, abs=1.5)


def test_withdrawing_a_depot_that_returns_does_not_fail_a_mission_whose_tasks_are_done():
    visitors = base(["guest"], position=(-30, 0), name="visitors", returns=True)
    loop = Loop(Scenario([FAR], [base(1), visitors]))
    loop.wait(20)
    assert loop.robots["guest"].report.task == "far"
    for listener in (loop.mission, loop.fleet):
        listener.hear_depot(DepotReport(visitors, withdrawn=True))
    assert loop.run().ok


def test_a_mission_whose_first_plan_sends_no_one_still_has_its_events_and_a_verdict():
    events = [TaskAppears(5, NEAR)]
    assert Loop(Scenario([], [base(1)], events=events)).run(60).detail.startswith("1 task done")
    verdict = Loop(Scenario([Task("inferno", (5, 5), 1, 9)], [base(1)])).run(400)
    assert (verdict.ok, "'inferno' is left out" in verdict.detail) == (False, True)


@pytest.mark.parametrize("others", [[], [NEAR]], ids=["idle", "at work"])
def test_a_robots_return_is_told_even_if_no_route_changes(others):
    events = [RobotFails(3, "spare"), RobotReturns(20, "spare")]
    spare = base(["spare"], position=(9000, 0), name="far away")
    loop = Loop(Scenario([FAR, *others], [base(1), spare], events=events))
    loop.wait(30)
    reasons = " | ".join(plan.reason for plan in loop.plans)
    assert "robot spare is lost" in reasons and "robot spare is back" in reasons


@pytest.mark.parametrize("after", [5, 45, 200])
def test_a_plan_that_is_picked_from_the_front_takes_as_long_as_the_front_said(after):
    tasks = [Task(f"t{n}", (60 + 10 * n, 20 * n), 100, 0) for n in range(4)]
    # The pick causes a replan, which may find a faster plan. The margin keeps the one picked.
    loop = Loop(Scenario(tasks, [base(4)]), replace(QUICK, choose="robots:1", switch_margin=0.5))
    loop.wait(after)
    front = [news for news in loop.sent if isinstance(news, FrontNews)][-1].timed_front.front
    sent_at, dispatch = loop.clock.now, loop.mission.select("robots:4")
    loop.until(lambda: not loop.site.open)
    assert dispatch.stamp == sent_at
    assert loop.clock.now - sent_at == pytest.approx(front.choose("robots:4").makespan, rel=0.05)


def test_robots_that_are_only_sent_home_are_not_counted_but_are_waited_for():
    loop = Loop(Scenario([FAR], [base(3, returns=True)]))
    loop.wait(40)
    loop.mission.select("robots:1")
    loop.wait(2)
    assert (loop.plans[-1].robots_used, len(loop.plans[-1].stops)) == (1, 3)
    assert loop.plans[-1].plan.robots_used == 1  # as `mompda status` prints it
    loop.until(lambda: not loop.open_tasks)
    loop.wait(1)
    assert (loop.plans[-1].robots_used, loop.plans[-1].makespan) == (0, pytest.approx(60, abs=2))


def test_a_plan_that_takes_in_a_new_task_is_not_said_to_hold():
    loop = Loop(
        Scenario(
            [FAR], [base(1, returns=True)], events=[TaskAppears(5, Task("by", (-70, 0), 1, 0))]
        )
    )
    loop.wait(10)
    assert loop.plans[-1].reason == "task 'by' is new: the routes were adjusted"


@pytest.mark.parametrize(
    ("energy", "stops", "reason"),
    [
        (150, ["far"], "the routes stay as they were"),
        (100, ["pad", "far"], "the routes were adjusted"),
    ],
)
def test_a_plan_that_gains_a_charging_stop_is_not_said_to_hold(energy, stops, reason):
    """The way is 60 s and the work 50, so 100 s of energy no longer do."""
    desk, task = Desk(replace(QUICK, robot_timeout=99)), replace(FAR, demand=50)
    pad = Station("pad", (-30, 0), service_time=5, gives=["energy"])
    desk.announce(Scenario([task], [base(1, endurance=400)], stations=[pad]))
    desk.step()
    assert desk.routes() == {"r1": ["far"]}
    report = RobotReport("r1", (0, 0, 0), revision=desk.plans[-1].revision, energy=energy)
    desk.mission.hear_robot(report)
    desk.step(), desk.step()
    assert (desk.routes(), desk.plans[-1].reason.rpartition(": ")[2]) == ({"r1": stops}, reason)


def test_robots_that_are_lost_together_are_all_named():
    loop = Loop(Scenario([FAR], [base(3)], events=[RobotFails(5, "r1"), RobotFails(5, "r2")]))
    loop.until(lambda: loop.plans and "lost" in loop.plans[-1].reason)
    assert loop.plans[-1].reason.startswith("robot r1 is lost, robot r2 is lost: ")


def test_a_plan_for_tasks_is_not_said_to_be_for_none():
    desk = Desk()
    desk.mission.hear_tasks([TaskReport(NEAR, TaskStatus.DONE)])
    desk.announce(Scenario([FAR], [base(1)]))
    desk.step()
    assert desk.plans[-1].reason == (
        "depot 'base' changed, task 'far' is new: the fastest plan was chosen"
    )


def test_a_task_that_is_cancelled_twice_is_one_task_in_the_verdict():
    loop = Loop(Scenario([NEAR, FAR], [base(1)]))
    for status in (TaskStatus.CANCELLED, TaskStatus.OPEN, TaskStatus.CANCELLED):
        loop.wait(2)
        loop.publish(TaskReport(NEAR, status, by_operator=True))
    assert loop.run().detail.endswith("; 1 cancelled or declared done")


def test_an_agent_that_has_learnt_its_name_is_no_longer_in_no_depot():
    desk = Desk()
    desk.mission.hear_robot(RobotReport("AGV_1", (0, 0, 0)))
    desk.mission.hear_depot(DepotReport(base(["AGV-1"])))
    assert desk.finding("fleet").message == "in no depot: 'AGV_1'"
    desk.mission.hear_robot(RobotReport("AGV-1", (0, 0, 0)))
    assert desk.finding("fleet").message == "1 of 1 robot reporting"
