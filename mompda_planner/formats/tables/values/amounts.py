"""The numbers of a row's task, in the scenario's units."""

import re
from collections import Counter, defaultdict

from ....model.errors import InputError, counted, located, quoted
from ...readers.table import Formula, Row
from ...text.unclear import UnclearError
from ..headers import name_and_unit, words_of
from ..layout import Layout
from ..options import TableOptions
from ..places.angles import is_decimal
from ..row_report import RowReport
from ..times.deadline_column import DeadlineColumn
from .numbers import NumberStyle
from .units import QUANTITIES, Quantity, RateUnit, conversion, quantity_in, rate_unit
from .unknown_values import described, has_no_number, is_marked_unknown, tally

_REQUIRED = ("demand", "growth_rate")
_NUMBERS = (*_REQUIRED, "z", "deadline", "weight", "max_crew", "x", "y")
_WITH_UNIT = re.compile(r"([+-]?[\d.,][\d.,' \u00a0\u202f]{0,40}?) ?((?![eE][+-]?\d)[^\W\d].*|/.+)")
_ROUGHLY = re.compile(r"^[<>~\u2248\u2264\u2265]=? ?(?=[\d.])|(?<=\d)\+$")
_NINES = re.compile(r"9{4,}(\.[09]+)?")


def number_style(layout: Layout, options: TableOptions) -> NumberStyle:
    table, columns = layout.table, layout.columns
    plain = [columns[name] for name in _NUMBERS if name in columns and name != "deadline"]
    # These may hold other things than numbers, with other marks in them.
    mixed = [columns[name] for name in ("latitude", "longitude", "deadline") if name in columns]
    distinct = {row.cell(column) for row in table.rows for column in plain}
    cells = [_number_and_unit(cell)[0] for cell in distinct]
    others = {row.cell(column) for row in table.rows for column in mixed}
    cells += (cell for cell in others if is_decimal(cell) and cell.count(".") != 2)
    return NumberStyle(cells, table.delimiter, options.decimal)


class Amounts:
    """Reads the fields that are not a task's id or place, and counts the values not known."""

    def __init__(self, layout: Layout, options: TableOptions, style: NumberStyle) -> None:
        self._layout, self._defaults, self._style = layout, options.defaults, style
        self._demand_unit = self._unit_of_demands()
        self._rate_unit = self._unit_of_rates()
        self._rate_units: dict[RateUnit, None] = {}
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
        if (plain := _ROUGHLY.sub("", cell)) != cell:
            self._rough[field][described(cell)] += 1
            cell = plain
        number, unit = _number_and_unit(cell)
        factor = self._factor(field, unit)
        if factor is None:
            raise InputError(f"{field} must be a number, not {quoted(cell)}")
        return self._style.read(field, number) * factor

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
        demand = self._demand_unit
        if demand or (stated := name_and_unit(self._layout.headers.get("demand", ""))[1]):
            report.units["demand"] = f"in {demand.name if demand else quoted(stated)}"
        units = list(self._rate_units) or [self._rate_unit]
        report.units["growth_rate"] = " and ".join(dict.fromkeys(map(self._in_words, units[:3])))
        if self._deadlines:
            report.units["deadline"] = self._deadlines.reading
            report.paired["deadline"] = self._deadlines.times.indexes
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

    def _unit_of_demands(self) -> Quantity | None:
        """Return the unit that the header names, or else the first that a cell does."""
        header, index = self._layout.headers.get("demand", ""), self._layout.columns.get("demand")
        units = (_number_and_unit(row.cell(index))[1] for row in self._layout.table.rows)
        in_cells = (quantity_in(words_of(unit)) for unit in units if unit)
        return quantity_in(words_of(header)) or next(filter(None, in_cells), None)

    def _unit_of_rates(self) -> RateUnit:
        header = self._layout.headers.get("growth_rate", "")
        name, stated = name_and_unit(header)
        try:
            unit = rate_unit(words_of(stated))
            if unit.seconds is None:
                unit = rate_unit(words_of(header))
            of_demand = name_and_unit(self._layout.headers.get("demand", ""))[1]
            if unit == RateUnit() and stated not in ("", "s", of_demand):
                raise InputError("its unit is unknown")
            conversion(unit.quantity, self._demand_unit)
        except InputError as error:
            raise InputError(
                f"column {quoted(header)} must be demand per second, minute, hour or day, and "
                f"{error}. Convert it, or state its unit, as in --column "
                f"{quoted(f'growth_rate={name} (per min)')}"
            ) from None
        return unit

    def _factor(self, field: str, unit_in_cell: str) -> float | None:
        """Return what turns a cell's number into the scenario's, or None if its unit is none."""
        if not unit_in_cell:
            return self._per_second(self._rate_unit) if field == "growth_rate" else 1.0
        words = words_of(unit_in_cell)
        if field == "demand":
            quantity = quantity_in(words) if len(words) == 1 or words[0][:2] == "sq" else None
            return quantity and conversion(quantity, self._demand_unit)
        with located(f"{field}'s unit {quoted(unit_in_cell)}"):
            unit = rate_unit(words)
        if unit.seconds is None:
            is_quantity = len(words) == 1 and words[0] in QUANTITIES
            unit = self._rate_unit._replace(quantity=unit.quantity)
            return self._per_second(unit) if is_quantity else None
        return self._per_second(unit)

    def _per_second(self, unit: RateUnit) -> float:
        self._rate_units[unit] = None
        # With no unit for the demand, the rates must at least agree among themselves.
        target = self._demand_unit or next(iter(self._rate_units)).quantity
        try:
            return conversion(unit.quantity, target) / (unit.seconds or 1.0)
        except InputError as error:
            raise UnclearError(f"growth_rate must be in the demand's unit, and {error}") from None

    def _in_words(self, unit: RateUnit) -> str:
        words = (
            f"in {unit.quantity.name} per {unit.period}" if unit.quantity else f"per {unit.period}"
        )
        target = self._demand_unit if unit.quantity else None
        if target not in (None, unit.quantity):
            assert target is not None
            return f"{words}, converted to {target.name} per second"
        return words if unit.period == "second" else f"{words}, converted to per second"


def _number_and_unit(cell: str) -> tuple[str, str]:
    match = _WITH_UNIT.fullmatch(cell) if len(cell) < 80 and not is_decimal(cell) else None
    return (match[1], match[2]) if match else (cell, "")


def _no_default(field: str, cell: str) -> InputError:
    advice = f"give a value for such rows with --{field.replace('_', '-')}"
    if isinstance(cell, Formula):
        advice = f"open the workbook in a spreadsheet and save it, or {advice}"
    return InputError(f"{field} is {described(cell)}: {advice}")
