"""An id for each task of a table."""

import re
from collections.abc import Collection, Iterable, Sequence

from ...model.checks import MAX_ID_LENGTH
from ...model.errors import counted, quoted
from ..readers.table import Formula, Row

_LINE_BREAKS = re.compile(r"[\t\r\n]+")


class TaskIds:
    """The ids depend on the whole table, so narrowing it changes none."""

    def __init__(self, rows: Sequence[Row], column: int | None, prefix: str) -> None:
        self._rows, self._has_column = rows, column is not None
        cells = (row.cell(column) for row in rows)
        self.given = ["" if isinstance(c, Formula) else _LINE_BREAKS.sub(" ", c) for c in cells]
        self._taken = set(self.given)
        self._copies: dict[str, int] = {}
        self._ids: list[str] = []
        for number, text in enumerate(self.given, 1):
            stem = text or f"{prefix}{number}"
            is_taken = stem in self._copies or (not text and stem in self._taken)
            self._copies.setdefault(stem, 1)
            self._ids.append(self._copy(stem) if is_taken else stem)
            self._taken.add(stem)

    def of(self, row: int) -> str:
        return self._ids[row]

    def another(self, row: int) -> str:
        """Return an id for a further point of a row."""
        return self._copy(self._ids[row])

    def notes(self, rows: Iterable[int], in_use: Collection[str]) -> list[str]:
        renamed = [n for n in rows if self._ids[n] != self.given[n] and self._ids[n] in in_use]
        if not renamed or not self._has_column:
            return []
        some = ", ".join(f"{self._rows[n].place} is {quoted(self._ids[n])}" for n in renamed[:3])
        more = ", ..." if len(renamed) > 3 else ""
        return [f"{counted(len(renamed), 'missing or repeated id')} made unique: {some}{more}"]

    def _copy(self, stem: str) -> str:
        name = stem
        while name == stem or name in self._taken:
            self._copies[stem] = self._copies.get(stem, 1) + 1
            name = f"{stem[: MAX_ID_LENGTH - 10]} ({self._copies[stem]})"
        self._taken.add(name)
        return name
