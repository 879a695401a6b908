"""A scenario to and from the tree that YAML and JSON share. docs/scenario.md is the reference."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ...model import checks
from ...model.depot import Depot
from ...model.errors import InputError
from ...model.event import Event, GrowthChanges, RobotFails, RobotReturns, TaskAppears
from ...model.objective import MAKESPAN, checked_objective
from ...model.origin import LatLon, Projection, east_or_west
from ...model.scenario import Scenario
from ...model.station import SUPPLIES, Station
from ...model.task import Task
from ...model.travel.base import Point, Spot
from ..tables.options import TableOptions, as_conditions, as_distance
from ..tables.task_table import load_tasks
from ..text.fields import (
    Fields,
    as_flag,
    as_list,
    as_number,
    as_numbers,
    as_text,
    as_texts,
    as_whole,
    as_words,
)
from ..times.deadlines import Deadlines, deadline_value
from ..times.moments import read_start, written
from .driver_tree import driver_from_fields, driver_to_tree
from .travel_tree import travel_from_tree, travel_to_tree

FORMAT = 1

_KEYS = (
    "depots",
    "tasks",
    "name",
    "format",
    "origin",
    "map",
    "keepout",
    "robot_radius",
    "traffic",
    "travel_times",
    "events",
    "stations",
    "objective",
    "horizon",
    "start",
)
_WHERE = ("position", "latitude", "longitude")
_SUPPLY_KEYS = ("capacity", "endurance", "payload", "energy")
TASK_KEYS = ("id", "demand", "growth_rate", *_WHERE, "deadline", "needs", "max_crew", "weight")
_DEPOT_KEYS = (
    "id",
    "robots",
    "ability",
    "speed",
    *_WHERE,
    "ready_time",
    "barred",
    *_SUPPLY_KEYS,
    "returns",
    "skills",
    "home",
    "driver",
)
_STATION_KEYS = ("id", *_WHERE, "service_time", "bays", "gives")
_TABLE_OPTIONS: dict[str, Callable[[str, Any], Any]] = {
    **dict.fromkeys(("encoding", "decimal", "sheet", "layer", "crs", "dates"), as_text),
    "where": as_conditions,
    "within": as_distance,
    "merge": as_distance,
    "demand_per_area": as_number,
    "skip_bad_rows": as_flag,
}
_TABLE_KEYS = ("file", "columns", "demand", "growth_rate", *_TABLE_OPTIONS)
_EVENT_KINDS = ("task_appears", "growth_changes", "robot_fails", "robot_returns")
_log = logging.getLogger(__name__)


def scenario_from_tree(tree: Any, folder: Path, options: TableOptions | None = None) -> Scenario:
    """Return the scenario. Paths in it are relative to `folder`; `options` are for its table."""
    if isinstance(tree, dict):
        Fields("scenario", tree, None).check_format(FORMAT)
    fields = Fields("scenario", tree, _KEYS)
    origin = (
        _lat_lon(Fields("origin", fields.raw("origin"), _WHERE[1:])) if "origin" in fields else None
    )
    options = options or TableOptions()
    start = options.start or fields.optional("start", as_start, None)
    deadlines = Deadlines(start)
    depots, drivers = [], []
    for item in fields.each("depots", "depot", _DEPOT_KEYS):
        depots.append(_depot(item, origin))
        if "driver" in item:
            drivers.append(driver_from_fields(item, depots[-1]))
    if fields.raw("tasks") is None:
        raise InputError("tasks is missing; for a mission with none, write tasks: []")
    if isinstance(fields.raw("tasks"), str | dict) and "tasks" in fields:
        tasks = _table(fields.raw("tasks"), folder, origin, depots, replace(options, start=start))
    else:
        checks.within_limit("tasks", len(fields.optional("tasks", as_list, [])), checks.MAX_TASKS)
        tasks = [
            task_from_fields(task, origin, deadlines)
            for task in fields.each("tasks", "task", TASK_KEYS)
        ]
    events = [
        _event(event, origin, deadlines)
        for event in fields.each("events", "event", ("at", *_EVENT_KINDS))
    ]
    name = fields.get("name", as_text) if fields.raw("name") else ""
    stations = [
        _station(item, origin) for item in fields.each("stations", "station", _STATION_KEYS)
    ]
    plain = Scenario(
        tasks,
        depots,
        name=name,
        events=events,
        origin=origin,
        stations=stations,
        objective=fields.optional("objective", as_objective, MAKESPAN),
        horizon=fields.optional("horizon", _as_horizon, None),
        drivers=drivers,
        start=start,
    )
    for note in deadlines.notes():
        _log.warning("%s", note)
    return replace(plain, travel=travel_from_tree(fields, folder, plain))


def as_objective(field: str, value: Any) -> str:
    return checked_objective(as_text(field, value))


def as_start(field: str, value: Any) -> datetime:
    return read_start(field, as_text(field, value))


def _as_horizon(field: str, value: Any) -> float:
    return checks.positive(field, as_number(field, value))


def _lat_lon(fields: Fields) -> LatLon:
    latitude, longitude = fields.get("latitude", as_number), fields.get("longitude", as_number)
    with fields.here():
        return LatLon(latitude, east_or_west(longitude))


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


def task_from_fields(
    fields: Fields, origin: LatLon | None, deadlines: Deadlines | None = None
) -> Task:
    """Return a task. Without `deadlines`, its deadline can only be a number of seconds."""
    name, position = fields.get("id", as_text), _position(fields, origin)
    demand, growth_rate = fields.get("demand", as_number), fields.get("growth_rate", as_number)
    deadline = fields.optional("deadline", deadlines.of_field if deadlines else as_number, None)
    needs: list[str] = fields.optional("needs", as_words, [])
    max_crew = fields.optional("max_crew", as_whole, None)
    weight = fields.optional("weight", as_number, 1.0)
    with fields.here():
        return Task(
            name,
            position,
            demand,
            growth_rate,
            deadline=deadline,
            needs=needs,
            max_crew=max_crew,
            weight=weight,
        )


def _station(fields: Fields, origin: LatLon | None) -> Station:
    name, position = fields.get("id", as_text), _position(fields, origin)
    service_time, bays = (
        fields.optional("service_time", as_number, 0.0),
        fields.optional("bays", as_whole, None),
    )
    gives = fields.optional("gives", as_words, list(SUPPLIES))
    with fields.here():
        return Station(
            name,
            position,
            service_time=service_time,
            bays=bays,
            gives=[word.lower() for word in gives],
        )


def _named_robots(field: str, value: Any) -> tuple[list[str], dict[str, str]]:
    """Return the names in a list, and the namespaces of those that are given with one."""
    names, namespaces = [], {}
    for item in as_list(field, value):
        if isinstance(item, dict):
            robot = Fields("robot", item, ("name", "namespace"))
            names.append(robot.get("name", as_text))
            if "namespace" in robot:
                namespaces[names[-1]] = robot.get("namespace", as_text)
        else:
            names += as_texts(field, [item])
    return names, namespaces


def _depot(fields: Fields, origin: LatLon | None) -> Depot:
    name, position = fields.get("id", as_text), _position(fields, origin)
    robots: int | list[str] | None = None
    namespaces: dict[str, str] = {}
    if isinstance(fields.raw("robots"), list):
        robots, namespaces = fields.get("robots", _named_robots)
    elif "robots" in fields:
        robots = fields.get("robots", as_whole)
    ability, speed = fields.get("ability", as_number), fields.get("speed", as_number)
    ready_time = fields.optional("ready_time", as_number, 0.0)
    barred: list[str] = fields.optional("barred", as_texts, [])
    limits: dict[str, Any] = {key: fields.optional(key, as_number, None) for key in _SUPPLY_KEYS}
    skills: list[str] = fields.optional("skills", as_words, [])
    limits |= {"returns": fields.optional("returns", as_flag, False), "skills": skills}
    if "home" in fields:
        home = Fields("home", fields.raw("home"), ("id", *_WHERE))
        limits["home"] = Spot(_position(home, origin), home.get("id", as_text))
    with fields.here():
        return Depot(
            name,
            position,
            ability=ability,
            speed=speed,
            robots=robots,
            ready_time=ready_time,
            barred=barred,
            namespaces=list(namespaces.items()),
            **limits,
        )


def _table(
    tree: Any, folder: Path, origin: LatLon | None, depots: Sequence[Depot], given: TableOptions
) -> list[Task]:
    fields = Fields("tasks", {"file": tree} if isinstance(tree, str) else tree, _TABLE_KEYS)
    columns = fields.raw("columns") if "columns" in fields else {}
    if not isinstance(columns, dict):
        raise InputError("tasks: columns must map fields to headers, as in {demand: frp}")
    defaults = {
        key: fields.get(key, as_number) for key in ("demand", "growth_rate") if key in fields
    }
    stated = {
        key: fields.get(key, convert) for key, convert in _TABLE_OPTIONS.items() if key in fields
    }
    if "layer" in stated:
        stated["sheet"] = stated.pop("layer")
    own = TableOptions(
        {key: as_text(key, header) for key, header in columns.items()}, defaults, **stated
    )
    path = folder / fields.get("file", as_text)
    return load_tasks(path, given.over(own), origin, [depot.position for depot in depots])


def _event(fields: Fields, origin: LatLon | None, deadlines: Deadlines) -> Event:
    at = fields.get("at", as_number)
    kinds = [kind for kind in _EVENT_KINDS if kind in fields]
    if len(kinds) != 1:
        with fields.here():
            raise InputError(f"an event needs exactly one of {', '.join(_EVENT_KINDS)}")
    (kind,) = kinds
    if kind == "task_appears":
        task = Fields(kind, fields.raw(kind), TASK_KEYS)
        return TaskAppears(at, task_from_fields(task, origin, deadlines))
    if kind == "growth_changes":
        change = Fields(kind, fields.raw(kind), ("task", "growth_rate"))
        return GrowthChanges(at, change.get("task", as_text), change.get("growth_rate", as_number))
    return (RobotFails if kind == "robot_fails" else RobotReturns)(at, fields.get(kind, as_text))


def scenario_to_tree(scenario: Scenario) -> dict[str, Any]:
    """Return a tree that needs no other file, and reads back equal."""
    tree: dict[str, Any] = {"format": FORMAT, "name": scenario.name}
    tree |= _stated(objective=scenario.by_damage and scenario.objective, horizon=scenario.horizon)
    start = scenario.start
    if start:
        tree["start"] = written(start)
    if scenario.origin:
        tree["origin"] = {
            "latitude": scenario.origin.latitude,
            "longitude": scenario.origin.longitude,
        }
    drivers = {driver.depot: driver_to_tree(driver) for driver in scenario.drivers}
    tree["depots"] = [
        _depot_tree(depot) | _stated(driver=drivers.get(depot.id)) for depot in scenario.depots
    ]
    if scenario.stations:
        tree["stations"] = [_station_tree(station) for station in scenario.stations]
    tree["tasks"] = [_task_tree(task, start) for task in scenario.tasks]
    if scenario.events:
        tree["events"] = [
            {"at": event.at, **_event_tree(event, start)} for event in scenario.events
        ]
    return tree | travel_to_tree(scenario)


def _position_tree(position: Point) -> list[float]:
    return list(position if position[2] else position[:2])


def _task_tree(task: Task, start: datetime | None) -> dict[str, Any]:
    return {
        "id": task.id,
        "position": _position_tree(task.position),
        "demand": task.demand,
        "growth_rate": task.growth_rate,
    } | _stated(
        deadline=task.deadline and deadline_value(task.deadline, start),
        needs=list(task.needs),
        max_crew=task.max_crew,
        weight=task.weight != 1 and task.weight,
    )


def _station_tree(station: Station) -> dict[str, Any]:
    tree = {
        "id": station.id,
        "position": _position_tree(station.position),
        "service_time": station.service_time,
    }
    return tree | _stated(bays=station.bays, gives=list(station.gives))


def _stated(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}


def _depot_tree(depot: Depot) -> dict[str, Any]:
    tree: dict[str, Any] = {"id": depot.id, "position": _position_tree(depot.position)}
    if depot.robots is not None:
        tree["robots"] = depot.robots if isinstance(depot.robots, int) else _robots_tree(depot)
    tree |= {"ability": depot.ability, "speed": depot.speed}
    tree |= {key: level for key in _SUPPLY_KEYS if (level := getattr(depot, key)) is not None}
    return tree | _stated(
        ready_time=depot.ready_time,
        barred=sorted(depot.barred),
        returns=depot.returns,
        skills=list(depot.skills),
        home=depot.home and {"id": depot.home.id, "position": _position_tree(depot.home.position)},
    )


def _robots_tree(depot: Depot) -> list[Any]:
    stated = dict(depot.namespaces)
    return [{"name": n, "namespace": stated[n]} if n in stated else n for n in depot.names]


def _event_tree(event: Event, start: datetime | None) -> dict[str, Any]:
    if isinstance(event, TaskAppears):
        return {"task_appears": _task_tree(event.task, start)}
    if isinstance(event, GrowthChanges):
        return {"growth_changes": {"task": event.task, "growth_rate": event.growth_rate}}
    assert isinstance(event, RobotFails | RobotReturns)
    return {"robot_fails" if isinstance(event, RobotFails) else "robot_returns": event.robot}
