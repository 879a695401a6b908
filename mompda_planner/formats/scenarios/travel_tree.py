"""A scenario's map, keep-out or travel times, to and from its tree."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ...model.errors import InputError, located
from ...model.scenario import Scenario
from ...model.traffic.rules import LEAST_RADIUS, TrafficRules
from ...model.travel.awaited_map import AwaitedMap
from ...model.travel.base import StraightLines, Travel
from ...model.travel.map_paths import MapTravel
from ...model.travel.matrix import TravelMatrix
from ..text.fields import (
    Fields,
    as_flag,
    as_number,
    as_text,
)
from .grid_tree import grid_from_tree, grid_to_tree
from .keepout_tree import keepout_to_tree, with_keepout
from .nav2_map import load_map
from .travel_times import matrix_from_tree, matrix_to_tree


def travel_from_tree(fields: Fields, folder: Path, scenario: Scenario) -> Travel:
    travel = _plain_travel(fields, folder, scenario)
    if "keepout" not in fields:
        return travel
    return with_keepout(replace(scenario, travel=travel), fields.raw("keepout"), folder).travel


def _plain_travel(fields: Fields, folder: Path, scenario: Scenario) -> Travel:
    if "map" in fields and "travel_times" in fields:
        raise InputError("give a map or travel_times, not both")
    radius = 0.0 if "travel_times" in fields else fields.optional("robot_radius", as_number, 0.0)
    if "traffic" in fields and _traffic_rules(fields) and 0 <= radius < LEAST_RADIUS:
        raise InputError(f"traffic needs a map, and a robot_radius of {LEAST_RADIUS} m or more")
    if "map" in fields:
        if isinstance(tree := fields.raw("map"), dict):  # as in a saved scenario
            grid = grid_from_tree("map", tree)
        else:
            grid = load_map(folder / fields.get("map", as_text))
        return MapTravel(grid, radius, rules=_traffic_rules(fields))
    if "travel_times" not in fields:
        rules = _traffic_rules(fields)
        # The planner's own robot_radius would bring traffic, unless that is turned off.
        return AwaitedMap(radius, rules) if radius or not rules else StraightLines()
    return matrix_from_tree(fields.raw("travel_times"), folder, scenario)


def _traffic_rules(fields: Fields) -> TrafficRules | None:
    """Return the rules of `traffic`, which is true, false, or the figures to change."""
    if not isinstance(tree := fields.raw("traffic"), dict):
        return TrafficRules() if fields.optional("traffic", as_flag, True) else None
    keys = tuple(vars(TrafficRules()))
    rules = Fields("traffic", tree, keys)
    figures = {key: rules.get(key, as_number) for key in keys if key in rules}
    with located("traffic"):
        return TrafficRules(**figures)


def travel_to_tree(scenario: Scenario) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    travel = scenario.travel.without_zones()
    if isinstance(travel, TravelMatrix):
        tree["travel_times"] = matrix_to_tree(travel, scenario)
    elif isinstance(travel, MapTravel | AwaitedMap):
        tree["robot_radius"] = travel.robot_radius
        if travel.rules != TrafficRules():
            tree["traffic"] = dict(vars(travel.rules)) if travel.rules else False
    if isinstance(travel, MapTravel):
        tree["map"] = grid_to_tree(travel.grid)
    if keepout := keepout_to_tree(scenario.travel):
        tree["keepout"] = keepout
    return tree
