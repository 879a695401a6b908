"""Orders, real names and the history, over DDS, with a browser and a planner that is killed."""

import re

from builders import base
from console_client import TOKEN, Page, ask
from processes import mompda
from ros_bench import depot_message

from mompda_planner import Scenario, Task, msg, save_scenario, srv

# So much work that only the operator ends it.
MISSION = Scenario(
    [Task("east", (20, 0), 9000, 0), Task("west", (-20, 0), 9000, 0)],
    [base(["AGV-01", "AGV-02"], speed=4)],
)
PLANNER = {"use_sim_time": True, "robot_timeout": 60}


def test_orders_are_priced_followed_and_shown_and_they_outlast_kill_9(bench, browser, tmp_path):
    save_scenario(MISSION, path := tmp_path / "mission.yaml")
    state = tmp_path / "state"
    planner = bench.planner(killable=True, state_dir=state, **PLANNER)
    bench.start("sim_fleet", scenario=path, time_scale=5, publish_clock=True)
    bench.start("announcer", scenario=path, use_sim_time=True)
    console = bench.start("console", killable=True, port=0, token=TOKEN, use_sim_time=True)
    link = bench.wait(lambda: re.search(r"http://127.0.0.1:(\d+)/#token=\S+", console.output))
    page, port = Page(browser, bench.wait), int(link[1])
    browser.get(link[0])
    first = '#robots tr[data-key="AGV-01"]'
    page.shows(first, "working on")

    page.pick("AGV-01")
    page.act("Give an order")
    assert not browser.find_element("id", "order-send").is_enabled()
    page.control("#order-form [value=recall]").click()
    page.shows("#order-cost", "with 1 robot in place of 2")
    assert ask(port, "GET", "/api/state")[1]["orders"] == []
    page.control("#order-send").click()
    page.shows("#orders", "Recalled")
    page.shows(first, "idle")

    refused = ask(port, "POST", "/api/order_robot", {"robot": "AGV-2", "order": "hold"})
    assert (refused[0], "did you mean 'AGV-02'" in str(refused[1])) == (409, True)
    pin = {"robot_id": "AGV-02", "order": "pin", "task_id": "west"}
    cost = bench.call(srv.OrderRobot, "order_robot", preview=True, **pin)
    assert (cost.success, list(cost.tasks_lost)) == (True, ["east"])
    assert bench.call(srv.OrderRobot, "order_robot", **pin).success
    page.shows("#alerts", "AGV-01 is recalled and AGV-02 is pinned to task 'west'")

    for process in (planner, console):
        process.kill(), process.wait()
    bench.planner(state_dir=state, **PLANNER)
    bench.start("console", port=port, token=TOKEN, use_sim_time=True)
    browser.get("about:blank"), bench.wait(lambda: "#token" in bench.processes.started[-1].output)
    browser.get(link[0])
    page.shows("#orders", "Pinned to task 'west'")
    page.shows("#replans", "AGV-01 is recalled")

    page.wait(lambda: ask(port, "POST", "/api/resume")[0] == 200)
    page.control('#orders tr[data-key="AGV-01"] button').click()
    page.shows("#order-cost", "'east' would then be finished")
    page.control("#order-send").click()
    page.shows(first, "working on east")
    page.pick("AGV-01")
    page.act("Give an order")
    page.control("#order-form [value=hold]").click()
    page.shows("#order-cost", "'east' would not be finished")
    done = [{"id": name, "status": "done"} for name in ("east", "west")]
    assert ask(port, "POST", "/api/tasks", done)[0] == 200
    page.shows("#order-cost", "No task is open")
    page.shows("#last-mission", "2 tasks")
    page.wait(lambda: not page.text("#orders"))

    said = mompda("report", state, "--out", tmp_path).stdout
    assert "2 of 2 tasks were done" in said and "The planner restarted 1 time" in said


def test_an_agent_learns_its_real_name_from_the_depot(bench):
    statuses = bench.record(msg.RobotStatus, "robot_status", 100)
    bench.planner()
    bench.start("robot_agent", "mir_17", driver="cmd_vel")
    bench.announce()
    names = {"robot_ids": ["AGV-01", "AGV-02"], "robot_namespaces": ["", "mir_17"]}
    bench.publish("depots", depot_message(robot_count=0, **names))
    plan = bench.plan_where(lambda plan: "AGV-02" in [route.robot_id for route in plan.routes])
    bench.wait(
        lambda: any(s.robot_id == "AGV-02" and s.revision >= plan.revision for s in statuses)
    )


def test_an_agent_that_hears_no_depot_learns_its_name_from_its_route(bench):
    statuses = bench.record(msg.RobotStatus, "robot_status", 100)
    bench.start("robot_agent", "mir_17", driver="cmd_vel")
    bench.publish("mir_17/route", msg.Route(revision=3, robot_id="AGV-02", depot_id="base"))
    bench.wait(lambda: any((s.robot_id, s.revision) == ("AGV-02", 3) for s in statuses))
