"""A plan's schedule as CSV that is safe to open in a spreadsheet."""

import csv
import io

from ..model.plan import Plan
from .text import PathLike, write_text

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")  # noqa: RUF001


def as_cell(text: str) -> str:
    """Return text that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def save_schedule(plan: Plan, path: PathLike) -> None:
    lines = io.StringIO()
    # Quotes keep a cell whole where the spreadsheet splits on semicolons too.
    writer = csv.writer(lines, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(["robot", "stop", "task", "arrival_s", "completion_s"])
    for route in plan.routes:
        for stop, (task, arrival, completion) in enumerate(route.visits(), 1):
            writer.writerow([as_cell(route.robot), stop, as_cell(task), arrival, completion])
    write_text(path, lines.getvalue(), "utf-8-sig")  # Excel needs the mark to read UTF-8
