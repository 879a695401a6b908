"""Where each row of a table lies, in the scenario's metres."""

import math
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import shapely

from ....model.errors import InputError, counted, quoted
from ....model.origin import LatLon, Projection
from ....model.travel.base import Floats
from ...readers.table import Row
from ..columns import degrees_sign, in_degrees
from ..headers import words_of
from ..layout import Layout
from ..row_report import NoPlaceError, RowReport
from ..values.numbers import NumberStyle
from ..values.units import quantity_in
from ..values.unknown_values import described, is_marked_unknown
from .angles import is_decimal, read_angle
from .coordinates import DEGREES, guess_system, is_local, to_degrees, to_metres
from .reach import Reach
from .shapes import is_points, parse_shape, places_and_areas, stated_crs


class Located(NamedTuple):
    position: tuple[float, float]
    area: float = 0.0  # square metres


class Positions:
    """Reads x and y, or latitude and longitude, or shapes: whichever the layout has."""

    def __init__(self, layout: Layout, style: NumberStyle, report: RowReport) -> None:
        self._table, self._columns = layout.table, layout.columns
        self._style, self._report = style, report
        self._axes = next(
            (axes for axes in (("x", "y"), ("longitude", "latitude")) if axes[0] in self._columns),
            (),
        )
        self._headers = [layout.headers[axis] for axis in self._axes]
        self._signs = list(map(degrees_sign, self._headers))
        self.on_earth = False  # whether the coordinates were in a system that is tied to it

    def locate(
        self,
        numbers: Sequence[int],
        crs: str | None,
        origin: LatLon | None,
        depots: Floats,
        within: float | None,
    ) -> dict[int, list[Located]]:
        """Return each row's places, but for the bad rows and the places that are too far."""
        rows, report = self._table.rows, self._report
        read = dict(report.each(numbers, lambda number: self._read(rows[number])))
        firsts = np.array([point for point, _ in read.values()]).reshape(-1, 2)
        crs = crs or self._stated([rows[number] for number in read])
        crs = crs or guess_system(firsts, origin, depots, self._table.header, report.notes)
        degrees, project = _conversions(crs, origin)
        self._tell_system(crs, on_earth=degrees is not None)
        metres = dict(zip(read, project(firsts).tolist(), strict=True))
        reach = Reach(depots, within, origin if degrees else None, metres.values())

        def degrees_of(number: int) -> list[float]:
            assert degrees is not None
            return list(degrees(np.array([read[number][0]]))[0].tolist())

        def place(number: int) -> list[Located]:
            (x, y), geometry = metres[number], read[number][1]
            if x == math.inf and "latitude" not in self._axes:
                raise reach.slip_of(*degrees_of(number)) or _off_the_earth(crs)
            places = [Located((x, y))]
            if geometry is not None:
                flat = shapely.transform(geometry, project)
                if not np.abs(shapely.get_coordinates(flat)).max() < 1e100:
                    raise _off_the_earth(crs)
                places = [Located(*found) for found in places_and_areas(flat)]
            where = partial(degrees_of, number)
            return [p for p in places if reach.takes(p.position, rows[number].place, where)]

        placed = {number: places for number, places in report.each(read, place) if places}
        reach.account(report, any_taken=bool(placed))
        self._tell_shapes([(read[number][1], places) for number, places in placed.items()])
        return placed

    def _tell_system(self, crs: str, *, on_earth: bool) -> None:
        self.on_earth = on_earth
        system = "degrees" if crs == DEGREES else quoted(crs) if on_earth else "metres"
        fields = self._axes or (["geometry"] if "geometry" in self._columns else [])
        self._report.units |= dict.fromkeys(fields, f"in {system}")
        if not fields:
            self._report.units["position"] = f"from the shapes in {system}"
        if "z" in self._columns:
            self._report.units["z"] = "in metres"
        for header in self._headers if not on_earth else ():
            if (unit := quantity_in(words_of(header))) and unit.name != "m":
                self._report.notes.append(f"{quoted(header)} is taken as metres, unconverted")

    def _tell_shapes(self, rows: Sequence[tuple[Any, Sequence[Located]]]) -> None:
        shapes = [(shape, places) for shape, places in rows if shape is not None]
        several = [len(places) for shape, places in shapes if is_points(shape)]
        if outlines := len(shapes) - len(several):
            self._report.notes.append(
                f"{outlines:,} of the tasks are outlines or lines, each served at one point"
            )
        if several:
            self._report.notes.append(
                f"{counted(len(several), 'row')} of several points gave "
                f"{counted(sum(several), 'task')}, each with all of its row's demand and growth"
            )

    def _read(self, row: Row) -> tuple[tuple[float, float], Any]:
        """Return a row's first point, and its geometry if there is more to it."""
        if self._axes:
            east, north = (
                self._number(row, axis, sign)
                for axis, sign in zip(self._axes, self._signs, strict=True)
            )
            return (east, north), None
        geometry = parse_shape(self._shape(row))
        points = shapely.get_coordinates(geometry)
        if not np.abs(points).max() < 1e100:
            raise InputError("the geometry's coordinates must be finite numbers")
        return tuple(points[0].tolist()), geometry if len(points) > 1 else None

    def _shape(self, row: Row) -> Any:
        return row.cell(self._columns["geometry"]) if "geometry" in self._columns else row.shape

    def _number(self, row: Row, axis: str, sign: int) -> float:
        cell = row.cell(self._columns[axis])
        may_be_metres = axis in ("x", "y") and cell[-1:].isdigit()  # as -999 may
        if is_marked_unknown(cell) and not may_be_metres:
            raise NoPlaceError(f"{axis} is {described(cell)}")
        if axis in ("x", "y"):
            return self._style.read(axis, cell)
        if is_decimal(cell):
            return sign * self._style.read(axis, cell)
        has_hemisphere = re.search(r"^[NSEW]|[NSEW]$", cell, re.I)
        return read_angle(axis, cell) * (1 if has_hemisphere else sign)

    def _stated(self, rows: Sequence[Row]) -> str | None:
        if self._axes:
            return DEGREES if "latitude" in self._axes or in_degrees(self._headers[0]) else None
        systems = {stated_crs(self._shape(row)) or self._table.crs for row in rows}
        if len(systems) > 1:
            raise InputError("the rows state different coordinate systems: convert them to one")
        return next(iter(systems), None)


_Conversion = Callable[[Floats], Floats]


def _conversions(crs: str, origin: LatLon | None) -> tuple[_Conversion | None, _Conversion]:
    """Return the ways from a system to degrees, if it has one, and to the scenario's metres."""
    if is_local(crs):
        return None, lambda points: points
    degrees = to_degrees(crs)
    if origin is None:
        system = "degrees" if crs == DEGREES else quoted(crs)
        raise InputError(
            f"the positions are in {system}, so say where the depot is in degrees too: "
            "--depot lat=LAT,lon=LON, or give an origin (--origin lat=LAT,lon=LON, or origin: in "
            "a scenario)"
        )
    projection = Projection(origin)
    return degrees, lambda points: to_metres(degrees(points), projection)


def _off_the_earth(crs: str) -> InputError:
    return InputError(
        f"the coordinates are no place on Earth in {quoted(crs)}: longitude comes first, and "
        "another system needs its code, as in --crs EPSG:32610"
    )
