"""Numbers in a table's cells, whichever marks their decimals and thousands."""

import re
from collections.abc import Iterable

from ....model.errors import quoted
from ...readers.table import Number
from ...text.fields import as_number
from ...text.unclear import UnclearError

_GROUPING = "[ \u00a0\u202f'\u2019]"
_PLAIN = re.compile(r"-?\d{1,30}(\.\d{1,30})?", re.A)
_ROUGHLY = re.compile(r"^[<>~\u2248\u2264\u2265]=? ?(?=[\d.])|(?<=\d)\+$")


def without_roughness(cell: str) -> str:
    """Return the number in `<0.1`, `~5` or `900+`, and any other cell as it is."""
    return _ROUGHLY.sub("", cell) if _ROUGHLY.search(cell) else cell


class NumberStyle:
    """Reads a table's numbers, after learning from all of them what marks the decimals."""

    def __init__(self, cells: Iterable[str], delimiter: str, decimal: str | None = None) -> None:
        cells = {cell for cell in cells if not isinstance(cell, Number)}
        self._marks = (
            {decimal} if decimal else {mark for cell in cells if (mark := _sure_mark(cell))}
        )
        # Where commas separate the cells or tabs do, a lone point is what it seems.
        if not self._marks and delimiter != ";" and not any("," in cell for cell in cells):
            self._marks = {"."}

    def read(self, field: str, cell: str) -> float:
        if isinstance(cell, Number) or (self._marks == {"."} and _PLAIN.fullmatch(cell)):
            return as_number(field, cell)
        text = re.sub(rf"(?<=\d){_GROUPING}(?=\d{{3}}(?!\d))", "", cell)
        mark = _sure_mark(text) or (next(iter(self._marks)) if len(self._marks) == 1 else None)
        if mark is None and re.fullmatch(r"[^.,]*\d[.,]\d{3}", text):
            raise UnclearError(
                f"{field} {quoted(cell)} could hold decimals or thousands: give --decimal , or "
                "--decimal ."
            )
        thousands = "." if mark == "," else ","
        if re.fullmatch(rf"[^.,]?\d{{1,3}}(\{thousands}\d{{3}})+([.,]\d*)?", text):
            text = text.replace(thousands, "")
        if text.count(",") == 1 and mark == ",":
            text = text.replace(",", ".")
        return as_number(field, text)


def _sure_mark(cell: str) -> str | None:
    """Return the decimal mark, if this cell alone shows it."""
    marks = re.findall("[.,]", cell)
    if not marks or not re.search(r"\d", cell):
        return None
    last = str(marks[-1])
    if len(marks) > 1:
        return last if marks[0] != last else {".": ",", ",": "."}[last]
    return None if re.fullmatch(r"[^\d.,]?[1-9]\d{0,2}[.,]\d{3}", cell) else last
