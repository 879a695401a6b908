"""Rows that tell of one fire at several times, of which the latest stands."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ....model.errors import counted, listed, quoted
from ....model.task import Task
from ...readers.table import Row
from ..columns import POSITIONS
from ..headers import words_of
from ..layout import Layout
from ..lookalikes import choosing
from ..merging import chains
from ..options import TableOptions
from ..row_report import RowReport
from ..values.unknown_values import has_no_number, is_marked_unknown
from .seen_column import ONE_PASS, SeenColumn
from .time_columns import holds_moments, subject_of

_ONE_NAMED_FIRE = 300.0  # metres; two fires further apart may have one name
_REACH_OF_A_PASS = 3  # times the distance of --merge; a long front is not replaced by one pixel


class Sighting(NamedTuple):
    task: Task
    row: Row
    name: str  # as the row gives it


class Sightings:
    def __init__(self, layout: Layout, options: TableOptions, report: RowReport) -> None:
        self._table, self._columns = layout.table, layout.columns
        self._options, self._report = options, report
        self._seen = SeenColumn.of(layout, options, report)
        self._id_header = layout.headers.get("id", "")

    def fewest_fires(self, rows: Sequence[Row]) -> int:
        """Return how many tasks some rows give at least, without reading them."""
        if self._seen is None:
            return len(rows)
        axes = [index for field, index in self._columns.items() if field in POSITIONS]
        places = {tuple(map(row.cell, axes)) or str(row.shape) for row in rows}
        names = {row.cell(self._columns.get("id")) for row in rows}
        return min(len(places), len(names)) if any(names) else len(places)

    def latest(self, sightings: Sequence[Sighting], *, in_degrees: bool) -> list[Task | None]:
        """Return each task, or None if a later one replaces it."""
        tasks: list[Task | None] = [sighting.task for sighting in sightings]
        seen = self._seen
        if seen is None:
            self._note_unread_times(sightings)
            return tasks
        anonymous = self._ids_name_no_fires(sightings, seen)
        for numbers in self._fires(sightings, anonymous, in_degrees):
            fire = [sightings[n] for n in numbers]
            times = [seen.seconds(sighting.row) for sighting in fire]
            for number, task in zip(numbers, self._standing(fire, times, anonymous), strict=True):
                tasks[number] = task
        replaced = [s for s, task in zip(sightings, tasks, strict=True) if task is None]
        if seen.is_read:
            self._report.paired["time"] = seen.times.indexes
            names = list(dict.fromkeys(quoted(s.name) for s in replaced if s.name))
            of_which = f" of {listed(names, 5)}" if names else ""
            fate = f"replaced by a later sighting{of_which}, by {seen.times.name}"
            self._report.count(len(replaced), f"{fate} (--column time= keeps all)")
        standing = [s for s, task in zip(sightings, tasks, strict=True) if task]
        self._note_what_stays(standing, seen, anonymous)
        if not anonymous and self._options.where and seen.index not in self._report.tested:
            self._note_later_rows(standing, seen)
        return tasks

    def _ids_name_no_fires(self, sightings: Sequence[Sighting], seen: SeenColumn) -> bool:
        """Return whether rows with different ids may still be one fire."""
        names = [sighting.name for sighting in sightings]
        if not any(names) or self._id_header == self._table.key:
            return True
        if self._options.merge is None and len(set(names)) < len(names):
            return False
        are_serial_numbers = all(any(map(str.isdigit, name)) for name in names if name)
        # Numbered rows that were `updated` or `reported` are incidents, each with its own number.
        is_a_log = seen.is_of_detections or (self._options.merge and not subject_of(seen.header))
        return "time" in self._columns or bool(is_a_log and are_serial_numbers)

    def _fires(
        self, sightings: Sequence[Sighting], anonymous: bool, in_degrees: bool
    ) -> list[list[int]]:
        """Return the sightings of each fire that has several."""
        by_name: dict[str, list[int]] = defaultdict(list)
        for number, sighting in enumerate(sightings):
            by_name["" if anonymous else sighting.name.casefold()].append(number)
        fires = []
        for name, numbers in by_name.items():
            reach = self._options.merge or 0.0
            if name and in_degrees:
                is_an_id = "id" in words_of(self._id_header)
                reach = math.inf if is_an_id else max(reach, _ONE_NAMED_FIRE)
            for chain in chains([sightings[n].task for n in numbers], reach):
                fires.append([numbers[n] for n in chain])
        return [fire for fire in fires if len(fire) > 1]

    def _standing(
        self, fire: Sequence[Sighting], times: Sequence[float | None], anonymous: bool
    ) -> list[Task | None]:
        """Return what stands of a fire's sightings. One of no known time is never replaced."""
        reach = _REACH_OF_A_PASS * (self._options.merge or 0.0) if anonymous else math.inf
        tolerance = ONE_PASS if anonymous else 0.0
        places = np.array([sighting.task.position[:2] for sighting in fire])
        newest_first = sorted((-time, n) for n, time in enumerate(times) if time is not None)
        tasks: list[Task | None] = [sighting.task for sighting in fire]
        later = np.full(len(fire), -math.inf)  # the times of the sightings that stand so far
        for negated, group in groupby(newest_first, key=lambda pair: pair[0]):
            time, numbers = -negated, [n for _, n in group]
            others = np.flatnonzero(later > time)
            for n in numbers:
                distances = np.hypot(*(places[others] - places[n]).T)
                of_a_later_pass = (later[others] > time + tolerance) & (distances <= reach)
                replacing = others[of_a_later_pass | (distances == 0)]
                if not len(replacing):
                    later[n] = time
                    continue
                tasks[n], heir = None, int(replacing[0])
                if len(replacing) == 1:
                    tasks[heir] = self._completed(tasks[heir], fire[heir], fire[n])
        # A fire keeps the id of its first row, unless the rows have names of their own.
        first = next(n for n, task in enumerate(tasks) if task)
        if (task := tasks[first]) and fire[first].name.casefold() == fire[0].name.casefold():
            tasks[first] = replace(task, id=fire[0].task.id)
        return tasks

    def _completed(self, task: Task | None, latest: Sighting, earlier: Sighting) -> Task | None:
        """Return a task with what its row does not know taken from an earlier one that does."""
        for field in ("demand", "growth_rate", "deadline", "needs", "max_crew", "weight"):
            is_unknown = has_no_number if field in ("demand", "growth_rate") else is_marked_unknown
            now, then = (
                is_unknown(s.row.cell(self._columns.get(field))) for s in (latest, earlier)
            )
            if task and now and not then and getattr(task, field) == getattr(latest.task, field):
                task = replace(task, **{field: getattr(earlier.task, field)})
                self._report.note(
                    f"where a latest sighting has no {field}, an earlier one's stands"
                )
        return task

    def _note_what_stays(
        self, standing: Sequence[Sighting], seen: SeenColumn, anonymous: bool
    ) -> None:
        times = {(s.name.casefold(), s.row.cell(seen.index)) for s in standing}
        if self._options.merge is not None:
            if not anonymous and self._merges_different(standing, seen.index):
                self._report.notes.append(
                    "near rows with different ids are added up as different fires: only if they "
                    f"are sightings of one, give {choosing('time', seen.header)}"
                )
        elif anonymous and seen.is_of_detections:
            if (count := len({seen.times.text(sighting.row) for sighting in standing})) > 1:
                self._report.notes.append(
                    f"the rows were seen at {counted(count, 'time')}, and a fire that was seen at "
                    "two places is two tasks: --merge 500 keeps its latest sighting"
                )
        elif not anonymous and len(times) > len({name for name, _ in times}):
            self._report.notes.append(
                "rows of one name at other times and places are different tasks: if a fire has "
                "moved, give --merge with that distance"
            )

    def _note_later_rows(self, standing: Sequence[Sighting], seen: SeenColumn) -> None:
        """Name the fires whose latest row fails a condition, as when it says that they are out."""
        names, kept = {s.name for s in standing} - {""}, {s.row.place for s in standing}
        last_left_out: dict[str, tuple[float, str]] = {}
        for row in self._table.rows:
            name = row.cell(self._columns["id"])
            if name in names and row.place not in kept and (time := seen.seconds(row)) is not None:
                last_left_out[name] = max((time, row.place), last_left_out.get(name, (time, "")))
        outdated = {
            s.name: f"{quoted(s.name)} ({last[1]})"
            for s in standing
            if (last := last_left_out.get(s.name)) and last[0] > (seen.seconds(s.row) or math.inf)
        }
        if outdated:
            self._report.notes.append(
                f"a later row of {listed(list(outdated.values()), 5)} was left out, so an earlier "
                "one stands: is that task still open?"
            )

    def _note_unread_times(self, sightings: Sequence[Sighting]) -> None:
        if self._options.merge is None or "time" in self._options.columns:
            return
        unnamed = [sighting._replace(name=sighting.row.place) for sighting in sightings]
        for index, header in enumerate(self._table.header):
            is_free = index not in self._columns.values()
            has_times = is_free and holds_moments(self._table, index, dated=True)
            if has_times and self._merges_different(unnamed, index):
                self._report.notes.append(
                    f"near rows are added up, though they differ in {quoted(header)}: if that is "
                    f"when one fire was seen, give {choosing('time', header)}"
                )
                return

    def _merges_different(self, sightings: Sequence[Sighting], index: int) -> bool:
        """Return whether --merge joins rows that differ both in name and in a column."""
        groups = chains([sighting.task for sighting in sightings], self._options.merge or 0.0)
        return any(
            len({sightings[n].row.cell(index) for n in group}) > 1
            and len({sightings[n].name.casefold() for n in group}) > 1
            for group in groups
        )
