"""A column of moments, or a column of dates with the column of times beside it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, time, tzinfo
from functools import cached_property
from itertools import islice

from ....model.errors import quoted
from ...readers.table import Row, Table
from ...text.unclear import UnclearError
from ...times.dates import settled_order
from ...times.moments import Moment, read_clock_digits, read_moment, spreadsheet_moment
from ...times.time_zones import ABBREVIATIONS, NAME, OFFSET, read_zone
from ..headers import words_of
from ..values.unknown_values import is_marked_unknown

TIME_WORDS = {
    *("date", "day", "year", "time", "hour", "datetime", "timestamp"),
    *("datum", "zeit", "uhrzeit", "fecha", "data", "hora", "datahora", "heure"),
    *("hhmm", "hh", "mm", "ss", "iso", "unix", "epoch", "local", "utc", "gmt", "at", "on", "of"),
}
_ZONE_IN_HEADER = re.compile(rf"(?i:utc|gmt){OFFSET}|\b(?:{'|'.join(ABBREVIATIONS)})\b")
_ZONE_HEADERS = ("timezone", "tz", "utcoffset")
_SAMPLE = 20  # cells


def subject_of(header: str) -> list[str]:
    """Return what a column is the time of: `acq` for both acq_date and acq_time."""
    name = re.split(r"[(\[]", header)[0] or header
    return [word for word in words_of(name) if word not in TIME_WORDS]


class TimeColumn:
    """Either column of a pair stands for both.

    `stated` is the header as --column gives it, perhaps with a zone. With `takes_any`,
    a column with no pair of its name takes a lone `date` or `time` as one.
    """

    def __init__(
        self,
        table: Table,
        index: int,
        order: str | None,
        stated: str = "",
        *,
        takes_any: bool = False,
    ) -> None:
        self._table, self._index = table, index
        pair = self._pair(subject_of(table.header[index]))
        self.indexes = pair or (takes_any and self._pair_with_lone_column()) or (index,)
        self.zone = _zone_in(" ".join([stated, *(table.header[i] for i in self.indexes)]))
        zones = (
            i for i, text in enumerate(table.header) if "".join(words_of(text)) in _ZONE_HEADERS
        )
        self.zone_index = next(zones, None)
        try:
            self.order = order or settled_order({row.cell(self.indexes[0]) for row in table.rows})
        except UnclearError as error:
            raise UnclearError(f"column {self.name}: {error}") from None
        self._moments: dict[tuple[str, ...], Moment | None] = {}

    @cached_property
    def name(self) -> str:
        return " with ".join(quoted(self._table.header[index]) for index in self.indexes)

    def text(self, row: Row) -> str:
        return " ".join(map(row.cell, self.indexes)).strip()

    def moment(self, row: Row) -> Moment | None:
        zone, *cells = key = row.cell(self.zone_index), *map(row.cell, self.indexes)
        if key not in self._moments:
            moment = self._read(*cells)
            if moment and not moment.when.tzinfo:
                moment = moment.in_zone(self.zone or (read_zone(zone) if zone else None))
            self._moments[key] = moment
        return self._moments[key]

    def _read(self, first: str, beside: str = "") -> Moment | None:
        moment = read_moment(first, self.order) or spreadsheet_moment(first)
        if is_marked_unknown(beside) or (moment and moment.when.time() != time()):
            return moment
        clock = read_clock_digits(beside)
        if clock is None or clock.has_date or not (moment or is_marked_unknown(first)):
            return None
        return clock.on(moment.when.date()).in_zone(moment.when.tzinfo) if moment else clock

    def _pair_with_lone_column(self) -> tuple[int, int] | None:
        lone = [text for text in self._table.header if text and not subject_of(text)]
        pair = self._pair([]) if len(lone) == 1 else None
        # Digits alone may as well be seconds.
        return pair if pair and any(":" in cell for cell in _sample(self._table, pair[1])) else None

    def _pair(self, subject: list[str]) -> tuple[int, int] | None:
        header, index = self._table.header, self._index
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


def _zone_in(headers: str) -> tzinfo | None:
    if zone := _ZONE_IN_HEADER.search(headers.replace("_", " ")):
        return read_zone(zone[0].upper())
    if zone := re.search(rf"\(({NAME})\)", headers):
        with suppress(UnclearError):  # such as (Day/Month)
            return read_zone(zone[1])
    words = words_of(headers)
    return UTC if {"acq", "utc", "gmt"} & set(words) else None  # FIRMS's acq_time is in UTC


def holds_moments(table: Table, index: int, *, dated: bool = False) -> bool:
    """Return whether most of a column's first values are moments, whichever way they are read."""

    def is_moment(cell: str) -> bool:
        try:
            moment = read_moment(cell) or spreadsheet_moment(cell)
        except UnclearError:
            return True
        return moment is not None and (moment.has_date or not dated)

    verdicts = [is_moment(cell) for cell in _sample(table, index)]
    return any(verdicts) and 2 * sum(verdicts) >= len(verdicts)


def _sample(table: Table, index: int) -> Iterator[str]:
    cells = (row.cell(index) for row in table.rows)
    return islice((cell for cell in cells if not is_marked_unknown(cell)), _SAMPLE)
