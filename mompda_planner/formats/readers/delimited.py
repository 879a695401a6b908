"""Rows of text out of CSV or TSV, as spreadsheets and people write them."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from ...model.checks import MAX_FILE_BYTES
from ...model.errors import InputError
from .table import HEADER_WITHIN, MAX_ROWS, Row, Score, Table

_DELIMITERS = ",;\t|"
_LONGEST_LINE = 100_000  # but for one that holds an outline
_OUTLINE = re.compile("POLYGON|LINESTRING", re.I)


def parse_table(text: str, score: Score) -> Table:
    """Return the table whose header is the early line, split on the delimiter, that scores best."""
    for line in re.finditer(f"^[^\n]{{{_LONGEST_LINE}}}", text, re.M):
        if not _OUTLINE.search(line[0]):
            raise InputError(f"a line is longer than the limit of {_LONGEST_LINE:,} characters")
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))
    lines = io.StringIO(text)
    head = [line[:_LONGEST_LINE] for line in islice(lines, HEADER_WITHIN)]
    if not any(line.strip() for line in head):
        raise InputError("the table is empty: it needs a header such as id,x,y,demand,growth_rate")
    *_, start, delimiter = max(
        (score(cells), len(cells) > 1, -number, delimiter)
        for number, line in enumerate(head)
        for delimiter in _DELIMITERS[::-1]
        for cells in [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    )
    lines.seek(0)
    rows = _rows(islice(lines, -start, None), delimiter, -start)
    header = next(rows, Row("", [])).cells
    body = list(islice((row for row in rows if row.cells != header), MAX_ROWS + 1))
    if len(body) > MAX_ROWS:
        raise InputError(f"the table is past the limit of {MAX_ROWS:,} rows")
    for row in body:
        if any(row.cells[len(header) :]):
            raise InputError(
                f"{row.place}: {len(row.cells)} cells under a header of {len(header)}: "
                f"put quotes around any value that holds {delimiter!r}"
            )
    return Table(header, body, delimiter)


def _rows(lines: Iterator[str], delimiter: str, skipped: int) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        while True:
            line = skipped + reader.line_num + 1
            cells = next(reader, None)
            if cells is None:
                return
            row = Row(f"line {line}", [cell.strip() for cell in cells])
            if any(row.cells) and not row.is_comment:
                yield row
    except csv.Error as error:
        raise InputError(f"line {skipped + reader.line_num}: not CSV: {error}") from None
