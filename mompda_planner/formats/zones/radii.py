"""The radius of a circle in a table, in the unit that its cell, its row or its column names."""

import math
import re
from collections.abc import Collection

from ...model import checks
from ...model.errors import InputError, quoted
from ..readers.table import Row, Table
from ..tables.headers import words_of
from ..tables.places.angles import is_decimal
from ..tables.values.numbers import NumberStyle
from ..tables.values.units import QUANTITIES

# These are matched by a header's words, run together. A short word may begin another, as "radar".
_RADIUS = re.compile(
    r".*?(?:radius|rayon|diameter)(?:value)?(?:in)?(.*)|(?:rad|radio|buffer)(?:in)?(.*)"
)
_UNIT_COLUMN = re.compile(r"(.*radius|.*diameter|buffer)?(units?|uom)")
_BARE_UNITS = ("unit", "units", "uom")
_SAME_RADIUS = 0.02  # the share by which a circle that is drawn as a polygon may be off
_WITH_A_UNIT = re.compile(r"(.*[\d.])\s*([A-Za-z][A-Za-z .]*)")


def as_radius(field: str, value: object) -> float:
    """Return metres, from a number of them or from text such as `1.5 NM`."""
    if isinstance(value, list | dict):
        raise InputError(f"{field} must be a number, not {quoted(value)}")
    return _metres(field, str(value), "m", NumberStyle((), "", "."))


def names_a_unit(value: object) -> bool:
    return bool(_split(str(value))[1])


class Radii:
    """Reads a table's columns of radii, diameters and buffers, if it has any."""

    def __init__(self, table: Table, positions: Collection[int]) -> None:
        """`positions` are the columns of coordinates, to which no column of units belongs."""
        self._header, self._names = table.header, list(map(_letters, table.header))
        units = {
            n: unit for n, name in enumerate(self._names) if (unit := _unit_of(name)) is not None
        }
        known = [n for n, unit in units.items() if not unit or _metres_in(unit)]
        self._columns = {n: units[n] for n in known or units}
        with_units = [n for n, name in enumerate(self._names) if _UNIT_COLUMN.fullmatch(name)]
        self._unit_column = max(with_units, key=lambda n: len(self._names[n]), default=None)
        self._rival = self._other_measure(table, {*positions, *self._columns})
        cells = (row.cell(column) for row in table.rows for column in self._columns)
        self._style = NumberStyle((_split(cell)[0] for cell in cells), table.delimiter)
        self.notes: set[str] = set()  # on the columns that were taken to be in metres

    def of(self, row: Row) -> float | None:
        """Return a row's radius. Of several, such as an inner and an outer, the largest."""
        return max((self._read(row, n) for n in self._columns if row.cell(n)), default=None)

    def of_outline(self, row: Row, reach: float) -> float | None:
        """Return the buffer of an outline, whose corners lie `reach` metres from its middle.

        A radius may only tell how the outline was drawn, so it widens nothing.
        """
        buffers = []
        for column in self._columns:
            if not re.search("[1-9]", row.cell(column)):
                continue
            name = quoted(self._header[column])
            if self._names[column].startswith("buffer"):
                buffers.append(self._read(row, column))
                self.notes.add(f"outlines are widened by the column {name}")
            elif not self._is_about(reach, row, column):
                self.notes.add(
                    f"the column {name} is ignored for outlines: to widen them by it, name it "
                    "buffer, with its unit, as in buffer_m"
                )
        return max(buffers, default=None)

    def _is_about(self, metres: float, row: Row, column: int) -> bool:
        try:
            return math.isclose(self._read(row, column), metres, rel_tol=_SAME_RADIUS)
        except InputError:
            return False

    def _read(self, row: Row, column: int) -> float:
        name, cell = self._header[column], row.cell(column)
        unit = self._columns[column] or self._unit_in(row)
        if not unit and not names_a_unit(cell):
            self.notes.add(f"the column {quoted(name)} names no unit, and is read as metres")
            if self._rival is not None and self._unit_column is not None:
                self.notes.add(
                    f"the column {quoted(self._header[self._unit_column])} may give the unit of "
                    f"{quoted(self._rival)}, so it is not applied to {quoted(name)}: if it should "
                    "be, name it radius_unit"
                )
        metres = _metres(name, cell, unit or "m", self._style)
        return metres / 2 if "diameter" in self._names[column] else metres

    def _unit_in(self, row: Row) -> str:
        """Return a row's unit, unless it may be a height's. No height is in km, miles or NM."""
        unit = _letters(row.cell(self._unit_column))
        return unit if self._rival is None or (_metres_in(unit) or 0) > 1 else ""

    def _other_measure(self, table: Table, taken: Collection[int]) -> str | None:
        """Return a column of numbers, such as a ceiling, that a bare `unit` may belong to."""
        if self._unit_column is None or self._names[self._unit_column] not in _BARE_UNITS:
            return None
        for column, header in enumerate(table.header):
            if column in taken or self._names[column].endswith(("id", "name")):
                continue
            if any(is_decimal(row.cell(column)) for row in table.rows):
                return header
        return None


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
