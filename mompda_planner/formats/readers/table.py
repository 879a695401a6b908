"""What every reader returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

MAX_ROWS = 1_000_000  # before any are left out or merged
MAX_COLUMNS = 2_000
HEADER_WITHIN = 50  # rows

Score = Callable[[Sequence[str]], int]  # how much a row reads like a header
Shape = str | bytes | dict[str, Any] | None  # WKT, WKB or a GeoJSON geometry


class Number(str):
    """A cell that its file stores as a number, so that its point is surely the decimal mark."""


class Formula(str):
    """A workbook's formula whose value was never worked out and stored. The text is the formula."""


class Row(NamedTuple):
    place: str  # such as "line 7"
    cells: Sequence[str]
    shape: Shape = None

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        return self.cell(0).startswith("#") and not any(self.cells[1:])


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Row]
    delimiter: str = ""  # none where numbers were not typed as text
    name: str = ""  # of a sheet or a layer
    spatial: bool = False  # whether the rows' shapes say where they are
    crs: str | None = None  # of the shapes, if the file states one
    parts: Sequence["Table"] = ()  # the folders of a KML file, which this table joins
    key: str = ""  # the column of a GeoPackage's primary key, which names rows with no other id
    notes: Sequence[str] = ()  # what the reader left out, or what the file says against itself


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise ValueError(f"it is past the limit of {MAX_ROWS:,} rows")


def as_cell(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Number(str(value).removesuffix(".0"))
    return "" if value is None else str(value).strip()


def joined(tables: Sequence[Table]) -> Table:
    """Return the rows of several layers under the columns of them all."""
    header = list(dict.fromkeys(name for table in tables for name in table.header))
    rows = []
    for table in tables:
        own = {name: index for index, name in enumerate(table.header)}
        rows += [
            row._replace(cells=[row.cell(own.get(name)) for name in header]) for row in table.rows
        ]
    return Table(header, rows, spatial=True, crs=tables[0].crs, notes=tables[0].notes)
