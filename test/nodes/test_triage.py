"""Weights, damage and the objective over DDS, and in the console."""

import math
import re

import pytest
from builders import inferno, school_and_shed
from console_client import TOKEN, Page, ask
from processes import MOMPDA
from rclpy.action import ActionClient
from ros_bench import depot_message, task_message

from mompda_planner import msg, save_scenario
from mompda_planner.action import Solve
from mompda_planner.srv import SetObjective

SHED, SCHOOL = school_and_shed().tasks


def test_an_operator_switches_the_objective_and_sets_a_weight(bench, browser):
    planner = bench.planner(use_sim_time=True)  # with no /clock, the times are those by hand
    bench.start("sim_fleet", use_sim_time=True)
    console = bench.start("console", port=0, token=TOKEN, use_sim_time=True)
    bench.publish("depots", depot_message(robot_count=1))
    tasks = [task_message(SHED), task_message(SCHOOL, weight=10.0)]
    bench.publish("tasks", msg.TaskArray(tasks=tasks))
    plan = bench.plan_where(lambda plan: plan.routes)
    assert (plan.objective, plan.damage, [t.weight for t in plan.tasks]) == (
        "makespan",
        5650,
        [1, 10],
    )
    assert bench.pass_for(plan).replayed_damage == 5650
    refused = bench.call(SetObjective, "set_objective", objective="harm")
    assert (refused.success, "unknown objective 'harm'" in refused.message) == (False, True)

    link = bench.wait(lambda: re.search(r"http://127.0.0.1:(\d+)/#token=\S+", console.output))
    page, port = Page(browser, bench.wait), int(link[1])
    browser.get(link[0])
    page.shows("#alerts", "they were not used")
    page.wait(lambda: ask(port, "POST", "/api/set_objective", {"objective": "makespan"})[0] == 200)
    page.control("#aim").click()
    page.control("#aim-form option[value=damage]").click()
    page.fill("aim", horizon="40\n")
    page.shows("#progress", "1 will not be finished. Damage within 40 s: 2,900.")
    page.shows("#replans", "Given up: task 'shed'")
    page.shows("#trade", "with a damage of 2,900")
    plan = bench.plan_where(lambda plan: plan.horizon == 40)
    assert [(s.task_id, s.given_up) for s in plan.shortfalls] == [("shed", True)]
    assert bench.pass_for(plan).replayed_damage == 2900
    bench.wait(lambda: [(p.damage, p.tasks_left) for p in bench.fronts[-1].plans] == [(2900, 1)])

    page.wait(lambda: not page.text("dialog[open]"))
    page.pick("shed")
    page.act("Change")
    page.fill("task", weight="100\n")
    page.shows("#tasks tr[data-key=school]", "given up")
    reweighted = bench.plan_where(
        lambda later: later.revision > plan.revision and later.damage > 2900
    )
    assert reweighted.damage == 100 * 150 + 4000
    bench.wait(lambda: "taken up again: task 'shed'" in planner.output)
    assert "given up: task 'school'" in planner.output
    assert not [entry for entry in browser.get_log("browser") if entry["source"] != "network"]


def test_announce_sets_the_objective_but_no_weight_and_the_action_plans_the_rest(bench, tmp_path):
    bench.planner(use_sim_time=True)
    bench.publish("tasks", msg.TaskArray(tasks=[task_message(*inferno().tasks, weight=2.0)]))
    bench.diagnostic("mission", "there is no depot")
    save_scenario(inferno(), path := tmp_path / "s.yaml")
    announce = bench.processes.start([*MOMPDA, "announce", path, "--namespace", bench.namespace])
    plan = bench.plan_where(lambda plan: plan.routes)
    (visit,) = plan.routes[0].visits
    assert (plan.damage, visit.completion, visit.departure) == (2 * 18_100, math.inf, 110)
    assert announce.wait(60) == 0

    client = ActionClient(bench.node, Solve, "solve")
    bench.wait(client.server_is_ready)

    def solve(**more):
        tasks = [task_message(SHED), task_message(*inferno().tasks)]
        goal = Solve.Goal(tasks=tasks, depots=[depot_message(robot_count=1)], **more)
        return bench.result(bench.result(client.send_goal_async(goal)).get_result_async()).result

    result = solve()
    assert (result.success, "'inferno' grows at 2/s" in result.message) == (False, True)
    assert (result.plan.makespan, result.plan.shortfalls[0].task_id) == (20, "inferno")
    result = solve(objective="damage", horizon=110.0)  # holding from 10 s saves the most
    assert (result.success, result.front.objective) == (True, "damage")
    assert result.plan.damage == pytest.approx(18_100 + 1100)
    client.destroy()
