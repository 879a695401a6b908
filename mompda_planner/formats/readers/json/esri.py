"""The geometry and the coordinate system of Esri JSON, as ArcGIS's servers and tools write it."""

from typing import Any

import shapely

from ....model.errors import InputError, quoted
from ...text.fields import as_number, as_whole

_KEYS = {"x", "points", "paths", "rings", "xmin", "curvePaths", "curveRings"}
_WEB_MERCATOR = (102100, 102113, 900913)
_MOST_RINGS_AROUND = 200  # any one hole; more would take too long to sort out
_ESRI_CODES = (range(37_000, 38_000), range(53_000, 55_000), range(100_000, 200_000))


def is_esri_geometry(value: Any) -> bool:
    return isinstance(value, dict) and not _KEYS.isdisjoint(value)


def esri_shape(geometry: dict[str, Any]) -> dict[str, Any] | None:
    """Return a geometry as GeoJSON's, without heights and measures, or None if it is empty."""
    if "curvePaths" in geometry or "curveRings" in geometry:
        raise InputError("true curves cannot be read: export with returnTrueCurves=false")
    try:
        if "rings" in geometry:
            kind, coordinates = "MultiPolygon", _polygons(list(map(_pairs, geometry["rings"])))
        elif "paths" in geometry:
            kind, coordinates = "MultiLineString", list(map(_pairs, geometry["paths"]))
        elif "points" in geometry:
            kind, coordinates = "MultiPoint", _pairs(geometry["points"])
        elif str(geometry.get("x", geometry.get("xmin"))).lower() in ("none", "nan"):
            return None
        elif "x" in geometry:
            return {"type": "Point", "coordinates": [float(geometry["x"]), float(geometry["y"])]}
        else:
            low, high = _pairs(
                [(geometry[f"x{end}"], geometry[f"y{end}"]) for end in ("min", "max")]
            )
            kind, coordinates = "Polygon", [list(shapely.box(*low, *high).exterior.coords)]
    except (ArithmeticError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError):
        return {"type": "damaged Esri geometry"}  # refused with its row, which may be skipped
    return {"type": kind, "coordinates": coordinates} if coordinates else None


def _pairs(points: Any) -> list[Any]:
    return [(as_number("x", point[0]), as_number("y", point[1])) for point in points]


def _polygons(rings: list[Any]) -> list[Any]:
    """Group rings, which come in any order: an outline runs clockwise, and a hole the other way.

    Some writers ignore that rule, so a "hole" that lies in no outline is an outline.
    """
    if not rings:
        return []
    areas = [shapely.Polygon(ring) for ring in rings]
    polygons = {n: [ring] for n, ring in enumerate(rings) if not areas[n].exterior.is_ccw}
    holes = [n for n in range(len(rings)) if n not in polygons]
    index, sizes = shapely.STRtree(areas), shapely.area(areas).tolist()
    shapely.prepare(areas)
    for hole in sorted(holes, key=lambda n: -sizes[n]):
        inside = areas[hole].point_on_surface()
        near = index.query(inside).tolist()
        if len(near) > _MOST_RINGS_AROUND:
            raise ValueError("too many rings overlap")
        larger = [n for n in near if n in polygons and sizes[n] > sizes[hole]]
        around = [n for n in larger if areas[n].intersects(inside)]
        if around:
            polygons[min(around, key=lambda n: sizes[n])].append(rings[hole])
        else:
            polygons[hole] = [rings[hole]]
    return list(polygons.values())


def esri_crs(reference: Any) -> str | None:
    """Return the system that a `spatialReference` names, if it names one."""
    stated = reference if isinstance(reference, dict) else {"wkid": reference}
    code = stated.get("latestWkid") or stated.get("wkid")
    if not code:
        text = stated.get("wkt2") or stated.get("wkt")
        return text if isinstance(text, str) else None
    wkid = as_whole("spatialReference: wkid", code)
    if wkid in _WEB_MERCATOR:
        return "EPSG:3857"
    return f"{'ESRI' if any(wkid in codes for codes in _ESRI_CODES) else 'EPSG'}:{quoted(wkid)}"
