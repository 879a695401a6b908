"""A workbook's cells, by calamine. This runs in the converter's process."""

import re
import zipfile
from collections.abc import Iterator
from datetime import timedelta
from typing import Any
from xml.etree.ElementTree import Element

from .table import check_rows
from .xml_elements import parse_xml

_FORMULA_OR_ERROR = re.compile(rb"""<(\w+:)?f[\s/>]|\bt=["']e["']""")


def sheets(path: str) -> list[dict[str, Any]]:
    import python_calamine

    book = python_calamine.CalamineWorkbook.from_path(path)
    options: dict[str, Any] = {"skip_empty_area": False}
    if hasattr(python_calamine, "CellError"):  # older releases give errors as empty cells
        options["preserve_errors"] = True
    grids = {}
    for name in book.sheet_names:
        rows = book.get_sheet_by_name(name).to_python(**options)
        check_rows(len(rows))
        grids[name] = [list(map(_plain, row)) for row in rows]
    for name, row, column, cell in _cells_with_no_value(path) if path.endswith(".xlsx") else ():
        check_rows(row + 1)
        grid = grids[name]
        grid += [[] for _ in range(row + 1 - len(grid))]
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = cell
    return [{"name": name, "rows": rows} for name, rows in grids.items()]


def _plain(value: Any) -> Any:
    """Return a cell for JSON, in which dates and times become ISO text by themselves."""
    if isinstance(value, timedelta):  # ISO's form, as 00:30:00 would be a time of day
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        sign = "-" if value.days < 0 else ""
        return f"{sign}PT{minutes // 60}H{minutes % 60}M{seconds}S"
    return {"error": value.value} if hasattr(value, "value") else value


def _cells_with_no_value(path: str) -> Iterator[tuple[str, int, int, dict[str, str]]]:
    """Yield the sheet, row, column and content of each error, and each formula never worked out."""
    with zipfile.ZipFile(path) as archive:
        book = parse_xml(archive.read("xl/workbook.xml"))
        links = parse_xml(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): link.get("Target", "") for link in links}
        # XlsxWriter stores 0 for every formula, and asks that they be worked out on opening.
        is_stale = any(e.get("fullCalcOnLoad") in ("1", "true") for e in book.iter("calcPr"))
        members = {name.lower(): name for name in archive.namelist()}
        for sheet in book.iter("sheet"):
            part = parts.get(sheet.get("id"), "").lower().lstrip("/").removeprefix("xl/")
            data = archive.read(members[f"xl/{part}"]) if f"xl/{part}" in members else b""
            for row, column, cell in _cells(data) if _FORMULA_OR_ERROR.search(data) else ():
                formula, value = cell.findtext("f"), cell.findtext("v")
                is_stored = value or (value == "" and cell.get("t") == "str")
                if cell.get("t") == "e" and value:
                    yield sheet.attrib["name"], row, column, {"error": value}
                elif formula is not None and (not is_stored or (is_stale and value == "0")):
                    yield sheet.attrib["name"], row, column, {"formula": f"={formula}"}


def _cells(sheet: bytes) -> Iterator[tuple[int, int, Element]]:
    """Yield each cell with its row and column, from 0. One that states none follows the last."""
    row = -1
    for line in parse_xml(sheet).iter("row"):
        row, column = int(line.get("r", row + 2)) - 1, -1
        for cell in line.iter("c"):
            letters = reversed(cell.get("r", "").rstrip("0123456789").upper())
            stated = sum((ord(letter) - ord("A") + 1) * 26**n for n, letter in enumerate(letters))
            column = stated - 1 if stated else column + 1
            yield row, column, cell
