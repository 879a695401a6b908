import math
import shutil
import subprocess
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml
from builders import EXAMPLES, base

from mompda_planner import Scenario, Task, load_scenario
from mompda_planner.simulation.gazebo.world import save_gazebo_files

WAREHOUSE = load_scenario(EXAMPLES / "warehouse.yaml")


def numbers(element, path):
    return [float(word) for word in element.findtext(path).split()]


def test_the_real_sdformat_loads_the_world_without_a_warning(tmp_path):
    flags = (
        shutil.which("pkg-config")
        and subprocess.run(
            ["pkg-config", "--cflags", "--libs", "sdformat12"], capture_output=True, text=True
        ).stdout
    )
    if not flags:
        pytest.skip("SDFormat 12 is not installed: sudo apt install libsdformat-dev pkg-config")
    subprocess.run(
        [
            "c++",
            "-std=c++17",
            Path(__file__).with_name("sdf_check.cpp"),
            "-o",
            tmp_path / "check",
            *flags.split(),
        ],
        check=True,
    )
    hostile = replace(
        WAREHOUSE, name="-->", tasks=[replace(WAREHOUSE.tasks[0], id="</model>::__x__")]
    )
    world, _ = save_gazebo_files(hostile, tmp_path)
    loaded = subprocess.run([tmp_path / "check", world], capture_output=True, text=True)
    assert (loaded.returncode, loaded.stderr) == (0, "")
    assert loaded.stdout.split("\n")[:4] == [
        "mompda-ground 1",
        "mompda-walls 5",
        "mompda-task_1 0",
        "r1 3",
    ]
    assert "uri" not in world.read_text()
    world.write_text(world.read_text().replace("<child>left_wheel", "<child>nothing"))
    assert subprocess.run([tmp_path / "check", world], capture_output=True).returncode == 1


def test_the_walls_cover_exactly_the_occupied_cells_and_robots_start_apart(tmp_path):
    world = ElementTree.parse(save_gazebo_files(WAREHOUSE, tmp_path)[0])
    covered = np.zeros((120, 200), dtype=int)
    for box in world.findall(".//model[@name='mompda-walls']//collision"):
        (x, y, *_), (width, depth, _) = numbers(box, "pose"), numbers(box, "geometry/box/size")
        covered[
            round(10 * y - 5 * depth) : round(10 * y + 5 * depth),
            round(10 * x - 5 * width) : round(10 * x + 5 * width),
        ] += 1
    assert np.array_equal(covered, WAREHOUSE.travel.grid.occupied)
    starts = [numbers(model, "pose")[:2] for model in world.findall(".//model[joint]")]
    assert len(starts) == 4
    assert min(math.dist(a, b) for a, b in combinations(starts, 2)) > 2 * 0.3


def test_every_bridged_topic_belongs_to_a_plugin(tmp_path):
    """test_closed_loop.py checks the ROS side of each against the running nodes."""
    world, bridge = save_gazebo_files(WAREHOUSE, tmp_path)
    offered = {("/clock", "gz.msgs.Clock", "GZ_TO_ROS")}
    for model in ElementTree.parse(world).findall(".//model[joint]"):
        drive, odometry = (
            model.find(f"plugin[@name='gz::sim::systems::{name}']")
            for name in ("DiffDrive", "OdometryPublisher")
        )
        assert {drive.findtext("left_joint"), drive.findtext("right_joint")} == {
            joint.get("name") for joint in model.findall("joint")
        }
        assert drive.findtext("odom_topic") != odometry.findtext("odom_topic")
        offered |= {
            (drive.findtext("topic"), "gz.msgs.Twist", "ROS_TO_GZ"),
            (odometry.findtext("odom_topic"), "gz.msgs.Odometry", "GZ_TO_ROS"),
        }
    assert {
        (row["gz_topic_name"], row["gz_type_name"], row["direction"])
        for row in yaml.safe_load(bridge.read_text())
    } == offered


def test_the_ground_is_a_box_under_the_whole_mission(tmp_path):
    far = Scenario([Task("far", (9000, -4000), 1, 0)], [base(1, position=(5000, 100))])
    ground = ElementTree.parse(save_gazebo_files(far, tmp_path)[0]).find(
        ".//model[@name='mompda-ground']//collision"
    )
    centre, size = (
        np.array(numbers(ground, "pose")[:3]),
        np.array(numbers(ground, "geometry/box/size")),
    )
    assert [*centre - size / 2, *centre + size / 2] == [4950, -4050, -1, 9050, 150, 0]
