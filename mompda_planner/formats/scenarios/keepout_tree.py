"""A scenario's `keepout`: shapes, files of shapes and Nav2's masks, alone or in a list."""

import json
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from ...model import checks
from ...model.errors import InputError, located, quoted
from ...model.scenario import Scenario
from ...model.travel.base import Place, Point, Travel
from ...model.travel.map_paths import MapTravel
from ...model.travel.occupancy import Occupancy
from ...model.travel.zones import with_zones
from ...model.zone import MAX_ZONES, Zone
from ..readers.json.geojson import is_geojson, is_geometry
from ..tables.options import TableOptions, as_conditions, as_distance
from ..text.fields import Fields, as_number, as_text, normal_key
from ..text.files import read_bytes
from ..text.tree import Null
from ..zones.radii import as_radius
from ..zones.zone_file import ZoneOptions, load_zones
from ..zones.zone_tree import ZONE_KEYS, zone_from_fields, zone_to_tree
from .grid_tree import grid_from_tree, grid_to_tree
from .nav2_map import load_keepout

_FILE_KEYS = ("file", "layer", "crs", "where", "within", "radius", "sheet", "encoding")
_GEOMETRY_KEYS = ("type", "coordinates", "geometries", "bbox", "crs")
_PROPERTY_KEYS = ("id", "name", "radius", "buffer")  # which may stand beside a bare geometry
_MASK_SUFFIXES = (".yaml", ".yml", ".pgm", ".png")  # an image is refused with the advice for masks
_MASK_KEYS = re.compile(rb'(?=.*\bimage"?\s*:)(?=.*\bfree_thresh"?\s*:)', re.S)


def with_keepout(scenario: Scenario, tree: Any, folder: Path = Path()) -> Scenario:
    """Return a scenario that also keeps out of what a `keepout` gives, such as a file's name."""
    items = tree if isinstance(tree, list) else [tree]
    checks.within_limit("zones", len(items), MAX_ZONES)
    zones, masks = list(scenario.travel.zones), []
    places = _positions(scenario)
    for number, item in enumerate(items, 1):
        keys = set(map(normal_key, item)) if isinstance(item, dict) else set()
        if "cells" in keys:
            masks.append(grid_from_tree("keepout", item))
        elif isinstance(item, str) or "file" in keys:
            file = Fields("keepout", item if keys else {"file": item}, _FILE_KEYS)
            path = folder / file.get("file", as_text)
            if _is_mask(path):
                masks.append(load_keepout(path))
            else:
                zones += _file_zones(path, file, scenario, places, zones)
        elif is_geojson(item) or is_geometry(item):
            pasted = {PurePosixPath(f"keepout {number}"): _as_geojson_file(item)}
            zones += load_zones(pasted, scenario.origin, places, taken={zone.id for zone in zones})
        elif isinstance(item, dict):
            fields = Fields(f"zone {quoted(item.get('id', number))}", item, ZONE_KEYS)
            zones.append(zone_from_fields(fields, scenario.origin, f"keepout {number}", places))
        else:
            raise InputError(
                "keepout takes a file's name, or a zone such as {polygon: [[0, 0], [90, 0], "
                f"[0, 90]]}} or {{position: [0, 0], radius: 50}}, not {quoted(item)}"
            )
    return replace(scenario, travel=with_zones(_with_masks(scenario.travel, masks), zones))


def _is_mask(path: Path) -> bool:
    if path.suffix.lower() in _MASK_SUFFIXES:
        return True
    with located(path):
        is_file = os.path.isfile(path)  # noqa: PTH113 - this never raises
        return is_file and bool(_MASK_KEYS.match(read_bytes(path)[:2000]))


def _file_zones(
    path: Path, file: Fields, scenario: Scenario, places: Sequence[Point], known: Sequence[Zone]
) -> list[Zone]:
    table = TableOptions(
        sheet=file.optional("layer", as_text, None) or file.optional("sheet", as_text, None),
        crs=file.optional("crs", as_text, None),
        encoding=file.optional("encoding", as_text, None),
        start=scenario.start,
        where=file.optional("where", as_conditions, []),
        within=file.optional("within", as_distance, None),
    )
    depots = [depot.position for depot in scenario.depots]
    options = ZoneOptions(table, file.optional("radius", as_radius, None), depots)
    taken = {zone.id for zone in known}
    return load_zones(path, scenario.origin, places, options, taken)


def _positions(scenario: Scenario) -> list[Point]:
    homes = [depot.home for depot in scenario.depots if depot.home]
    places: list[Place] = [*scenario.depots, *homes, *scenario.stations, *scenario.eventual_tasks]
    return [place.position for place in places]


def _as_geojson_file(tree: dict[str, Any]) -> bytes:
    """Return GeoJSON that was pasted into a scenario, as its own file would hold it."""
    if is_geometry(tree):
        fields = Fields("keepout", tree, (*_GEOMETRY_KEYS, *_PROPERTY_KEYS))
        about = {key: fields.raw(key) for key in _PROPERTY_KEYS if key in fields}
        geometry = {key: fields.raw(key) for key in _GEOMETRY_KEYS if key in fields}
        crs = geometry.pop("crs", None)
        tree = {"type": "Feature", "geometry": geometry, "properties": about, "crs": crs}
    return json.dumps(_typed(tree)).encode()


def _typed(value: Any, key: str = "") -> Any:
    """Return a tree with numbers for coordinates and None for null, which YAML leaves as text."""
    if isinstance(value, dict):
        return {name: _typed(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_typed(item, key) for item in value]
    if isinstance(value, Null):
        return None
    return as_number("keepout: a coordinate", value) if key == "coordinates" else value


def _with_masks(travel: Travel, masks: Sequence[Occupancy]) -> Travel:
    if not masks:
        return travel
    plain = travel.without_zones()
    if not isinstance(plain, MapTravel):
        raise InputError("a Nav2 mask as keepout needs the map that it is laid over")
    grid, masks = plain.grid, [*filter(None, [plain.keepout]), *masks]
    if len(masks) > 1:
        nothing = Occupancy(np.ones_like(grid.free), grid.resolution, grid.origin)
        masks = [reduce(Occupancy.walled, masks, nothing)]
    return MapTravel(grid, plain.robot_radius, masks[0], plain.rules)


def keepout_to_tree(travel: Travel) -> Any:
    """Return a tree that needs no other file. It is empty if nothing is kept out of."""
    masks = (
        [grid_to_tree(travel.keepout)] if isinstance(travel, MapTravel) and travel.keepout else []
    )
    if masks and not travel.zones:
        return masks[0]
    return [*masks, *map(zone_to_tree, travel.zones)]
