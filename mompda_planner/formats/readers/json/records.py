"""A list of JSON records as a table: GeoJSON's features, Esri's, or plain objects."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ....model import checks
from ....model.errors import InputError, located, quoted
from ...text.fields import normal_key
from ..table import MAX_ROWS, Row, Score, Shape, Table
from .esri import esri_crs, esri_shape, is_esri_geometry
from .geojson import geojson_crs, is_geojson, is_geometry
from .nested_fields import flattened, header_and_cells

# Where GeoJSON, Esri and JSON:API, Airtable and Opendatasoft, and Elasticsearch keep the values.
_CONTENTS = ("properties", "attributes", "fields", "_source")


class _Record(NamedTuple):
    values: dict[str, Any]
    shape: Shape = None
    crs: str | None = None


def records_table(
    items: Sequence[Any], holder: Mapping[str, Any], name: str, score: Score
) -> Table:
    """Return the table of a list. `holder` is the object around it, which may name its system."""
    word = "feature" if "features" in holder or any(map(is_geojson, items[:1])) else "record"
    checks.within_limit(f"{word}s", len(items), MAX_ROWS)
    if "transform" in holder and "geometryType" in holder:
        raise InputError("the coordinates are quantized: query without quantizationParameters")
    records = []
    for number, item in enumerate(items, 1):
        with located(f"{word} {number}"):
            records.append(_record(item, holder))
    header, cells = header_and_cells([dict(flattened(r.values)) for r in records], score)
    rows = [Row(f"{word} {n + 1}", cells[n], record.shape) for n, record in enumerate(records)]
    systems = {record.crs for record in records if record.crs}
    if len(systems) > 1:
        raise InputError(f"the {word}s state different coordinate systems: convert them to one")
    spatial = not rows or bool(systems) or any(row.shape for row in rows)
    return Table(header, rows, name=name, spatial=spatial, crs=next(iter(systems), None))


def _record(item: Any, holder: Mapping[str, Any]) -> _Record:
    if not isinstance(item, dict):
        raise InputError(f"it must be a mapping, and is {quoted(item)}")
    if holder.get("type") == "FeatureCollection" or is_geojson(item):
        return _feature(item, geojson_crs(holder.get("crs")))
    values = dict(item)
    is_wrapped = len(item) == 1 and "geometry" not in item  # as in {"incident": {...}}
    for key in item if is_wrapped and not any(map(is_geometry, item.values())) else _CONTENTS:
        if isinstance(values.get(key), dict):
            values |= values.pop(key)
    if is_esri_geometry(values.get("geometry")):
        geometry = values.pop("geometry")
        reference = geometry.get("spatialReference") or holder.get("spatialReference")
        return _Record(values, esri_shape(geometry), esri_crs(reference))
    keys = [key for key in values if is_geometry(values[key])]
    if keys:
        shape = values.pop("geometry" if "geometry" in keys else keys[0])
        return _Record(values, shape, geojson_crs(shape.get("crs") or holder.get("crs")))
    return _Record(values)


def _feature(feature: dict[str, Any], crs: str) -> _Record:
    parts = {key.lower(): value for key, value in feature.items()}
    values = parts.get("properties") or {}
    if not isinstance(values, dict):
        raise InputError("properties must be a mapping")
    if parts.get("id") is not None and "id" not in map(normal_key, values):
        values = {**values, "id": parts["id"]}
    geometry = parts.get("geometry")
    return _Record(values, geometry if geometry is None or isinstance(geometry, dict) else {}, crs)
