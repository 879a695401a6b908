"""What RViz is given of a plan with traffic. `crossing` has the figures."""

from dataclasses import replace

from closed_loop import Desk
from crossing import DISPATCH, FLOOR
from zone_paths import box_zone

from mompda_planner.lockstep.planner import START
from mompda_planner.model.depot import RobotState
from mompda_planner.nodes.support.markers import markers
from mompda_planner.tracking.messages import RobotReport, ZoneReport


def test_robots_have_their_true_size_and_the_lines_are_the_tracks_ahead():
    desk = Desk()
    desk.announce(FLOOR)
    desk.mission.hear_robot(RobotReport("r2", (6, 6, 0), RobotState.MOVING, "north", 7, driven=3))
    desk.mission.state.dispatch = replace(DISPATCH, stamp=START)
    drawn = markers(desk.mission, "map").markers
    robots = [(m.pose.position.x, m.pose.position.y, m.scale.x) for m in drawn if m.ns == "robots"]
    assert robots == [(1, 5, 0.6), (6, 6, 0.6), (3, 2, 0.6), (1, 1, 0.6)]
    ends = [(point.x, point.y) for m in drawn if m.ns == "routes" for point in m.points]
    assert ends == [(1, 5), (10, 5), (6, 6), (6, 8), (6, 8), (9, 8), (3, 2), (3, 1)]


def test_a_zone_is_an_outline_with_its_name():
    desk = Desk()
    desk.mission.hear_zones([ZoneReport("school", box_zone("school", 0, 0, 4, 2))])
    _, outline, name = markers(desk.mission, "map").markers
    assert [(p.x, p.y) for p in outline.points[::2]] == [(0, 0), (4, 0), (4, 2), (0, 2)]
    assert (name.text, name.pose.position.x, name.pose.position.y) == ("school", 2, 1)
