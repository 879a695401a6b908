"""CSV that is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence

from ..text.files import PathLike, write_text

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")  # noqa: RUF001


def as_cell(text: str) -> str:
    """Return text that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def save_rows(rows: Iterable[Sequence[str | float]], path: PathLike) -> None:
    lines = io.StringIO()
    # Quotes keep a cell whole where the spreadsheet splits on semicolons too.
    writer = csv.writer(lines, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(
        [as_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    write_text(path, lines.getvalue(), "utf-8-sig")  # Excel needs the mark to read UTF-8
