"""GeoJSON's geometries. Their pairs are east first, in WGS 84 unless another system is named."""

import re
from typing import Any

from ....model.errors import InputError, quoted

_CODE = re.compile(r"\b(EPSG|ESRI|IGNF)\b(?:.*[:/#])(\w{1,20})$", re.I)


def is_geojson(tree: Any) -> bool:
    return isinstance(tree, dict) and tree.get("type") in ("FeatureCollection", "Feature")


def is_geometry(value: Any) -> bool:
    if not isinstance(value, dict) or not isinstance(value.get("type"), str):
        return False
    parts = value.get("coordinates", value.get("geometries"))
    kinds = ("point", "linestring", "polygon", "geometrycollection")
    return isinstance(parts, list) and value["type"].lower().removeprefix("multi") in kinds


def geojson_crs(member: Any) -> str:
    """Return an authority's code. A link to a definition is returned as it is, never followed."""
    name = member or "CRS84"
    if isinstance(name, dict) and isinstance(inner := name.get("properties"), dict):
        name = (
            f"EPSG:{inner['code']}" if "code" in inner else inner.get("name") or inner.get("href")
        )
    if not isinstance(name, str):
        raise InputError(f"crs must name a coordinate system, not {quoted(member)}")
    if code := _CODE.search(name[:200]):
        return f"{code[1]}:{code[2]}"
    return {"CRS84": "EPSG:4326", "CRS83": "EPSG:4269", "CRS27": "EPSG:4267"}.get(name[-5:], name)
