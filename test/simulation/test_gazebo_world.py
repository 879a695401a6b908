import math
import struct
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
import yaml
from builders import EXAMPLES, base
from scipy.spatial.transform import Rotation

from mompda_planner import Scenario, Task, load_scenario
from mompda_planner.agent.defaults import agent_defaults
from mompda_planner.model.traffic.parking import parking_places
from mompda_planner.model.traffic.rules import TrafficRules
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.simulation.gazebo.world import save_gazebo_files

WAREHOUSE = load_scenario(EXAMPLES / "warehouse.yaml")


def numbers(element, path):
    return [float(word) for word in element.findtext(path).split()]


def triangles(path):
    """Return the normals and the corners in a binary STL file."""
    data = path.read_bytes()
    rows = np.array(list(struct.iter_unpack("<12f2x", data[84:])))
    assert struct.unpack_from("<I", data, 80) == (len(rows),)
    return rows[:, :3], rows[:, 3:].reshape(-1, 3, 3)


def ragged_site():
    free = np.random.default_rng(1).random((40, 60)) > 0.3
    free[:8, :8] = True
    travel = MapTravel(Occupancy(free, 0.1), 0.1)
    return Scenario([Task("near", (0.5, 0.5), 1, 0)], [base(1, position=(0.3, 0.3))], travel=travel)


@pytest.mark.parametrize("scenario", [WAREHOUSE, ragged_site()], ids=["warehouse", "ragged"])
def test_the_walls_are_one_shape_that_covers_exactly_the_occupied_cells(tmp_path, scenario):
    world, _, walls = save_gazebo_files(scenario, tmp_path)
    (shape,) = ElementTree.parse(world).findall(".//model[@name='mompda-walls']//collision")
    assert world.parent / shape.findtext("geometry/mesh/uri") == walls
    assert "://" not in world.read_text()  # nothing to download
    normals, corners = triangles(walls)
    windings = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    assert np.allclose(windings / np.linalg.norm(windings, axis=1, keepdims=True), normals)

    occupied = scenario.travel.grid.occupied
    cells = np.round(10 * corners[..., :2])
    tops = shapely.polygons(cells[normals[:, 2] == 1])
    footprint = shapely.union_all(
        [shapely.box(x, y, x + 1, y + 1) for y, x in np.argwhere(occupied)]
    )
    assert shapely.union_all(tops).equals(footprint)
    sides = shapely.convex_hull(shapely.multipoints(cells[normals[:, 2] == 0]))
    assert shapely.union_all(sides).covers(footprint.boundary)
    assert shapely.covers(footprint, sides).all()


def test_a_site_without_walls_gets_no_mesh(tmp_path):
    save_gazebo_files(Scenario([Task("a", (5, 0), 1, 0)], [base(1)]), tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bridge.yaml", "world.sdf"]


@pytest.mark.parametrize(
    ("scenario", "corners"),
    [
        (WAREHOUSE, [(0, 0), (20, 0), (0, 12), (20, 12)]),
        (
            Scenario([Task("a", (9000, 0), 1, 0)], [base(1, position=(5000, 9))]),
            [(9000, 0), (5000, 9)],
        ),
        (Scenario([Task("a", (3, -800), 1, 0)], [base(1, position=(0, 50))]), [(3, -800), (0, 50)]),
    ],
    ids=["map", "wide", "deep"],
)
def test_the_camera_frames_the_site(tmp_path, scenario, corners):
    world = ElementTree.parse(save_gazebo_files(scenario, tmp_path)[0])
    view = world.find(".//gui/plugin[@filename='MinimalScene']")
    pose = numbers(view, "camera_pose")
    offsets = np.array([(x, y, 0) for x, y in corners]) - pose[:3]
    ahead, left, up = Rotation.from_euler("xyz", pose[3:]).inv().apply(offsets).T
    half_width = ahead * math.tan(math.radians(numbers(view, "horizontal_fov")[0] / 2))
    assert numbers(view, "camera_clip/near")[0] < ahead.min()
    assert ahead.max() < numbers(view, "camera_clip/far")[0]
    outermost = max(*abs(left / half_width), *abs(up / half_width * 16 / 10))
    assert 0.6 < outermost < 1  # all is in view, and fills most of it


def test_robots_start_apart(tmp_path):
    world = ElementTree.parse(save_gazebo_files(WAREHOUSE, tmp_path)[0])
    starts = [numbers(model, "pose")[:2] for model in world.findall(".//model[joint]")]
    assert len(starts) == 4
    assert min(math.dist(a, b) for a, b in combinations(starts, 2)) > 2 * 0.3


def test_every_bridged_topic_belongs_to_a_plugin(tmp_path):
    """test_gazebo_mission.py checks the ROS side of each against the running nodes."""
    world, bridge, _ = save_gazebo_files(WAREHOUSE, tmp_path)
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


def test_with_traffic_robots_start_where_their_tracks_do_and_their_agents_are_told(tmp_path):
    rules = TrafficRules(turn_rate=1.0, acceleration=0.5)
    scenario = replace(WAREHOUSE, travel=MapTravel(WAREHOUSE.travel.grid, 0.2, rules=rules))
    world = ElementTree.parse(save_gazebo_files(scenario, tmp_path)[0])
    for robot, (x, y, _) in parking_places(scenario).items():
        assert numbers(world, f".//model[@name='{robot}']/pose")[:2] == pytest.approx([x, y])
        assert agent_defaults(scenario)[robot] == {
            "robot_radius": 0.2,
            "max_turn_rate": 1.0,
            "max_acceleration": 0.5,
            "odom_origin": [x, y, 0],
        }
