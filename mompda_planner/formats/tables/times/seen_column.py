"""The column that says when each row was true."""

from datetime import timedelta
from functools import cached_property

from ...readers.table import Row, Table
from ...text.unclear import UnclearError
from ...times.dates import DAY_FIRST
from ...times.moments import DAY, Moment, read_moment, seconds_of
from ..headers import words_of
from ..layout import Layout
from ..options import TableOptions
from ..row_report import RowReport
from .time_columns import TimeColumn, holds_moments, subject_of

ONE_PASS = 180.0  # seconds in which a satellite sees all of a fire

# How the words of a header begin, for each kind of time in turn: the first that is found counts.
_DETECTED = ("acq", "detect", "obs", "seen", "sight", "scan", "pass", "sensing")
_REVISED = ("updat", "modif", "edit", "current", "measur", "last")
_REPORTED = ("report",)
_SENSORS = ("satellite", "satelite", "sensor", "instrument")
_SOON = 3_600.0  # seconds after the start; a clock time that is later is of the day before


class SeenColumn:
    def __init__(
        self, layout: Layout, index: int, options: TableOptions, report: RowReport
    ) -> None:
        self._table, self.index = layout.table, index
        self._options, self._report = options, report
        self.header = layout.table.header[index]
        self._stated = layout.headers.get("time", "")
        self.is_read = False  # only rows that may be one fire need their times

    @classmethod
    def of(cls, layout: Layout, options: TableOptions, report: RowReport) -> "SeenColumn | None":
        index = layout.columns.get("time")
        if index is None and "time" not in layout.unread:
            index = _likeliest_column(layout.table, set(layout.columns.values()))
        return None if index is None else cls(layout, index, options, report)

    @property
    def is_of_detections(self) -> bool:
        return _begins(words_of(self.header), _DETECTED) or any(
            _begins(words_of(text), _SENSORS) for text in self._table.header
        )

    @cached_property
    def times(self) -> TimeColumn:
        times = TimeColumn(self._table, self.index, self._options.dates, self._stated)
        days = {row.cell(times.indexes[0]).partition(" ")[0] for row in self._table.rows}
        if len(days) == 1 and not _is_clear(next(iter(days)), times.order):
            times.order = DAY_FIRST  # within one day, either order sorts alike
        return times

    def seconds(self, row: Row) -> float | None:
        """Return a number that puts the rows in the order of their times."""
        self.is_read = True
        try:
            moment = self.times.moment(row)
        except UnclearError as error:
            raise UnclearError(
                f"{row.place}: {self.times.name} tells which sighting is the latest, and {error}"
            ) from None
        cell = row.cell(self.index)
        if moment is None and cell.replace(".", "", 1).isdecimal():
            return float(cell) * ONE_PASS * 2  # whole numbers that differ are never one pass
        return moment and self._seconds_of(moment)

    def _seconds_of(self, moment: Moment) -> float:
        start = self._options.start
        if start is None:
            if not moment.has_date:
                self._report.note(
                    f"{self.times.name} has times with no date, which are taken to be of one day: "
                    "across midnight, give --start"
                )
            return seconds_of(moment.when)
        moment = moment.in_zone(start.tzinfo)
        if not moment.has_date:
            tomorrow = seconds_of(moment.on(start.date() + timedelta(1)).when)
            latest = seconds_of(start) + _SOON
            return latest - (latest - tomorrow) % DAY
        if seconds_of(moment.when) > seconds_of(start) + DAY:
            self._report.note(
                f"{self.times.name} has times over a day after the start, which count as the latest"
            )
        return seconds_of(moment.when)


def _likeliest_column(table: Table, taken: set[int]) -> int | None:
    """Return the column that says when a row was true. When a fire began is not that."""
    free = [(index, text) for index, text in enumerate(table.header) if index not in taken]
    candidates = [
        index
        for beginnings in (_DETECTED, _REVISED, _REPORTED)
        for index, text in free
        if _begins(subject_of(text), beginnings)
    ]
    candidates += (i for i, text in free if not subject_of(text) and words_of(text) != ["day"])
    with_dates = (index for index in candidates if holds_moments(table, index, dated=True))
    with_times = (index for index in candidates if holds_moments(table, index))
    return next(with_dates, next(with_times, None))


def _begins(words: list[str], beginnings: tuple[str, ...]) -> bool:
    return any(word.startswith(beginnings) for word in words)


def _is_clear(text: str, order: str | None) -> bool:
    try:
        read_moment(text, order)
    except UnclearError:
        return False
    return True
