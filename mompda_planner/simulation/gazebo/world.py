"""A scenario as an SDFormat world for Gazebo Harmonic. It needs no downloads."""

import math
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from ...formats.text.files import write_text
from ...model import checks
from ...model.scenario import Scenario
from ...model.travel.base import Point, points_of
from ...model.travel.map_paths import MapTravel
from ...model.travel.occupancy import Occupancy
from .parking import parking_places
from .robot import bridge_yaml, robot_model
from .sdf import add, add_plugin, add_shape

WORLD = "mission"
DEFAULT_RADIUS = 0.25  # metres, as robot_agent's
MOST_ROBOTS = 200

_WALL_HEIGHT, _GROUND_DEPTH, _GROUND_MARGIN = 1.0, 1.0, 50.0  # metres
_SYSTEMS = {
    "physics": "Physics",
    "user-commands": "UserCommands",
    "scene-broadcaster": "SceneBroadcaster",
}


def world_sdf(scenario: Scenario, frame: str = "map") -> str:
    checks.within_limit("robots in Gazebo", len(scenario.robots), MOST_ROBOTS)
    travel = scenario.travel
    radius = (isinstance(travel, MapTravel) and travel.robot_radius) or DEFAULT_RADIUS
    root = Element("sdf", version="1.8")
    root.append(ElementTree.Comment(" Written by mompda gazebo, format 1 "))
    world = add(root, "world", name=WORLD)
    physics = add(world, "physics", name="default", type="ignored")
    add(physics, "max_step_size", 0.004)
    add(physics, "real_time_factor", 1)
    for library, name in _SYSTEMS.items():
        add_plugin(world, library, name, {})
    sun = add(world, "light", name="sun", type="directional")
    add(sun, "direction", (-0.4, 0.2, -0.9))
    add(sun, "diffuse", (0.9, 0.9, 0.9, 1))

    pose, size = _ground_box(scenario)
    add_shape(_static(world, "ground"), "ground", "box", {"size": size}, pose, (0.8, 0.8, 0.78))
    if isinstance(travel, MapTravel) and travel.grid.occupied.any():
        walls = _static(world, "walls")
        for number, (pose, size) in enumerate(_wall_boxes(travel.grid)):
            add_shape(walls, f"wall_{number}", "box", {"size": size}, pose, (0.35, 0.35, 0.4))
    # Ids are users' text, and SDFormat gives meaning to some names, so markers are numbered.
    for number, task in enumerate(scenario.tasks, 1):
        disc = {"radius": 0.4, "length": 0.01}
        add_shape(
            _static(world, f"task_{number}"),
            "marker",
            "cylinder",
            disc,
            (*task.position[:2], 0.005, 0, 0, 0),
            (0.84, 0.37, 0),
            solid=False,
        )
    places = parking_places(scenario, 2 * radius + 0.3)
    centre = points_of(scenario.tasks or scenario.depots).mean(axis=0)
    for robot in scenario.robots:
        x, y, _ = places[robot.id]
        world.append(
            robot_model(robot.id, (x, y, math.atan2(centre[1] - y, centre[0] - x)), radius, frame)
        )
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def _static(world: Element, name: str) -> Element:
    model = add(world, "model", name=f"mompda-{name}")  # no robot's name has a hyphen
    add(model, "static", "true")
    return add(model, "link", name="link")


def _ground_box(scenario: Scenario) -> tuple[Point, Point]:
    """Return the ground's pose and size. DART would make any plane a box 2,100 m wide."""
    points = points_of([*scenario.eventual_tasks, *scenario.depots])[:, :2]
    if isinstance(scenario.travel, MapTravel):
        points = np.vstack([points, scenario.travel.grid.corners])
    low, high = points.min(axis=0) - _GROUND_MARGIN, points.max(axis=0) + _GROUND_MARGIN
    return (*(low + high) / 2, -_GROUND_DEPTH / 2, 0, 0, 0), (*(high - low), _GROUND_DEPTH)


def _wall_boxes(grid: Occupancy) -> Iterator[tuple[Point, Point]]:
    """Yield the pose and size of boxes that cover the occupied cells: runs of a row, stacked."""
    started: dict[tuple[int, int], int] = {}
    for row, cells in enumerate(np.pad(grid.occupied, ((0, 1), (1, 1)))):
        edges = np.flatnonzero(cells[1:] != cells[:-1]).tolist()
        runs = dict.fromkeys(zip(edges[::2], edges[1::2], strict=True), row)
        for left, right in [run for run in started if run not in runs]:
            first = started.pop((left, right))
            x, y = grid.point((first + row) / 2, (left + right) / 2)
            yield (
                (x, y, _WALL_HEIGHT / 2, 0, 0, grid.origin[2]),
                ((right - left) * grid.resolution, (row - first) * grid.resolution, _WALL_HEIGHT),
            )
        started = runs | started


def save_gazebo_files(scenario: Scenario, folder: Path, frame: str = "map") -> tuple[Path, Path]:
    """Write the world and the bridge's config file, and return their paths."""
    write_text(world := folder / "world.sdf", world_sdf(scenario, frame))
    write_text(
        bridge := folder / "bridge.yaml", bridge_yaml([robot.id for robot in scenario.robots])
    )
    return world, bridge
