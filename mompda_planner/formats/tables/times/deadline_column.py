"""A table's deadlines, as seconds from the start."""

import math
import re

from ....model.errors import InputError, quoted
from ...readers.table import Row
from ...text.unclear import UnclearError
from ...times.deadlines import Deadlines, not_a_deadline, recent_unix_moment
from ...times.durations import SECONDS_IN, UNIT_NAMES, read_duration
from ...times.moments import Moment, read_clock_digits, read_moment, spreadsheet_moment, written
from ..headers import name_and_unit, words_of
from ..layout import Layout
from ..options import TableOptions
from ..places.angles import is_decimal
from ..values.numbers import NumberStyle
from .time_columns import TimeColumn, subject_of

_COMPACT_MOMENT = re.compile(r"20\d{6}(\d{4}|\d{6})?")
# A number that would be a moment this soon after the start is no coincidence.
_LIKELY_HOURS = 4
_LIKELY_DAYS = 31


class DeadlineColumn:
    def __init__(self, layout: Layout, options: TableOptions, style: NumberStyle) -> None:
        self._index, self._style = layout.columns["deadline"], style
        self._start = options.start
        self._header = layout.headers["deadline"]
        self.times = TimeColumn(
            layout.table, self._index, options.dates, self._header, takes_any=True
        )
        self.deadlines = Deadlines(options.start)
        self._unit = "" if self.times.zone else _time_unit(self._header)
        cells = {row.cell(self._index) for row in layout.table.rows}
        # 0930 shows that 1430 is a clock time too.
        self._has_clock_digits = not self._unit and any(re.fullmatch(r"0\d{3}", c) for c in cells)
        self._has_french_times = any(re.fullmatch(r"\d\d?h\d\d", cell) for cell in cells)
        # A workbook's midnight cannot be told from its date alone, but by the other cells.
        is_a_workbook = layout.table.name and not (layout.table.spatial or layout.table.delimiter)
        self._dates_are_midnights = is_a_workbook and any(re.search(r"\d \d\d:", c) for c in cells)
        self._forms: dict[str, None] = {}

    @property
    def reading(self) -> str:
        return " and ".join(self._forms) or "in seconds"

    def seconds(self, row: Row) -> float:
        cell = row.cell(self._index)
        if len(self.times.indexes) > 1:
            return self._of_moment(self.times.moment(row), self.times.text(row))
        if cell.lower().lstrip("+") in ("inf", "infinity", "never"):
            return math.inf
        if self._has_french_times and re.fullmatch(r"\d\d?h", cell):
            return self._of_moment(read_moment(f"{cell}00"), cell)
        if (seconds := read_duration(cell)) is not None:
            self._forms["as lengths of time"] = None
            return self.deadlines.of_seconds(seconds, cell)
        if self._has_clock_digits and cell.isdigit() and (clock := read_clock_digits(cell)):
            return self._of_moment(clock, cell)
        if not is_decimal(re.sub(r"[\s'\u2019]", "", cell)) or cell.count(".") == 2:
            if moment := self.times.moment(row):
                return self._of_moment(moment, cell)
            if cell.count(".") != 2:
                raise not_a_deadline(cell)
        if _COMPACT_MOMENT.fullmatch(cell) and (moment := self.times.moment(row)):
            return self._of_moment(moment, cell)
        return self._of_number(self._style.read("deadline", cell), cell)

    def _of_number(self, number: float, cell: str) -> float:
        if moment := recent_unix_moment(number) or self._spreadsheet_moment(cell):
            return self._of_moment(moment, cell)
        if number <= 0:
            raise InputError(f"deadline is {cell}: for none, leave the cell empty")
        if not self._unit and self._may_be_a_clock_time(cell):
            self.deadlines.remark(
                cell, "taken as seconds: a clock time needs its colon, as in 14:30"
            )
        unit = self._unit or "second"
        self._forms[f"in {unit}s"] = None
        return self.deadlines.of_seconds(number * SECONDS_IN[unit], cell)

    def _may_be_a_clock_time(self, cell: str) -> bool:
        """Return whether digits such as 1430 would be a time shortly after the start."""
        clock = read_clock_digits(cell) if re.fullmatch(r"\d\d?\.?\d\d", cell) else None
        if self._start is None or clock is None:
            return False
        return (clock.when.hour - self._start.hour) % 24 < _LIKELY_HOURS

    def _spreadsheet_moment(self, cell: str) -> Moment | None:
        moment = spreadsheet_moment(cell)
        if moment is None or self._start is None or self._unit:
            return None
        if not -1 <= (moment.when.date() - self._start.date()).days < _LIKELY_DAYS:
            return None
        self._forms["as a spreadsheet's numbers of days"] = None
        return moment

    def _of_moment(self, moment: Moment | None, text: str) -> float:
        if moment is None:
            raise not_a_deadline(text)
        if not moment.has_date and (self._unit or "(mm:ss)" in self._header.lower()):
            raise UnclearError(
                f"{quoted(text)} under {quoted(self._header)} may be a clock time or a length of "
                "time: write a length as in 1 h 30 min, or take the unit out of the header"
            )
        if self._dates_are_midnights:
            moment = moment._replace(precision=1.0)
        seconds = self.deadlines.of_moment(moment, text)
        assert self._start is not None
        order = f" ({self.times.order})" if self.times.order else ""
        self._forms[f"as moments{order}, counted from {written(self._start)}"] = None
        return seconds


def _time_unit(header: str) -> str:
    """Return the unit of time that a header names, as in `deadline (min)` or `due_in_hours`."""
    stated = name_and_unit(header)[1]
    words = words_of(stated or header)
    units = [UNIT_NAMES[word] for word in words if word in UNIT_NAMES and word != "day"]
    if ":" in stated or stated.count("/") == 2 or stated.count("-") == 2:  # a pattern: h:mm
        return ""
    if stated in ("m", "day"):
        return {"m": "minute", "day": "day"}[stated]
    if stated and not units and subject_of(stated):
        raise InputError(
            f"column {quoted(header)} states neither a unit of time, as in (min), nor a time "
            "zone that has one meaning, as in (UTC-5) or (America/New_York)"
        )
    return units[0] if units else ""
