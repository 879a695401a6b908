"""A shape that no robot may enter."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import shapely

from . import checks
from .errors import InputError, located, quoted

Ring = Sequence[Sequence[float]]  # corners in metres; the first is not repeated at the end

MAX_ZONES = 1_000
MAX_CORNERS = 200_000  # of all the zones together
_CIRCLE_SIDES = 128


@dataclass(frozen=True)
class Zone:
    """A polygon, or a circle, that is kept out of at every height."""

    id: str
    _: KW_ONLY
    polygon: Ring = ()
    holes: Sequence[Ring] = ()  # in the polygon
    centre: Sequence[float] | None = None
    radius: float | None = None  # metres

    def __post_init__(self) -> None:
        with located(f"zone {quoted(self.id)}"):
            checks.set_fields(self, id=checks.identifier(self.id))
            is_circle = self.centre is not None or self.radius is not None
            if is_circle == bool(len(self.polygon) or len(self.holes)):
                raise InputError("give either a polygon, or a centre and a radius")
            if is_circle:
                checks.set_fields(
                    self,
                    polygon=(),
                    holes=(),
                    centre=checks.position(self.centre)[:2],
                    radius=checks.positive("radius", self.radius),
                )
            else:
                holes = tuple(map(_ring, self.holes))
                checks.set_fields(self, polygon=_ring(self.polygon), holes=holes)
                self._check_shape()

    def _check_shape(self) -> None:
        if not self.shape.convex_hull.area:
            raise InputError("the polygon's corners lie on one line")
        if not self.shape.exterior.is_simple:
            raise InputError("the polygon crosses itself: give its corners in order round it")
        if not self.shape.is_valid:
            raise InputError("a hole must lie inside the polygon, and cross no edge")

    @cached_property
    def outline(self) -> Ring:
        """The polygon, or one that just holds the circle."""
        if self.centre is None or self.radius is None:
            return self.polygon
        (x, y), reach = self.centre, self.radius / math.cos(math.pi / _CIRCLE_SIDES)
        angles = (math.tau * (n + 0.5) / _CIRCLE_SIDES for n in range(_CIRCLE_SIDES))
        return tuple((x + reach * math.cos(a), y + reach * math.sin(a)) for a in angles)

    @cached_property
    def shape(self) -> shapely.Geometry:
        """The area within the outline, less the holes."""
        return shapely.Polygon(self.outline, self.holes)

    @property
    def corner_count(self) -> int:
        return len(self.polygon) + sum(map(len, self.holes))

    def holds(self, position: Sequence[float]) -> bool:
        """Return whether a position is inside the zone or on its edge."""
        if self.centre is None or self.radius is None:
            # Not intersects_xy, which prepares the shape, and threads cannot share one that is.
            return bool(self.shape.intersects(shapely.Point(position[:2])))
        return math.dist(self.centre, position[:2]) <= self.radius


def check_zone_limits(zones: Sequence[Zone]) -> None:
    checks.within_limit("zones", len(zones), MAX_ZONES)
    checks.within_limit("corners of zones", sum(zone.corner_count for zone in zones), MAX_CORNERS)


def _ring(corners: Ring) -> Ring:
    ring = [checks.position(corner)[:2] for corner in corners]
    if len(set(ring)) < 3:
        raise InputError("a polygon needs three different corners or more")
    return tuple(ring[:-1] if ring[0] == ring[-1] else ring)
