"""The flags that say how to read a table of tasks."""

import argparse
from typing import TYPE_CHECKING

from ...model.errors import InputError, quoted

if TYPE_CHECKING:
    from ...formats.tables.options import TableOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--start",
        metavar="TIME",
        help="when the mission starts, as in 2025-08-14T14:00:00Z or now: deadlines may then be "
        "moments, and results show clock times",
    )
    table = parser.add_argument_group("reading a table of tasks")
    table.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="FIELD=HEADER",
        help="as in demand=frp, or 'growth_rate=flow (gal/min)'; weight= reads none; repeatable",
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
    table.add_argument(
        "--dates",
        metavar="ORDER",
        help="day-first, month-first or year-first, if the dates leave it open",
    )
    table.add_argument("--sheet", "--layer", metavar="NAME", help="if several could hold the tasks")
    table.add_argument(
        "--crs", metavar="CODE", help="of the coordinates, as in EPSG:32610; local for plain metres"
    )
    table.add_argument(
        "--demand-per-area", type=float, metavar="Q", help="for each square metre of an outline"
    )
    table.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="CONDITION",
        help="keep the rows that meet it, as in acq_date=2024-01-20 or 'frp>=10'; repeatable",
    )
    table.add_argument("--within", metavar="DISTANCE", help="of a depot, as in 200km or 500m")
    table.add_argument("--merge", metavar="DISTANCE", help="join tasks that are this near into one")
    table.add_argument(
        "--skip-bad-rows",
        action="store_true",
        default=None,
        help="plan without them, and list them",
    )


def read(options: argparse.Namespace) -> "TableOptions":
    from ...formats.tables.options import TableOptions, as_distance
    from ...formats.times.moments import read_start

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
        sheet=options.sheet,
        crs=options.crs,
        where=tuple(options.where),
        within=None if options.within is None else as_distance("--within", options.within),
        merge=None if options.merge is None else as_distance("--merge", options.merge),
        demand_per_area=options.demand_per_area,
        skip_bad_rows=options.skip_bad_rows,
        start=None if options.start is None else read_start("--start", options.start),
        dates=options.dates,
    )
