"""Where on Earth a scenario's positions lie."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import checks
from .errors import InputError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True)
class LatLon:
    """Degrees on WGS 84."""

    latitude: float
    longitude: float

    def __post_init__(self) -> None:
        for name, limit in (("latitude", 90), ("longitude", 180)):
            degrees = checks.finite(name, getattr(self, name))
            if abs(degrees) > limit:
                raise InputError(
                    f"{name} must be from -{limit} to {limit} degrees, and is {degrees:.15g}"
                )
            checks.set_fields(self, **{name: degrees})


# Out to here the projection stretches no distance by more than half a percent.
MAX_RANGE = 1_000_000.0  # metres


def east_or_west(longitude: float) -> float:
    """Return a longitude that was counted from 0 to 360, or on past the date line, as usual."""
    return longitude - math.copysign(360, longitude) if 180 < abs(longitude) <= 360 else longitude


class Projection:
    """An azimuthal equidistant projection about an origin."""

    def __init__(self, origin: LatLon) -> None:
        from pyproj import Proj  # slow to load, and only geographic input needs it

        self.origin = origin
        self._project = Proj(
            proj="aeqd", lat_0=origin.latitude, lon_0=origin.longitude, ellps="WGS84"
        )

    def metres(self, place: LatLon) -> tuple[float, float]:
        x, y = self._project(place.longitude, place.latitude)
        if not math.hypot(x, y) <= MAX_RANGE:
            raise self.too_far(place.latitude, place.longitude)
        return x, y

    def slip(self, latitude: float, longitude: float, reach: float = MAX_RANGE) -> str | None:
        """Return the usual slip without which a place would be within reach of the origin."""
        side = "west" if self.origin.longitude < 0 else "east"
        hemisphere = "south" if self.origin.latitude < 0 else "north"
        mended = {
            _sign_slip("longitude", side): (latitude, -longitude),
            _sign_slip("latitude", hemisphere): (-latitude, longitude),
            "are the signs of both the latitude and the longitude wrong": (-latitude, -longitude),
            "are the two swapped, here or in the origin": (longitude, latitude),
        }
        ranges = {cause: self._range(*place) for cause, place in mended.items()}
        cause = min(ranges, key=ranges.__getitem__)
        return f"{cause}?" if ranges[cause] <= reach else None

    def too_far(self, latitude: float, longitude: float, advice: str = "") -> InputError:
        """Return the error for a place out of range. `advice` is for one that is no slip."""
        fault = "is no place on Earth"
        if (metres := self._range(latitude, longitude)) < math.inf:
            fault = (
                f"is {metres / 1000:,.0f} km from the origin, past the limit of "
                f"{MAX_RANGE / 1000:,.0f} km"
            )
        cause = self.slip(latitude, longitude) or advice
        return InputError(
            f"latitude {latitude:g}, longitude {longitude:g} {fault}{cause and ': '}{cause}"
        )

    def _range(self, latitude: float, longitude: float) -> float:
        if not (abs(latitude) <= 90 and abs(longitude) <= 360):
            return math.inf
        return math.hypot(*self._project(east_or_west(longitude), latitude))

    def many(self, degrees: "NDArray[np.float64]") -> list[tuple[float, float]]:
        """Return the metres for rows of longitude and latitude, at any range."""
        return list(zip(*self._project(*degrees.T.tolist()), strict=True))

    def degrees(self, position: Sequence[float]) -> LatLon:
        longitude, latitude = self._project(position[0], position[1], inverse=True)
        if 180 < abs(longitude) < 181:  # PROJ does not wrap what rounding took just past the line
            longitude = math.copysign(180, longitude)
        return LatLon(latitude, longitude)


def _sign_slip(axis: str, side_of_origin: str) -> str:
    if side_of_origin in ("west", "south"):
        letter = side_of_origin[0].upper()
        return f"is the {axis}'s minus sign, or its {letter} for {side_of_origin}, missing"
    return f"is the minus sign of the origin's {axis} missing, or this one's wrong"
