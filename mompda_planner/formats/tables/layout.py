"""Which of a file's tables holds the tasks, and which of its columns hold their positions."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches

from ...model.errors import InputError, located, quoted, suggestion
from ..readers.table import Table
from .columns import POSITIONS, find_columns, header_score, unused_priority, with_units
from .options import TableOptions

Layout = tuple[Table, dict[str, int]]


def choose_table(tables: Sequence[Table], options: TableOptions, notes: list[str]) -> Layout:
    """Return the sheet or layer that was asked for, or else the only one that has tasks."""
    if not tables:
        raise InputError("the file holds no rows or features")
    if options.sheet is not None:
        named = {part.name: part for table in tables for part in (table, *table.parts) if part.name}
        for name, table in named.items():
            if options.sheet.strip().casefold() in (
                name.strip().casefold(),
                name.rpartition("/")[2].casefold(),
            ):
                return _layout(table, options, notes)
        advice = suggestion(options.sheet, named) if named else "this file has only one table"
        raise InputError(f"there is no sheet or layer {quoted(options.sheet)}: {advice}")
    if len(tables) == 1:
        return _layout(tables[0], options, notes)
    usable = []
    for table in tables:
        with suppress(InputError):
            if _layout(table, options, [])[0].rows:
                usable.append(table)
    if len(usable) > 1:
        names = ", ".join(quoted(table.name) for table in usable[:10])
        raise InputError(
            f"{names} could each hold the tasks: choose with --sheet NAME or --layer NAME"
        )
    best = max(usable or tables, key=lambda table: header_score(table.header, options.columns))
    others = ", ".join(quoted(table.name) for table in tables[:10] if table is not best)
    notes.append(f"the tasks are read from {quoted(best.name)}, and not from {others}")
    with located(quoted(best.name)):
        return _layout(best, options, notes)


def _layout(table: Table, options: TableOptions, notes: list[str]) -> Layout:
    if table.spatial and not table.rows:
        return table, {}
    columns = find_columns(table.header, options.columns, spatial=table.spatial)
    if folded := with_units(table, columns):
        notes.append(f"{table.rows[0].place} is read as the columns' units")
        table, columns = folded, find_columns(folded.header, options.columns)
    if priority := unused_priority(table.header, columns):
        notes.append(
            f"the column {quoted(priority)} is not used, as 1 may be its highest or its lowest: if "
            f"a task of 2 matters twice as much as one of 1, give --column weight={priority}; "
            "otherwise add a column named weight"
        )
    axes = _axes(table, columns, options)
    supplied = set(options.defaults)
    if options.demand_per_area is not None:
        supplied.add("demand")
    for name in (*axes, "demand", "growth_rate"):
        if name not in columns and name not in supplied:
            raise _missing(name, table, columns)
    return table, {
        name: index for name, index in columns.items() if name in axes or name not in POSITIONS
    }


def _axes(table: Table, columns: Mapping[str, int], options: TableOptions) -> tuple[str, ...]:
    flat, round_ = (
        ("x" in columns and "y" in columns),
        ("latitude" in columns or "longitude" in columns),
    )
    if "geometry" in columns and (options.demand_per_area is not None or not (flat or round_)):
        return ("geometry",)
    if table.spatial and not set(POSITIONS) & set(columns):
        return ()
    if flat and round_ and options.crs is None and not _same_places(table, columns):
        raise InputError(
            "the table has both x, y and latitude, longitude: choose with --column x=NAME or "
            "--column latitude=NAME"
        )
    return ("latitude", "longitude") if round_ and not (flat and options.crs) else ("x", "y")


def _same_places(table: Table, columns: Mapping[str, int]) -> bool:
    """Return whether x and y only repeat the degrees, as in a GIS's export."""
    try:
        return bool(table.rows) and all(
            abs(float(row.cell(columns[a])) - float(row.cell(columns[b]))) < 1e-4
            for row in table.rows
            for a, b in (("x", "longitude"), ("y", "latitude"))
        )
    except (KeyError, ValueError):
        return False


def _missing(name: str, table: Table, columns: Mapping[str, int]) -> InputError:
    unused = {
        cell.lower(): cell
        for index, cell in enumerate(table.header)
        if cell and index not in columns.values()
    }
    close = get_close_matches(name, unused, n=1)
    hint = f"did you mean {quoted(unused[close[0]])}? " if close else ""
    value = (
        f", or give a value with --{name.replace('_', '-')}"
        if name in ("demand", "growth_rate")
        else ""
    )
    if name == "demand" and (table.spatial or "geometry" in columns):
        value += " or --demand-per-area"
    found = ", ".join(map(quoted, table.header[:15]))
    return InputError(
        f"there is no column for {name} among {found}: {hint}name it with --column "
        f"{name}=NAME{value}"
    )
