"""A column of moments, or a column of dates with the column of times beside it."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, time, tzinfo
from itertools import islice

from ...model.errors import quoted
from ..readers.table import Row, Table
from ..text.unclear import UnclearError
from ..times.dates import settled_order
from ..times.moments import Moment, read_clock_digits, read_moment
from ..times.time_zones import ABBREVIATIONS, read_zone
from .headers import words_of
from .unknown_values import is_marked_unknown

TIME_WORDS = {
    *("date", "day", "year", "time", "hour", "datetime", "timestamp"),
    *("datum", "zeit", "uhrzeit", "fecha", "data", "hora", "datahora", "heure"),
    *("hhmm", "hh", "mm", "ss", "iso", "unix", "epoch", "local", "utc", "gmt", "at", "on", "of"),
}
_SAMPLE = 20  # cells


def subject_of(header: str) -> list[str]:
    """Return what a column is the time of: `acq` for both acq_date and acq_time."""
    return [word for word in words_of(header) if word not in TIME_WORDS]


class TimeColumn:
    """Either column of a pair stands for both."""

    def __init__(self, table: Table, index: int, order: str | None) -> None:
        self._table, self._index = table, index
        self.indexes = self._pair() or (index,)
        self._zone = self._stated_zone()
        try:
            self.order = order or settled_order({row.cell(self.indexes[0]) for row in table.rows})
        except UnclearError as error:
            raise UnclearError(f"column {self.name}: {error}") from None
        self._moments: dict[tuple[str, ...], Moment | None] = {}

    @property
    def name(self) -> str:
        return " with ".join(quoted(self._table.header[index]) for index in self.indexes)

    def text(self, row: Row) -> str:
        return " ".join(row.cell(index) for index in self.indexes).strip()

    def moment(self, row: Row) -> Moment | None:
        cells = tuple(row.cell(index) for index in self.indexes)
        if cells not in self._moments:
            moment = self._read(*cells)
            self._moments[cells] = moment and moment.in_zone(self._zone)
        return self._moments[cells]

    def _read(self, first: str, beside: str = "") -> Moment | None:
        moment = read_moment(first, self.order)
        if is_marked_unknown(beside) or (moment and moment.when.time() != time()):
            return moment
        clock = read_clock_digits(beside)
        if clock is None or clock.has_date or not (moment or is_marked_unknown(first)):
            return None
        return clock.on(moment.when.date()).in_zone(moment.when.tzinfo) if moment else clock

    def _pair(self) -> tuple[int, int] | None:
        header, index = self._table.header, self._index
        subject = subject_of(header[index])
        for other, text in enumerate(header):
            if other != index and text and subject_of(text) == subject:
                for dates, clocks in ((index, other), (other, index)):
                    if holds_moments(self._table, dates, dated=True) and self._holds_clocks(clocks):
                        return dates, clocks
        return None

    def _holds_clocks(self, index: int) -> bool:
        header = words_of(self._table.header[index])
        if {"day", "year"} & set(header):
            return False
        with suppress(UnclearError):
            clocks = [read_clock_digits(cell) for cell in _sample(self._table, index)]
            return any(clock and not clock.has_date for clock in clocks)
        return False

    def _stated_zone(self) -> tzinfo | None:
        words = [word for index in self.indexes for word in words_of(self._table.header[index])]
        if "acq" in words:  # FIRMS
            return UTC
        names = [w for w in words if w.upper() in ABBREVIATIONS and w not in ("est", "west", "wet")]
        has_offset = any(word[0].isdigit() for word in words)
        return read_zone(names[0]) if names and not has_offset else None


def holds_moments(table: Table, index: int, *, dated: bool = False) -> bool:
    """Return whether most of a column's first values are moments, whichever way they are read."""

    def is_moment(cell: str) -> bool:
        try:
            moment = read_moment(cell)
        except UnclearError:
            return True
        return moment is not None and (moment.has_date or not dated)

    verdicts = [is_moment(cell) for cell in _sample(table, index)]
    return any(verdicts) and 2 * sum(verdicts) >= len(verdicts)


def _sample(table: Table, index: int) -> Iterator[str]:
    cells = (row.cell(index) for row in table.rows)
    return islice((cell for cell in cells if not is_marked_unknown(cell)), _SAMPLE)
