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
                    f"{name} must be from -{limit} to {limit} degrees, and is {degrees:g}"
                )
            checks.set_fields(self, **{name: degrees})


# Out to here the projection stretches no distance by more than half a percent.
MAX_RANGE = 1_000_000.0  # metres


def too_far(place: LatLon, metres: float, advice: str = "") -> InputError:
    return InputError(
        f"latitude {place.latitude:g}, longitude {place.longitude:g} is {metres / 1000:,.0f} km "
        f"from the origin, past the limit of {MAX_RANGE / 1000:,.0f} km: are the two swapped, "
        f"here or in the origin?{advice}"
    )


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
            raise too_far(place, math.hypot(x, y))
        return x, y

    def many(self, degrees: "NDArray[np.float64]") -> list[tuple[float, float]]:
        """Return the metres for rows of longitude and latitude, at any range."""
        return list(zip(*self._project(*degrees.T.tolist()), strict=True))

    def degrees(self, position: Sequence[float]) -> LatLon:
        longitude, latitude = self._project(position[0], position[1], inverse=True)
        return LatLon(latitude, longitude)
