"""No-fly zones between the real nodes."""

import re

import shapely
from builders import base
from console_client import TOKEN, ask
from geometry_msgs.msg import Point
from rclpy.action import ActionClient
from ros_bench import depot_message, task_message
from std_msgs.msg import Header
from zone_paths import box_zone

from mompda_planner import Scenario, Task, msg, save_scenario
from mompda_planner.action import Solve
from mompda_planner.model.travel.base import StraightLines
from mompda_planner.model.travel.zones import with_zones

FAR = Task("far", (100, 0), 20, 0)
WALL = box_zone("wall", 40, -30, 60, 30)  # the way round it to FAR is 120 m


def start_console(bench):
    console = bench.start("console", killable=True, port=0, token=TOKEN)
    port = int(bench.wait(lambda: re.search(r"127.0.0.1:(\d+)/", console.output))[1])
    return console, port


def zones_at(port):
    state = ask(port, "GET", "/api/state")[1]
    return [[zone["id"] for zone in state.get(key, ())] for key in ("zones", "lifted_zones")]


def takes(seconds):
    return lambda plan: abs(plan.makespan - seconds) < 0.5


def test_the_operators_word_outlasts_restarts_of_the_console_the_planner_and_the_announcer(
    bench, tmp_path
):
    scenario = Scenario([FAR], [base(1)], travel=with_zones(StraightLines(), [WALL]))
    save_scenario(scenario, path := tmp_path / "mission.yaml")
    planner = bench.planner(killable=True)  # with no journal
    bench.start("sim_fleet")
    announcer = bench.start("announcer", killable=True, scenario=path)
    console, port = start_console(bench)
    bench.pass_for(plan := bench.plan_where(takes(140)))
    way = shapely.LineString([(p.x, p.y) for p in plan.routes[0].visits[0].path])
    assert not way.intersects(WALL.shape)

    bench.wait(lambda: zones_at(port) == [["wall"], []])
    body = [{"id": "wall", "lifted": True}, {"id": "pond", "position": [0, 50], "radius": 5}]
    assert ask(port, "POST", "/api/zones", body)[0] == 200
    bench.pass_for(bench.plan_where(takes(120)))

    for process in (console, announcer):
        process.kill(), process.wait()
    bench.start("announcer", scenario=path)
    _, port = start_console(bench)
    bench.wait(lambda: zones_at(port) == [["pond"], ["wall"]])

    planner.kill(), planner.wait()
    last = bench.plans[-1].revision
    bench.planner()
    bench.plan_where(lambda plan: plan.revision > last and takes(120)(plan))
    assert zones_at(port) == [["pond"], ["wall"]]


def test_bad_zones_are_refused_and_good_ones_hold_for_the_mission_and_for_solve(bench):
    bench.planner()
    bench.publish("depots", depot_message(robot_count=1))
    bench.publish("tasks", msg.TaskArray(tasks=[task_message(FAR)]))
    smoke = msg.Zone(id="smoke", centre=Point(x=100.0), radius=5.0)
    for message, reason in [
        (msg.ZoneArray(header=Header(frame_id="odom"), zones=[smoke]), "header.frame_id is 'odom'"),
        (msg.ZoneArray(zones=[smoke, msg.Zone(id="z")]), "zone 'z': give either a polygon, or"),
        (msg.ZoneArray(zones=[msg.Zone(id="z", radius=float("nan"))]), "zone 'z': radius must"),
    ]:
        bench.publish("zones", message)
        bench.diagnostic("input", f"refused zones: {reason}")
    assert not bench.plan_where(takes(120)).shortfalls
    bench.publish("zones", msg.ZoneArray(zones=[smoke]))
    plan = bench.plan_where(lambda plan: plan.shortfalls)
    assert plan.shortfalls[0].reason.startswith("task 'far' is inside the no-fly zone 'smoke': ")

    client = ActionClient(bench.node, Solve, "solve")
    bench.wait(client.server_is_ready)
    wall = msg.Zone(id="wall", polygon=[Point(x=x, y=y) for x, y in WALL.polygon])
    zones = [wall, msg.Zone(id="smoke", lifted=True)]
    goal = Solve.Goal(tasks=[task_message(FAR)], depots=[depot_message(robot_count=1)], zones=zones)
    result = bench.result(bench.result(client.send_goal_async(goal)).get_result_async()).result
    assert result.success and takes(140)(result.plan)

    bench.publish("zones", msg.ZoneArray(zones=zones[1:]))
    bench.plan_where(lambda later: later.revision > plan.revision and not later.shortfalls)
