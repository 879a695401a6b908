"""Shapes as a file draws them, and the zones that they become."""

from collections.abc import Sequence
from typing import NamedTuple

import shapely

from ...model.errors import InputError
from ...model.travel.base import Point
from ...model.zone import Zone
from .placing import Placing

_HALF_WAY_ROUND = 1e7  # metres; beyond this the projection turns shapes inside out
_BORDER = 0.1  # of a fence's size, which the zone round it is wide


class Figure(NamedTuple):
    """One polygon, line or point, in its file's coordinates."""

    place: str  # in the file, such as "feature 3"
    name: str
    shape: shapely.Geometry
    placing: Placing
    radius: float | None = None  # metres, which make a point a circle, and widen any other shape
    stay_inside: bool = False  # an inclusion fence

    @property
    def has_area(self) -> bool:
        """Whether it is an outline or has a width. A line that closes is an outline."""
        return bool(self.radius) or is_outline(self.shape)


def is_outline(shape: shapely.Geometry) -> bool:
    is_ring = shapely.is_closed(shape) and shapely.get_num_coordinates(shape) > 3
    return bool(shape.geom_type == "Polygon" or is_ring)


def parts_of(shape: shapely.Geometry) -> list[shapely.Geometry]:
    """Return the single polygons, lines and points in a shape."""
    if not hasattr(shape, "geoms"):
        return [] if shape.is_empty else [shape]
    return [part for member in shape.geoms for part in parts_of(member)]


def hull_of(places: Sequence[Point]) -> shapely.Geometry:
    """Return the ground that holds a mission's places and every straight leg between them."""
    return shapely.multipoints([place[:2] for place in places] or [(0.0, 0.0)]).convex_hull


def distance_from(figure: Figure, mission: shapely.Geometry) -> float:
    """Return about how many metres lie between a figure and a mission's hull."""
    corners = shapely.multipoints(figure.placing.points(shapely.get_coordinates(figure.shape)))
    if (to_a_corner := float(corners.distance(mission))) > _HALF_WAY_ROUND:
        return to_a_corner
    return max(0.0, float(corners.convex_hull.distance(mission)) - (figure.radius or 0.0))


def zones_of(figure: Figure) -> tuple[list[Zone], bool]:
    """Return a figure's zones, all under its name, and whether its outline had to be mended."""
    shape, placing = figure.shape, figure.placing
    if shape.geom_type == "Point":
        centre = placing.points(shapely.get_coordinates(shape))[0].tolist()
        zones, mended = [Zone(figure.name, centre=centre, radius=figure.radius)], False
    else:
        area, mended = _area(figure)
        zones = [polygon_zone(figure.name, part) for part in parts_of(area) if part.area]
    if not zones:
        raise InputError("the outline encloses nothing")
    return [_all_round(zones)] if figure.stay_inside else zones, mended


def polygon_zone(name: str, polygon: shapely.Polygon) -> Zone:
    holes = [ring.coords[:] for ring in polygon.interiors]
    return Zone(name, polygon=polygon.exterior.coords[:], holes=holes)


def _area(figure: Figure) -> tuple[shapely.Geometry, bool]:
    shape = figure.shape
    rings = shapely.get_rings(shape) if shape.geom_type == "Polygon" else [shape]
    lines = [shapely.LineString(figure.placing.line(shapely.get_coordinates(r))) for r in rings]
    if not is_outline(shape):
        return lines[0].buffer(figure.radius, cap_style="square", join_style="mitre"), False
    whole, *holes = map(_enclosed, lines)
    for hole in holes:  # some writers give a second outline as a hole
        whole = whole.difference(hole) if 2 * (hole & whole).area > hole.area else whole.union(hole)
    if figure.radius:
        whole = whole.buffer(figure.radius, join_style="mitre")
    return whole, not all(line.is_simple for line in lines)


def _enclosed(ring: shapely.LineString) -> shapely.Geometry:
    """Return all that a ring goes round, even where it crosses itself."""
    faces = shapely.polygonize(shapely.get_parts(shapely.union_all([ring])))
    return shapely.union_all(shapely.get_parts(faces))


def _all_round(inside: Sequence[Zone]) -> Zone:
    """Return a zone that closes in an area, so that no way leads out of it."""
    # A circle's outline lies outside it, and a robot must stay inside.
    circle = inside[0].centre and shapely.Point(inside[0].centre).buffer(inside[0].radius, 32)
    area = circle or shapely.union_all([zone.shape for zone in inside])
    left, bottom, right, top = area.bounds
    frame = area.envelope.buffer(_BORDER * max(right - left, top - bottom), join_style="mitre")
    return polygon_zone(inside[0].id, max(parts_of(frame - area), key=lambda part: part.length))
