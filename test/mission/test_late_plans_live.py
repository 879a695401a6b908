"""A live mission whose best plans are late, or leave a task."""

from dataclasses import replace

import pytest
from builders import base, one_task_due
from closed_loop import QUICK, Desk, Loop, order

from mompda_planner import Scenario, Task
from mompda_planner.lockstep.planner import START
from mompda_planner.search import algorithms
from mompda_planner.simulation.dry_run import DryRun
from mompda_planner.tracking.announcements import Announcements
from mompda_planner.tracking.messages import DepotReport, TaskReport


def planned(scenario, policy):
    desk = Desk(replace(QUICK, choose=policy))
    desk.announce(scenario)
    desk.step()
    return desk


def summary(plan):
    return plan.robots_used, round(plan.makespan, 6), [s.task for s in plan.shortfalls]


@pytest.mark.parametrize("deadline", [5, 32])
def test_a_cap_is_not_passed_for_a_deadline(deadline):
    loop = Loop(one_task_due(deadline), replace(QUICK, choose="robots:2"))
    loop.wait(3)
    assert summary(loop.plans[0]) == (2, 40, ["mill"])
    loop.publish(order(Task("next", (20, 0), 10, 0, deadline=12)))
    loop.run()
    assert {(plan.robots_used <= 2, plan.warning) for plan in loop.plans} == {(True, "")}


def test_a_selected_plan_has_its_own_shortfalls():
    desk = planned(one_task_due(32), "knee")
    assert summary(desk.plans[-1]) == (3, 30, [])
    assert summary(desk.mission.select("robots:2")) == (2, 40, ["mill"])
    assert "'mill' is late: it will be done 9 s after its deadline" in desk.status.activity
    assert summary(desk.mission.select("fastest")) == (4, 25, [])
    assert "is late" not in desk.status.activity


@pytest.mark.parametrize(
    ("deadline", "why"),
    [
        (0.001, "its deadline has passed; move the deadline if the task can wait"),
        (6, "it will be done 20 s after its deadline; no robot can get there in time, so move"),
        (16, "it will be done 10 s after its deadline; send more robots, or move the deadline"),
    ],
)
def test_lateness_is_told_in_an_operators_words_by_the_planner_and_by_a_dry_run(deadline, why):
    scenario, announcements = one_task_due(deadline), Announcements()
    plan = planned(scenario, "fastest").plans[-1]
    assert plan.shortfalls[0].reason.startswith(f"task 'mill' is late: {why}")
    announcements.depot_tracker.hear(DepotReport(scenario.depots[0]), START)
    announcements.hear_tasks([TaskReport(scenario.tasks[0], stamp=START)], START)
    dry_run = DryRun(announcements, 0)
    dry_run.take(plan, plan.robots_used, 0)
    _, (_, verdict) = dry_run.step(10)
    assert (verdict.ok, verdict.detail) == (False, "task 'mill' is late, as the plan says")


def test_one_overdue_task_does_not_call_out_the_whole_fleet():
    loop = Loop(one_task_due(5), replace(QUICK, choose="fewest"))
    loop.wait(20)
    loop.publish(order(Task("next", (20, 0), 10, 0)))
    loop.run()
    assert max(plan.robots_used for plan in loop.plans) == 1


@pytest.fixture
def searches(monkeypatch):
    def counted(search):
        made.append(search)
        default(search)

    made, default = [], algorithms.find_algorithm(algorithms.DEFAULT)
    monkeypatch.setitem(algorithms._CORE, algorithms.DEFAULT, counted)
    return made


ONE_LOAD = Scenario(
    [Task("a", (1, 0), 6, 0), Task("b", (2, 0), 6, 0), Task("c", (3, 0), 6, 0)],
    [base(1, capacity=8)],
)


def test_a_replan_that_leaves_tasks_makes_one_search(searches):
    """One load of 8 does one task of 6. The nearest is done at 1 + 6 s."""
    desk = planned(ONE_LOAD, "knee")
    assert (summary(desk.plans[-1]), desk.routes()) == ((1, 7, ["b", "c"]), {"r1": ["a"]})
    assert "'b' was not finished in any plan" in desk.plans[-1].shortfalls[0].reason
    assert (len(searches), desk.plans[-1].left_out) == (1, ["b", "c"])


def test_the_tasks_that_remain_have_a_whole_front(searches):
    """Two loads of 8 cannot do 12 and 5 both. The 5 takes one robot 5 s, and two 2.5 s."""
    tasks = [Task("small", (1, 0), 5, 0), Task("large", (50, 0), 12, 0)]
    desk = planned(Scenario(tasks, [base(2, capacity=8)]), "robots:1")
    assert (summary(desk.plans[-1]), len(searches)) == ((1, 6, ["large"]), 1)
    assert summary(desk.mission.select("fastest")) == (2, 3.5, ["large"])
