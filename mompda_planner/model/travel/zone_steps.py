"""Zones on open ground as steps of rectangles, which is how the kernel takes them.

Each zone has steps of its own height, so a small zone is as true as a large one, wherever it lies.
"""

import math

import numpy as np
import shapely

from .zone_shapes import Rectangle, ZoneShapes, covering_rectangles

# A search takes time for every step, so all the zones share a number of them.
_STEPS_IN_ALL = 1200
_FEWEST_STEPS, _USUAL_STEPS = 8, 192  # of one zone
_STEPS_IN_A_GAP = 3  # so that the steps of its two sides leave it open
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
        rectangles += covering_rectangles(shape, heights.tolist())
        tallest = max(tallest, float(step))
    return rectangles, tallest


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
    if outline.convex_hull.area > outline.area * (1 + 1e-9):
        gaps.append(shapely.minimum_clearance(outline))
    return float(min(gaps, default=math.inf))
