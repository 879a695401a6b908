"""Records with fields inside fields, as the columns of a table."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ....model import checks
from ....model.errors import quoted
from ...text.fields import normal_key
from ..table import MAX_COLUMNS, Score, as_cell

FieldPath = tuple[str, ...]

_DEEPEST = 6
_MOST_CELLS = 50_000_000
_PAIRS = {
    **dict.fromkeys(("position", "pos"), ("x", "y", "z")),
    **dict.fromkeys(("coordinates", "coords", "location", "point", "xy"), ("x", "y")),
    **dict.fromkeys(("latlon", "latlng", "lat_lon", "lat_lng"), ("latitude", "longitude")),
    **dict.fromkeys(("lonlat", "lnglat", "lon_lat", "lng_lat"), ("longitude", "latitude")),
}
# In `reporter: {name}` or `photo: {size}`, such a word tells of the inner thing, not of the task.
_GENERAL_WORDS = ("id", "name", "label", "size", "amount", "rate", "weight", "value", "unit")


def flattened(record: Mapping[str, Any], path: FieldPath = ()) -> Iterator[tuple[FieldPath, str]]:
    """Yield each value's path and cell. A position gives a cell for each of its axes."""
    for key, value in record.items():
        here = (*path, key)
        if not isinstance(value, dict | list):
            yield here, as_cell(value)
        elif isinstance(value, dict) and len(here) < _DEEPEST:
            yield from flattened(value, here)
        elif isinstance(value, dict) or any(isinstance(item, dict | list) for item in value):
            yield here, "" if normal_key(key) in ("id", "name") else quoted(value)
        elif len(value) in (2, 3) and (axes := _PAIRS.get(normal_key(key))):
            yield from flattened(dict(zip(axes, value, strict=False)), here)
        else:
            yield here, "; ".join(map(as_cell, value))


def header_and_cells(
    records: Sequence[Mapping[FieldPath, str]], score: Score
) -> tuple[list[str], list[list[str]]]:
    """Return a header for flattened records, and each one's cells.

    An inner field goes by its own name, as `lat`. It goes by its path, as `location.lat`, if
    another has that name, or the user chose the column by its path.
    """
    paths = list(dict.fromkeys(path for record in records for path in record))
    checks.within_limit("properties", len(paths), MAX_COLUMNS)
    checks.within_limit("cells", len(paths) * len(records), _MOST_CELLS)
    uses = Counter(normal_key(path[-1]) for path in paths)
    header = []
    for path in paths:
        name, whole = normal_key(path[-1]), ".".join(path)
        is_clear = uses[name] == 1 and name not in _GENERAL_WORDS
        header.append(path[-1] if is_clear and not score([whole]) else whole)
    return header, [[record.get(path, "") for path in paths] for record in records]
