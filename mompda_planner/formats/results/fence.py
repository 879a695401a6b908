"""Keep-outs as polygons for an autopilot's fence, which has room for few vertices.

To save vertices the polygons only ever grow, by the least area first, and never onto a flight.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...model.travel.base import Floats, Point
from ...model.travel.occupancy import Occupancy
from .autopilots import FENCE_MARGIN, FENCE_VERTICES, SMALL_FENCE_VERTICES

Shape = Any  # of Shapely, which has no type information

_ROUNDING = 0.02  # metres; MAVLink's degrees come in steps of up to 1.1 cm
_NEGLIGIBLE = 1e-6  # metres
_CHEAP_GROWTH = 1.15  # of the area, which is worth a fence that every board can hold
_LONGEST_TIP = 3  # times the edge that it replaces; a needle has little area, but reaches far
_NEIGHBOURS = 6  # how many other polygons each tries to merge with
_MOST_ROUNDS = 400  # each takes a share of the surplus, so few are needed


class Fence(NamedTuple):
    polygons: Sequence[Floats]  # to stay out of: rows of x and y, with no holes
    clearance: float  # metres from the nearest flight
    covers_all: bool  # false if a flight clips a keep-out, so that the fence has to leave it a gap


def flown_lines(flights: Sequence[Sequence[Point]]) -> Shape:
    legs = (leg for flight in flights for leg in pairwise(flight))
    return shapely.GeometryCollection([shapely.MultiPoint(leg).convex_hull for leg in legs])


def fence_around(
    mask: Occupancy | None,
    flights: Sequence[Sequence[Point]],
    areas: Sequence[Shape] = (),
    taken: int = 0,
) -> Fence:
    """Return the fence of a mask and some areas, in the room that `taken` vertices leave.

    It is too large only if the flights leave no way to save vertices. Growing takes at most half
    of the flights' clearance, and none of the autopilot's margin.
    """
    paths = flown_lines(flights)
    forbidden = shapely.union_all([*areas, *([_forbidden(mask)] if mask else [])])
    zones = forbidden.buffer(_ROUNDING, join_style="mitre")
    if zones.is_empty or paths.is_empty:
        return Fence([], np.inf, covers_all=True)
    # A stop may lie on the very edge of a keep-out.
    covers_all = zones.distance(paths) >= _ROUNDING
    if not covers_all:
        zones -= paths.buffer(_ROUNDING, cap_style="square")
    room = zones.distance(paths) if not zones.is_empty else 0.0
    kept_clear = paths.buffer(max(room / 2, FENCE_MARGIN if room > FENCE_MARGIN else 0.0))
    shapely.prepare(kept_clear)
    rings = _simplified(zones, kept_clear, taken)
    clearance = min((paths.distance(shapely.Polygon(ring)) for ring in rings), default=np.inf)
    return Fence(rings, clearance, covers_all)


def _simplified(zones: Shape, kept_clear: Shape, taken: int) -> list[Floats]:
    """Return polygons that the usual boards can hold, and the small ones if that costs little."""
    outlines = _outlines([zones], kept_clear)
    best, affordable = _without_holes(outlines), _CHEAP_GROWTH * shapely.area(outlines).sum()
    for _ in range(_MOST_ROUNDS):
        fits = taken + _vertices(best) <= FENCE_VERTICES
        surplus = taken + _vertices(best) - (SMALL_FENCE_VERTICES if fits else FENCE_VERTICES)
        if surplus <= 0 or not (patches := _cheapest_patches(outlines, kept_clear, surplus)):
            break
        outlines = _outlines([*outlines, *patches], kept_clear)
        if fits and shapely.area(outlines).sum() > affordable:
            break
        best = min(best, _without_holes(outlines), key=_vertices)
    return best


def _forbidden(mask: Occupancy) -> Shape:
    """Return the mask's blocked cells as one shape, in metres."""
    changes = np.diff(~mask.free, axis=1, prepend=False, append=False)
    rows, columns = np.nonzero(changes)  # in pairs: where a run of cells starts, and where it ends
    runs = shapely.box(columns[::2], rows[::2], columns[1::2], rows[::2] + 1)
    cells = shapely.union_all(runs).simplify(0)
    return shapely.transform(cells, lambda xy: np.column_stack(mask.point(xy[:, 1], xy[:, 0])))


def _polygons(shape: Shape) -> list[Shape]:
    parts = shapely.get_parts(shapely.get_parts(shape))  # a collection may hold multipolygons
    return [part for part in parts if part.area > _NEGLIGIBLE**2]


def _outlines(parts: Sequence[Shape], kept_clear: Shape) -> list[Shape]:
    """Return the union's polygons, by their corners, with only the holes in which something flies.

    A patch then has the very vertices of its polygon, and leaves no crack.
    """
    outlines = []
    for polygon in _polygons(shapely.union_all(parts)):
        holes = (shapely.Polygon(ring) for ring in polygon.interiors)
        used = [_corners(hole.exterior) for hole in holes if kept_clear.intersects(hole)]
        if len(shell := _corners(polygon.exterior)) >= 3:
            outlines += _polygons(shapely.make_valid(shapely.Polygon(shell, used)))
    return _polygons(shapely.union_all(outlines))  # less the islands in the holes that are gone


