"""A scenario to and from the tree that YAML and JSON share. docs/scenario.md is the reference."""

import base64
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from ..model import checks
from ..model.depot import Depot
from ..model.errors import InputError, located, quoted
from ..model.event import Event, GrowthChanges, RobotFails, RobotReturns, TaskAppears
from ..model.map_travel import MapTravel
from ..model.occupancy import MAX_CELLS, Occupancy
from ..model.origin import LatLon
from ..model.scenario import Scenario
from ..model.task import Task
from ..model.travel import Place, Point, StraightLines, Travel
from ..model.travel_matrix import TravelMatrix
from .fields import Fields, as_list, as_number, as_numbers, as_text, as_texts, as_whole
from .nav2_map import load_map
from .projection import Projection
from .task_table import TableOptions, load_tasks

FORMAT = 1

_KEYS = (
    "depots",
    "tasks",
    "name",
    "format",
    "origin",
    "map",
    "robot_radius",
    "travel_times",
    "events",
)
_WHERE = ("position", "latitude", "longitude")
_TASK_KEYS = ("id", "demand", "growth_rate", *_WHERE)
_DEPOT_KEYS = ("id", "robots", "ability", "speed", *_WHERE, "ready_time", "barred")
_TABLE_KEYS = ("file", "columns", "demand", "growth_rate", "encoding", "decimal")
_EVENT_KINDS = ("task_appears", "growth_changes", "robot_fails", "robot_returns")
_GRID_KEYS = ("resolution", "origin", "width", "height", "cells")


def scenario_from_tree(tree: Any, folder: Path, options: TableOptions | None = None) -> Scenario:
    """Return the scenario. Paths in it are relative to `folder`; `options` are for its table."""
    if isinstance(tree, dict):
        Fields("scenario", tree, None).check_format(FORMAT)
    fields = Fields("scenario", tree, _KEYS)
    if fields.raw("tasks") is None:
        raise InputError("tasks is missing; for a mission with none, write tasks: []")
    origin = (
        _lat_lon(Fields("origin", fields.raw("origin"), _WHERE[1:])) if "origin" in fields else None
    )
    depots = [_depot(depot, origin) for depot in fields.each("depots", "depot", _DEPOT_KEYS)]
    if isinstance(fields.raw("tasks"), str | dict) and "tasks" in fields:
        tasks = _table(fields.raw("tasks"), folder, origin, options or TableOptions())
    else:
        checks.within_limit("tasks", len(fields.optional("tasks", as_list, [])), checks.MAX_TASKS)
        tasks = [_task(task, origin) for task in fields.each("tasks", "task", _TASK_KEYS)]
    events = [
        _event(event, origin) for event in fields.each("events", "event", ("at", *_EVENT_KINDS))
    ]
    name = fields.get("name", as_text) if fields.raw("name") else ""
    plain = Scenario(tasks, depots, name=name, events=events, origin=origin)
    return Scenario(
        tasks,
        depots,
        name=name,
        events=events,
        origin=origin,
        travel=_travel(fields, folder, plain),
    )


def _lat_lon(fields: Fields) -> LatLon:
    degrees = fields.get("latitude", as_number), fields.get("longitude", as_number)
    with fields.here():
        return LatLon(*degrees)


def _position(fields: Fields, origin: LatLon | None) -> Point:
    if "latitude" not in fields and "longitude" not in fields:
        return fields.get("position", as_numbers)
    place = _lat_lon(fields)
    with fields.here():
        if "position" in fields:
            raise InputError("give a position or a latitude and longitude, not both")
        if origin is None:
            raise InputError("degrees need the scenario's origin: {latitude: ..., longitude: ...}")
        return Projection(origin).metres(place)


def _task(fields: Fields, origin: LatLon | None) -> Task:
    name, position = fields.get("id", as_text), _position(fields, origin)
    demand, growth_rate = fields.get("demand", as_number), fields.get("growth_rate", as_number)
    with fields.here():
        return Task(name, position, demand, growth_rate)


def _depot(fields: Fields, origin: LatLon | None) -> Depot:
    name, position = fields.get("id", as_text), _position(fields, origin)
    robots: int | list[str] | None = None
    if "robots" in fields:
        named = isinstance(fields.raw("robots"), list)
        robots = fields.get("robots", as_texts) if named else fields.get("robots", as_whole)
    ability, speed = fields.get("ability", as_number), fields.get("speed", as_number)
    ready_time = fields.optional("ready_time", as_number, 0.0)
    barred: list[str] = fields.optional("barred", as_texts, [])
    with fields.here():
        return Depot(
            name,
            position,
            ability=ability,
            speed=speed,
            robots=robots,
            ready_time=ready_time,
            barred=barred,
        )


def _table(tree: Any, folder: Path, origin: LatLon | None, given: TableOptions) -> list[Task]:
    fields = Fields("tasks", {"file": tree} if isinstance(tree, str) else tree, _TABLE_KEYS)
    columns = fields.raw("columns") if "columns" in fields else {}
    if not isinstance(columns, dict):
        raise InputError("tasks: columns must map fields to headers, as in {demand: frp}")
    defaults = {
        key: fields.get(key, as_number) for key in ("demand", "growth_rate") if key in fields
    }
    options = TableOptions(
        {**{key: as_text(key, header) for key, header in columns.items()}, **given.columns},
        {**defaults, **given.defaults},
        given.encoding or fields.optional("encoding", as_text, "") or None,
        given.decimal or fields.optional("decimal", as_text, "") or None,
    )
    return load_tasks(folder / fields.get("file", as_text), options, origin)


