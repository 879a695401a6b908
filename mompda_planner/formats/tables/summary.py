"""One line on how a table was read, with hints on the columns that were not."""

from collections.abc import Sequence

from ...model.errors import listed, quoted
from .columns import SYNONYMS
from .layout import Layout
from .lookalikes import choosing, field_like
from .options import TableOptions
from .row_report import RowReport

_MEANINGS = {
    "id": "the name",
    "deadline": "a deadline",
    "weight": "a weight, if 2 matters twice as much as 1",
    "needs": "skills",
    "max_crew": "the largest crew",
    "growth_rate": "the growth rate",
    "demand": "the demand",
}
_FIELDS = ("id", "geometry", *(field for field in SYNONYMS if field != "id"), "time")
_MOST_IGNORED = 12


def summary(layout: Layout, options: TableOptions, report: RowReport) -> tuple[str, bool]:
    """Return the line, and whether it has a hint."""
    header = layout.table.header
    indexes: dict[str, Sequence[int]] = {field: [i] for field, i in layout.columns.items()}
    indexes |= report.paired
    parts = [] if "position" not in report.units else [f"position {report.units['position']}"]
    for field in (field for field in _FIELDS if field in indexes):
        columns = indexes[field]
        source = " with ".join(quoted(header[index]) for index in columns)
        parts.append(f"{field} from {source} {report.units.get(field, '')}".rstrip())
    if options.demand_per_area is not None:
        parts.append(f"demand {options.demand_per_area:g} for each square metre of an outline")
    for field, value in options.defaults.items():
        if field not in indexes:
            parts.append(f"{field} {value:g}{' per second' * (field == 'growth_rate')} as given")
    used = {index for columns in indexes.values() for index in columns}
    ignored = [text for i, text in enumerate(header) if text and i not in used | report.tested]
    hints = _hints(
        [text for i, text in enumerate(header) if i not in used], {*indexes, *layout.unread}
    )
    if options.demand_per_area is not None:
        hints.pop("demand", None)
    line = f"read {'; '.join(parts)}"
    if ignored:
        line += f". Ignored {listed([quoted(text) for text in ignored], _MOST_IGNORED)}"
    for field, text in hints.items():
        line += f". {quoted(text)} may be {_MEANINGS[field]}: {choosing(field, text)}"
    return line, bool(hints)


def _hints(unused: Sequence[str], settled: set[str]) -> dict[str, str]:
    """Return the first column that is like each field that has none."""
    hints: dict[str, str] = {}
    for text in unused:
        if (field := field_like(text)) and field not in settled:
            hints.setdefault(field, text)
    return hints
