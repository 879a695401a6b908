"""Reading, narrowing and merging a list of hot spots, and one of ten times the rows."""

import json
import tempfile
import time
from pathlib import Path

import numpy as np
import openpyxl
import shapely
from common import hardware, table
from pyogrio import raw

from mompda_planner.formats.readers.any_file import with_companions
from mompda_planner.formats.tables.options import TableOptions
from mompda_planner.formats.tables.task_table import read_tasks
from mompda_planner.model.origin import LatLon

SIZES = (10_000, 100_000)
HEADER = ["longitude", "latitude", "demand", "day"]
OPTIONS = TableOptions(defaults={"growth_rate": 0}, where=["day<=4"], within=300e3, merge=5000)


def write(path, count):
    rng = np.random.default_rng(0)
    points = (
        rng.uniform(-3, 3, (400, 2))[rng.integers(400, size=count)]
        + rng.normal(0, 0.01, (count, 2))
    ).round(5)
    columns = [*points.T, rng.uniform(1, 99, count).round(1), rng.integers(10, size=count)]
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    if path.suffix == ".csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in [HEADER, *rows]))
    elif path.suffix == ".geojson":
        features = [
            {
                "type": "Feature",
                "geometry": {"type": "Point", "coordinates": [x, y]},
                "properties": {"demand": demand, "day": day},
            }
            for x, y, demand, day in rows
        ]
        path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    elif path.suffix == ".xlsx":
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in [HEADER, *rows]:
            sheet.append(row)
        book.save(path)
    else:
        shapes = shapely.to_wkb(shapely.points(points))
        raw.write(path, shapes, columns[2:], HEADER[2:], crs="EPSG:4326", geometry_type="Point")


def seconds(path):
    start = time.monotonic()
    assert read_tasks(with_companions(path), OPTIONS, LatLon(0, 0)).tasks
    return time.monotonic() - start


def row(kind, folder):
    paths = [folder / f"{size}.{kind}" for size in SIZES]
    for path, size in zip(paths, SIZES, strict=True):
        write(path, size)
    few, many = min(seconds(paths[0]) for _ in range(2)), seconds(paths[1])
    return [kind, f"{few:.2f} s", f"{many:.2f} s", f"{many / few:.1f}"]


if __name__ == "__main__":
    hardware()
    with tempfile.TemporaryDirectory() as scratch:
        kinds = ("csv", "geojson", "xlsx", "gpkg")
        table(
            ["Format", *(f"{size:,} rows" for size in SIZES), "Ratio"],
            (row(k, Path(scratch)) for k in kinds),
        )
