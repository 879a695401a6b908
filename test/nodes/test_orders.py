"""The operator's word and wrong clocks, over HTTP and DDS, with a sensor that heeds nobody."""

import re
import time

from builders import two_fires
from console_client import TOKEN, Page, ask
from ros_bench import depot_message, task_message

from mompda_planner import msg
from mompda_planner.nodes.support import to_ros

A, B = two_fires().tasks
HOURS = 3 * 3600


def planned(plan):
    return [task.id for task in plan.tasks]


def test_a_cancelled_task_stays_away_until_it_is_reopened_in_the_page(bench, browser):
    statuses = bench.record(msg.MissionStatus, "mission_status")
    bench.planner()
    console = bench.start("console", port=0, token=TOKEN)
    link = bench.wait(lambda: re.search(r"http://127.0.0.1:(\d+)/#token=\S+", console.output))
    page, port = Page(browser, bench.wait), int(link[1])
    browser.get(link[0])
    bench.publish("depots", depot_message(robot_count=1))

    def measure():
        tasks = [task_message(A), task_message(B), task_message(B, id="c")]
        header = to_ros.header(time.time(), "")
        bench.publish("tasks", msg.TaskArray(header=header, tasks=tasks, source="camera"))

    bench.node.create_timer(0.5, measure)
    page.shows("#progress", "1 robot on 2 of 3 open tasks")  # one robot cannot keep up with `a`
    page.shows("#progress", "1 will not be finished")

    assert ask(port, "POST", "/api/tasks", [{"id": "b", "status": "cancelled"}])[0] == 200
    without = bench.plan_where(lambda plan: planned(plan) == ["c"])
    page.shows("#ended", "bcancelled by an operator; a sensor still measures")
    overruled = bench.wait(lambda: statuses and statuses[-1].overruled_tasks)
    assert [(task.id, task.status) for task in overruled] == [("b", msg.Task.CANCELLED)]
    assert [task["id"] for task in ask(port, "GET", "/api/state")[1]["tasks"]] == ["a", "c"]
    assert not any("b" in planned(p) for p in bench.plans if p.revision > without.revision)

    page.pick("b")
    page.act("Reopen")
    bench.plan_where(lambda plan: plan.revision > without.revision and "b" in planned(plan))
    page.wait(lambda: not page.text("#ended") and "2 of 3" in page.text("#progress"))


def test_what_was_latched_long_ago_has_grown_and_a_fresh_old_stamp_is_a_wrong_clock(bench):
    def measured_hours_ago(task):
        header = to_ros.header(time.time() - HOURS, "")
        return msg.TaskArray(header=header, tasks=[task], source=task.id)

    bench.publish("depots", depot_message())
    bench.publish("tasks", measured_hours_ago(task_message(B, id="latched")))
    latched_at = time.monotonic()
    bench.wait(lambda: time.monotonic() > latched_at + 1)  # or it would pass for fresh
    bench.planner()
    bench.plan_where(lambda plan: plan.tasks)
    bench.publish("tasks", measured_hours_ago(task_message(B, id="fresh")))
    plan = bench.plan_where(lambda plan: len(plan.tasks) == 2)
    demands = {task.id: task.demand for task in plan.tasks}
    assert demands["fresh"] < 60 and demands["latched"] > 0.5 * HOURS
    named = bench.diagnostic("clock", "'fresh' is 3 h behind").message
    assert "latched" not in named
