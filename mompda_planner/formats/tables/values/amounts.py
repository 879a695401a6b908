"""The numbers of a row's task, in the scenario's units."""

import re
from collections import Counter, defaultdict

from ....model.errors import InputError, counted, quoted
from ...readers.table import Formula, Row
from ..layout import Layout
from ..options import TableOptions
from ..places.angles import is_decimal
from ..row_report import RowReport
from ..times.deadline_column import DeadlineColumn
from .amount_units import AmountUnits, number_and_unit
from .numbers import NumberStyle, without_roughness
from .unknown_values import described, has_no_number, is_marked_unknown, tally

_REQUIRED = ("demand", "growth_rate")
_NUMBERS = (*_REQUIRED, "z", "weight", "max_crew", "x", "y")
_NINES = re.compile(r"9{4,}(\.[09]+)?")


def number_style(layout: Layout, options: TableOptions) -> NumberStyle:
    table, columns = layout.table, layout.columns
    plain = [columns[name] for name in _NUMBERS if name in columns]
    # These may hold other things than numbers, with other marks in them.
    mixed = [columns[name] for name in ("latitude", "longitude", "deadline") if name in columns]
    distinct = {row.cell(column) for row in table.rows for column in plain}
    cells = [number_and_unit(cell)[0] for cell in distinct]
    others = {row.cell(column) for row in table.rows for column in mixed}
    cells += (cell for cell in others if is_decimal(cell) and cell.count(".") != 2)
    return NumberStyle(cells, table.delimiter, options.decimal)


class Amounts:
    """Reads the fields that are not a task's id or place, and counts the values not known."""

    def __init__(self, layout: Layout, options: TableOptions, style: NumberStyle) -> None:
        self._layout, self._defaults, self._style = layout, options.defaults, style
        self._units = AmountUnits(layout)
        self._deadlines = (
            DeadlineColumn(layout, options, style) if "deadline" in layout.columns else None
        )
        self._unknown: dict[str, Counter[str]] = defaultdict(Counter)
        self._rough: dict[str, Counter[str]] = defaultdict(Counter)
        self._nines: Counter[tuple[str, str]] = Counter()

    def required(self, field: str, row: Row) -> float:
        """Return the demand or the growth rate, or else the default that was given for it."""
        cell = row.cell(self._layout.columns.get(field))
        if has_no_number(cell):
            if field not in self._defaults:
                if field not in self._layout.columns:
                    raise InputError("there is no area, and no demand: give one with --demand")
                raise _no_default(field, cell)
            if field in self._layout.columns:
                self._unknown[field][described(cell)] += 1
            return self._defaults[field]
        if _NINES.fullmatch(cell):
            self._nines[field, cell] += 1
        if (plain := without_roughness(cell)) != cell:
            self._rough[field][described(cell)] += 1
            cell = plain
        number, unit = number_and_unit(cell)
        return self._units.factor(field, row, unit) * self._style.read(field, number)

    def optional(self, field: str, row: Row) -> float | None:
        cell = self.text(field, row)
        if field == "deadline" and self._deadlines:
            beside = any(not is_marked_unknown(row.cell(i)) for i in self._deadlines.times.indexes)
            return self._deadlines.seconds(row) if beside else None
        if field == "weight" and cell and has_no_number(cell) and cell[0].isalpha():
            raise InputError(
                f"weight must be a number, not {quoted(cell)}: write how many times as much the "
                "task matters, or leave the column unread with --column weight="
            )
        return self._style.read(field, cell) if cell else None

    def text(self, field: str, row: Row) -> str:
        """Return an optional field's cell, which is empty if its value is not known."""
        cell = row.cell(self._layout.columns.get(field))
        if (cell or isinstance(cell, Formula)) and is_marked_unknown(cell):
            self._unknown[field][described(cell)] += 1
            return ""
        return cell

    def account(self, report: RowReport) -> None:
        """Tell the report how each field was read, and of the values that were not known."""
        self._units.account(report)
        if self._deadlines:
            report.units["deadline"] = self._deadlines.reading
            times = self._deadlines.times
            zones = () if times.zone_index is None else (times.zone_index,)
            report.paired["deadline"] = (*times.indexes, *zones)
            report.notes += self._deadlines.deadlines.notes()
        for field, cells in self._unknown.items():
            taken = (
                f"{self._defaults[field]:g} is taken" if field in _REQUIRED else "it is left out"
            )
            rows = counted(cells.total(), "row")
            report.notes.append(f"{field} is not known in {rows} ({tally(cells)}), so {taken}")
        for field, cells in self._rough.items():
            rows = counted(cells.total(), "row")
            report.notes.append(f"{field} is rough in {rows} ({tally(cells)}), and taken as exact")
        for (field, cell), count in self._nines.most_common(2):
            report.notes.append(
                f"{field} is {cell} in {counted(count, 'row')}, and is taken as it stands: if "
                "that means not known, write NA"
            )


def _no_default(field: str, cell: str) -> InputError:
    advice = f"give a value for such rows with --{field.replace('_', '-')}"
    if isinstance(cell, Formula):
        advice = f"open the workbook in a spreadsheet and save it, or {advice}"
    return InputError(f"{field} is {described(cell)}: {advice}")
