"""YAML and JSON as plain trees, in bounded time and memory.

YAML's scalars stay text until a field asks for a number, so `007` and `no` survive as ids and
`1e-3` is a number.
"""

import json
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import yaml

from ...model.checks import MAX_FILE_BYTES
from ...model.errors import InputError, quoted, shortened
from .yaml_errors import syntax_error_in_words

MAX_DEPTH = 20
MAX_ITEMS = 10_000  # in one YAML list or mapping: a matrix has a row for each task and depot
MAX_VALUES = 1_100_000  # enough for a matrix of 1,000 places
MAX_CHARACTERS = MAX_FILE_BYTES  # as if each alias were written out

_TOO_DEEP = f"the nesting is past the limit of {MAX_DEPTH} levels"
_MERGE = "<<"
_LIKE_JSON = re.compile(r"\s*(\[|\{(?!\s*\w))")  # a bare first key is YAML's
_COLLECTIONS = frozenset((list, dict))
_NULLS = ("", "~", "null", "Null", "NULL")
_PASTED_SPACE = re.compile(r"^[ \xa0]*(-\xa0)?(\w+:\xa0)?", re.M)
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Mapping(dict[str, Any]):
    """A mapping that knows on which line it and its keys stand, where the parser tells."""

    line = 0
    lines: dict[str, int] | None = None


class Null(str):
    """An unquoted `null`, `~` or nothing. It means no value, except where an id is wanted."""


def parse_tree(text: str) -> Any:
    """Return the tree of a document in either language."""
    if not _LIKE_JSON.match(text):
        return _parse_yaml(text)
    try:
        return parse_json(text)
    except _NotJsonError as error:
        try:
            return _parse_yaml(text)  # it allows comments, bare words and trailing commas
        except _NotYamlError:
            raise error from None


class _NotJsonError(InputError):
    pass


class _NotYamlError(InputError):
    pass


def parse_json(text: str, max_values: int = MAX_VALUES) -> Any:
    """Return a JSON document's tree."""
    if text.count(",") + text.count("[") > 2 * max_values:
        raise InputError(f"the file is past the limit of {max_values:,} values")
    try:
        tree = json.loads(text, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        raise _NotJsonError(
            f"line {error.lineno}, column {error.colno}: not JSON: {error.msg}"
        ) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has too many digits") from None
    if _is_deeper(tree, MAX_DEPTH):
        raise InputError(_TOO_DEEP)
    return tree


def _is_deeper(tree: Any, levels: int) -> bool:
    collections: list[Any] = [[tree]]
    for _ in range(levels + 1):
        collections = [
            item
            for parent in collections
            for item in (parent.values() if isinstance(parent, dict) else parent)
            if type(item) in _COLLECTIONS
        ]
    return bool(collections)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"the key {quoted(key)} appears twice in one object")
            seen.add(key)
    return mapping


def _parse_yaml(text: str) -> Any:
    builder = _Builder()
    # Text pasted from a web page has no-break spaces where YAML needs plain ones.
    text = (
        _PASTED_SPACE.sub(lambda match: match[0].replace("\xa0", " "), text)
        if "\xa0" in text
        else text
    )
    try:
        for event in yaml.parse(text, Loader=_LOADER):
            builder.take(event)
    except yaml.MarkedYAMLError as error:
        raise _NotYamlError(syntax_error_in_words(error, text)) from None
    except yaml.reader.ReaderError as error:
        line = text.encode(errors="replace")[: error.position].count(b"\n") + 1
        raise _NotYamlError(f"line {line}: not YAML: {error.reason}") from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise _NotYamlError(f"not YAML: {shortened(str(error))}") from None
    documents = [document for document in builder.documents if not isinstance(document, Null)]
    if len(documents) > 1:
        raise InputError("the file holds more than one document: remove the '---' between them")
    return documents[0] if documents else None


class _Size(NamedTuple):
    """Of a value, with each alias in it written out."""

    values: int
    characters: int
    depth: int  # levels of lists and mappings


