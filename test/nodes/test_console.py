"""A real browser, on the real console, planner and simulated fleet, over DDS."""

import re
import signal

from browsers import set_size
from builders import base
from console_client import TOKEN, Page, ask
from crossing import DISPATCH
from processes import MOMPDA, Processes, wait_until

from mompda_planner import Scenario, Task, msg, save_scenario
from mompda_planner.model.event import RobotFails
from mompda_planner.nodes.support import to_ros
from mompda_planner.tracking.messages import Release

# So much work that only the operator ends it.
MISSION = Scenario(
    [Task("east", (40, 0), 9000, 0.1), Task("west", (-40, 20), 9000, 0.1)],
    [base(5, speed=4)],
    events=[RobotFails(40, "r1")],
)
PLANNER = {"use_sim_time": True, "robot_timeout": 20, "choose": "robots:2"}


def link_of(process, wait):
    return wait(lambda: re.search(r"http://127.0.0.1:(\d+)/#token=\S+", process.output))


def test_an_operator_runs_a_mission_through_failures_and_restarts(bench, browser, tmp_path):
    from selenium.webdriver import ActionChains, Keys

    save_scenario(MISSION, path := tmp_path / "mission.yaml")
    planner = bench.planner(killable=True, state_dir=tmp_path / "state", **PLANNER)
    reports = bench.record(msg.TaskArray, "tasks", 100)
    bench.start("sim_fleet", scenario=path, time_scale=5, publish_clock=True)
    bench.start("announcer", scenario=path, use_sim_time=True)
    console = bench.start("console", killable=True, port=0, token=TOKEN, use_sim_time=True)
    link, page = link_of(console, bench.wait), Page(browser, bench.wait)
    set_size(browser, 768, 1400)
    browser.get(link[0])
    page.shows("#progress", "2 robots (the limit) on 2 open tasks")
    assert browser.execute_script("return document.body.scrollWidth") <= 768

    page.shows("#alerts", "r1")
    page.shows("#robots tr", "lost")
    page.shows("#replans", "r1 is lost")

    page.control("#pick").send_keys(Keys.END)
    page.shows("#trade", "4 robots, 2 more than now, would finish")
    page.control("#send").send_keys(Keys.ENTER)
    page.shows("#question", "Send 4 robots?")
    page.control("#agree").send_keys(Keys.ENTER)
    page.shows("#replans", "the best plan for at most 4 robots")

    for name in ("east", "west"):
        page.control(f"#tasks tr[data-key={name}] .name").send_keys(Keys.ENTER)
        page.act("Mark done" if name == "east" else "Cancel")
        page.shows("#ended", name)
    page.control("#story-close").send_keys(Keys.ENTER)
    browser.execute_script("scrollTo(0, 0)")  # or the header may cover the spot
    ActionChains(browser).move_to_element_with_offset(
        page.control("#map"), 0, -150
    ).click().perform()
    page.fill("task", task="shed", growth_rate=0.1, demand="9000\n")
    page.shows("#robots", "working on shed")

    planner.kill(), planner.wait()
    page.shows("#alerts", "the planner is silent")
    bench.planner(state_dir=tmp_path / "state", **PLANNER)
    page.shows("#mode", "Running")

    console.kill(), console.wait()
    page.shows("#connection", "No connection")
    bench.start("console", port=int(link[1]), token=TOKEN, use_sim_time=True)
    page.wait(lambda: not page.text("#connection") and "on 1 open task," in page.text("#progress"))
    assert "shed" in page.text("#tasks")

    page.wait(lambda: ask(int(link[1]), "POST", "/api/resume")[0] == 200)
    page.control("#pause").click()
    page.shows("#mode", "Paused")
    page.control("#resume").send_keys(Keys.ENTER)  # a click so soon would be a double tap
    page.shows("#mode", "Running")
    page.control("#abort").click()
    page.control("#agree").click()
    page.shows("#mode", "Aborted")
    # Until the fleet has dropped the task too, its measurements may open it again.
    dropped = ("sim_fleet", "shed", msg.Task.CANCELLED)
    bench.wait(lambda: dropped in [(m.source, t.id, t.status) for m in reports for t in m.tasks])
    page.shows("#progress", "0 open tasks")
    assert not [entry for entry in browser.get_log("browser") if entry["source"] != "network"]


def test_the_console_hears_who_waits_for_whom(bench):
    console = bench.start("console", port=0, token=TOKEN)
    port = int(link_of(console, bench.wait)[1])
    bench.publish("plan", to_ros.plan(DISPATCH, "map"))
    releases = to_ros.releases([Release("r2", DISPATCH.revision, 1.0, 1.0, "r1")], 0.0, "map")

    def waiting():
        bench.publish("mission_status", msg.MissionStatus())
        bench.publish("releases", releases, 10)
        robots = ask(port, "GET", "/api/state")[1].get("robots", ())
        return [(r["id"], r["released"], r["waits_for"]) for r in robots if r["waits_for"]]

    assert bench.wait(waiting) == [("r2", 1, "r1")]


def test_the_demo_serves_a_console_until_ctrl_c(tmp_path):
    with Processes(tmp_path) as processes:
        demo = processes.start(
            [*MOMPDA, "demo", "wildfire_live", "--console", "--port", 0, "--out", "."]
        )
        link = link_of(demo, wait_until)
        token = link[0].rpartition("=")[2]

        def state():
            return ask(int(link[1]), "GET", "/api/state", token=token)[1]

        wait_until(lambda: any(robot["state"] == "moving" for robot in state()["robots"]))
        assert "sawmill" in [task["id"] for task in state()["tasks"]]
        wait_until(lambda: "Front:" in demo.output)  # before that, it has nothing to write
        demo.send_signal(signal.SIGINT)
        assert (demo.wait(60), (tmp_path / "report.html").exists()) == (0, True)
