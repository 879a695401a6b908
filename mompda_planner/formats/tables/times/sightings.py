"""Rows that tell of one fire at several times, of which the latest stands."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ....model.errors import counted, quoted
from ....model.task import Task
from ...readers.table import Row, Table
from ...text.unclear import UnclearError
from ...times.dates import DAY_FIRST
from ...times.moments import read_moment, seconds_of
from ..columns import POSITIONS
from ..headers import words_of
from ..layout import Layout
from ..lookalikes import choosing
from ..merging import chains
from ..options import TableOptions
from ..row_report import RowReport
from .time_columns import TimeColumn, holds_moments, subject_of

# How the words of a header begin, for each kind of time in turn: the first that is found counts.
_DETECTED = ("acq", "detect", "observ", "obs", "seen", "sight", "scan", "pass", "sensing")
_REVISED = ("updat", "modif", "edit", "current", "measur", "report", "last")
_SENSORS = ("satellite", "satelite", "sensor", "instrument")
_ONE_PASS = 180.0  # seconds in which a satellite sees all of a fire
_ONE_NAMED_FIRE = 1_000.0  # metres; two fires further apart may have one name


class Sighting(NamedTuple):
    task: Task
    row: Row
    name: str  # as the row gives it


class Sightings:
    def __init__(self, layout: Layout, options: TableOptions, report: RowReport) -> None:
        self._table, self._options, self._report = layout.table, options, report
        self._columns, self._taken = layout.columns, set(layout.columns.values())
        self._is_chosen = "time" in layout.columns
        self._index = layout.columns.get("time")
        if self._index is None and "time" not in layout.unread:
            self._index = _likeliest_column(layout.table, self._taken)
        self._times: TimeColumn | None = None

    def fewest_fires(self, rows: Sequence[Row]) -> int:
        """Return how many tasks some rows give at least, without reading them."""
        if self._index is None:
            return len(rows)
        axes = [index for field, index in self._columns.items() if field in POSITIONS]
        places = {tuple(map(row.cell, axes)) or str(row.shape) for row in rows}
        names = {row.cell(self._columns.get("id")) for row in rows}
        return min(len(places), len(names)) if any(names) else len(places)

    def latest(self, sightings: Sequence[Sighting], *, in_degrees: bool) -> list[Task | None]:
        """Return each task, or None if a later one replaces it. A fire keeps its first row's id."""
        if self._index is None:
            self._note_unread_times(sightings)
            return [sighting.task for sighting in sightings]
        anonymous = self._ids_name_no_fires(sightings)
        tasks: list[Task | None] = [sighting.task for sighting in sightings]
        for fire in self._fires(sightings, anonymous, in_degrees):
            kept = self._standing([sightings[n] for n in fire], _ONE_PASS if anonymous else 0.0)
            for number, stands in zip(fire, kept, strict=True):
                tasks[number] = tasks[number] if stands else None
            first = fire[kept.index(True)]
            tasks[first] = replace(sightings[first].task, id=sightings[fire[0]].task.id)
        if self._times:
            self._report.paired["time"] = self._times.indexes
            self._report.count(
                sum(task is None for task in tasks),
                f"replaced by a later sighting, by {self._times.name} (--column time= keeps all)",
            )
        self._note_what_stays(sightings, anonymous)
        return tasks

    def _ids_name_no_fires(self, sightings: Sequence[Sighting]) -> bool:
        """Return whether rows with different ids may still be one fire."""
        assert self._index is not None
        names = [sighting.name for sighting in sightings]
        key = self._table.key
        if not any(names) or (key and self._table.header[self._columns["id"]] == key):
            return True
        if self._options.merge is None and len(set(names)) < len(names):
            return False
        return self._is_chosen or self._are_detections()

    def _are_detections(self) -> bool:
        assert self._index is not None
        header = self._table.header
        return _begins(words_of(header[self._index]), _DETECTED) or any(
            _begins(words_of(text), _SENSORS) for text in header
        )

    def _fires(
        self, sightings: Sequence[Sighting], anonymous: bool, in_degrees: bool
    ) -> list[list[int]]:
        """Return the sightings of each fire that has several."""
        by_name: dict[str, list[int]] = defaultdict(list)
        for number, sighting in enumerate(sightings):
            by_name["" if anonymous else sighting.name.casefold()].append(number)
        fires = []
        for name, numbers in by_name.items():
            reach = max(self._options.merge or 0.0, _ONE_NAMED_FIRE if name and in_degrees else 0.0)
            for chain in chains([sightings[n].task for n in numbers], reach):
                fires.append([numbers[n] for n in chain])
        return [fire for fire in fires if len(fire) > 1]

    def _standing(self, fire: Sequence[Sighting], tolerance: float) -> list[bool]:
        """Return which sightings are of the last pass, or of no known time."""
        times = [self._seconds(sighting.row) for sighting in fire]
        last_at: dict[Sequence[float], float] = {}
        for sighting, time in zip(fire, times, strict=True):
            if time is not None:
                place = sighting.task.position
                last_at[place] = max(time, last_at.get(place, time))
        last = max(last_at.values(), default=0.0)
        return [
            time is None or (time >= last - tolerance and time == last_at[sighting.task.position])
            for sighting, time in zip(fire, times, strict=True)
        ]

    def _seconds(self, row: Row) -> float | None:
        assert self._index is not None
        if self._times is None:
            self._times = TimeColumn(self._table, self._index, self._options.dates)
            days = {row.cell(self._times.indexes[0]).partition(" ")[0] for row in self._table.rows}
            if len(days) == 1 and not _is_clear(
                row.cell(self._times.indexes[0]), self._times.order
            ):
                self._times.order = DAY_FIRST  # within one day, either order sorts alike
        try:
            moment = self._times.moment(row)
        except UnclearError as error:
            raise UnclearError(
                f"{row.place}: {self._times.name} tells which sighting is the latest, and {error}"
            ) from None
        cell = row.cell(self._index)
        if moment is None and cell.replace(".", "", 1).isdecimal():
            return float(cell) * _ONE_PASS * 2  # any order of numbers, none of them in one pass
        return moment and seconds_of(moment.when)

    def _note_what_stays(self, sightings: Sequence[Sighting], anonymous: bool) -> None:
        assert self._index is not None
        header = self._table.header[self._index]
        if self._options.merge is not None:
            if not anonymous and self._merges_different(sightings, self._index):
                self._report.notes.append(
                    "near rows with different ids are added up as different fires: if they are "
                    f"sightings of one, give {choosing('time', header)}"
                )
        elif anonymous and self._are_detections():
            times = TimeColumn(self._table, self._index, DAY_FIRST)
            if (count := len({times.text(sighting.row) for sighting in sightings})) > 1:
                self._report.notes.append(
                    f"the rows were seen at {counted(count, 'time')}, and a fire that was seen at "
                    "two places is two tasks: --merge 500 keeps its latest sighting"
                )

    def _note_unread_times(self, sightings: Sequence[Sighting]) -> None:
        if self._options.merge is None or "time" in self._options.columns:
            return
        for index, header in enumerate(self._table.header):
            is_free = index not in self._taken and holds_moments(self._table, index, dated=True)
            if is_free and self._merges_different(sightings, index, by_name=False):
                self._report.notes.append(
                    f"near rows are added up, though they differ in {quoted(header)}: if that is "
                    f"when one fire was seen, give {choosing('time', header)}"
                )
                return

    def _merges_different(
        self, sightings: Sequence[Sighting], index: int, *, by_name: bool = True
    ) -> bool:
        groups = chains([sighting.task for sighting in sightings], self._options.merge or 0.0)
        return any(
            len({sightings[n].row.cell(index) for n in group}) > 1
            and (not by_name or len({sightings[n].name.casefold() for n in group}) > 1)
            for group in groups
        )


def _likeliest_column(table: Table, taken: set[int]) -> int | None:
    """Return the column that says when a row was true. When a fire began is not that."""
    free = [(index, text) for index, text in enumerate(table.header) if index not in taken]
    candidates = [
        *(index for index, text in free if _begins(subject_of(text), _DETECTED)),
        *(index for index, text in free if _begins(subject_of(text), _REVISED)),
        *(index for index, text in free if not subject_of(text) and words_of(text) != ["day"]),
    ]
    with_dates = (index for index in candidates if holds_moments(table, index, dated=True))
    with_times = (index for index in candidates if holds_moments(table, index))
    return next(with_dates, next(with_times, None))


def _begins(words: Sequence[str], beginnings: tuple[str, ...]) -> bool:
    return any(word.startswith(beginnings) for word in words)


def _is_clear(text: str, order: str | None) -> bool:
    try:
        read_moment(text, order)
    except UnclearError:
        return False
    return True
