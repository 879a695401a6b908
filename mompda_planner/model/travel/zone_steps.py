"""Zones on open ground as steps of rectangles, which is how the kernel takes them.

Each zone has steps of its own height, so a small zone is as true as a large one, wherever it lies.
"""

import math

import numpy as np
import shapely

from .base import Floats
from .zone_shapes import Rectangle, ZoneShapes, covering_rectangles

# A search takes time for every step, so all the zones share a number of them.
_STEPS_IN_ALL = 1200
_FEWEST_STEPS, _USUAL_STEPS = 8, 192  # of one zone
_STEPS_IN_A_GAP = 3  # so that the steps of its two sides leave it open
_MOST_HALVINGS, _MOST_GROWTH = 5, 4  # of the steps round a bay, and of their number
# Paths turn at corners, so the steps shrink towards each, to these shares of their height.
_NEAR_A_CORNER = np.array([0.0, *(side / 3**n for n in range(1, 5) for side in (-1, 1))])


def steps_over(zones: ZoneShapes) -> tuple[list[Rectangle], float]:
    """Return rectangles that cover the zones, and the metres by which they may stand out."""
    rectangles: list[Rectangle] = []
    tallest = 0.0
    for zone, shape, most in zip(zones.zones, zones.shapes, _shares(zones), strict=True):
        _, bottom, _, top = shape.bounds
        outline = shape.simplify((top - bottom) / most / 2)
        for_gaps = _STEPS_IN_A_GAP * (top - bottom) / _narrowest_gap(outline, shape, zones)
        count = math.ceil(min(most, max(_USUAL_STEPS, for_gaps)))
        heights, step = np.linspace(bottom, top, count + 1, retstep=True)
        corners = np.unique(shapely.get_coordinates(outline)[:, 1])
        if zone.polygon and len(corners) <= most:
            offsets = _NEAR_A_CORNER[: most // len(corners)] * step
            heights = np.union1d(heights, (corners[:, None] + offsets).clip(bottom, top))
        rectangles += _cover_with_open_bays(shape, heights, step)
        tallest = max(tallest, float(step))
    return rectangles, tallest


def _cover_with_open_bays(shape: shapely.Geometry, heights: Floats, step: float) -> list[Rectangle]:
    """Return a shape's cover, with lower steps round each bay whose mouth they would close."""
    rectangles, most = covering_rectangles(shape, heights.tolist()), _MOST_GROWTH * len(heights)
    if _is_convex(shape):
        return rectangles
    filled = shapely.union_all(
        shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(shape)))
    )
    for _ in range(_MOST_HALVINGS):
        cover = shapely.get_parts(shapely.union_all(shapely.box(*np.transpose(rectangles))))
        holes = [shapely.Polygon(ring) for part in cover for ring in part.interiors]
        bays = [hole.bounds for hole in holes if not filled.contains(hole.point_on_surface())]
        middles = (heights[1:] + heights[:-1]) / 2
        halved = np.zeros(len(middles), dtype=bool)
        for _, bottom, _, top in bays:
            halved |= (bottom - step < middles) & (middles < top + step)
        if not halved.any() or len(heights) + halved.sum() > most:
            break
        heights = np.union1d(heights, middles[halved])
        rectangles = covering_rectangles(shape, heights.tolist())
    return rectangles


def _is_convex(shape: shapely.Geometry) -> bool:
    return bool(shape.convex_hull.area <= shape.area * (1 + 1e-9))


def _shares(zones: ZoneShapes) -> list[int]:
    """Return the most steps for each zone: an equal share, or more if it is large and near.

    Of a whole country's zones, those round the origin matter. The mission's places have no say,
    as the length of a leg must not depend on which other places there are.
    """
    sizes = 2 * shapely.minimum_bounding_radius(zones.shapes)
    weights = sizes / (sizes + shapely.distance(zones.shapes, shapely.Point(0, 0)))
    shares = np.maximum(1 / len(weights), weights / weights.sum())
    return [max(_FEWEST_STEPS, int(_STEPS_IN_ALL * share)) for share in shares.tolist()]


def _narrowest_gap(outline: shapely.Geometry, shape: shapely.Geometry, zones: ZoneShapes) -> float:
    """Return the least width of a way past a zone, between its own parts or beside another."""
    _, bottom, _, top = shape.bounds
    reach = _STEPS_IN_A_GAP * (top - bottom) / _USUAL_STEPS
    near = zones.tree.geometries[zones.tree.query(shape.envelope.buffer(reach))]
    gaps = [gap for gap in shapely.distance(outline, near).tolist() if gap > 0]
    if not _is_convex(outline):
        gaps.append(shapely.minimum_clearance(outline))
    return float(min(gaps, default=math.inf))
