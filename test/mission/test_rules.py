"""The planner's rules, with the clock passed in."""

from dataclasses import replace

import numpy as np
import pytest
from builders import base, two_fires
from closed_loop import QUICK, Desk, Loop

from mompda_planner import InfeasibleError, InputError, Scenario, Task
from mompda_planner.mission.health import health_of
from mompda_planner.mission.outputs import FrontNews
from mompda_planner.model.depot import RobotState
from mompda_planner.model.event import GrowthChanges, RobotFails, RobotReturns, TaskAppears
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.study.generator import generate
from mompda_planner.tracking.findings import Level
from mompda_planner.tracking.messages import (
    DepotReport,
    RobotReport,
    RouteOrder,
    TaskReport,
    TaskStatus,
)

A, B = two_fires().tasks
NEW = Task("new", (0, 15), 3, 0.1)


def planned(scenario=None, **settings):
    desk = Desk(replace(QUICK, **settings))
    desk.announce(scenario or two_fires())
    desk.step()
    return desk


def say(desk, robot, position=(0, 0, 0), state=RobotState.IDLE, task="", **more):
    more = {"revision": desk.plans[-1].revision, "stamp": desk.clock.now, **more}
    desk.mission.hear_robot(RobotReport(robot, position, state, task, **more))


def test_a_plan_starts_from_the_demands_now_and_allows_for_the_search():
    desk = Desk(replace(QUICK, time_limit=0.05, evaluations=0))
    desk.step(10)
    desk.announce(two_fires())
    desk.step(10)
    (plan,) = desk.plans
    assert plan.stamp == pytest.approx(desk.clock.now + 0.05)
    assert plan.tasks[0].demand == pytest.approx(5 + 1.5 * 10.05)


@pytest.mark.parametrize("has_fleet", [False, True])
def test_the_way_round_a_new_wall_is_sent_even_if_it_takes_hardly_longer(has_fleet):
    desk = planned(Scenario([Task("far", (40, 0), 1, 0)], [base(1)]))
    if has_fleet:
        say(desk, "r1")
    free = np.ones((10, 50), dtype=bool)
    free[4:6, 25] = False  # at x = 20, and a metre to each side of the straight way
    desk.mission.hear_travel(Occupancy(free, 1, (-5, -5, 0)))
    desk.step()
    straight, around = (plan.stops["r1"][0] for plan in desk.plans)
    assert around.arrival == pytest.approx(straight.arrival, abs=0.5)
    assert max(abs(point[1]) for point in around.path) >= 1


def test_the_demand_now_is_the_measurement_grown_less_the_work_since():
    desk = planned()
    say(desk, "r1", B.position, RobotState.WORKING, "b")
    desk.clock.now += 3
    assert desk.mission.observations.task_tracker.tasks(desk.clock.now)[1].demand == pytest.approx(
        4 + 0.5 * 4 - 3
    )


def test_a_simulated_clock_that_starts_late_or_is_set_back_grows_nothing_and_loses_no_one():
    desk = Desk()
    desk.clock.now = 0
    desk.restart()
    desk.mission.hear_depot(DepotReport(base(["r1", "r2"])))
    desk.mission.hear_tasks([TaskReport(A), TaskReport(B, stamp=498)])
    desk.mission.hear_robot(RobotReport("r1", None))
    for leap in (500, -400):
        desk.step(leap)
        assert [
            task.demand for task in desk.mission.observations.task_tracker.tasks(desk.clock.now)
        ] == [
            5,
            5,
        ]
        assert desk.mission.observations.heartbeats.contacts["r1"].available


def test_a_burst_is_planned_once_and_a_storm_does_not_starve_the_fleet():
    desk = Desk(replace(QUICK, settle_time=1), latency=2)
    desk.announce(two_fires())
    for number in range(40):
        desk.mission.hear_tasks([TaskReport(replace(NEW, id=f"n{number}"))])
        desk.step(0.5)
        assert bool(desk.plans) == (number >= 11)  # four settle times, then the search
    assert all(plan.provisional for plan in desk.plans)
    for _ in range(20):
        desk.step(0.5)
    assert (len(desk.plans[-1].tasks), desk.plans[-1].provisional) == (42, False)


def test_stale_repeated_and_reordered_messages_change_nothing():
    desk = planned()
    desk.mission.hear_tasks(
        [TaskReport(NEW, sent=5), TaskReport(B, TaskStatus.DONE, desk.clock.now)]
    )
    desk.step()
    searches, plans = desk.searches, len(desk.plans)
    desk.mission.hear_depot(DepotReport(base(["r1", "r2", "r3"])))
    for report in (
        TaskReport(replace(A, demand=900), stamp=1),
        TaskReport(B, stamp=desk.clock.now - 1.5),
        TaskReport(NEW, sent=6),
        TaskReport(replace(NEW, demand=900), sent=4),
    ):
        desk.mission.hear_tasks([report])
        desk.step()
    say(desk, "r1")
    say(desk, "r1", (99, 99, 0), RobotState.FAILED, stamp=desk.clock.now - 1)
    desk.step()
    assert (desk.searches, len(desk.plans)) == (searches, plans)