@dataclass
class _Open:
    """A list or mapping whose end has not been read yet."""

    value: list[Any] | Mapping
    anchor: str | None
    values_before: int
    characters_before: int
    depth: int = 1
    key: str | None = None


class _Builder:
    """Builds a tree from the parser's events. An alias counts as everything that it stands for."""

    def __init__(self) -> None:
        self.documents: list[Any] = []
        self._open = [_Open(self.documents, None, 0, 0)]
        self._anchors: dict[str, tuple[Any, _Size]] = {}
        self._values = 0
        self._characters = 0
        self._line = 0

    def take(self, event: Any) -> None:
        self._line = event.start_mark.line + 1
        if isinstance(event, yaml.ScalarEvent):
            bare_null = event.value in _NULLS and not event.style
            value = Null(event.value) if bare_null else event.value
            self._count(1, len(value))
            if event.anchor:
                self._anchors[event.anchor] = value, _Size(1, len(value), 0)
            self._add(value, 0)
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(
                    f"the alias *{shortened(str(event.anchor))} refers to nothing before it: if "
                    "it is text, put it in quotes"
                )
            value, size = self._anchors[event.anchor]
            self._count(size.values, size.characters)
            self._add(value, size.depth)
        elif isinstance(event, yaml.CollectionStartEvent):
            if len(self._open) > MAX_DEPTH:
                raise self._error(_TOO_DEEP)
            empty = self._empty(event)
            self._open.append(_Open(empty, event.anchor, self._values, self._characters))
            self._count(1, 0)
        elif isinstance(event, yaml.CollectionEndEvent):
            self._close(self._open.pop())

    def _empty(self, event: Any) -> list[Any] | Mapping:
        if isinstance(event, yaml.SequenceStartEvent):
            return []
        mapping = Mapping()
        mapping.line, mapping.lines = self._line, {}
        return mapping

    def _close(self, done: _Open) -> None:
        value = self._merged(done.value)
        if done.anchor:
            values = self._values - done.values_before
            characters = self._characters - done.characters_before
            self._anchors[done.anchor] = value, _Size(values, characters, done.depth)
        self._add(value, done.depth)

    def _count(self, values: int, characters: int) -> None:
        self._values += values
        self._characters += characters
        if self._values > MAX_VALUES:
            raise self._error(
                f"the file, with its aliases, is past the limit of {MAX_VALUES:,} values"
            )
        if self._characters > MAX_CHARACTERS:
            raise self._error(
                f"the file, with its aliases, is past the limit of {MAX_CHARACTERS // 2**20} MB"
            )

    def _add(self, value: Any, depth: int) -> None:
        parent = self._open[-1]
        if depth:
            if parent.key == _MERGE:  # only the values of the mappings are kept
                depth -= 2 if isinstance(value, list) else 1
            parent.depth = max(parent.depth, depth + 1)
            if len(self._open) - 1 + depth > MAX_DEPTH:
                raise self._error(f"with its aliases, {_TOO_DEEP}")
        if len(parent.value) >= MAX_ITEMS:
            raise self._error(
                f"a list of over {MAX_ITEMS:,} is past the limit of 5,000 tasks and 5,000 robots"
            )
        if isinstance(parent.value, list):
            parent.value.append(value)
        elif parent.key is not None:
            parent.value[parent.key], parent.key = value, None
        elif not isinstance(value, str):
            raise self._error(f"a key must be a word, not {quoted(value)}")
        elif value in parent.value:
            raise self._error(f"the key {quoted(value)} appears twice")
        else:
            parent.key = value
            assert parent.value.lines is not None
            parent.value.lines[value] = self._line

    def _merged(self, value: list[Any] | Mapping) -> list[Any] | Mapping:
        if isinstance(value, Mapping) and _MERGE in value:
            sources = value.pop(_MERGE)
            for source in sources if isinstance(sources, list) else [sources]:
                if not isinstance(source, Mapping):
                    raise self._error("'<<' can only merge mappings")
                value.update({key: item for key, item in source.items() if key not in value})
        return value

    def _error(self, cause: str) -> InputError:
        return InputError(f"line {self._line}: {cause}")