def _corners(ring: Shape) -> Floats:
    """Return the points at which a ring turns, each once."""
    points: Floats = shapely.get_coordinates(ring)[1:]
    while True:
        before, after = np.roll(points, 1, axis=0), np.roll(points, -1, axis=0)
        chords = after - before
        straight = abs(_cross(points - before, chords)) <= _NEGLIGIBLE * np.hypot(*chords.T)
        # Never two neighbours at once: of two points at one corner, each looks needless.
        needless = straight & ~np.roll(straight, 1)
        if not needless.any():
            return np.asarray(points[~straight])
        points = points[~needless]


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def _vertices(rings: Sequence[Floats]) -> int:
    return sum(map(len, rings))


def _without_holes(polygons: Sequence[Shape]) -> list[Floats]:
    """Return the polygons' corners. A fence has no holes, so a polygon is cut in two at each."""
    rings = []
    for polygon in polygons:
        if polygon.interiors:
            west, south, east, north = polygon.bounds
            cut = shapely.Polygon(polygon.interiors[0]).centroid.x
            for left, right in ((west - 1, cut), (cut, east + 1)):
                half = polygon & shapely.box(left, south - 1, right, north + 1)
                rings += _without_holes(_polygons(half))
        elif len(corners := _corners(polygon.exterior)) >= 3:
            rings.append(corners)
    return rings


def _cheapest_patches(outlines: Sequence[Shape], kept_clear: Shape, surplus: int) -> list[Shape]:
    """Return small areas to add, each of which saves a vertex or a polygon. No two touch."""
    pairs = _close_pairs(outlines)
    offers = [*map(_triangles, _rings(outlines)), _hulls(pairs), _bridges(pairs)]
    patches, costs = (np.concatenate(column) for column in zip(*offers, strict=True))
    patches = patches[np.argsort(costs, kind="stable")]
    # Only a share at a time, as each patch changes what the next ones cost.
    patches = patches[~shapely.intersects(kept_clear, patches)][: 1 + surplus // 4]
    neighbours = shapely.STRtree(patches)
    chosen, ruled_out = [], set()
    for number, patch in enumerate(patches):
        if number not in ruled_out:
            chosen.append(patch)
            ruled_out.update(neighbours.query(patch, "intersects").tolist())
    return chosen


def _rings(outlines: Sequence[Shape]) -> Iterator[Floats]:
    """Yield the corners of every ring, in the order that has the zone on the left."""
    for outline in outlines:
        for number, ring in enumerate([outline.exterior, *outline.interiors]):
            is_outer = number == 0
            yield _corners(ring)[:: 1 if ring.is_ccw == is_outer else -1]


def _triangles(corners: Floats) -> tuple[Any, Floats]:
    """Return the triangles that would each save a corner of a ring, and their areas.

    One kind fills a notch. The other extends the two neighbours of an edge until they meet.
    """
    before, after, next_after = (np.roll(corners, shift, axis=0) for shift in (1, -1, -2))
    incoming, edge, outgoing = corners - before, after - corners, next_after - after
    is_notch = _cross(incoming, edge) < 0
    notches = np.stack([before, corners, after], axis=1)[is_notch]

    closing = _cross(incoming, outgoing)
    converge = closing > _NEGLIGIBLE * np.hypot(*incoming.T) * np.hypot(*outgoing.T)
    meet = ~is_notch & ~np.roll(is_notch, -1) & converge
    reach = _cross(edge, outgoing)[meet] / closing[meet]
    tips = corners[meet] + reach[:, None] * incoming[meet]
    is_short = np.hypot(*(tips - corners[meet]).T) <= _LONGEST_TIP * np.hypot(*edge[meet].T)
    caps = np.stack([corners[meet], tips, after[meet]], axis=1)[is_short]

    triangles = shapely.polygons(np.concatenate([notches, caps]))
    return triangles, shapely.area(triangles)


def _close_pairs(outlines: Sequence[Shape]) -> Any:
    """Return rows of two polygons that lie close."""
    polygons = np.array(outlines, dtype=object)
    centres = shapely.get_coordinates(shapely.centroid(polygons))
    ranks = list(range(1, min(len(polygons), 1 + _NEIGHBOURS) + 1))
    nearest = KDTree(centres).query(centres, ranks)[1].tolist()
    pairs = {(min(a, b), max(a, b)) for a, near in enumerate(nearest) for b in near if a != b}
    return polygons[np.array(sorted(pairs), dtype=int).reshape(-1, 2)]


def _hulls(pairs: Any) -> tuple[Any, Floats]:
    """Return the convex hull of each pair, and the area that it adds."""
    hulls = shapely.convex_hull(shapely.geometrycollections(pairs))
    return hulls, shapely.area(hulls) - shapely.area(pairs).sum(axis=1)


def _bridges(pairs: Any) -> tuple[Any, Floats]:
    """Return a thin link for each pair. It is the last resort, as only later patches gain by it."""
    links = shapely.shortest_line(pairs[:, 0], pairs[:, 1])
    return shapely.buffer(links, _ROUNDING, cap_style="square"), np.full(len(pairs), np.inf)
