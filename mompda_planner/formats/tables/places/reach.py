"""Which places are near enough to plan for, and why the others may be so far."""

import math
from collections.abc import Callable, Iterable, Sequence

from ....model.errors import InputError, counted
from ....model.origin import MAX_RANGE, LatLon, Projection
from ....model.travel.base import Floats
from ..options import BareNumber
from ..row_report import NoPlaceError, RowReport

_MOST_TRIED = 2_000  # far rows, for a slip


class Reach:
    """`origin` is None for coordinates that are not tied to the Earth."""

    def __init__(
        self,
        depots: Floats,
        within: float | None,
        origin: LatLon | None,
        points: Iterable[Sequence[float]],
    ) -> None:
        self._centres = depots.tolist() or [[0.0, 0.0]]
        self._within = within
        self._projection = Projection(origin) if origin else None
        self._any_in_range = any(math.hypot(*point) <= MAX_RANGE for point in points)
        self._far = 0
        self._nearest = (math.inf, "")
        self._slips: list[str] = []

    def takes(
        self, position: Sequence[float], row: str, degrees: Callable[[], Sequence[float]]
    ) -> bool:
        """Return whether a place is within reach. `degrees` gives its longitude and latitude."""
        distance = min(math.dist(position, centre) for centre in self._centres)
        if self._within is not None and self._within < distance < math.inf:
            self._far += 1
            self._nearest = min(self._nearest, (distance, row))
            if self._projection and distance > MAX_RANGE and self._far <= _MOST_TRIED:
                longitude, latitude = degrees()
                if slip := self._projection.slip(latitude, longitude, self._within):
                    self._slips.append(f"{row}: {slip}")
            return False
        if self._projection and not math.hypot(*position) <= MAX_RANGE:
            raise self._too_far(*degrees())
        return True

    def slip_of(self, longitude: float, latitude: float) -> InputError | None:
        """Return the error for a place that is out of range, if a usual slip explains it."""
        if self._projection and self._projection.slip(latitude, longitude):
            return self._projection.too_far(latitude, longitude)
        return None

    def account(self, report: RowReport, *, any_taken: bool) -> None:
        if self._within is None or not self._far:
            return
        distance, row = self._nearest
        if not any_taken:
            cause = ""
            if self._slips:
                cause = f". In {self._slips[0]}"
            elif isinstance(self._within, BareNumber) and distance <= self._within * 1000:
                cause = f". A bare number is metres: for kilometres, write {self._within:g}km"
            raise InputError(
                f"no row is within {_spoken(self._within)}: the nearest, {row}, is "
                f"{_spoken(distance)} away{cause}"
            )
        report.left_out(self._far, f"over {self._within / 1000:g} km away")
        if self._slips:
            report.notes.append(
                f"{counted(len(self._slips), 'row')} that --within leaves out would be near but "
                f"for a slip. In {self._slips[0]}"
            )

    def _too_far(self, longitude: float, latitude: float) -> InputError:
        assert self._projection is not None
        if longitude == latitude == 0:
            return NoPlaceError("latitude and longitude are both 0, as for a place not known")
        if not (abs(latitude) <= 90 and abs(longitude) <= 180):
            advice = "a latitude is from -90 to 90 degrees, and a longitude from -180 to 360"
        elif self._any_in_range:
            advice = "if it is not for this fleet, --within 200km leaves far rows out"
        else:
            advice = "so is every row. Is the depot or the origin where it should be?"
        return self._projection.too_far(latitude, longitude, advice)


def _spoken(metres: float) -> str:
    if metres < 1000:
        return f"{metres:.4g} m"
    return f"{metres / 1000:,.{0 if metres >= 100_000 or metres % 1000 == 0 else 1}f} km"
