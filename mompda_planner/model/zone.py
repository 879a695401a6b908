"""A shape that no robot may enter."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from . import checks
from .errors import InputError, located, quoted

Ring = Sequence[Sequence[float]]  # corners in metres; the first is not repeated at the end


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
                    centre=checks.position(self.centre)[:2],
                    radius=checks.positive("radius", self.radius),
                )
            else:
                holes = tuple(map(_ring, self.holes))
                checks.set_fields(self, polygon=_ring(self.polygon), holes=holes)


def _ring(corners: Ring) -> Ring:
    ring = [checks.position(corner)[:2] for corner in corners]
    if len(set(ring)) < 3:
        raise InputError("a polygon needs three different corners or more")
    return tuple(ring[:-1] if ring[0] == ring[-1] else ring)
