"""Maps, from the scenario and from Nav2 in both of its layouts."""

import math
import time

import numpy as np
import pytest
from builders import EXAMPLES
from geometry_msgs.msg import Point
from nav_msgs.msg import OccupancyGrid
from PIL import Image
from processes import mompda
from ros_bench import depot_message

from mompda_planner import msg


def walled_map():
    """Return 10 by 10 metres, with a wall at x = 5 that leaves a gap at the top."""
    cells = np.zeros((10, 10), dtype=np.int8)
    cells[:9, 5] = 100
    grid = OccupancyGrid(data=cells.ravel().tolist())
    grid.info.width, grid.info.height, grid.info.resolution = 10, 10, 1.0
    return grid


@pytest.mark.parametrize("topic", ["map", "tb2/map"])
def test_the_planner_and_the_fleet_hear_nav2s_map(bench, topic):
    bench.planner(), bench.start("sim_fleet")
    bench.publish(topic, walled_map())
    bench.publish("other_fleet/map", OccupancyGrid())
    start = Point(x=3.5, y=0.5)
    bench.publish("depots", depot_message(robot_count=2, robot_ids=["tb1", "tb2"], position=start))
    leak = msg.Task(id="leak", position=Point(x=7.5, y=0.5), demand=0.1)
    bench.publish("tasks", msg.TaskArray(tasks=[leak]))
    plan = bench.plan_where(lambda plan: plan.makespan > 17)  # 4 s in a straight line
    bench.pass_for(plan)
    bench.diagnostic("input", "nothing refused")


def test_a_yaw_that_nav2_ignores_is_warned_of_once(bench):
    planner = bench.planner()
    for topic, rows, half_turn in (
        ("map", 10, 1),
        ("map", 11, 1),
        ("keepout_filter_mask", 10, 0.5),
    ):
        grid = floor(rows)
        turn = grid.info.origin.orientation
        turn.z, turn.w = math.sin(half_turn * math.pi / 2), math.cos(half_turn * math.pi / 2)
        bench.publish(topic, grid)
    bench.wait(lambda: "keepout_filter_mask: the origin's yaw of 1.5708 rad" in planner.output)
    bench.wait(lambda: "map: the origin's yaw of 3.14159 rad" in planner.output)
    assert "up to 20.00 m elsewhere" in planner.output
    assert planner.output.count("ignore a yaw") == 2


def test_the_planner_keeps_out_of_nav2s_keepout_mask(bench):
    bench.planner()
    floor = walled_map()
    floor.data = [0] * 100
    bench.publish("keepout_filter_mask", walled_map())
    bench.publish("map", floor)
    bench.publish("depots", depot_message(position=Point(x=3.5, y=0.5)))
    leak = msg.Task(id="leak", position=Point(x=7.5, y=0.5), demand=0.1)
    bench.publish("tasks", msg.TaskArray(tasks=[leak]))
    assert bench.plan_where(lambda plan: plan.makespan > 17).makespan < 21


def test_the_announcer_leaves_map_to_a_map_server(bench):
    heard = bench.record(OccupancyGrid, "map")
    own = bench.record(OccupancyGrid, "mission_map")
    bench.publish("map", walled_map())
    announcer = bench.start("announcer", scenario=EXAMPLES / "warehouse.yaml")
    bench.wait(lambda: own and "has a publisher" in announcer.output)
    assert (
        [grid.info.width for grid in heard],
        bench.node.count_publishers(f"{bench.namespace}/map"),
    ) == ([10], 1)


def test_the_announcer_serves_map_with_the_keepout_as_a_wall_until_a_map_server_comes(
    bench, tmp_path
):
    heard = bench.record(OccupancyGrid, "map")
    bench.start("announcer", scenario=leak_scenario(tmp_path, keepout=True))
    assert bench.wait(lambda: heard)[0].data == walled_map().data
    bench.publish("map", floor(rows=20))
    bench.wait(
        lambda: len(heard) == 2 and bench.node.count_publishers(f"{bench.namespace}/map") == 1
    )
    assert [grid.info.height for grid in heard] == [10, 20]


def floor(rows=10):
    """Return an open floor, 10 metres wide."""
    grid = walled_map()
    grid.info.height, grid.data = rows, [0] * (10 * rows)
    return grid


