"""A GIS file's layers, by GDAL. This runs in the converter's process."""

import codecs
import math
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from .table import MAX_ROWS, check_rows
from .xml_elements import parse_xml

Columns = dict[str, list[Any]]

_GPX_TAGS = {"waypoints": "wpt", "routes": "rte", "tracks": "trk"}  # other layers repeat these
_GPX_FIELDS = re.compile(
    r"ele|time|course|speed|magvar|geoidheight|name|cmt|desc|src|url|urlname|sym|type|number|fix"
    r"|link\d+_(href|text|type)|sat|[hvp]dop|ageofdgpsdata|dgpsid"
)
# GDAL gives every placemark these, with -1 or 0 for a flag that it lacks.
_KML_FIELDS = re.compile(
    "id|Name|[Dd]escription|snippet|timestamp|begin|end|altitudeMode|tessellate|extrude"
    "|visibility|drawOrder|icon"
)
_KML_OVERLAY = re.compile(
    r"<!--.*?-->|<!\[CDATA\[.*?]]>"  # these may hold anything, and stay
    r"|<((?:\w+:)?(?:Ground|Photo|Screen)Overlay)\b(?:[^>]*/>|.*?</\1\s*>)",
    re.S,
)


def layers(path: str) -> list[dict[str, Any]]:
    import pyogrio
    from pyogrio import raw

    kind = Path(path).suffix[1:]
    overlays = _remove_overlays(Path(path)) if kind == "kml" else 0
    found = []
    for index, (name, geometry) in enumerate(pyogrio.list_layers(path)):
        if kind == "gpx" and name not in _GPX_TAGS:
            continue
        about, keys, shapes, values = raw.read(
            path,
            layer=index,
            force_2d=True,
            datetime_as_string=True,
            max_features=MAX_ROWS + 1,
            return_fids=True,
        )
        check_rows(len(keys))
        columns = {
            field: [None if isinstance(v, float) and math.isnan(v) else v for v in column.tolist()]
            for field, column in zip(about["fields"].tolist(), values, strict=True)
        }
        key = pyogrio.read_info(path, layer=index)["fid_column"] if kind == "gpkg" else ""
        if key:
            columns = {key: keys.tolist(), **columns}
        elif kind == "kml":
            columns = _kml_columns(columns)
        elif kind == "gpx" and len(keys):
            features = parse_xml(Path(path).read_bytes()).findall(_GPX_TAGS[name])
            if len(features) != len(keys):  # GDAL passes over these
                raise ValueError(f"{len(features) - len(keys)} of its {name} lack a lat or a lon")
            columns = _gpx_columns(columns, features)
        places = [None] * len(keys) if shapes is None else [s and s.hex() for s in shapes]
        found.append(
            {
                "name": name,
                "spatial": geometry is not None,
                "crs": about["crs"],
                "key": key,
                "overlays": overlays,
                "header": list(columns),
                "rows": list(zip(places, *columns.values(), strict=True)),
            }
        )
    return found


def _remove_overlays(path: Path) -> int:
    """Take the pictures out of our copy of a KML file, as GDAL reads their frames as outlines."""
    data = path.read_bytes()
    encoding = "utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "latin-1"
    text = data.decode(encoding)
    count = sum(map(bool, _KML_OVERLAY.findall(text))) if "Overlay" in text else 0
    if count and "Placemark" not in text:
        raise ValueError("it holds only overlays, which are pictures, and no placemark")
    if count:
        path.write_bytes(_KML_OVERLAY.sub(lambda m: "" if m[1] else m[0], text).encode(encoding))
    return count


def _kml_columns(columns: Columns) -> Columns:
    if any(columns.get("Name", ())):
        columns.pop("id", None)  # the placemark's XML id, which no map shows
    return {
        field: cells
        for field, cells in columns.items()
        if not _KML_FIELDS.fullmatch(field) or any(cell and cell != -1 for cell in cells)
    }


def _gpx_columns(columns: Columns, features: list[Element]) -> Columns:
    """Return GPX's own fields that are used, and each extension's under its plain name.

    GDAL joins a prefix to the name, and gives nested extensions as one piece of XML.
    """
    own = {
        field: cells
        for field, cells in columns.items()
        if _GPX_FIELDS.fullmatch(field) and any(cell is not None for cell in cells)
    }
    by_path: dict[tuple[str, ...], list[Any]] = {}
    for number, feature in enumerate(features):
        for extensions in feature.findall("extensions"):
            for path, text in _leaves(extensions, ()):
                if path not in by_path:
                    by_path[path] = [""] * len(features)
                earlier = by_path[path][number]
                by_path[path][number] = f"{earlier}; {text}" if earlier else _typed(text)
    uses = Counter(path[-1].lower() for path in by_path)
    for path, cells in by_path.items():
        name = path[-1]
        if uses[name.lower()] > 1 or own.get(name.lower(), cells) != cells:
            name = ".".join(("extensions", *path))
        own[name] = cells
    return own


def _leaves(element: Element, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    for child in element:
        if len(child):
            yield from _leaves(child, (*path, child.tag))
        else:
            unit = child.get("unit") or child.get("units") or child.get("uom") or ""
            text = (child.text or "").strip()
            yield (*path, child.tag), text and f"{text} {unit}".strip()


def _typed(text: str) -> str | float:
    """Return a number with a point as a number, as that is XML's only decimal mark."""
    return float(text) if re.fullmatch(r"-?\d{1,15}\.\d+", text) else text
