"""The tables in a file of any format that we read."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath

from ...model.errors import InputError, counted, located, quoted
from ..text.files import decode_text, read_bytes
from .archives import unpack, workbook_kind
from .conversion import read_layers, read_workbook
from .delimited import parse_table
from .file_kinds import SHAPEFILE_PARTS, UnreadableError, kind_of
from .json.json_file import is_json, json_tables, parse_records
from .table import Score, Table, joined

Files = Mapping[PurePosixPath, bytes]

TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".geojson", ".jsonl", ".ndjson", ".geojsonl", ".geojsons")
_SUFFIXES = (*TEXT_SUFFIXES, ".json", ".xlsx", ".xls", ".ods", ".kml", ".gpx", ".gpkg", ".shp")
_MOST_ZIPPED = 20
_KML_LINK = re.compile(rb"<(?:\w{1,40}:)?NetworkLink[\s>]")


def with_companions(path: Path) -> Files:
    """Return a file, and after it those that make one Shapefile with it."""
    files = {PurePosixPath(path.name): read_bytes(path)}
    for suffix in SHAPEFILE_PARTS if path.suffix.lower() == ".shp" else ():
        for other in filter(Path.is_file, map(path.with_suffix, (suffix, suffix.upper()))):
            with located(other.name):
                files[PurePosixPath(other.name)] = read_bytes(other)
    return files


def read_tables(files: Files, score: Score, encoding: str | None) -> list[Table]:
    """Return the tables of the first file."""
    return _tables(next(iter(files)), files, score, encoding, zipped=False)


def _zipped(files: Files, score: Score, encoding: str | None) -> list[Table]:
    names = [name for name in files if name.suffix.lower() in _SUFFIXES]
    if not names:
        if any(name.suffix == ".gdbtable" for name in files):
            raise UnreadableError("an Esri file geodatabase")
        held = ", ".join(quoted(str(name)) for name in list(files)[:5]) or "nothing"
        raise InputError(f"this zip archive holds no table or layer, only {held}")
    if len(names) > _MOST_ZIPPED:
        raise UnreadableError(f"a {len(names):,}-file archive")
    tables = []
    for name in names:
        with located(quoted(str(name))):
            found = _tables(name, files, score, encoding, zipped=True)
        if len(names) > 1:
            label = str(name.with_suffix(""))
            found = [
                replace(t, name=f"{label}/{t.name}" if len(found) > 1 else label) for t in found
            ]
        tables += found
    return tables


def _tables(
    name: PurePosixPath, files: Files, score: Score, encoding: str | None, *, zipped: bool
) -> list[Table]:
    data = files[name]
    kind = kind_of(data, name.suffix)
    if kind == "text":
        text = decode_text(data, encoding)
        return (
            json_tables(parse_records(text), score) if is_json(text) else [parse_table(text, score)]
        )
    if kind == "xls":
        return read_workbook(kind, data, score)
    if kind == "zip":
        inner = unpack(data)
        if workbook := workbook_kind(inner):
            return read_workbook(workbook, data, score)
        if zipped:
            raise UnreadableError("a nested archive")
        return _zipped(inner, score, encoding)
    parts = {kind: data}
    if kind == "shp":
        beside = (n for n in files if n.with_suffix("") == name.with_suffix(""))
        parts |= {
            n.suffix.lower()[1:]: files[n] for n in beside if n.suffix.lower() in SHAPEFILE_PARTS
        }
        if "dbf" not in parts:
            raise InputError(
                "this Shapefile's .dbf is missing: keep its files together, or zip them"
            )
    notes = _about_links(data) if kind == "kml" else []
    layers = [
        replace(layer, notes=[*layer.notes, *notes])
        for layer in read_layers(kind, parts, encoding)
        if layer.rows
    ]
    return [replace(joined(layers), parts=layers)] if kind == "kml" and len(layers) > 1 else layers


def _about_links(kml: bytes) -> list[str]:
    """Return the note on a KML file's links to other files, which are never followed."""
    text = kml.replace(b"\0", b"")  # so that UTF-16 reads as ASCII
    if not (count := len(_KML_LINK.findall(text))):
        return []
    if b"Placemark" not in text:
        raise UnreadableError("a KML file that only links to others")
    return [
        f"{counted(count, 'NetworkLink')} left out, as links are never followed: if what is "
        "linked matters, save it and give that file too"
    ]
