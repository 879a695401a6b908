"""The fence in a QGroundControl .plan, or in the .fence file of its older releases."""

from collections.abc import Iterator
from typing import Any

import shapely

from ...model import checks
from ...model.errors import InputError, located
from ...model.origin import LatLon
from ..tables.places.coordinates import DEGREES
from ..text.fields import Fields, as_flag, as_list, as_number, as_numbers, as_text
from .figures import Figure
from .placing import Placing


def fence_figures(tree: Any, origin: LatLon | None) -> list[Figure]:
    """Return the polygons and circles of a fence, whether to stay out of or inside."""
    fields = Fields("plan", tree, None)
    if fields.get("filetype", as_text) != "GeoFence":
        fields = Fields("geoFence", fields.raw("geofence") or {}, None)
    found = list(_shapes(fields))
    if not found:
        raise InputError("this QGroundControl file has no fence: draw one under Plan, Fence")
    placing = Placing(DEGREES, origin)
    return [
        Figure(
            place,
            f"outside fence {place}" if inclusion else f"fence {place}",
            shape,
            placing,
            radius,
            stay_inside=inclusion,
        )
        for place, shape, radius, inclusion in found
    ]


def _shapes(fence: Fields) -> Iterator[tuple[str, shapely.Geometry, float | None, bool]]:
    if fence.raw("polygon"):  # the format's first version has one polygon, to stay inside
        yield "polygon", fence.get("polygon", _as_polygon), None, True
    for number, item in enumerate(fence.each("polygons", "polygon", None), 1):
        shape = item.get("polygon", _as_polygon)
        yield f"polygon {number}", shape, None, item.get("inclusion", as_flag)
    for number, item in enumerate(fence.each("circles", "circle", None), 1):
        circle = Fields(f"circle {number}", item.raw("circle"), None)
        centre = shapely.Point(circle.get("center", _as_place))
        radius = circle.get(
            "radius", lambda key, value: checks.positive(key, as_number(key, value))
        )
        yield f"circle {number}", centre, radius, item.get("inclusion", as_flag)


def _as_polygon(field: str, value: Any) -> shapely.Polygon:
    corners = [_as_place(field, corner) for corner in as_list(field, value)]
    if len(set(corners)) < 3:
        raise InputError("a polygon needs three different corners or more")
    return shapely.Polygon(corners)


def _as_place(field: str, value: Any) -> tuple[float, float]:
    """Return the longitude and the latitude, which QGroundControl writes the other way round."""
    numbers = as_numbers(field, as_list(field, value)[:2])
    if len(numbers) < 2:
        raise InputError(f"{field} must be given as [latitude, longitude]")
    with located(field):
        place = LatLon(*numbers)
    return place.longitude, place.latitude
