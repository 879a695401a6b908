"""Which system a table's coordinates are in, and the way from it to the scenario's metres."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from ....model.errors import InputError, quoted
from ....model.origin import MAX_RANGE, LatLon, Projection, east_or_west
from ....model.travel.base import Floats

LOCAL, DEGREES = "local", "EPSG:4326"

_CODE = re.compile(r"(?:[A-Za-z]{3,8}:)?\w{1,20}|WGS 84")
_DEFINITION = re.compile(r"\s*[A-Z_]+\[")
_NAMES_A_FILE = re.compile(r"PARAMETERFILE|GRIDS|GEOIDMODEL|PROJ[- ]based|\+init|\+file", re.I)
_EITHER = (
    f"give --crs {DEGREES} if x is the longitude and y the latitude, or --crs {LOCAL} if they are "
    "metres (crs: in a scenario)"
)
_CRAMPED = 2.0  # a mission of fewer metres across than this is one of degrees
_REMOTE = 50_000.0  # metres


def is_local(crs: str) -> bool:
    """Return whether a system is the mission's own metres, with no place on Earth."""
    return crs.lower() == LOCAL or crs.startswith(("LOCAL_CS", "ENGCRS"))


def to_degrees(crs: str) -> Callable[[Floats], Floats]:
    """Return what turns rows of east and north in a system into longitude and latitude."""
    if crs.upper() == DEGREES:
        return _east_or_west
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    advice = "give its code, as in --crs EPSG:32610"
    if not _CODE.fullmatch(crs) and (not _DEFINITION.match(crs) or _NAMES_A_FILE.search(crs)):
        raise InputError(
            f"the coordinate system {quoted(crs)} is not one that we look up: {advice}"
        )
    try:
        transformer = Transformer.from_crs(CRS.from_user_input(crs), DEGREES, always_xy=True)
    except ProjError:
        raise InputError(f"the coordinate system {quoted(crs)} is unknown: {advice}") from None
    return lambda points: _east_or_west(np.column_stack(transformer.transform(*points.T.tolist())))


def _east_or_west(degrees: Floats) -> Floats:
    return np.column_stack([list(map(east_or_west, degrees[:, 0].tolist())), degrees[:, 1]])


def to_metres(degrees: Floats, projection: Projection) -> Floats:
    """Return rows of x and y, however far away. They are infinite for what is not on Earth."""
    on_earth = (np.abs(degrees) <= (180, 90)).all(axis=1)
    metres = np.full(degrees.shape, math.inf)
    metres[on_earth] = np.reshape(projection.many(degrees[on_earth]), (-1, 2))
    return metres


def guess_system(
    points: Floats, origin: LatLon | None, depots: Floats, header: Sequence[str], notes: list[str]
) -> str:
    """Return the system of coordinates that state none. What could be either is refused."""
    if not len(points):
        return LOCAL
    # Metres are seldom given to less than a millimetre, and degrees nearly always are.
    fine = np.mean(np.abs(points - points.round(2)) > 1e-9) >= 0.5
    degrees = _east_or_west(points) if fine and origin else points
    could_be_degrees = np.mean(np.abs(degrees).max(axis=1) <= 180) >= 0.9
    if origin is None:
        everything = np.vstack([points, depots])
        spans = (np.ptp(rows, axis=0).max() for rows in (points, everything))
        cramped = any(0 < span < min(_CRAMPED, np.abs(points).max() / 10) for span in spans)
        from_gis = "objectid" in map(str.lower, header) and np.abs(points).min(axis=0).max() > 20
        if could_be_degrees and fine and (cramped or from_gis):
            raise InputError(
                f"x and y look like degrees, not metres: {_EITHER}. For degrees, give the depot as "
                "lat=LAT,lon=LON"
            )
        return LOCAL
    if could_be_degrees:
        near, swapped = (
            np.hypot(*to_metres(p, Projection(origin)).T) <= MAX_RANGE
            for p in (degrees, points[:, ::-1])
        )
        if near.all() and (points % 1).any() and (fine or not swapped.all()):
            notes.append(
                f"the positions are read as longitude and latitude; for metres, give --crs {LOCAL}"
            )
            return DEGREES
        if max(near.mean(), swapped.mean()) > 0.5 or (fine and (near.any() or swapped.any())):
            raise InputError(f"x and y look like degrees, not metres: {_EITHER}")
    nearest = np.hypot(*points.T).min()
    projected = (
        f"x and y put every task over {nearest / 1000:,.0f} km from the origin: if they are in a "
        f"system such as UTM, give its code, as in --crs EPSG:32610; if not, --crs {LOCAL}"
    )
    if nearest > max(_REMOTE, 3 * np.ptp(points, axis=0).max()) or nearest > MAX_RANGE:
        if nearest > 2 * _REMOTE:
            raise InputError(projected)
        notes.append(projected)
    return LOCAL