def leak_scenario(folder, keepout):
    """Return a task 4 m away on an open floor. Round the keep-out, it is over 17 m."""
    greys = np.full((10, 10), 254, dtype=np.uint8)
    Image.fromarray(greys).save(folder / "floor.png")
    greys[1:, 5] = 0
    Image.fromarray(greys).save(folder / "zone.png")
    for name in ("floor", "zone"):
        (folder / f"{name}.yaml").write_text(
            f"{{image: {name}.png, resolution: 1, origin: [0, 0, 0], occupied_thresh: 0.65, "
            "free_thresh: 0.196}"
        )
    (path := folder / f"leak_{keepout}.yaml").write_text(
        "depots: [{id: base, position: [3.5, 0.5], robots: 1, ability: 1, speed: 1}]\n"
        "tasks: [{id: leak, position: [7.5, 0.5], demand: 0.1, growth_rate: 0}]\n"
        "map: floor.yaml\n" + "keepout: zone.yaml\n" * keepout
    )
    return path


def test_a_scenarios_keepout_holds_on_a_later_map_until_another_scenario_lifts_it(bench, tmp_path):
    def plan_to_the_annex(after):
        """Only the later map has the annex, so a plan that goes there was made on that map."""

        def goes_round(plan):
            arrivals = {v.task_id: v.arrival for route in plan.routes for v in route.visits}
            return plan.revision > after and "annex" in arrivals and arrivals.get("leak", 0) > 17

        return bench.plan_where(goes_round)

    planner, scenario_maps = bench.planner(), bench.record(OccupancyGrid, "mission_map")
    bench.start("sim_fleet")
    bench.start("announcer", scenario=leak_scenario(tmp_path, keepout=True))
    bench.plan_where(lambda plan: plan.makespan > 17)
    annex = msg.Task(id="annex", position=Point(x=7.5, y=39.5), demand=0.1)
    bench.publish("map", floor(rows=40))
    bench.publish("tasks", msg.TaskArray(tasks=[annex]))
    plan = plan_to_the_annex(0)
    bench.pass_for(plan)

    planner.terminate(), planner.wait()
    # The announcer repeats its map like this if it has yet to discover our publisher.
    bench.publish("map", bench.wait(lambda: scenario_maps)[0])
    restarted = time.time_ns() // 10**6  # revisions start from the time of day
    bench.planner()
    plan_to_the_annex(restarted)

    lifted = mompda(
        "announce", leak_scenario(tmp_path, keepout=False), "--namespace", bench.namespace
    )
    assert lifted.returncode == 0, lifted.stderr
    bench.plan_where(lambda plan: plan.revision > restarted and 4 < plan.makespan < 5)


def test_the_masks_of_the_fleet_and_of_each_robot_hold_together(bench):
    bench.planner()
    bench.publish("map", floor())
    for topic, rows in (("", range(3)), ("tb1/", range(3, 6)), ("tb2/", range(6, 9))):
        mask = floor()
        for row in rows:
            mask.data[10 * row + 5] = 100
        bench.publish(f"{topic}keepout_filter_mask", mask)
    start = Point(x=3.5, y=0.5)
    bench.publish("depots", depot_message(robot_count=2, robot_ids=["tb1", "tb2"], position=start))
    leak = msg.Task(id="leak", position=Point(x=7.5, y=0.5), demand=0.1)
    bench.publish("tasks", msg.TaskArray(tasks=[leak]))
    assert bench.plan_where(lambda plan: plan.makespan > 17).makespan < 21


def test_a_keepout_outlasts_the_command_that_announced_it_which_warns_of_restarts(bench, tmp_path):
    bench.planner()
    bench.publish("map", floor())
    done = mompda("announce", leak_scenario(tmp_path, keepout=True), "--namespace", bench.namespace)
    assert (done.returncode, "will not know the keep-out" in done.stderr) == (0, True)
    bench.publish("map", floor(rows=11))
    porch = msg.Task(id="porch", position=Point(x=7.5, y=10.5), demand=0.1)
    bench.publish("tasks", msg.TaskArray(tasks=[porch]))
    # Straight to the leak and on to the porch is 14 m. Round the keep-out it is over 20.
    assert bench.plan_where(lambda plan: len(plan.tasks) == 2).makespan > 20
