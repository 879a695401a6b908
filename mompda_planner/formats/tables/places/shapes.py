"""Points, lines and outlines, and the one place at which each becomes a task."""

import re
import warnings
from typing import Any

import shapely
from shapely.geometry import shape as from_mapping

from ....model.errors import InputError, quoted
from ...readers.table import Shape
from ..row_report import NoPlaceError

_SRID = re.compile(r"SRID=(\d{1,6});", re.I)
_MOST_COLLECTIONS = 20  # GEOS reads nested ones by recursion


def stated_crs(shape: Shape) -> str | None:
    """Return the system that extended WKT names."""
    match = _SRID.match(shape) if isinstance(shape, str) else None
    return f"EPSG:{match[1]}" if match and int(match[1]) else None


def parse_shape(shape: Shape) -> Any:
    """Return a Shapely geometry that is not empty."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if isinstance(shape, str):
                if shape.upper().count("COLLECTION") > _MOST_COLLECTIONS:
                    raise ValueError("it is nested too deeply")
                geometry = shapely.from_wkt(_SRID.sub("", shape, count=1) or None)
            else:
                geometry = (
                    from_mapping(shape) if isinstance(shape, dict) else shapely.from_wkb(shape)
                )
    except Exception as error:  # Shapely raises many kinds
        raise InputError(f"the geometry is no point, line or outline: {quoted(error)}") from None
    if geometry is None or geometry.is_empty:
        raise NoPlaceError("there is no geometry")
    return geometry


def is_points(geometry: Any) -> bool:
    return bool(shapely.get_dimensions(geometry) == 0)


def places_and_areas(geometry: Any) -> list[tuple[tuple[float, float], float]]:
    """Return each of several points, or else the one place of an outline or a line."""
    if not is_points(geometry):
        return [_place_and_area(geometry)]
    points = dict.fromkeys(map(tuple, shapely.get_coordinates(geometry).tolist()))
    return [((x, y), 0.0) for x, y in points]


def _place_and_area(geometry: Any) -> tuple[tuple[float, float], float]:
    """Return a point inside or on a geometry's largest part, and the area of it all."""
    whole = geometry if geometry.is_valid else shapely.make_valid(geometry)
    parts = shapely.get_parts(shapely.get_parts(whole))
    centre = whole.centroid
    largest = max(parts, key=lambda part: (part.area, part.length, -part.distance(centre)))
    if largest.geom_type == "LineString":
        point = largest.interpolate(0.5, normalized=True)
    else:
        point = (
            largest.centroid if largest.contains(largest.centroid) else largest.point_on_surface()
        )
    return (point.x, point.y), whole.area