def test_a_cancelled_task_leaves_the_plan_and_may_come_back():
    desk = planned()
    for status, present in [
        (TaskStatus.OPEN, True),
        (TaskStatus.CANCELLED, False),
        (TaskStatus.OPEN, True),
    ]:
        desk.mission.hear_tasks([TaskReport(NEW, status)])
        desk.step()
        assert any("new" in route for route in desk.routes().values()) == present
    assert [plan.revision for plan in desk.plans] == [1, 2, 3, 4]


def test_a_small_change_keeps_the_plan():
    desk = planned()
    desk.mission.hear_tasks([TaskReport(replace(B, demand=4.8))])
    desk.step()
    assert (desk.searches, len(desk.plans)) == (2, 1)


def test_an_undisturbed_mission_never_changes_its_routes_and_ends_on_time():
    loop = Loop(generate(8, robots=6, seed=1), replace(QUICK, evaluations=60_000))
    verdict = loop.run()
    first = loop.plans[0]
    for plan in loop.plans[1:]:
        for robot, stops in plan.stops.items():
            tasks = iter(stop.task for stop in first.stops[robot])
            assert all(stop.task in tasks for stop in stops)
    assert verdict.replayed_makespan == pytest.approx(first.makespan, rel=0.03)


def test_a_robot_at_work_stays_when_moving_it_gains_nothing():
    tasks = [Task("here", (0, 0), 5, 0), Task("far", (500, 0), 1, 0)]
    desk = planned(Scenario(tasks, [base(3)]), robot_timeout=99)
    for robot in ("r1", "r2"):
        say(desk, robot, (0, 0, 0), RobotState.WORKING, "here")
    say(desk, "r3", (499, 0, 0))
    desk.mission.hear_tasks([TaskReport(Task("farther", (900, 0), 1, 0))])
    desk.step()
    assert desk.routes()["r3"][0] != "here"
    assert [route[0] for robot, route in desk.routes().items() if robot != "r3"] in (
        ["here"],
        ["here", "here"],
    )


def test_a_silent_robot_is_lost_and_rejoins_when_it_speaks():
    desk = planned()
    say(desk, "r1")
    desk.step(6), desk.step()
    assert sorted(desk.routes()) == ["r2", "r3"]
    assert desk.sent[-1].stops == ()  # it is told to stop, should it still listen
    assert "silent: r1" in health_of(desk.mission).findings[1].message
    say(desk, "r1")
    desk.step()
    assert sorted(desk.routes()) == ["r1", "r2", "r3"]


def test_a_robot_that_never_speaks_is_given_up_only_while_others_do():
    desk = planned(drift_threshold=999)
    desk.step(500), desk.step()
    assert sorted(desk.routes()) == ["r1", "r2", "r3"]
    for _ in range(34):
        say(desk, "r1"), say(desk, "r2")
        desk.step()
    assert sorted(desk.routes()) == ["r1", "r2"]


def test_with_require_heartbeat_only_robots_that_have_spoken_get_work():
    desk = planned(require_heartbeat=True)
    assert not desk.sent
    for robot in ("r1", "r3"):
        desk.mission.hear_robot(RobotReport(robot, None))
    desk.step()
    assert sorted(desk.routes()) == ["r1", "r3"]


def test_a_task_that_one_robot_cannot_reach_goes_to_another():
    desk = planned(Scenario([B], [base(2)]), choose="fewest")
    (robot,) = desk.routes()
    say(desk, robot, unreachable=frozenset("b"))
    desk.step()
    assert list(desk.routes().values()) == [["b"]]
    assert robot not in desk.routes()


def test_a_robot_that_falls_behind_causes_a_replan():
    desk = planned()
    for _ in range(13):
        say(desk, "r1", state=RobotState.MOVING, task="a")
        desk.step()
    assert "r1 is 11 s behind" in desk.plans[-1].reason


def test_what_cannot_be_finished_is_named_and_the_rest_is_planned():
    desk = planned(two_fires(robots=1))
    (shortfall,) = desk.plans[-1].shortfalls
    assert (desk.routes(), shortfall.task, shortfall.missing_ability) == ({"r1": ["b"]}, "a", 0.5)
    assert (
        health_of(desk.mission).findings[0].level,
        health_of(desk.mission).findings[0].message,
    ) == (
        Level.ERROR,
        shortfall.reason,
    )


def test_a_route_is_sent_until_it_is_confirmed_and_an_idle_robot_gets_an_empty_one():
    desk = planned(choose="fewest")
    assert {
        order.robot: len(order.stops) for order in desk.sent if isinstance(order, RouteOrder)
    } == {"r1": 2, "r2": 2, "r3": 0}
    say(desk, "r1"), say(desk, "r3"), say(desk, "r2", revision=0)
    assert [order.robot for order in desk.step()] == ["r2"]


def test_revisions_pass_those_of_an_earlier_planner():
    desk = planned()
    say(desk, "r1", revision=500)
    desk.step()
    assert desk.plans[-1].revision == 501


