"""From a shape's own coordinates to the scenario's metres."""

import numpy as np
import shapely

from ...model.errors import InputError, quoted
from ...model.origin import LatLon, Projection
from ...model.travel.base import Floats
from ..tables.places.coordinates import DEGREES, LOCAL, is_local, to_degrees, to_metres

# An edge is straight in its own system, and so a curve in ours, which is followed this closely.
_TOLERANCE = 0.02  # metres
_PIECE_IN_DEGREES, _PIECE_IN_METRES = 0.005, 500.0
_MOST_PIECES = 20_000  # of one ring
_WIDEST = 4_000_000.0  # metres, of one ring
_LARGEST = 1e9  # coordinate; some systems would wrap any number round the Earth
_NEAR_THE_ORIGIN = 3.0  # degrees


class Placing:
    """The way from one coordinate system, whose pairs are east first, to the scenario's metres."""

    def __init__(self, crs: str, origin: LatLon | None) -> None:
        self.crs, self._projection = crs, None
        if is_local(crs):
            return
        self._to_degrees = to_degrees(crs)
        if origin is None:
            raise InputError(
                f"the coordinates are in {self.system}, so the mission needs an origin: "
                "{latitude: ..., longitude: ...}, or --depot lat=LAT,lon=LON. If they are the "
                f"mission's metres, write crs: {LOCAL}"
            )
        self._projection = Projection(origin)

    @property
    def system(self) -> str:
        names = {DEGREES: "degrees", LOCAL.upper(): "metres"}
        return names.get(self.crs.upper()) or quoted(self.crs)

    def points(self, points: Floats) -> Floats:
        if self._projection is None:
            return points
        degrees = np.array(self._to_degrees(points), dtype=float)
        beyond = (np.abs(degrees[:, 0]) > 180) & (np.abs(degrees[:, 0]) <= 540)
        degrees[beyond, 0] = (degrees[beyond, 0] + 180) % 360 - 180
        metres = to_metres(degrees, self._projection)
        on_earth = np.isfinite(metres).all(axis=1) & (np.abs(points) < _LARGEST).all(axis=1)
        if not on_earth.all():
            raise InputError(self._off_the_earth(points[~on_earth][0]))
        return metres

    def line(self, points: Floats) -> Floats:
        """Return the corners of a line or a closed ring, with more where an edge is long."""
        if self._projection is None or len(points) < 2:
            return self.points(points)
        if (width := np.ptp(self.points(points), axis=0).max()) > _WIDEST:
            raise InputError(
                f"the shape is {width / 1000:,.0f} km across, past the limit of "
                f"{_WIDEST / 1000:,.0f} km: is a corner mistyped?"
            )
        piece = _PIECE_IN_METRES
        if np.abs(points).max() <= 360:
            # An edge from 179 degrees to -179 takes the short way.
            points = np.column_stack([np.unwrap(points[:, 0], period=360), points[:, 1]])
            piece = _PIECE_IN_DEGREES
        line = shapely.LineString(points)
        if line.length:
            line = line.segmentize(max(piece, line.length / _MOST_PIECES))
        placed = shapely.transform(line, self.points).simplify(_TOLERANCE)
        return np.asarray(shapely.get_coordinates(placed))

    def _off_the_earth(self, point: Floats) -> str:
        east, north = point.tolist()
        if abs(east) <= 90 < abs(north) <= 360:
            return (
                f"the latitude would be {north:g}: the two are swapped, and longitude must come "
                "first"
            )
        return (
            f"({east:g}, {north:g}) is no place on Earth in {self.system}: write crs: {LOCAL} for "
            "the mission's metres, or the system's code, as in crs: EPSG:32610"
        )


def look_like_degrees(points: Floats, origin: LatLon | None) -> bool:
    """Return whether some pairs, as longitude and latitude, all lie close to the origin."""
    if origin is None or not len(points) or not (points % 1).any() or np.abs(points).max() > 360:
        return False
    away = (points - (origin.longitude, origin.latitude) + 180) % 360 - 180
    return bool(np.abs(away).max(axis=1).min() < _NEAR_THE_ORIGIN)
