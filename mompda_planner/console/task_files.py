"""A file of tasks that an operator uploads."""

from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import Any

from ..formats.tables.options import TableOptions, as_distance
from ..formats.tables.task_table import read_tasks
from ..formats.text.fields import as_flag, as_number, as_text
from ..formats.times.deadlines import note_on_announcing
from ..formats.times.moments import read_start
from ..model.errors import located
from ..model.origin import LatLon
from ..model.task import have_weights
from ..model.travel.base import Point
from .queries import Query, query_fields, uploaded_name

_TEXTS = ("encoding", "decimal", "sheet", "crs", "dates")
_AMOUNTS = ("demand", "growth_rate")
_QUERY = (
    "name",
    "column",
    "where",
    "within",
    "merge",
    "demand_per_area",
    "skip_bad_rows",
    "start",
    *_TEXTS,
    *_AMOUNTS,
)


def file_tasks(
    body: bytes, query: Query, origin: LatLon | None, depots: Sequence[Point]
) -> dict[str, Any]:
    """Return a file's tasks as `task_reports` takes them, and the notes on its rows."""
    fields = query_fields(query, _QUERY)
    name = PurePosixPath(uploaded_name(fields))
    stated: dict[str, Any] = {key: fields.optional(key, as_text, None) for key in _TEXTS}
    options = TableOptions(
        {
            field: header
            for field, _, header in (text.partition("=") for text in query.get("column", ()))
        },
        {key: fields.get(key, as_number) for key in _AMOUNTS if key in fields},
        where=query.get("where", ()),
        within=fields.optional("within", as_distance, None),
        merge=fields.optional("merge", as_distance, None),
        demand_per_area=fields.optional("demand_per_area", as_number, None),
        skip_bad_rows=fields.optional("skip_bad_rows", as_flag, False),
        start=read_start("start", fields.optional("start", as_text, "") or "now"),
        **stated,
    )
    with located(name):
        # Rows with no id are named after the file, so that they replace no other file's.
        tasks, notes, summary, _ = read_tasks(
            {name: body}, options, origin, depots, f"{name.stem[:50]}-"
        )
    notes += note_on_announcing(options.start, tasks)
    unstated = () if have_weights(tasks) else ("weight",)
    rows = [{key: value for key, value in vars(t).items() if key not in unstated} for t in tasks]
    return {"tasks": rows, "notes": [*filter(None, [summary]), *notes]}
