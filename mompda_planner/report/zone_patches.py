"""No-fly zones on a figure's map."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from ..model.zone import Ring, Zone
from .bounds import box_of
from .style import MOST_LABELS, PLUM

_NAME_SAMPLES = 15  # a side, of the points that are tried for a zone's name


def draw_zones(axes: Axes, zones: Sequence[Zone]) -> None:
    """Hatch the zones, and leave the axes' limits as they are."""
    outline = Path.make_compound_path(*(ring for zone in zones for ring in _rings(zone)))
    patch = PathPatch(
        outline,
        facecolor=to_rgba(PLUM, 0.08),
        edgecolor=to_rgba(PLUM, 0.6),
        hatch="///",
        label="no-fly zone",
    )
    axes.add_artist(patch)


def zone_labels(axes: Axes, zones: Sequence[Zone]) -> Iterator[tuple[str, Any]]:
    """Yield each name, with a point amid the part of its zone that is in view by then."""
    boxes = ((zone, Bbox.intersection(Bbox(box_of(zone)), axes.viewLim)) for zone in zones)
    shown = [(zone, box) for zone, box in boxes if box is not None]
    shares = (np.arange(_NAME_SAMPLES) + 0.5) / _NAME_SAMPLES
    for zone, box in shown if len(shown) <= MOST_LABELS else ():
        samples = np.array([(x, y) for x in shares for y in shares]) * box.size + box.min
        in_rings = [ring.contains_points(samples) for ring in _rings(zone)]
        inside = samples[np.logical_xor.reduce(in_rings)]
        if len(inside):
            gaps = np.linalg.norm(inside - inside.mean(axis=0), axis=1)
            yield zone.id, tuple(inside[gaps.argmin()])


def _rings(zone: Zone) -> list[Path]:
    if zone.centre and zone.radius:
        return [Path.circle((zone.centre[0], zone.centre[1]), zone.radius)]
    holes = (_closed(hole, clockwise=True) for hole in zone.holes)
    return [_closed(zone.polygon, clockwise=False), *holes]


def _closed(ring: Ring, *, clockwise: bool) -> Path:
    """Matplotlib leaves a hole unfilled only if it runs against its outline."""
    corners = np.array([*ring, ring[0]])
    x, y = (corners - corners[0]).T
    is_clockwise = x[:-1] @ y[1:] < x[1:] @ y[:-1]
    return Path(corners if is_clockwise == clockwise else corners[::-1], closed=True)
