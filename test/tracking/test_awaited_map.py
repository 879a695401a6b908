"""A scenario with a robot_radius, whose map comes from Nav2."""

import numpy as np
import pytest
from closed_loop import Desk

from mompda_planner import InputError, load_scenario, save_scenario
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.tracking.messages import TaskReport
from mompda_planner.tracking.scenario_reports import depot_reports

SITE = """
depots: [{id: dock, position: [1, 1], robots: 1, ability: 1, speed: 1}]
tasks: [{id: leak, position: [5, 1], demand: 1, growth_rate: 0}]
"""


def site(folder, keys):
    """Return the scenario as it is after saving, which must keep the keys too."""
    (folder / "site.yaml").write_text(SITE + keys)
    save_scenario(load_scenario(folder / "site.yaml"), folder / "saved.json")
    return load_scenario(folder / "saved.json")


def planned_on_nav2s_map(scenario):
    """A wall at x = 3 has a slit of 0.4 m on the straight way, and ends at y = 6."""
    free = np.ones((80, 60), dtype=bool)
    free[:8, 30] = free[12:60, 30] = False
    desk = Desk()
    desk.mission.hear_travel(Occupancy(free, 0.1))
    for report in depot_reports(scenario):
        desk.mission.hear_depot(report)
    desk.mission.hear_tasks([TaskReport(task) for task in scenario.tasks])
    desk.step(), desk.step()
    return desk.plans[-1]


@pytest.mark.parametrize(
    ("keys", "goes_round", "work_radius"),
    [
        ("", False, None),
        ("robot_radius: 0.3", True, 1.5),
        ("robot_radius: 0.3\ntraffic: {work_radius: 0.8}", True, 0.8),
        ("robot_radius: 0.3\ntraffic: false", True, None),
    ],
)
def test_the_radius_and_the_traffic_hold_on_a_map_that_comes_later(
    tmp_path, keys, goes_round, work_radius
):
    plan = planned_on_nav2s_map(site(tmp_path, keys))
    assert (max(y for _, y, _ in plan.stops["r1"][0].path) > 6) == goes_round
    assert (plan.work_radius if plan.tracks else None) == work_radius


def test_a_radius_is_checked_with_no_map_too(tmp_path):
    with pytest.raises(InputError, match="robot_radius"):
        site(tmp_path, "robot_radius: -1")
