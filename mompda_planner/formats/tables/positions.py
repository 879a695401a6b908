"""Where each row of a table lies, in the scenario's metres."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...model.errors import InputError, quoted
from ...model.origin import MAX_RANGE, LatLon, Projection, too_far
from ...model.travel.base import Floats
from ..readers.table import Row, Table
from .angles import is_decimal, read_angle
from .columns import degrees_sign, in_degrees
from .coordinates import DEGREES, LOCAL, guess_system, to_degrees, to_metres
from .numbers import NumberStyle
from .row_report import RowReport
from .shapes import parse_shape, place_and_area, stated_crs


class Located(NamedTuple):
    number: int  # of the row
    position: tuple[float, float]
    area: float  # square metres


class Positions:
    """Reads x and y, or latitude and longitude, or shapes: whichever `columns` has."""

    def __init__(
        self, table: Table, columns: Mapping[str, int], style: NumberStyle, report: RowReport
    ) -> None:
        self._table, self._columns, self._style, self._report = table, columns, style, report
        self._axes = next(
            (axes for axes in (("x", "y"), ("longitude", "latitude")) if axes[0] in columns), ()
        )
        self._signs = [degrees_sign(table.header[columns[axis]]) for axis in self._axes]

    def locate(
        self,
        numbers: Sequence[int],
        crs: str | None,
        origin: LatLon | None,
        depots: Floats,
        within: float | None,
    ) -> list[Located]:
        """Return the places of these rows, but for the bad ones and those that are too far."""
        rows, report = self._table.rows, self._report
        read = dict(report.each(numbers, lambda number: self._read(rows[number])))
        firsts = np.array([point for point, _ in read.values()]).reshape(-1, 2)
        crs = crs or self._stated([rows[number] for number in read])
        crs = crs or guess_system(firsts, origin, depots, self._table.header, report.notes)
        degrees, project = _conversions(crs, origin)
        starts = dict(
            zip(read, zip(firsts.tolist(), project(firsts).tolist(), strict=True), strict=True)
        )
        centres = (depots if len(depots) else np.zeros((1, 2))).tolist()

        def place(number: int) -> Located | None:
            (first, (x, y)), area, geometry = starts[number], 0.0, read[number][1]
            if geometry is not None:
                flat = shapely.transform(geometry, project)
                if not np.abs(shapely.get_coordinates(flat)).max() < 1e100:
                    raise _off_the_earth(crs)
                (x, y), area = place_and_area(flat)
            if (
                within is not None
                and x < math.inf
                and min(math.dist((x, y), c) for c in centres) > within
            ):
                return None
            if origin and degrees and not math.hypot(x, y) <= MAX_RANGE:
                longitude, latitude = degrees(np.array([first]))[0].tolist()
                if "latitude" in self._axes:
                    LatLon(latitude, longitude)
                if x == math.inf:
                    raise _off_the_earth(crs)
                raise too_far(
                    LatLon(latitude, longitude),
                    math.hypot(x, y),
                    " If not, --within 200km leaves far rows out",
                )
            return Located(number, (x, y), area)

        placed = [spot for _, spot in report.each(read, place)]
        found = [spot for spot in placed if spot]
        report.left_out(len(placed) - len(found), f"over {(within or 0) / 1000:g} km away")
        if placed and not found:
            raise InputError(f"no row is within {(within or 0):,g} m; for kilometres, write 200km")
        if shapes := sum(read[spot.number][1] is not None for spot in found):
            report.notes.append(
                f"{shapes:,} of the tasks are outlines or lines, each served at one point"
            )
        return found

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
        if not cell:
            raise InputError(f"{axis} is empty")
        if axis in ("x", "y"):
            return self._style.read(axis, cell)
        return sign * self._style.read(axis, cell) if is_decimal(cell) else read_angle(axis, cell)

    def _stated(self, rows: Sequence[Row]) -> str | None:
        if self._axes:
            header = self._table.header[self._columns[self._axes[0]]]
            return DEGREES if "latitude" in self._axes or in_degrees(header) else None
        systems = {stated_crs(self._shape(row)) or self._table.crs for row in rows}
        if len(systems) > 1:
            raise InputError("the rows state different coordinate systems: convert them to one")
        return next(iter(systems), None)


_Conversion = Callable[[Floats], Floats]


def _conversions(crs: str, origin: LatLon | None) -> tuple[_Conversion | None, _Conversion]:
    """Return the ways from a system to degrees, if it has one, and to the scenario's metres."""
    if crs.lower() == LOCAL or crs.startswith(("LOCAL_CS", "ENGCRS")):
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