def test_without_auto_dispatch_no_route_leaves_until_a_plan_is_selected_and_the_choice_holds():
    desk = planned(auto_dispatch=False)
    assert [type(output) for output in desk.sent] == [FrontNews]
    assert health_of(desk.mission).findings[0].message.startswith("waiting for your choice")
    with pytest.raises(InfeasibleError):
        desk.mission.select("robots:1")
    desk.mission.select("robots:2")
    desk.mission.hear_tasks([TaskReport(NEW)])
    desk.step()
    assert [len(plan.stops) for plan in desk.plans] == [2, 2]


def test_a_deadline_stays_one_moment_in_time():
    desk = planned(Scenario([Task("a", (0, 0), 100, 0)], [base(4)]), choose="deadline:101")
    assert len(desk.routes()) == 1
    desk.step(60)
    desk.mission.hear_tasks([TaskReport(Task("b", (0, 0), 1, 0))])
    desk.step()
    assert len(desk.routes()) == 3  # 101 of work in the 40 s that are left
    desk.step(30)
    desk.mission.hear_tasks([TaskReport(Task("c", (0, 0), 1, 0))])
    desk.step()
    assert (len(desk.routes()), "proved impossible" in desk.plans[-1].warning) == (4, True)


def test_the_default_plan_is_near_the_fastest_on_a_very_steep_front():
    # Each task multiplies the time by 100 for one robot, by 1.98 for two, and by 1.14 for eight.
    tasks = [Task(f"t{index}", (index, 0), 1, 0.99) for index in range(16)]
    mission = planned(Scenario(tasks, [base(8)]), choose="knee").mission
    front = mission.timed_front.front
    assert mission.state.dispatch.makespan <= 3 * front[-1].makespan < front[0].makespan / 1e20


@pytest.mark.parametrize("command", ["pause", "resume", "abort", "reset"])
@pytest.mark.parametrize("state", ["empty", "searching", "running", "pause", "abort"])
def test_every_command_works_in_every_state(state, command):
    desk = Desk(latency=3)
    if state != "empty":
        desk.announce(two_fires())
        for _ in range(1 if state == "searching" else 5):
            desk.step()
    if state in ("pause", "abort"):
        getattr(desk.mission, state)()
    getattr(desk.mission, command)()
    for _ in range(6):
        desk.step()
    assert bool(desk.plans and desk.routes()) == (
        command == "resume" and state not in ("empty", "abort")
    )
    assert bool(desk.mission.observations.task_tracker.open) == (
        command in ("pause", "resume") and state not in ("empty", "abort")
    )
    desk.mission.resume()
    desk.announce(two_fires())
    for _ in range(6):
        desk.step()
    assert len(desk.routes()) == 3


def test_aborted_tasks_are_not_opened_again_by_the_fleet_that_measured_them():
    loop = Loop(two_fires())
    for _ in range(3):
        loop.step()
    assert len(loop.routes()) == 3
    loop.mission.abort()
    loop.mission.resume()
    for _ in range(12):  # two rounds of measurements
        loop.step()
    assert (loop.mission.observations.task_tracker.open, loop.routes()) == ({}, {})
    assert (loop.verdict.ok, loop.verdict.replayed_makespan) == (True, 0)
    assert loop.verdict.detail.endswith("; 2 cancelled or declared done")


def test_names_stay_put_as_depots_come_and_go():
    desk = Desk()
    for report in (
        DepotReport(base(2, name="z")),
        DepotReport(base(1, name="a")),
        DepotReport(base(1, name="z")),
        DepotReport(base(2, name="a")),
    ):
        desk.mission.hear_depot(report)
    assert {
        robot: home.report.depot.id
        for robot, home in desk.mission.observations.depot_tracker.homes.items()
    } == {"r1": "z", "r3": "a", "r2": "a"}
    with pytest.raises(InputError, match="depot 'z' has it already"):
        desk.mission.hear_depot(DepotReport(base(["r1"], name="b")))
    desk.mission.hear_depot(DepotReport(base(name="a"), withdrawn=True))
    assert list(desk.mission.observations.depot_tracker.homes) == ["r1"]


def test_a_crew_gets_spots_of_its_own_within_the_work_radius():
    spots = [stops[0].spot for stops in planned(Scenario([A], [base(9)])).plans[-1].stops.values()]
    assert len(set(spots)) == 9
    assert all(abs(complex(x - 10, y)) == pytest.approx(1.05) for x, y, _ in spots)


def test_a_scripted_mission_is_finished_and_robots_carry_on_without_the_planner():
    events = [
        TaskAppears(5, NEW),
        RobotFails(12, "r1"),
        GrowthChanges(20, "b", 0.7),
        RobotReturns(60, "r1"),
    ]
    loop = Loop(replace(two_fires(), events=events))
    assert loop.run().ok
    assert loop.verdict.replayed_makespan > loop.verdict.planned_makespan
    alone = Loop(two_fires())
    alone.step(), alone.step()
    alone.planner_is_up = False
    assert alone.run().ok


def test_a_mission_that_cannot_be_finished_ends_in_a_failed_verdict():
    loop = Loop(replace(two_fires(robots=2), events=[RobotFails(3, "r1")]))
    assert (loop.run().ok, list(loop.site.open)) == (False, ["a"])
