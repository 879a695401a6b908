"""Tasks out of a table of incidents: the one reader for every command, scenario and page."""

import logging
import math
import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...model.checks import MAX_ID_LENGTH, MAX_TASKS
from ...model.errors import InputError, counted, located, quoted
from ...model.origin import LatLon
from ...model.task import Task
from ...model.travel.base import Point
from ..readers.any_file import Files, read_tables, with_companions
from ..readers.table import Table
from ..text.fields import as_whole, as_words
from .angles import is_decimal
from .columns import header_score
from .layout import choose_table
from .merging import merged
from .narrowing import matching
from .numbers import NumberStyle
from .options import TableOptions
from .positions import Located, Positions
from .row_report import RowReport

_TOTALS = ("total", "totals", "grand total", "sum")  # a last row of this name is no task
_LINE_BREAKS = re.compile(r"[\t\r\n]+")
_AMOUNTS = ("demand", "growth_rate", "z", "deadline", "weight")
_log = logging.getLogger(__name__)


class Reading(NamedTuple):
    tasks: list[Task]
    notes: list[str]  # on what was left out, merged, renamed or assumed


def load_tasks(
    path: Path, options: TableOptions, origin: LatLon | None, depots: Sequence[Point] = ()
) -> list[Task]:
    """Return a file's tasks, and log the notes on them."""
    with located(path):
        tasks, notes = read_tasks(with_companions(path), options, origin, depots)
    for note in notes:
        _log.warning("%s: %s", path, note)
    return tasks


def read_tasks(
    files: Files,
    options: TableOptions,
    origin: LatLon | None,
    depots: Sequence[Point] = (),
    prefix: str = "t",
) -> Reading:
    """Return the tasks in the first of the files. A row with no id gets `prefix` and its number."""
    report = RowReport(bool(options.skip_bad_rows))
    tables = read_tables(files, partial(header_score, chosen=options.columns), options.encoding)
    table, columns = choose_table(tables, options, report.notes)
    report.notes += table.notes
    rows = report.rows = table.rows
    labels = [rows[-1].cell(columns.get("id")), rows[-1].cell(0)] if len(rows) > 1 else []
    totals = not table.spatial and any(label.lower().rstrip(":") in _TOTALS for label in labels)
    report.left_out(totals, "the totals")
    numbers = matching(table, range(len(rows) - totals), options.where, options.decimal, report)
    if not numbers:
        return Reading([], report.conclude(0))
    if options.within is None and options.merge is None and not options.skip_bad_rows:
        _check_count(len(numbers))
    style = _number_style(table, columns, options)
    centres = np.array([depot[:2] for depot in depots], dtype=float).reshape(-1, 2)
    positions = Positions(table, columns, style, report)
    spots = {
        s.number: s for s in positions.locate(numbers, options.crs, origin, centres, options.within)
    }
    given = [_LINE_BREAKS.sub(" ", row.cell(columns.get("id"))) for row in rows]
    names = _unique(given, prefix)
    make = partial(_task, table, columns, options, style)
    made = dict(report.each(spots, lambda number: make(names[number], spots[number])))
    if "id" in columns and (renamed := [n for n in made if names[n] != given[n]]):
        report.notes.append(
            f"{counted(len(renamed), 'missing or repeated id')} made unique: "
            + ", ".join(f"{rows[n].place} is {quoted(names[n])}" for n in renamed[:3])
            + (", ..." if len(renamed) > 3 else "")
        )
    tasks = list(made.values())
    if options.merge is not None:
        tasks = merged(tasks, options.merge)
        report.count(len(made) - len(tasks), f"merged into others within {options.merge:,g} m")
    _check_count(len(tasks))
    return Reading(tasks, report.conclude(len(tasks)))


def _check_count(tasks: int) -> None:
    if tasks > MAX_TASKS:
        raise InputError(
            f"{tasks:,} rows are past the limit of {MAX_TASKS:,} tasks: narrow them with --where "
            "COLUMN=VALUE or --within 200km, or join near ones with --merge 2km"
        )


def _number_style(table: Table, columns: Mapping[str, int], options: TableOptions) -> NumberStyle:
    plain = [columns[name] for name in (*_AMOUNTS, "max_crew", "x", "y") if name in columns]
    angles = [columns[name] for name in ("latitude", "longitude") if name in columns]
    cells = [row.cell(column) for row in table.rows for column in plain]
    cells += filter(is_decimal, (row.cell(column) for row in table.rows for column in angles))
    return NumberStyle(cells, table.delimiter, options.decimal)


def _unique(given: Sequence[str], prefix: str) -> list[str]:
    """Return an id for each row. They depend on the whole table, so narrowing it changes none."""
    taken, copies, names = set(given), dict[str, int](), []
    for number, text in enumerate(given, 1):
        stem = name = text or f"{prefix}{number}"
        clashes = stem in copies or (not text and stem in taken)
        copies.setdefault(stem, 1)
        while clashes:
            copies[stem] += 1
            name = f"{stem[: MAX_ID_LENGTH - 10]} ({copies[stem]})"
            clashes = name in taken
        taken.add(name)
        names.append(name)
    return names


def _task(
    table: Table,
    columns: Mapping[str, int],
    options: TableOptions,
    style: NumberStyle,
    name: str,
    spot: Located,
) -> Task:
    row = table.rows[spot.number]
    value = {"z": 0.0, "deadline": math.inf, "weight": 1.0, **options.defaults}
    by_area = options.demand_per_area is not None and spot.area > 0
    for field in _AMOUNTS:
        if field == "demand" and by_area:
            value[field] = spot.area * (options.demand_per_area or 0.0)
        elif cell := row.cell(columns.get(field)):
            value[field] = style.read(field, cell)
        elif field not in value:
            arealess = field == "demand" and options.demand_per_area is not None
            raise InputError("there is no area, and no demand" if arealess else f"{field} is empty")
    max_crew = None
    if cell := row.cell(columns.get("max_crew")):
        max_crew = as_whole("max_crew", style.read("max_crew", cell))
    return Task(
        name,
        (*spot.position, value["z"]),
        value["demand"],
        value["growth_rate"],
        deadline=value["deadline"],
        needs=as_words("needs", row.cell(columns.get("needs"))),
        max_crew=max_crew,
        weight=value["weight"],
    )
