"""A zone to and from the keys that a scenario and the console write it with."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ...model.errors import InputError, quoted
from ...model.origin import MAX_RANGE, LatLon
from ...model.travel.base import Floats, Point
from ...model.zone import Zone
from ..tables.places.angles import is_decimal, read_angle
from ..tables.places.coordinates import DEGREES, LOCAL
from ..tables.places.shapes import parse_shape
from ..text.fields import Fields, as_list, as_number, as_numbers, as_text
from ..text.tree import MAX_ITEMS
from .figures import hull_of
from .placing import Placing, look_like_degrees
from .radii import as_radius, names_a_unit

_CENTRES = ("position", "centre", "center")
_LATITUDES, _LONGITUDES = ("latitude", "lat"), ("longitude", "lon", "lng")
_DEGREE_KEYS = (*_LATITUDES, *_LONGITUDES)
ZONE_KEYS = ("id", "polygon", "radius", *_CENTRES, *_DEGREE_KEYS, "holes", "crs", "name")
_FAR = 100_000.0  # metres; UTM's eastings begin at 166 km
_LEAST_BARE_RADIUS = 1.0  # beside degrees, a smaller number is likelier degrees or km than metres


def zone_from_fields(
    fields: Fields, origin: LatLon | None, name: str = "zone", places: Sequence[Point] = ()
) -> Zone:
    """Return the zone of a mapping with ZONE_KEYS. It has `name` unless it gives its own.

    `places` are those of the mission, by which pairs in another system are noticed.
    """
    name = fields.optional("id", as_text, fields.optional("name", as_text, name))
    zone = _zone(fields, origin, name)
    if "crs" not in fields and not _has_lat_lon(fields) and (places or origin):
        far = zone.shape.convex_hull.distance(hull_of(places))
        if far > (_FAR if places else MAX_RANGE):
            with fields.here():
                raise InputError(
                    f"zone {quoted(name)} is {far / 1000:,.0f} km from the mission: if its numbers "
                    "are in a system such as UTM, give its code, as in crs: EPSG:32610. If they "
                    f"are the mission's metres, write crs: {LOCAL}"
                )
    return zone


def _has_lat_lon(fields: Fields) -> bool:
    """Return whether the centre, or else the first corner, is a latitude and a longitude."""
    corners = fields.raw("polygon")
    places = [*map(fields.raw, _CENTRES), *(corners[:1] if isinstance(corners, list) else [])]
    return any(key in fields for key in _DEGREE_KEYS) or any(isinstance(p, dict) for p in places)


def _zone(fields: Fields, origin: LatLon | None, name: str) -> Zone:
    radius = fields.optional("radius", as_radius, None)
    crs = fields.optional("crs", as_text, None)
    centres = [fields.raw(key) for key in _CENTRES if key in fields]
    if any(key in fields for key in _DEGREE_KEYS):
        centres.append({key: fields.raw(key) for key in _DEGREE_KEYS if key in fields})

    def as_centre(field: str, _: Any) -> Floats:
        return _placed(field, centres, crs, origin, closed=False)

    def as_ring(field: str, value: Any) -> list[list[float]]:
        corners = _corners_in(value) if isinstance(value, str) else as_list(field, value)
        return list(_placed(field, corners, crs, origin, closed=True).tolist())

    def as_rings(field: str, value: Any) -> list[list[list[float]]]:
        return [as_ring(field, ring) for ring in as_list(field, value)]

    if "polygon" in fields and not centres and radius is None:
        polygon = fields.get("polygon", as_ring)
        holes = fields.get("holes", as_rings) if "holes" in fields else []
        with fields.here():
            return Zone(name, polygon=polygon, holes=holes)
    if len(centres) != 1 or "polygon" in fields or "holes" in fields:
        with fields.here():
            raise InputError(
                "a zone needs either a polygon, or a radius with a position or with a latitude and "
                "longitude"
            )
    centre = fields.get("radius", as_centre)[0].tolist()
    on_earth = _has_lat_lon(fields) or Placing(crs or LOCAL, origin).system != "metres"
    is_bare = not names_a_unit(fields.raw("radius"))
    with fields.here():
        if on_earth and is_bare and radius and radius < _LEAST_BARE_RADIUS:
            raise InputError(
                f"zone {quoted(name)}: a radius is in metres, whatever the centre's system, "
                f"and {radius:g} is very small: write it with its unit, as in 200 m, 0.2 km or "
                "0.1 NM"
            )
        return Zone(name, centre=centre, radius=radius)


def _corners_in(text: str) -> list[list[float]]:
    shape = parse_shape(text)
    if shape.geom_type != "Polygon" or shape.interiors:
        raise InputError("WKT must be one POLYGON here, with any holes under holes")
    return list(shapely.get_coordinates(shape).tolist())


def _placed(
    field: str, places: list[Any], crs: str | None, origin: LatLon | None, *, closed: bool
) -> Floats:
    """Return the metres of some pairs in a system, or of some latitudes and longitudes."""
    if places and all(isinstance(place, dict) for place in places):
        degrees = [
            _lat_lon(Fields("a corner" if closed else "centre", place, _DEGREE_KEYS))
            for place in places
        ]
        placing = Placing(DEGREES, origin)
        points = np.array([(place.longitude, place.latitude) for place in degrees])
    else:
        pairs = [as_numbers("a corner" if closed else "position", place) for place in places]
        if any(len(pair) not in (2, 3) for pair in pairs):
            raise InputError(f"{'a corner of ' + field if closed else 'position'} must be [x, y]")
        points, placing = (
            np.array([p[:2] for p in pairs]).reshape(-1, 2),
            Placing(crs or LOCAL, origin),
        )
        if not crs and any(look_like_degrees(p, origin) for p in (points, points[:, ::-1])):
            raise InputError(
                "the numbers look like degrees, not metres: write each place as {latitude: ..., "
                f"longitude: ...}}, or add crs: {DEGREES} if longitude comes first, or "
                f"crs: {LOCAL} if they are metres"
            )
    metres = placing.points(points)
    if (
        placing.system != "metres"
        and len(metres)
        and (far := np.hypot(*metres.T).min()) > MAX_RANGE
    ):
        raise InputError(
            f"it is {far / 1000:,.0f} km from the origin: are latitude and longitude swapped, here "
            "or in the origin?"
        )
    if not closed or len(points) < 3:
        return metres
    is_open = (points[0] != points[-1]).any()
    return placing.line(np.vstack([points, points[:1]]) if is_open else points)


def _lat_lon(fields: Fields) -> LatLon:
    return LatLon(_angle(fields, _LATITUDES), _angle(fields, _LONGITUDES))


def _angle(fields: Fields, keys: Sequence[str]) -> float:
    """Return the degrees under one of an axis's keys, of which the first is its full name."""

    def as_angle(key: str, value: Any) -> float:
        is_text = isinstance(value, str) and not is_decimal(value.strip())
        return read_angle(keys[0], value) if is_text else as_number(key, value)

    key, *others = [key for key in keys if key in fields] or keys[:1]
    if others:
        raise InputError(f"give {key} or {others[0]}, not both")
    return fields.get(key, as_angle)


def zone_to_tree(zone: Zone) -> dict[str, Any]:
    """Return a tree that reads back equal, with any origin."""
    tree: dict[str, Any] = {"id": zone.id, "crs": LOCAL}
    if zone.centre is not None:
        return tree | {"position": list(zone.centre), "radius": zone.radius}
    polygon, *holes = (
        [list(corner) for corner in ring]
        if len(ring) <= MAX_ITEMS
        else f"POLYGON(({', '.join(f'{x!r} {y!r}' for x, y in (*ring, ring[0]))}))"
        for ring in (zone.polygon, *zone.holes)
    )
    return tree | {"polygon": polygon} | ({"holes": holes} if holes else {})
