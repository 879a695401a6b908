"""Which of a file's tables holds the tasks, and which of its columns hold their positions."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from ...model.errors import InputError, likely_meant, located, quoted, suggestion
from ..readers.table import Table
from .columns import POSITIONS, by_field, find_columns, header_score, named_with_unit, with_units
from .headers import name_and_unit
from .lookalikes import choosing, field_like
from .options import TableOptions

_POSITION_ADVICE = (
    "name them with --column latitude=NAME and --column longitude=NAME, or with x and y for metres"
)


class Layout(NamedTuple):
    table: Table
    columns: Mapping[str, int]  # by field
    headers: Mapping[str, str]  # by field, with any unit that --column states for it
    unread: Collection[str] = ()  # the fields that --column leaves unread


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
            if _layout(table, options, []).table.rows:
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
        return Layout(table, {}, {})
    columns = find_columns(table.header, options.columns, spatial=table.spatial)
    if folded := with_units(table, columns):
        notes.append(f"{table.rows[0].place} is read as the columns' units")
        table, columns = folded, find_columns(folded.header, options.columns)
    axes = _axes(table, columns, options)
    supplied = set(options.defaults)
    if options.demand_per_area is not None:
        supplied.add("demand")
    chosen = by_field(options.columns)
    if table.key and "id" not in {*columns, *chosen}:
        columns["id"] = table.header.index(table.key)
    for name in sorted({"demand", "growth_rate", "deadline"} - {*columns, *supplied, *chosen}):
        named = named_with_unit(name, table.header, columns.values())
        if len(named) == 1 or (named and name == "deadline"):  # a date, and its time
            columns[name] = named[0]
    for name in (*axes, "demand", "growth_rate"):
        if name not in columns and name not in supplied:
            raise _missing(name, table, columns)
    columns = {name: i for name, i in columns.items() if name in axes or name not in POSITIONS}
    headers = {
        name: chosen[name] if name_and_unit(chosen.get(name, ""))[1] else table.header[index]
        for name, index in columns.items()
    }
    return Layout(table, columns, headers, [name for name in chosen if not chosen[name]])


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
    unused = [text for i, text in enumerate(table.header) if text and i not in columns.values()]
    advice = f"name it with --column {name}=NAME"
    if misspelt := likely_meant(name, unused):
        advice = f"did you mean {quoted(misspelt)}? Then give {choosing(name, misspelt)}"
    elif alike := next((text for text in unused if field_like(text) == name), None):
        advice = f"name it, as in {choosing(name, alike)}"
    if name in ("demand", "growth_rate"):
        advice += f", or give a value with --{name.replace('_', '-')}"
    if name == "demand" and (table.spatial or "geometry" in columns):
        advice += " or --demand-per-area"
    if name in ("x", "y") and not {"x", "y"} & set(columns):
        name, advice = "the position", _POSITION_ADVICE
    found = ", ".join(map(quoted, table.header[:15]))
    if not table.rows and not columns:
        return InputError(f"this is no table of tasks: all that it holds is {found}")
    return InputError(
        f"there is no column for {name}{f' among {found}' if found else ''}: {advice}"
    )
