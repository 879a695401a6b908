"""GeoJSON as a table. Its pairs are east first, in WGS 84 unless it names another system."""

import re
from typing import Any

from ...model import checks
from ...model.errors import InputError, quoted
from ..text.fields import Fields, normal_key
from .table import MAX_COLUMNS, MAX_ROWS, Row, Table, as_cell

_CODE = re.compile(r"\b(EPSG|ESRI|IGNF)\b(?:.*[:/#])(\w{1,20})$", re.I)
_MOST_CELLS = 50_000_000


def is_geojson(tree: Any) -> bool:
    return isinstance(tree, dict) and tree.get("type") in ("FeatureCollection", "Feature")


def geojson_table(tree: dict[str, Any]) -> Table:
    """Return the features as a table of their properties."""
    collection = Fields(
        "GeoJSON", {"features": [tree]} if tree["type"] == "Feature" else tree, None
    )
    if "features" not in collection:
        raise InputError("features is missing")
    records, shapes = [], []
    for number, feature in enumerate(collection.each("features", "feature", None), 1):
        checks.within_limit("features", number, MAX_ROWS)
        record = feature.raw("properties") or {}
        if not isinstance(record, dict):
            raise InputError(f"feature {number}: properties must be a mapping")
        if "id" in feature and "id" not in map(normal_key, record):
            record = {**record, "id": feature.raw("id")}
        records.append(record)
        geometry = feature.raw("geometry")
        shapes.append(geometry if geometry is None or isinstance(geometry, dict) else {})
    header = list(dict.fromkeys(key for record in records for key in record))
    checks.within_limit("properties", len(header), MAX_COLUMNS)
    checks.within_limit("cells", len(header) * len(records), _MOST_CELLS)
    rows = [
        Row(f"feature {number}", [as_cell(record.get(key)) for key in header], shape)
        for number, (record, shape) in enumerate(zip(records, shapes, strict=True), 1)
    ]
    return Table(header, rows, spatial=True, crs=_crs(tree.get("crs")))


def _crs(member: Any) -> str:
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
