"""The SCENARIO argument, and the flags that turn a table of tasks into a scenario."""

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

from ..formats.bundled import path_or_example
from ..model.errors import InputError, located, quoted
from ..model.origin import LatLon

if TYPE_CHECKING:
    from ..formats.task_table import TableOptions
    from ..model.scenario import Scenario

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
    about = "a scenario file, a table of tasks (CSV, TSV, GeoJSON) or a bundled example's name"
    parser.add_argument(
        "scenario", metavar="SCENARIO", help=about, nargs="?" if default else None, default=default
    )
    table = parser.add_argument_group("for a table of tasks")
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
        "--origin", metavar="lat=LAT,lon=LON", help="where (0, 0) lies; by default at the depot"
    )
    table.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="FIELD=HEADER",
        help="as in demand=frp; repeatable",
    )
    table.add_argument("--demand", type=float, metavar="Q", help="for tasks that have none")
    table.add_argument(
        "--growth-rate", type=float, metavar="R", help="per second, for tasks that have none"
    )
    table.add_argument(
        "--encoding", metavar="NAME", help="if the file is not in Unicode or Windows-1252"
    )
    table.add_argument(
        "--decimal",
        choices=[".", ","],
        metavar="MARK",
        help="'.' or ',', if the numbers leave it open",
    )


def has_fleet_flags(options: argparse.Namespace) -> bool:
    return any(flag is not None for flag in (options.depot, options.ability, options.speed))


def load(options: argparse.Namespace, *, fleet_is_optional: bool = False) -> "Scenario":
    """Return the scenario. If `fleet_is_optional`, a bare table gets a placeholder depot."""
    from ..formats.projection import Projection
    from ..formats.scenario_file import TABLE_SUFFIXES, load_with_options, name_from
    from ..formats.task_table import load_tasks
    from ..model.depot import Depot
    from ..model.scenario import Scenario

    path, table = path_or_example(options.scenario), _table_options(options)
    if not has_fleet_flags(options) and not (
        fleet_is_optional and path.suffix.lower() in TABLE_SUFFIXES
    ):
        if options.origin:
            raise InputError("--origin is for a table of tasks; a scenario states its own")
        return load_with_options(path, table)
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
    depot = Depot("depot", position, ability=ability, speed=speed, robots=robots)
    return Scenario(load_tasks(path, table, origin), [depot], name=name_from(path), origin=origin)


def _check_fleet_flags(options: argparse.Namespace, path: Path) -> None:
    missing = [
        f"--{name}" for name in ("depot", "ability", "speed") if getattr(options, name) is None
    ]
    if path.suffix.lower() in (".yaml", ".yml"):
        raise InputError(
            f"{path}: a scenario has its own depots; --depot, --ability and --speed are for a "
            "table of tasks"
        )
    if missing and has_fleet_flags(options):
        raise InputError(f"the fleet also needs {' and '.join(missing)}")


def _table_options(options: argparse.Namespace) -> "TableOptions":
    from ..formats.task_table import TableOptions

    for text in (text for text in options.column if "=" not in text):
        raise InputError(f"--column {quoted(text)} must be FIELD=HEADER, as in demand=frp")
    defaults = {
        name: value
        for name in ("demand", "growth_rate")
        if (value := getattr(options, name)) is not None
    }
    return TableOptions(
        dict(text.split("=", 1) for text in options.column),
        defaults,
        options.encoding,
        options.decimal,
    )


def _metres(text: str) -> tuple[float, float]:
    try:
        x, y = map(float, text.split(","))
    except ValueError:
        raise InputError(
            f"--depot {quoted(text)} must be X,Y in metres, or lat=LAT,lon=LON"
        ) from None
    return x, y


def _degrees(flag: str, text: str) -> LatLon:
    try:
        pairs = (part.split("=") for part in re.sub(r"\s", "", text.lower()).split(","))
        degrees = {_DEGREES[name]: float(value) for name, value in pairs}
        latitude, longitude = degrees["latitude"], degrees["longitude"]
    except (KeyError, ValueError):
        raise InputError(
            f"{flag} {quoted(text)} must say which number is which, as in lat=38.5,lon=-121.7"
        ) from None
    with located(flag):
        return LatLon(latitude, longitude)
