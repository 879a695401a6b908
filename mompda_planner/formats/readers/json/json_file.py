"""The tables in JSON or JSON Lines: each list of records in it, however it is wrapped."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from ....model.errors import InputError, quoted
from ...text.tree import MAX_VALUES, parse_json
from ..documents import check_answer, document_kind
from ..file_kinds import UnreadableError
from ..table import Score, Table
from .geojson import is_geojson, is_geometry
from .paging import paging_notes
from .records import records_table

_PASTED = r"(?:(?://|```).*\n|[\s\x1e])*+"  # JSON after such lines is refused as JSON, not as CSV
_JSON = re.compile(_PASTED + r'(\{|\[\s*([][{]|null\b))|(?s:.*)"type"\s*:\s*"FeatureCollection"')
_RECORD_END = re.compile(r"\}(?=\s*+(?<=\n)\{)")  # with no comma, which one document cannot have
_DEPOTS = re.compile(r'"depots"\s*:|^depots\s*:', re.M)  # YAML may have GeoJSON pasted in
_FEATURES = re.compile(r'"type"\s*:\s*"Feature(Collection)?"|"features"\s*:|\A\s*\[\s*\{')
_MOST_VALUES = 10_000_000  # outlines have many
_MOST_LISTS = 100
_DEEPEST = 6
_ABOUT_THE_ANSWER = ("links", "_links", "error", "errors", "warnings", "fields", "columns")


class _List(NamedTuple):
    name: str
    items: list[Any]
    holder: dict[str, Any]


def is_json(text: str) -> bool:
    return bool(_JSON.match(text[:1000]))


def parse_records(text: str, most_values: int = _MOST_VALUES) -> Any:
    """Return a JSON document's tree, or a list of the documents on its lines."""
    text = text.replace("\x1e", "")  # a GeoJSON text sequence starts each with this
    if text.lstrip().startswith("{") and _RECORD_END.search(text):
        text = f"[{_RECORD_END.sub('},', text)}]"
    return parse_json(text, most_values)


def holds_records(text: str) -> bool:
    """Return whether a text is JSON with lists of records, and no document of another kind."""
    if not is_json(text) or _DEPOTS.search(text):
        return False
    try:
        tree = parse_records(text, MAX_VALUES)
    except InputError:  # damaged, or larger than a scenario may be
        return bool(_FEATURES.search(text) or _RECORD_END.search(text))
    return not document_kind(tree) and any(_lists(tree, "", {}, _DEEPEST))


def json_tables(tree: Any, score: Score) -> list[Table]:
    """Return a table for each list of records. A lone record is a list of one."""
    _check_kind(tree)
    lists = list(islice(_lists(tree, "", {}, _DEEPEST), _MOST_LISTS))
    if not any(found.items for found in lists):
        check_answer(tree)
        if isinstance(tree, dict) and score(list(tree)) > (2 if lists else 1):
            lists = [_List("", [tree], {})]
    if not lists:
        raise UnreadableError("JSON with no list of records or features")
    lists = [found for found in lists if found.items] or lists[:1]
    notes = paging_notes(tree, sum(len(found.items) for found in lists))
    if lists[0].name and not lists[0].items:
        notes.append(f"{quoted(lists[0].name)} is empty, and there is no other list of records")
    tables = []
    for name, items, holder in lists:
        own_notes = paging_notes(holder, len(items)) if "features" in holder else []
        tables.append(replace(records_table(items, holder, name, score), notes=notes or own_notes))
    return tables


def _check_kind(tree: Any) -> None:
    keys = tree if isinstance(tree, dict) else {}
    if what := document_kind(tree):
        raise InputError(f"this is {what}, and no table")
    if "arcs" in keys:
        raise UnreadableError("TopoJSON")
    if "features" in keys:
        return
    if keys.get("type") == "FeatureCollection":
        raise InputError("features is missing")
    if "currentVersion" in keys or {"geometryType", "fields"} <= set(keys):
        raise InputError(
            "this describes an ArcGIS service or layer, and holds no features: add "
            "/query?where=1=1&outFields=*&f=json to the layer's address"
        )


def _lists(tree: Any, name: str, holder: dict[str, Any], depth: int) -> Iterator[_List]:
    if not depth:
        return
    if isinstance(tree, list):
        first: Any = next((item for item in tree if item is not None), {})
        if isinstance(first, dict) and _is_layer(first):
            for number, layer in enumerate(tree, 1):
                yield from _lists(layer, f"{name}/{number}".lstrip("/"), {}, depth - 1)
        elif isinstance(first, dict):
            yield _List(name, tree, holder)
    elif isinstance(tree, dict):
        if isinstance(tree.get("features"), list):
            yield _List(name, tree["features"], tree)
        elif tree.get("type") == "Feature":
            yield _List(name, [tree], tree)
        elif is_geometry(tree) and not name:
            yield _List(name, [{"geometry": tree}], tree)
        else:
            for key, value in tree.items():
                if key not in _ABOUT_THE_ANSWER:
                    yield from _lists(value, f"{name}/{key}".lstrip("/"), tree, depth - 1)


def _is_layer(item: dict[str, Any]) -> bool:
    """Return whether an item holds features itself, as a layer does, or one of several pages."""
    features = item.get("features")
    if not isinstance(features, list):
        return any(isinstance(item.get(key), dict) for key in ("featureSet", "featureCollection"))
    return is_geojson(item) or any(isinstance(f, dict) and "attributes" in f for f in features[:1])
