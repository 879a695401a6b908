"""The geometry and the coordinate system of Esri JSON, as ArcGIS's servers and tools write it."""

from typing import Any

import shapely

from ...model.errors import InputError, quoted

_KEYS = {"x", "points", "paths", "rings", "xmin", "curvePaths", "curveRings"}
_WEB_MERCATOR = ("102100", "102113", "900913")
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
            box = shapely.box(*(geometry[key] for key in ("xmin", "ymin", "xmax", "ymax")))
            kind, coordinates = "Polygon", [list(box.exterior.coords)]
    except (ArithmeticError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError):
        return {"type": "damaged Esri geometry"}  # refused with its row, which may be skipped
    return {"type": kind, "coordinates": coordinates} if coordinates else None


def _pairs(points: Any) -> list[Any]:
    return [(float(point[0]), float(point[1])) for point in points]


def _polygons(rings: list[Any]) -> list[Any]:
    """Group rings, which come in any order: an outline runs clockwise, and a hole the other way.

    Some writers ignore that rule, so a "hole" that lies in no outline is an outline.
    """
    areas = [shapely.Polygon(ring) for ring in rings]
    polygons = {n: [ring] for n, ring in enumerate(rings) if not areas[n].exterior.is_ccw}
    holes = [n for n in range(len(rings)) if n not in polygons]
    index = shapely.STRtree(areas)
    for hole in sorted(holes, key=lambda n: -areas[n].area):
        inside = areas[hole].point_on_surface()
        around = [
            n
            for n in index.query(inside, "intersects").tolist()
            if n in polygons and areas[n].area > areas[hole].area
        ]
        if around:
            polygons[min(around, key=lambda n: areas[n].area)].append(rings[hole])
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
    digits = quoted(code).strip("'")
    if not (digits.isascii() and digits.isdigit()):
        raise InputError(f"spatialReference: wkid must be a number, not {quoted(code)}")
    if digits in _WEB_MERCATOR:
        return "EPSG:3857"
    return f"{'ESRI' if any(int(digits) in codes for codes in _ESRI_CODES) else 'EPSG'}:{digits}"
