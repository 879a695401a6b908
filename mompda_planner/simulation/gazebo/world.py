"""A scenario as an SDFormat world for Gazebo Harmonic. It needs no downloads."""

import math
from collections.abc import Iterable
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from ...formats.text.files import replacing, write_text
from ...model import checks
from ...model.scenario import Scenario
from ...model.travel.base import Point, points_of
from ...model.travel.map_paths import MapTravel
from ...model.travel.occupancy import Occupancy
from .parking import starting_places
from .robot import bridge_yaml, robot_model
from .sdf import add, add_plugin, add_shape
from .walls import walls_stl
from .window import window

WORLD = "mission"
DEFAULT_RADIUS = 0.25  # metres, as robot_agent's
MOST_ROBOTS = 200

_WALLS_FILE = "walls.stl"  # beside the world, where Gazebo looks first
_STEP = 0.01  # seconds; Gazebo's cost is in proportion to the number of steps
_GROUND_DEPTH, _GROUND_MARGIN = 1.0, 50.0  # metres
_MARKER_RADIUS = 0.4  # metres, at least
_MARKER_SHARE = 0.007  # of the site's length, so that tasks show when all of it is in view
_SYSTEMS = {
    "physics": "Physics",
    "user-commands": "UserCommands",
    "scene-broadcaster": "SceneBroadcaster",
}


def world_sdf(scenario: Scenario, frame: str = "map") -> str:
    checks.within_limit("robots in Gazebo", len(scenario.robots), MOST_ROBOTS)
    travel = scenario.travel
    radius = (isinstance(travel, MapTravel) and travel.robot_radius) or DEFAULT_RADIUS
    places = starting_places(scenario, 2 * radius + 0.3)
    low, high = _site(scenario, places.values())
    root = Element("sdf", version="1.8")
    root.append(ElementTree.Comment(" Written by mompda gazebo, format 1 "))
    world = add(root, "world", name=WORLD)
    physics = add(world, "physics", name="default", type="ignored")
    add(physics, "max_step_size", _STEP)
    add(physics, "real_time_factor", 1)
    for library, name in _SYSTEMS.items():
        add_plugin(world, library, name, {})
    world.append(window(low, high))
    add(add(world, "scene"), "grid", "false")  # Gazebo's lies round the origin, not the site
    sun = add(world, "light", name="sun", type="directional")
    add(sun, "direction", (-0.4, 0.2, -0.9))
    add(sun, "diffuse", (0.9, 0.9, 0.9, 1))

    pose, size = _ground_box(scenario)
    add_shape(_static(world, "ground"), "ground", "box", {"size": size}, pose, (0.8, 0.8, 0.78))
    if grid := _walled_map(scenario):
        x, y, yaw = grid.origin
        mesh, origin = {"uri": _WALLS_FILE}, (x, y, 0, 0, 0, yaw)
        add_shape(_static(world, "walls"), "walls", "mesh", mesh, origin, (0.35, 0.35, 0.4))
    disc = {"radius": max(_MARKER_RADIUS, _MARKER_SHARE * max(high - low)), "length": 0.01}
    # Ids are users' text, and SDFormat gives meaning to some names, so markers are numbered.
    for number, task in enumerate(scenario.tasks, 1):
        add_shape(
            _static(world, f"task_{number}"),
            "marker",
            "cylinder",
            disc,
            (*task.position[:2], 0.005, 0, 0, 0),
            (0.84, 0.37, 0),
            solid=False,
        )
    centre = points_of(scenario.tasks or scenario.depots).mean(axis=0)
    for robot in scenario.robots:
        x, y, _ = places[robot.id]
        world.append(
            robot_model(
                robot.namespace, (x, y, math.atan2(centre[1] - y, centre[0] - x)), radius, frame
            )
        )
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def _static(world: Element, name: str) -> Element:
    model = add(world, "model", name=f"mompda-{name}")  # no namespace has a hyphen
    add(model, "static", "true")
    return add(model, "link", name="link")


def _ground_box(scenario: Scenario) -> tuple[Point, Point]:
    """Return the ground's pose and size. DART would make any plane a box 2,100 m wide."""
    points = points_of([*scenario.eventual_tasks, *scenario.depots])[:, :2]
    if isinstance(scenario.travel, MapTravel):
        points = np.vstack([points, scenario.travel.grid.corners])
    low, high = points.min(axis=0) - _GROUND_MARGIN, points.max(axis=0) + _GROUND_MARGIN
    return (*(low + high) / 2, -_GROUND_DEPTH / 2, 0, 0, 0), (*(high - low), _GROUND_DEPTH)


def _site(
    scenario: Scenario, robots: Iterable[Point]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return opposite corners of what there is to see. A map's unknown margin is not part of it."""
    places = points_of([*scenario.eventual_tasks, *scenario.depots])
    points = [place[:2] for place in (*places, *robots)]
    if grid := _walled_map(scenario):
        known = grid.free | grid.occupied
        rows, columns = np.flatnonzero(known.any(axis=1)), np.flatnonzero(known.any(axis=0))
        points += [
            grid.point(row, column)
            for row in (rows[0], rows[-1] + 1)
            for column in (columns[0], columns[-1] + 1)
        ]
    return np.min(points, axis=0), np.max(points, axis=0)


def _walled_map(scenario: Scenario) -> Occupancy | None:
    travel = scenario.travel
    return travel.grid if isinstance(travel, MapTravel) and travel.grid.occupied.any() else None


def save_gazebo_files(scenario: Scenario, folder: Path, frame: str = "map") -> tuple[Path, ...]:
    """Write the world, the bridge's config file and any walls. Return their paths in that order."""
    world, bridge, walls = folder / "world.sdf", folder / "bridge.yaml", folder / _WALLS_FILE
    text = world_sdf(scenario, frame)  # a scenario that is refused must change no file
    if grid := _walled_map(scenario):
        with replacing(walls) as file:  # before the world that names it
            file.write(walls_stl(grid))
    write_text(world, text)
    write_text(bridge, bridge_yaml([robot.namespace for robot in scenario.robots]))
    return (world, bridge, walls) if grid else (world, bridge)
