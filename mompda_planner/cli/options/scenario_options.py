"""The SCENARIO argument, and the flags that turn a table of tasks into a scenario."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ...installation import path_or_example
from ...model.errors import InputError, located, quoted
from ...model.origin import LatLon, east_or_west
from . import table_options

if TYPE_CHECKING:
    from ...model.scenario import Scenario

_DEGREES = {
    "lat": "latitude",
    "latitude": "latitude",
    "lon": "longitude",
    "lng": "longitude",
    "longitude": "longitude",
}


def add_scenario(
    parser: argparse.ArgumentParser, default: str | None = None, *, with_robots: bool = True
) -> None:
    about = (
        "a scenario, a bundled example's name, or a table of tasks: CSV, a workbook or a GIS file"
    )
    parser.add_argument(
        "scenario", metavar="SCENARIO", help=about, nargs="?" if default else None, default=default
    )
    parser.add_argument(
        "--keepout",
        action="append",
        default=[],
        metavar="FILE",
        help="no-fly zones: a GIS file of shapes, or a QGroundControl fence; repeatable",
    )
    table = parser.add_argument_group("the fleet, for a table of tasks")
    table.add_argument("--depot", metavar="X,Y", help="in metres, or as lat=LAT,lon=LON")
    table.add_argument(
        "--ability", type=float, metavar="A", help="demand that a robot removes per second"
    )
    if with_robots:
        table.add_argument(
            "--robots", type=int, metavar="K", help="by default as many as are useful"
        )
    table.add_argument("--speed", type=float, metavar="V", help="metres per second")
    table.add_argument(
        "--capacity", type=float, metavar="Q", help="demand that a robot removes between refills"
    )
    table.add_argument("--endurance", type=float, metavar="S", help="seconds between charges")
    table.add_argument(
        "--service-time",
        type=float,
        metavar="S",
        help="of the station that those two put at the depot (default 0)",
    )
    table.add_argument(
        "--robot-radius", type=float, metavar="M", help="the clearance from no-fly zones"
    )
    table.add_argument("--returns", action="store_true", help="the robots must end at the depot")
    table.add_argument("--skills", metavar="A,B", help="that the robots have")
    table.add_argument(
        "--origin", metavar="lat=LAT,lon=LON", help="where (0, 0) lies; by default at the depot"
    )
    table_options.add_arguments(parser)


def has_fleet_flags(options: argparse.Namespace) -> bool:
    flags = (
        "depot",
        "ability",
        "speed",
        "capacity",
        "endurance",
        "service_time",
        "skills",
        "robot_radius",
    )
    return options.returns or any(getattr(options, flag) is not None for flag in flags)


def load(options: argparse.Namespace, *, fleet_is_optional: bool = False) -> "Scenario":
    """Return the scenario. If `fleet_is_optional`, a bare table gets a placeholder depot."""
    from ...formats.scenarios.keepout_tree import with_keepout

    scenario = _load(options, fleet_is_optional)
    return with_keepout(scenario, options.keepout) if options.keepout else scenario


def _load(options: argparse.Namespace, fleet_is_optional: bool) -> "Scenario":
    from ...formats.scenarios.scenario_file import is_table, load_with_options, name_from
    from ...formats.tables.task_table import load_tasks
    from ...formats.text.fields import as_words
    from ...model.depot import Depot
    from ...model.origin import Projection
    from ...model.scenario import Scenario
    from ...model.station import Station
    from ...model.travel.awaited_map import AwaitedMap
    from ...model.travel.base import StraightLines

    path, table = path_or_example(options.scenario), table_options.read(options)
    if not has_fleet_flags(options) and not (fleet_is_optional and is_table(path)):
        if options.origin:
            raise InputError("--origin is for a table of tasks; a scenario states its own")
        scenario = load_with_options(path, table)
        return replace(scenario, start=table.start) if table.start else scenario
    _check_fleet_flags(options, path)
    origin = _degrees("--origin", options.origin) if options.origin else None
    position = (0.0, 0.0)
    if options.depot and "=" in options.depot:
        place = _degrees("--depot", options.depot)
        origin = origin or place
        position = Projection(origin).metres(place)
    elif options.depot:
        position = _metres(options.depot)
        if origin:
            raise InputError(
                "with --origin, --depot X,Y could be metres or degrees: write it as lat=LAT,lon=LON"
            )
    ability, speed = (1.0 if value is None else value for value in (options.ability, options.speed))
    robots = options.robots if isinstance(options.robots, int) else None
    depot = Depot(
        "depot",
        position,
        ability=ability,
        speed=speed,
        robots=robots,
        capacity=options.capacity,
        endurance=options.endurance,
        returns=options.returns,
        skills=as_words("--skills", options.skills or ""),
    )
    stations = []
    if depot.capacity or depot.endurance:
        stations = [Station("depot station", position, service_time=options.service_time or 0.0)]
    return Scenario(
        load_tasks(path, table, origin, [position] if has_fleet_flags(options) else []),
        [depot],
        name=name_from(path),
        origin=origin,
        stations=stations,
        start=table.start,
        travel=AwaitedMap(options.robot_radius) if options.robot_radius else StraightLines(),
    )


def _check_fleet_flags(options: argparse.Namespace, path: Path) -> None:
    missing = [
        f"--{name}" for name in ("depot", "ability", "speed") if getattr(options, name) is None
    ]
    if path.suffix.lower() in (".yaml", ".yml"):
        raise InputError(
            f"{path}: a scenario has its own depots; --depot and the fleet's other flags are for a "
            "table of tasks"
        )
    if missing and has_fleet_flags(options):
        raise InputError(f"the fleet also needs {' and '.join(missing)}")


def _metres(text: str) -> tuple[float, float]:
    try:
        x, y = map(float, text.split(","))
    except ValueError:
        raise InputError(
            f"--depot {quoted(text)} must be X,Y in metres, or lat=LAT,lon=LON"
        ) from None
    return x, y


def _degrees(flag: str, text: str) -> LatLon:
    from ...formats.tables.places.angles import is_decimal, read_angle

    try:
        pairs = (part.split("=") for part in text.split(","))
        cells = {_DEGREES[name.strip().lower()]: value.strip() for name, value in pairs}
        latitude, longitude = (
            float(cells[axis]) if is_decimal(cells[axis]) else read_angle(axis, cells[axis])
            for axis in ("latitude", "longitude")
        )
    except (KeyError, ValueError):
        raise InputError(
            f"{flag} {quoted(text)} must say which number is which, as in lat=38.5,lon=-121.7"
        ) from None
    with located(flag):
        return LatLon(latitude, east_or_west(longitude))
