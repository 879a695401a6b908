"""YAML and JSON files that are no tables, so that one given in another's place is named."""

from pathlib import Path
from typing import Any

from ...model.errors import InputError, quoted
from ..text.fields import normal_key
from ..text.files import decode_text, read_bytes
from ..text.tree import Null, parse_tree
from .file_kinds import UnreadableError, kind_of
from .json.geojson import is_geojson

SCENARIO, MAP, TRAVEL_TIMES = "a scenario", "a Nav2 map", "a router's travel times"
_BY_KEYS = {
    ("depots",): SCENARIO,
    ("image", "resolution"): MAP,
    ("durations",): TRAVEL_TIMES,
    ("sources_to_targets",): TRAVEL_TIMES,
    ("format", "plans"): "a front of plans",
    ("filetype", "groundstation"): "a QGroundControl file",
}
_TABLE_KINDS = {
    "zip": "a workbook or a zip archive",
    "xls": "a workbook",
    "gpkg": "a GeoPackage",
    "shp": "a Shapefile",
    "kml": "a KML file",
    "gpx": "a GPX file",
}


def document_kind(tree: Any) -> str:
    """Return what a tree is, or nothing if its keys do not tell."""
    if not isinstance(tree, dict):
        return ""
    keys = set(map(normal_key, tree))
    firsts = [value[0] for value in tree.values() if isinstance(value, list) and value]
    if "tasks" in keys and any(isinstance(item, dict) and "ability" in item for item in firsts):
        return SCENARIO  # with a slip in the key of its depots
    return next((what for needed, what in _BY_KEYS.items() if keys.issuperset(needed)), "")


def read_document(path: Path, kind: str, advice: str) -> Any:
    """Return the tree of a file that should be of a kind. One of another gets the advice."""
    data, tree = read_bytes(path), None
    try:
        what = _TABLE_KINDS.get(kind_of(data, path.suffix), "")
    except UnreadableError as error:
        if error.is_graph:
            raise
        what = error.what
    if not what and path.suffix.lower() in (".csv", ".tsv", ".geojson"):
        what = "GeoJSON" if path.suffix.lower() == ".geojson" else "a CSV table"
    if not what:
        tree = parse_tree(decode_text(data))
        is_esri = isinstance(tree, dict) and "features" in tree
        what = "GeoJSON" if is_geojson(tree) else "Esri JSON" if is_esri else document_kind(tree)
    if what not in ("", kind):
        raise InputError(f"this is {what}: {advice}")
    check_answer(tree)
    return tree


def check_answer(tree: Any) -> None:
    """Refuse a server's report of an error, in its own words."""
    error = (tree.get("error") or tree.get("errors")) if isinstance(tree, dict) else None
    if not error or isinstance(error, Null):
        return
    error = error[0] if isinstance(error, list) else error
    parts = error if isinstance(error, dict) else {**tree, "error": error}
    said = [parts.get(key) for key in ("code", "error", "message", "detail", "reason")]
    words = ", ".join(quoted(part) for part in said if part and part is not True)
    raise InputError(f"this is a server's report of an error ({words or 'no cause'}): ask it again")