def _event(fields: Fields, origin: LatLon | None) -> Event:
    at = fields.get("at", as_number)
    kinds = [kind for kind in _EVENT_KINDS if kind in fields]
    if len(kinds) != 1:
        with fields.here():
            raise InputError(f"an event needs exactly one of {', '.join(_EVENT_KINDS)}")
    (kind,) = kinds
    if kind == "task_appears":
        return TaskAppears(at, _task(Fields(kind, fields.raw(kind), _TASK_KEYS), origin))
    if kind == "growth_changes":
        change = Fields(kind, fields.raw(kind), ("task", "growth_rate"))
        return GrowthChanges(at, change.get("task", as_text), change.get("growth_rate", as_number))
    return (RobotFails if kind == "robot_fails" else RobotReturns)(at, fields.get(kind, as_text))


def _travel(fields: Fields, folder: Path, scenario: Scenario) -> Travel:
    if "map" in fields and "travel_times" in fields:
        raise InputError("give a map or travel_times, not both")
    if "map" in fields:
        inline = isinstance(fields.raw("map"), dict)
        grid = _grid(fields.raw("map")) if inline else load_map(folder / fields.get("map", as_text))
        return MapTravel(grid, fields.optional("robot_radius", as_number, 0.0))
    if "travel_times" not in fields:
        return StraightLines()
    places: list[Place] = [*scenario.depots, *scenario.eventual_tasks]
    tree = fields.raw("travel_times")
    matrix = Fields(
        "travel_times", tree if isinstance(tree, dict) else {"seconds": tree}, ("places", "seconds")
    )
    rows = matrix.get(
        "seconds", lambda key, value: [as_numbers(key, row) for row in as_list(key, value)]
    )
    with located("travel_times"):
        if "places" in matrix:
            order = {name: index for index, name in enumerate(matrix.get("places", as_texts))}
            for name in sorted({place.id for place in places} ^ set(order)):
                raise InputError(
                    f"places must list every depot and task once: check {quoted(name)}"
                )
            places.sort(key=lambda place: order[place.id])
        if {len(rows), *map(len, rows)} != {len(places)}:
            raise InputError(
                f"the matrix needs {len(places)} rows of {len(places)} times: the depots, then "
                "the tasks"
            )
        return TravelMatrix(places, rows, max(depot.speed for depot in scenario.depots))


def _grid(tree: Any) -> Occupancy:
    fields = Fields("map", tree, _GRID_KEYS)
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
        raise InputError("map: the cells are damaged") from None
    return Occupancy(
        cells == 0,
        fields.get("resolution", as_number),
        fields.get("origin", as_numbers),
        cells == 1,
    )


def scenario_to_tree(scenario: Scenario) -> dict[str, Any]:
    """Return a tree that needs no other file, and reads back equal."""
    tree: dict[str, Any] = {"format": FORMAT, "name": scenario.name}
    if scenario.origin:
        tree["origin"] = {
            "latitude": scenario.origin.latitude,
            "longitude": scenario.origin.longitude,
        }
    tree["depots"] = [_depot_tree(depot) for depot in scenario.depots]
    tree["tasks"] = [_task_tree(task) for task in scenario.tasks]
    if scenario.events:
        tree["events"] = [{"at": event.at, **_event_tree(event)} for event in scenario.events]
    travel = scenario.travel
    if isinstance(travel, TravelMatrix):
        places: list[Place] = [*scenario.depots, *scenario.eventual_tasks]
        if {(place.id, place.position) for place in places} == {
            (place.id, place.position) for place in travel.places
        }:
            tree["travel_times"] = {
                "places": [place.id for place in travel.places],
                "seconds": travel.seconds.tolist(),
            }
        else:
            tree["travel_times"] = travel.lengths(places, places).T.tolist()
    elif isinstance(travel, MapTravel):
        grid = travel.grid
        cells = np.where(grid.free, 0, np.where(grid.occupied, 1, 2)).astype(np.uint8)
        tree["robot_radius"] = travel.robot_radius
        tree["map"] = {
            "resolution": grid.resolution,
            "origin": list(grid.origin),
            "width": cells.shape[1],
            "height": cells.shape[0],
            "cells": base64.b64encode(zlib.compress(cells.tobytes())).decode(),
        }
    return tree


def _position_tree(position: Point) -> list[float]:
    return list(position if position[2] else position[:2])


def _task_tree(task: Task) -> dict[str, Any]:
    return {
        "id": task.id,
        "position": _position_tree(task.position),
        "demand": task.demand,
        "growth_rate": task.growth_rate,
    }


def _depot_tree(depot: Depot) -> dict[str, Any]:
    tree: dict[str, Any] = {"id": depot.id, "position": _position_tree(depot.position)}
    if depot.robots is not None:
        tree["robots"] = depot.robots if isinstance(depot.robots, int) else list(depot.names)
    tree |= {"ability": depot.ability, "speed": depot.speed}
    optional = {"ready_time": depot.ready_time, "barred": sorted(depot.barred)}
    return tree | {key: value for key, value in optional.items() if value}


def _event_tree(event: Event) -> dict[str, Any]:
    if isinstance(event, TaskAppears):
        return {"task_appears": _task_tree(event.task)}
    if isinstance(event, GrowthChanges):
        return {"growth_changes": {"task": event.task, "growth_rate": event.growth_rate}}
    assert isinstance(event, RobotFails | RobotReturns)
    return {"robot_fails" if isinstance(event, RobotFails) else "robot_returns": event.robot}
