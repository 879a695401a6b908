"""The shapes in the tables of a GIS file, a CSV file or a workbook."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from ...model.checks import MAX_ID_LENGTH
from ...model.errors import InputError, counted, located, quoted, suggestion
from ...model.origin import LatLon
from ..readers.table import Row, Table
from ..tables.columns import POSITIONS, degrees_sign, find_columns, in_degrees
from ..tables.narrowing import matching
from ..tables.options import TableOptions
from ..tables.places.angles import is_decimal, read_angle
from ..tables.places.coordinates import DEGREES, LOCAL
from ..tables.places.shapes import parse_shape, stated_crs
from ..tables.row_report import RowReport
from ..tables.values.numbers import NumberStyle
from ..text.fields import normal_key
from .figures import Figure, is_outline, parts_of
from .placing import Placing, look_like_degrees
from .radii import Radii, as_radius

_NAMES = ("name", "zone", "zone_name", "title", "label", "id", "zone_id", "identifier", "ident")
_CENTRE = re.compile(r"cent(?:er|re)_?|_cent(?:er|re)$", re.I)
_OUTLINE = re.compile(r"\s*(SRID=\d+;)?\s*(MULTI)?(POLYGON|POINT|LINESTRING)\s*[ZM]*\s*\(", re.I)


def table_figures(
    tables: Sequence[Table], options: TableOptions, origin: LatLon | None, notes: list[str]
) -> list[Figure]:
    """Return the shapes of the layer that was asked for, or else of every one that has any."""
    tables = _asked_for(tables, options.sheet)
    layouts = [(table, _position_columns(table)) for table in tables]
    usable = [(table, columns) for table, columns in layouts if table.spatial or columns]
    if layouts and not usable:
        raise InputError(
            "there is no column of outlines in WKT, nor of centres as latitude and longitude or as "
            f"x and y, among {', '.join(map(quoted, layouts[0][0].header[:15]))}"
        )
    if len(usable) > 1:
        names = ", ".join(quoted(table.name) for table, _ in usable[:10])
        notes.append(f"every layer is read ({names}): to take only one, name it as layer")
    figures = []
    for table, columns in usable:
        notes += table.notes
        figures += _Layer(table, columns, notes).figures(options, origin)
    return figures


def _asked_for(tables: Sequence[Table], layer: str | None) -> Sequence[Table]:
    if layer is None:
        return tables
    named = {part.name: part for table in tables for part in (table, *table.parts) if part.name}
    for name, table in named.items():
        if layer.strip().casefold() in (name.casefold(), name.rpartition("/")[2].casefold()):
            return [table]
    advice = suggestion(layer, named) if named else "this file has only one"
    raise InputError(f"there is no layer {quoted(layer)}: {advice}")


def _position_columns(table: Table) -> dict[str, int]:
    """Return the column of outlines, and those of centres, of a table with no shapes of its own."""
    if table.spatial:
        return {}
    found: dict[str, int] = {}
    for index, header in enumerate(table.header):
        if any(_OUTLINE.match(row.cell(index)) for row in table.rows[:20]):
            found.setdefault("geometry", index)
        elif (field := _position_field(header)) and field != "geometry":
            found.setdefault(field, index)
    axes = next((a for a in (("longitude", "latitude"), ("x", "y")) if set(a) <= set(found)), ())
    return {field: found[field] for field in ("geometry", *axes) if field in found}


def _position_field(header: str) -> str | None:
    try:
        return next(
            (f for f in find_columns([_CENTRE.sub("", header)], {}) if f in POSITIONS), None
        )
    except InputError:  # of a unit, in a column that would be a task's
        return None


class _Layer:
    def __init__(self, table: Table, columns: Mapping[str, int], notes: list[str]) -> None:
        self._table, self._columns, self._notes = table, columns, notes
        self._axes = [field for field in columns if field != "geometry"]
        cells = (row.cell(columns[axis]) for row in table.rows for axis in self._axes)
        self._style = NumberStyle(filter(is_decimal, cells), table.delimiter)
        headers = list(map(normal_key, table.header))
        self._name_columns = [headers.index(name) for name in _NAMES if name in headers]
        self._name_columns += [n for n, header in enumerate(headers) if header.endswith("name")]

    def figures(self, options: TableOptions, origin: LatLon | None) -> list[Figure]:
        rows = self._rows(options)
        shapes = []
        for row in rows:
            with located(row.place):
                shapes.append(self._shape(row))
        if empty := [row for row, shape in zip(rows, shapes, strict=True) if shape is None]:
            self._notes.append(
                f"{counted(len(empty), 'row')} left out as having no shape, such as "
                f"{empty[0].place}"
            )
        if len(empty) == len(rows):
            return []
        placing = Placing(options.crs or self._stated(rows) or self._guess(shapes, origin), origin)
        radii, figures = Radii(self._table, self._columns.values()), []
        for row, shape in zip(rows, shapes, strict=True):
            if shape is None:
                continue
            parts = parts_of(shape)
            outlines = list(map(is_outline, parts))
            with located(row.place):
                buffer = radii.of_outline(row, _reach(shape, placing)) if any(outlines) else None
                radius = None if all(outlines) else _own_radius(row.shape) or radii.of(row)
            figures += [
                Figure(row.place, self._name(row), part, placing, buffer if outline else radius)
                for part, outline in zip(parts, outlines, strict=True)
            ]
        self._notes += sorted(radii.notes)
        return figures

    def _rows(self, options: TableOptions) -> list[Row]:
        rows, report = self._table.rows, RowReport(False)
        report.rows = rows
        kept = matching(self._table, range(len(rows)), options, report)
        if len(kept) < len(rows):
            self._notes.append(f"{counted(len(rows) - len(kept), 'row')} left out by where")
        return [rows[number] for number in kept]

    def _name(self, row: Row) -> str:
        name = next(filter(None, map(row.cell, self._name_columns)), "")
        return " ".join(
            "".join(c if c.isprintable() else " " for c in name[:MAX_ID_LENGTH]).split()
        )

    def _shape(self, row: Row) -> shapely.Geometry | None:
        if drawn := row.shape or row.cell(self._columns.get("geometry")):
            shape = parse_shape(drawn)
        elif any(row.cell(self._columns[axis]) for axis in self._axes):
            shape = shapely.Point([self._coordinate(row, axis) for axis in self._axes])
        else:
            return None
        if not np.abs(shapely.get_coordinates(shape)).max() < 1e100:
            raise InputError("the coordinates must be finite numbers")
        return shapely.force_2d(shape)

    def _coordinate(self, row: Row, axis: str) -> float:
        column = self._columns[axis]
        cell = row.cell(column)
        if axis in ("x", "y") or is_decimal(cell):
            return degrees_sign(self._table.header[column]) * self._style.read(axis, cell)
        return read_angle(axis, cell)

    def _stated(self, rows: Sequence[Row]) -> str | None:
        outlines = (row.cell(self._columns.get("geometry")) for row in rows)
        systems = {stated_crs(cell) for cell in outlines} - {None}
        if len(systems) > 1:
            raise InputError("the rows state different coordinate systems: convert them to one")
        headers = (self._table.header[self._columns[axis]] for axis in self._axes)
        on_earth = "latitude" in self._axes or any(map(in_degrees, headers))
        return next(iter(systems), None) or self._table.crs or (DEGREES if on_earth else None)

    def _guess(self, shapes: Sequence[shapely.Geometry | None], origin: LatLon | None) -> str:
        points = shapely.get_coordinates(shapes)
        if look_like_degrees(points, origin):
            return DEGREES
        if look_like_degrees(points[:, ::-1], origin):
            raise InputError(
                "the coordinates look like latitude and then longitude: the two are swapped, and "
                f"longitude must come first. If they are metres, write crs: {LOCAL}"
            )
        return LOCAL


def _reach(shape: shapely.Geometry, placing: Placing) -> float:
    """Return the radius, in metres, of the least circle that holds a shape."""
    corners = placing.points(shapely.get_coordinates(shape))
    return float(shapely.minimum_bounding_radius(shapely.linestrings(corners)))


def _own_radius(shape: Any) -> float | None:
    """Return the radius that some writers of GeoJSON give a point, as in EUROCAE's ED-318."""
    holders = (shape, shape.get("extent")) if isinstance(shape, dict) else ()
    radii = (holder.get("radius") for holder in holders if isinstance(holder, dict))
    return next((as_radius("radius", radius) for radius in radii if radius is not None), None)
