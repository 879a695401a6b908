"""The units of a table's demands and rates: in the header, in each cell, or in a column beside."""

import re

from ....model.errors import InputError, located, quoted
from ...readers.table import Row
from ...text.unclear import UnclearError
from ..columns import SYNONYMS
from ..headers import name_and_unit, words_of
from ..layout import Layout
from ..places.angles import is_decimal
from ..row_report import RowReport
from .units import Quantity, RateUnit, conversion, quantity_in, quantity_named, rate_unit
from .unknown_values import is_marked_unknown

_WITH_UNIT = re.compile(r"([+-]?[\d.,][\d.,' \u00a0\u202f]{0,40}?) ?((?![eE][+-]?\d)[^\W\d].*|/.+)")
_UNIT_WORDS = ("unit", "units", "uom")


class AmountUnits:
    """The scenario's unit of demand is the header's, or else the first that a row states."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._beside = {field: self._unit_column(field) for field in ("demand", "growth_rate")}
        self._demand_unit = self._unit_of_demands()
        self._rate_unit = self._unit_of_rates()
        self._rate_units: dict[RateUnit, None] = {}

    def factor(self, field: str, row: Row, unit_in_cell: str) -> float:
        """Return what turns a row's number into the scenario's unit."""
        text = unit_in_cell or self._unit_beside(field, row)
        if not text:
            return self._per_second(self._rate_unit) if field == "growth_rate" else 1.0
        quantity = quantity_named(text)
        if field == "demand" and quantity:
            return conversion(quantity, self._demand_unit)
        if field == "growth_rate":
            with located(f"{field}'s unit {quoted(text)}"):
                unit = rate_unit(words_of(text))
            if unit.seconds is not None:
                return self._per_second(unit)
            if quantity:
                return self._per_second(self._rate_unit._replace(quantity=quantity))
        cell = row.cell(self._layout.columns[field])
        if unit_in_cell:
            raise InputError(f"{field} must be a number, not {quoted(cell)}")
        raise UnclearError(f"{field} is in {quoted(text)}, which cannot be converted")

    def account(self, report: RowReport) -> None:
        demand = self._demand_unit
        stated = name_and_unit(self._layout.headers.get("demand", ""))[1]
        if demand or stated:
            report.units["demand"] = f"in {demand.name if demand else quoted(stated)}"
        units = list(self._rate_units) or [self._rate_unit]
        report.units["growth_rate"] = " and ".join(dict.fromkeys(map(self._in_words, units[:3])))
        for field, index in self._beside.items():
            if index is not None:
                report.paired[field] = self._layout.columns[field], index
        if stated and not demand and (of_rates := units[0].quantity):
            report.notes.append(
                f"the demand's unit, {quoted(stated)}, is unknown, so the rate's {of_rates.name} "
                "is taken to be the same: if it is not, convert one"
            )

    def _unit_column(self, field: str) -> int | None:
        """Return the column of a field's units, as `rate_unit`, or `unit` if its cells fit."""
        table, columns = self._layout.table, self._layout.columns
        if field not in columns:
            return None
        own = [word for word in words_of(table.header[columns[field]]) if word != "value"]
        names = [own, *map(words_of, (field, *SYNONYMS[field]))]
        for index, words in enumerate(map(words_of, table.header)):
            if not words or words[-1] not in _UNIT_WORDS or index in columns.values():
                continue
            cells = {row.cell(index) for row in table.rows}
            fits = any(map(quantity_named if field == "demand" else _is_a_rate, cells))
            if (fits and not words[:-1]) or (words[:-1] in names and (fits or field != "demand")):
                return index
        return None

    def _unit_beside(self, field: str, row: Row) -> str:
        cell = row.cell(self._beside[field])
        return "" if not cell or is_marked_unknown(cell) else cell

    def _unit_of_demands(self) -> Quantity | None:
        header, index = self._layout.headers.get("demand", ""), self._layout.columns.get("demand")
        stated = name_and_unit(header)[1]
        units = (
            number_and_unit(row.cell(index))[1] or self._unit_beside("demand", row)
            for row in self._layout.table.rows
        )
        in_header = quantity_named(stated) if stated else quantity_in(words_of(header))
        return in_header or next(filter(None, map(quantity_named, filter(None, units))), None)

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


def number_and_unit(cell: str) -> tuple[str, str]:
    match = _WITH_UNIT.fullmatch(cell) if len(cell) < 80 and not is_decimal(cell) else None
    return (match[1], match[2]) if match else (cell, "")


def _is_a_rate(text: str) -> bool:
    try:
        return rate_unit(words_of(text)).seconds is not None
    except InputError:
        return False
