"""The radius of a circle in a table, in the unit that its cell, its row or its column names."""

import re

from ...model import checks
from ...model.errors import InputError, quoted
from ..readers.table import Row, Table
from ..tables.headers import words_of
from ..tables.values.numbers import NumberStyle
from ..tables.values.units import QUANTITIES

# These are matched by a header's words, run together. A short word may begin another, as "radar".
_RADIUS = re.compile(r".*?(?:radius|rayon)(?:value)?(?:in)?(.*)|(?:rad|radio|buffer)(?:in)?(.*)")
_UNIT_COLUMN = re.compile(r"(.*radius)?(units?|uom)")
_WITH_A_UNIT = re.compile(r"(.*[\d.])\s*([A-Za-z][A-Za-z .]*)")


def as_radius(field: str, value: object) -> float:
    """Return metres, from a number of them or from text such as `1.5 NM`."""
    if isinstance(value, list | dict):
        raise InputError(f"{field} must be a number, not {quoted(value)}")
    return _metres(field, str(value), "m", NumberStyle((), "", "."))


class Radii:
    """Reads the radius column of a table, if it has one."""

    def __init__(self, table: Table) -> None:
        names = list(map(_letters, table.header))
        units = {n: unit for n, name in enumerate(names) if (unit := _unit_of(name)) is not None}
        known = [n for n, unit in units.items() if not unit or _metres_in(unit)]
        self._columns = {n: units[n] for n in known or units}
        self._header = table.header
        with_units = [n for n, name in enumerate(names) if _UNIT_COLUMN.fullmatch(name)]
        self._unit_column = max(with_units, key=lambda n: len(names[n]), default=None)
        cells = (row.cell(column) for row in table.rows for column in self._columns)
        self._style = NumberStyle((_split(cell)[0] for cell in cells), table.delimiter)
        self.unitless: set[str] = set()  # the columns that were taken to be in metres

    def of(self, row: Row) -> float | None:
        """Return a row's radius. Of several, such as an inner and an outer, the largest."""
        radii = []
        for column, stated in self._columns.items():
            if cell := row.cell(column):
                name, unit = self._header[column], stated or _letters(row.cell(self._unit_column))
                if not unit and not _split(cell)[1]:
                    self.unitless.add(name)
                radii.append(_metres(name, cell, unit or "m", self._style))
        return max(radii, default=None)


def _unit_of(name: str) -> str | None:
    """Return what follows the word for a radius in a column's name, if it is one of radii."""
    match = _RADIUS.fullmatch(name)
    if not match or _UNIT_COLUMN.fullmatch(name):
        return None
    if match[1] is None:
        return match[2] if not match[2] or _metres_in(match[2]) else None
    return match[1]


def _metres_in(unit: str) -> float | None:
    quantity = QUANTITIES.get("nmi" if unit.startswith("nauticalmi") else unit)
    return quantity.size if quantity and quantity.kind == "length" else None


def _metres(field: str, cell: str, usual_unit: str, style: NumberStyle) -> float:
    number, unit = _split(cell)
    unit = _letters(unit) or usual_unit
    if not (size := _metres_in(unit)):
        raise InputError(f"{field} must be in m, km, ft, mi or NM, not in {quoted(unit)}")
    return checks.positive(field, style.read(field, number)) * size


def _split(cell: str) -> tuple[str, str]:
    match = _WITH_A_UNIT.fullmatch(cell[:100])
    return (match[1], match[2]) if match else (cell, "")


def _letters(text: str) -> str:
    return "".join(words_of(text))
