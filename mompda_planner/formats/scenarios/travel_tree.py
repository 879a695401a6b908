"""A scenario's map or travel times, to and from its tree."""

import base64
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ...model import checks
from ...model.errors import InputError, located
from ...model.scenario import Scenario
from ...model.traffic.rules import LEAST_RADIUS, TrafficRules
from ...model.travel.awaited_map import AwaitedMap
from ...model.travel.base import StraightLines, Travel
from ...model.travel.map_paths import MapTravel
from ...model.travel.matrix import TravelMatrix
from ...model.travel.occupancy import MAX_CELLS, Occupancy
from ..text.fields import (
    Fields,
    as_flag,
    as_number,
    as_numbers,
    as_text,
    as_whole,
)
from .nav2_map import load_keepout, load_map
from .travel_times import matrix_from_tree, matrix_to_tree

_GRID_KEYS = ("resolution", "origin", "width", "height", "cells")


def travel_from_tree(fields: Fields, folder: Path, scenario: Scenario) -> Travel:
    if "map" in fields and "travel_times" in fields:
        raise InputError("give a map or travel_times, not both")
    radius = 0.0 if "travel_times" in fields else fields.optional("robot_radius", as_number, 0.0)
    if "traffic" in fields and _traffic_rules(fields) and 0 <= radius < LEAST_RADIUS:
        raise InputError(f"traffic needs a map, and a robot_radius of {LEAST_RADIUS} m or more")
    if "map" in fields:
        grid = _grid(fields, "map", folder, load_map)
        keepout = _grid(fields, "keepout", folder, load_keepout) if "keepout" in fields else None
        return MapTravel(grid, radius, keepout, _traffic_rules(fields))
    if "keepout" in fields:
        raise InputError("keepout needs the map that it is laid over")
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


def _grid(fields: Fields, key: str, folder: Path, load: Callable[[Path], Occupancy]) -> Occupancy:
    """Return the grid that a key names the file of, or holds itself, as in a saved scenario."""
    if isinstance(tree := fields.raw(key), dict):
        return _grid_from_tree(key, tree)
    return load(folder / fields.get(key, as_text))


def _grid_from_tree(name: str, tree: Any) -> Occupancy:
    fields = Fields(name, tree, _GRID_KEYS)
    width, height = (
        checks.whole(key, fields.get(key, as_whole), 1, MAX_CELLS) for key in ("width", "height")
    )
    checks.within_limit("cells", width * height, MAX_CELLS)
    try:
        data = zlib.decompressobj().decompress(
            base64.b64decode(fields.get("cells", as_text)), width * height
        )
        cells = np.frombuffer(data, dtype=np.uint8).reshape(height, width)
    except (ValueError, zlib.error):
        raise InputError(f"{name}: the cells are damaged") from None
    return Occupancy(
        cells == 0,
        fields.get("resolution", as_number),
        fields.get("origin", as_numbers),
        cells == 1,
    )


def travel_to_tree(scenario: Scenario) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    travel = scenario.travel
    if isinstance(travel, TravelMatrix):
        tree["travel_times"] = matrix_to_tree(travel, scenario)
    elif isinstance(travel, MapTravel | AwaitedMap):
        tree["robot_radius"] = travel.robot_radius
        if travel.rules != TrafficRules():
            tree["traffic"] = dict(vars(travel.rules)) if travel.rules else False
    if isinstance(travel, MapTravel):
        tree["map"] = _grid_to_tree(travel.grid)
        if travel.keepout:
            tree["keepout"] = _grid_to_tree(travel.keepout)
    return tree


def _grid_to_tree(grid: Occupancy) -> dict[str, Any]:
    cells = np.where(grid.free, 0, np.where(grid.occupied, 1, 2)).astype(np.uint8)
    return {
        "resolution": grid.resolution,
        "origin": list(grid.origin),
        "width": cells.shape[1],
        "height": cells.shape[0],
        "cells": base64.b64encode(zlib.compress(cells.tobytes())).decode(),
    }
