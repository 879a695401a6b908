"""RViz's TopDownOrtho view has its centre at X and Y, and Scale pixels to a metre."""

import numpy as np
import pytest
import yaml
from builders import EXAMPLES, base

from mompda_planner import Scenario, Station, Task, load_scenario
from mompda_planner.model.event import TaskAppears
from mompda_planner.model.travel.base import Spot
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.report.rviz_config import save_rviz_config

BUNDLED = yaml.safe_load((EXAMPLES.parent / "mission.rviz").read_text())


def first_view(scenario, folder):
    save_rviz_config(scenario, path := folder / "site.rviz")
    config = yaml.safe_load(path.read_text())
    views = config["Visualization Manager"]["Views"]
    assert config["Panels"] == BUNDLED["Panels"]
    assert views["Saved"][0] == views["Current"] | {"Name": "Whole site"}
    assert views["Current"]["Class"] == "rviz_default_plugins/TopDownOrtho"
    return tuple(views["Current"][key] for key in ("X", "Y", "Scale"))


def test_the_saved_views_have_a_panel_to_choose_them_in():
    assert {"Class": "rviz_common/Views", "Name": "Views"} in BUNDLED["Panels"]
    # RViz reads an uninitialised variable in place of either, if it is missing.
    assert [BUNDLED["Window Geometry"][f"Hide {s} Dock"] for s in ("Left", "Right")] == [False] * 2


def test_the_warehouse_of_20_by_12_metres_is_760_pixels_wide(tmp_path):
    assert first_view(load_scenario(EXAMPLES / "warehouse.yaml"), tmp_path) == (10, 6, 38)


def test_the_view_takes_in_later_tasks_stations_and_homes_far_from_the_origin(tmp_path):
    scenario = Scenario(
        [Task("now", (5000, 9000), 1, 0)],
        [base(1, position=(5000, 9000), home=Spot((4000, 9000, 0), "home"))],
        stations=[Station("pad", (5000, 8000))],
        events=[TaskAppears(60, Task("later", (5500, 13_600), 1, 0))],
    )
    assert first_view(scenario, tmp_path) == (4750, 10_800, 0.1)


def test_a_site_with_no_extent_is_ten_metres_high(tmp_path):
    assert first_view(Scenario([], [base(1, position=(3, 4))]), tmp_path) == (3, 4, 56)


def test_a_turned_map_is_shown_without_its_unknown_border(tmp_path):
    free = np.zeros((100, 100), dtype=bool)
    free[10:30, 20:76] = True
    grid = Occupancy(free, 1.0, (0, 0, np.pi / 2), occupied=np.zeros_like(free))
    scenario = Scenario([], [base(1, position=(-20, 30))], travel=MapTravel(grid))
    assert first_view(scenario, tmp_path) == pytest.approx((-20, 48, 10))
