"""Workbooks and GIS files, read by calamine and GDAL in a process of their own.

There GDAL has the one driver that the file needs, so no file can lead it to an address or to
another file; and one that crashes a library, or fills its memory, ends that process alone.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...installation import require
from ...model.errors import InputError, counted
from .table import HEADER_WITHIN, Formula, Row, Score, Table, as_cell

_SECONDS = 60
_FORMATS = {  # with GDAL's drivers for each
    "kml": ("KML file", ("LIBKML", "KML")),
    "gpx": ("GPX file", ("GPX",)),
    "gpkg": ("GeoPackage", ("GPKG",)),
    "shp": ("Shapefile", ("ESRI Shapefile",)),
}


def read_workbook(kind: str, data: bytes, score: Score) -> list[Table]:
    """Return each sheet's table, whose header is the early row that scores best."""
    require("python_calamine", "files")
    tables = []
    for sheet in _convert("workbook", kind, {kind: data}, {}):
        name = sheet["name"]
        rows, valueless = [], 0
        for number, values in enumerate(sheet["rows"], 1):
            cells = list(map(_workbook_cell, values))
            if any(cell and not isinstance(v, dict) for cell, v in zip(cells, values, strict=True)):
                rows.append(Row(f"sheet {name!r}, row {number}", cells))
            else:
                valueless += any(cells)
        note = f"{counted(valueless, 'row')} left out, of only errors or formulas with no value"
        if rows:
            start = max(range(min(len(rows), HEADER_WITHIN)), key=lambda n: score(rows[n].cells))
            header = rows[start].cells
            body = [row for row in rows[start:] if row.cells != header and not row.is_comment]
            tables.append(Table(header, body, name=name, notes=[note] if valueless else []))
    return tables


def _workbook_cell(value: Any) -> str:
    """Return a cell's text. The converter gives a cell that has no value as a mapping."""
    if not isinstance(value, dict):
        return as_cell(value)
    return Formula(value["formula"]) if "formula" in value else str(value["error"])


def read_layers(kind: str, parts: Mapping[str, bytes], encoding: str | None) -> list[Table]:
    """Return each layer's table. `parts` are by suffix: a Shapefile has several."""
    what, drivers = _FORMATS[kind]
    others = [name for name in require("pyogrio", "files").list_drivers() if name not in drivers]
    settings = {
        "GDAL_SKIP": ",".join(others),
        "GDAL_DRIVER_PATH": "disable",
        "LIBKML_EXTERNAL_STYLE": "NO",
        "OGR_SQLITE_ALLOW_EXTERNAL_ACCESS": "NO",
        "PROJ_NETWORK": "OFF",
        "SHAPE_RESTORE_SHX": "NO" if "shx" in parts else "YES",
    } | ({"SHAPE_ENCODING": encoding} if encoding else {})
    layers = _convert(what, kind, parts, settings)
    return [
        Table(
            layer["header"],
            [
                Row(
                    f"layer {layer['name']!r}, feature {number}"
                    if len(layers) > 1
                    else f"feature {number}",
                    list(map(as_cell, values)),
                    shape and bytes.fromhex(shape),
                )
                for number, (shape, *values) in enumerate(layer["rows"], 1)
            ],
            name=layer["name"],
            spatial=layer["spatial"],
            crs=layer["crs"],
            key=layer["key"],
            notes=[f"{counted(layer['overlays'], 'overlay')} left out: a picture is no task"]
            if layer["overlays"]
            else [],
        )
        for layer in layers
    ]


def _convert(what: str, kind: str, parts: Mapping[str, bytes], settings: Mapping[str, str]) -> Any:
    environment = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    with tempfile.TemporaryDirectory() as folder:
        for suffix, data in parts.items():
            Path(folder, f"file.{suffix}").write_bytes(data)
        try:
            done = subprocess.run(
                [sys.executable, "-P", "-m", f"{__package__}.converter", f"{folder}/file.{kind}"],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                env={**os.environ, **environment, **settings},
                timeout=_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"this {what} was not read within the limit of {_SECONDS} s") from None
    if done.returncode:
        raise InputError(f"this {what} is damaged, or too large to hold in memory")
    answer = json.loads(done.stdout)
    if isinstance(answer, str):
        raise InputError(f"this {what} cannot be read: {answer.replace(f'{folder}/', '')[:300]}")
    return answer
