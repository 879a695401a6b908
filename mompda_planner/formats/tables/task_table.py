"""Tasks out of a table of incidents: the one reader for every command, scenario and page."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...model.checks import MAX_TASKS
from ...model.errors import InputError, located
from ...model.origin import LatLon
from ...model.task import Task
from ...model.travel.base import Point
from ..readers.any_file import Files, read_tables, with_companions
from ..readers.table import Row
from ..text.fields import as_whole, as_words
from .columns import header_score
from .layout import Layout, choose_table
from .merging import merged
from .narrowing import matching
from .options import TableOptions
from .places.positions import Located, Positions
from .row_report import RowReport
from .summary import summary
from .task_ids import TaskIds
from .times.sightings import Sighting, Sightings
from .values.amounts import Amounts, number_style

_TOTALS = ("total", "totals", "grand total", "sum")  # a last row of this name is no task
_log = logging.getLogger(__name__)


class Reading(NamedTuple):
    tasks: list[Task]
    notes: list[str]  # on what was left out, merged, renamed or assumed
    summary: str = ""  # which column became which field
    has_hints: bool = False  # whether the summary names a column that may be meant as a field


def load_tasks(
    path: Path, options: TableOptions, origin: LatLon | None, depots: Sequence[Point] = ()
) -> list[Task]:
    """Return a file's tasks, and log the notes on them."""
    with located(path):
        reading = read_tasks(with_companions(path), options, origin, depots)
    if reading.summary:
        level = logging.WARNING if reading.has_hints else logging.INFO
        _log.log(level, "%s: %s", path, reading.summary)
    for note in reading.notes:
        _log.warning("%s: %s", path, note)
    return reading.tasks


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
    layout = choose_table(tables, options, report.notes)
    report.notes += layout.table.notes
    rows = report.rows = layout.table.rows
    totals = _ends_with_totals(layout)
    report.left_out(totals, "the totals")
    numbers = matching(layout.table, range(len(rows) - totals), options, report)
    if not numbers:
        report.notes.append("the table has no rows, so there is no task")
        return Reading([], report.conclude(0))
    sightings = Sightings(layout, options, report)
    if options.within is None and options.merge is None and not options.skip_bad_rows:
        _check_count(sightings.fewest_fires([rows[number] for number in numbers]))
    style = number_style(layout, options)
    amounts, positions = Amounts(layout, options, style), Positions(layout, style, report)
    centres = np.array([depot[:2] for depot in depots], dtype=float).reshape(-1, 2)
    places = positions.locate(numbers, options.crs, origin, centres, options.within)
    ids = TaskIds(rows, layout.columns.get("id"), prefix)

    def make(number: int) -> list[Sighting]:
        row, (first, *others) = rows[number], places[number]
        task = _task(ids.of(number), row, first, amounts, options)
        more = (
            replace(task, id=ids.another(number), position=(*place.position, task.position[2]))
            for place in others
        )
        return [Sighting(each, row, ids.given[number]) for each in (task, *more)]

    made = dict(report.each(places, make))
    amounts.account(report)
    found = [sighting for of_row in made.values() for sighting in of_row]
    standing = sightings.latest(found, in_degrees=positions.on_earth)
    tasks = [task for task in standing if task]
    report.notes += ids.notes(made, {task.id for task in tasks})
    if options.merge is not None:
        count, tasks = len(tasks), merged([s.task for s in found], standing, options.merge)
        report.count(count - len(tasks), f"merged into others within {options.merge:,g} m")
    _check_count(len(tasks))
    return Reading(tasks, report.conclude(len(tasks)), *summary(layout, options, report))


def _ends_with_totals(layout: Layout) -> bool:
    rows = layout.table.rows
    labels = [rows[-1].cell(layout.columns.get("id")), rows[-1].cell(0)] if len(rows) > 1 else []
    return not layout.table.spatial and any(text.lower().rstrip(":") in _TOTALS for text in labels)


def _check_count(tasks: int) -> None:
    if tasks > MAX_TASKS:
        raise InputError(
            f"{tasks:,} rows are past the limit of {MAX_TASKS:,} tasks: narrow them with --where "
            "COLUMN=VALUE or --within 200km, or join near ones with --merge 2km"
        )


def _task(name: str, row: Row, place: Located, amounts: Amounts, options: TableOptions) -> Task:
    if options.demand_per_area is not None and place.area > 0:
        demand = place.area * options.demand_per_area
    else:
        demand = amounts.required("demand", row)
    weight, max_crew = amounts.optional("weight", row), amounts.optional("max_crew", row)
    return Task(
        name,
        (*place.position, amounts.optional("z", row) or 0.0),
        demand,
        amounts.required("growth_rate", row),
        deadline=amounts.optional("deadline", row),
        needs=as_words("needs", amounts.text("needs", row)),
        max_crew=None if max_crew is None else as_whole("max_crew", max_crew),
        weight=1.0 if weight is None else weight,
    )
