"""The process that conversion.py starts. It prints a file's tables as JSON, or why it cannot."""

import json
import math
import resource
import sys
import warnings
from contextlib import suppress
from typing import Any

from .table import MAX_ROWS

_MOST_BYTES = 2 * 2**30
_GPX_POINTS = ("route_points", "track_points")  # these repeat the routes and tracks


def sheets(path: str) -> list[dict[str, Any]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_path(path)
    return [
        {
            "name": name,
            "rows": _limited(book.get_sheet_by_name(name).to_python(skip_empty_area=False)),
        }
        for name in book.sheet_names
    ]


def layers(path: str) -> list[dict[str, Any]]:
    import pyogrio
    from pyogrio import raw

    found = []
    for index, (name, geometry) in enumerate(pyogrio.list_layers(path)):
        if path.endswith(".gpx") and name in _GPX_POINTS:
            continue
        about, _, shapes, values = raw.read(
            path, layer=index, force_2d=True, datetime_as_string=True, max_features=MAX_ROWS + 1
        )
        columns = {
            field: [None if isinstance(v, float) and math.isnan(v) else v for v in column.tolist()]
            for field, column in zip(about["fields"].tolist(), values, strict=True)
        }
        if path.endswith(".kml") and any(columns.get("Name", ())):
            columns.pop("id", None)  # the placemark's XML id, which no map shows
        places = [None] * len(values[0]) if shapes is None else [s and s.hex() for s in shapes]
        found.append(
            {
                "name": name,
                "spatial": geometry is not None,
                "crs": about["crs"],
                "header": [field.removeprefix("ogr_") for field in columns],
                "rows": _limited(list(zip(places, *columns.values(), strict=True))),
            }
        )
    return found


def _limited(rows: list[Any]) -> list[Any]:
    if len(rows) > MAX_ROWS:
        raise ValueError(f"it is past the limit of {MAX_ROWS:,} rows")
    return rows


def main(path: str) -> None:
    warnings.simplefilter("ignore")
    for limit, most in ((resource.RLIMIT_DATA, _MOST_BYTES), (resource.RLIMIT_CORE, 0)):
        with suppress(ValueError):  # it is lower already
            resource.setrlimit(limit, (most, most))
    answer: object
    try:
        answer = (layers if path.endswith((".kml", ".gpx", ".gpkg", ".shp")) else sheets)(path)
    except Exception as error:
        answer = str(error).partition("; It might help")[0] or type(error).__name__
    sys.stdout.write(json.dumps(answer, default=str))


if __name__ == "__main__":
    main(sys.argv[1])
