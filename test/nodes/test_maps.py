"""Maps, from the scenario and from Nav2 in both of its layouts."""

import numpy as np
import pytest
from builders import EXAMPLES
from geometry_msgs.msg import Point
from nav_msgs.msg import OccupancyGrid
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


def test_the_announcer_serves_map_until_a_map_server_comes(bench):
    heard = bench.record(OccupancyGrid, "map")
    bench.start("announcer", scenario=EXAMPLES / "warehouse.yaml")
    bench.wait(lambda: heard)
    bench.publish("map", walled_map())
    bench.wait(
        lambda: len(heard) == 2 and bench.node.count_publishers(f"{bench.namespace}/map") == 1
    )
    assert [grid.info.width for grid in heard] == [200, 10]
