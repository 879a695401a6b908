"""What an annotation lets a caller pass, and how a message words that."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from inspect import Parameter
from threading import Event
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin

from .errors import with_article


class Expected:
    """Any value at all. Each subclass takes fewer."""

    words = "anything"
    exact_types: frozenset[type] = frozenset()  # whose values need no further look
    item_types: frozenset[type] = frozenset()  # the same for its items, if it is a list

    def convert(self, value: Any) -> Any:
        """Return the value as it is to be used, or raise MismatchError."""
        return value


class MismatchError(Exception):
    def __init__(self, expected: Expected, value: object, indexes: Sequence[int] = ()) -> None:
        self.expected, self.value = expected, value
        self.indexes = indexes  # of the value, in the lists that hold it


class _Tested(Expected):
    def __init__(self, words: str, accepts: Callable[[Any], bool], *exact_types: type) -> None:
        self.words, self._accepts, self.exact_types = words, accepts, frozenset(exact_types)

    def convert(self, value: Any) -> Any:
        if not self._accepts(value):
            raise MismatchError(self, value)
        return value


class _Whole(Expected):
    words = "a whole number"
    exact_types = frozenset([int])

    def convert(self, value: Any) -> int:
        if not _is_number(value) or not (isinstance(value, int) or float(value).is_integer()):
            raise MismatchError(self, value)
        return int(value)


class _List(Expected):
    """Any iterable but text. A sequence stays as it is, and any other becomes a tuple."""

    def __init__(self, item: Expected) -> None:
        self._item = item
        self.item_types = item.exact_types
        self.words = "a list" if item is _ANYTHING else f"a list, each item {item.words}"

    def convert(self, value: Any) -> Any:
        items = value
        if type(value) is not tuple and type(value) is not list:
            if getattr(value, "is_deferred", False):  # a look at its items would make them
                return value
            if not is_listing(value):
                raise MismatchError(self, value)
            items = value if isinstance(value, Sequence) else tuple(value)
        if self.item_types.issuperset(map(type, items)):
            return items
        converted = [self._convert_item(index, item, value) for index, item in enumerate(items)]
        is_same = all(new is old for new, old in zip(converted, items, strict=True))
        return items if is_same else tuple(converted)

    def _convert_item(self, index: int, item: Any, whole: Any) -> Any:
        try:
            return self._item.convert(item)
        except MismatchError as error:
            if isinstance(whole, Mapping):  # its keys were not meant as the items
                raise MismatchError(self, whole) from None
            raise MismatchError(error.expected, error.value, (index, *error.indexes)) from None


class _Record(Expected):
    """A named tuple, or its values in any other iterable."""

    def __init__(self, kind: Any) -> None:
        self._kind, self.exact_types = kind, frozenset([kind])
        self._parts = [expected_of(kind.__annotations__[name]) for name in kind._fields]
        self.words = f"{with_article(kind.__name__)} or ({', '.join(kind._fields)})"

    def convert(self, value: Any) -> Any:
        if isinstance(value, self._kind):
            return value
        values = tuple(value) if is_listing(value) else ()
        if len(values) != len(self._parts):
            raise MismatchError(self, value)
        try:
            return self._kind(*(p.convert(v) for p, v in zip(self._parts, values, strict=True)))
        except MismatchError:
            raise MismatchError(self, value) from None


class _Either(Expected):
    def __init__(self, options: Sequence[Expected]) -> None:
        self._options = options
        self.words = " or ".join(dict.fromkeys(option.words for option in options))
        self.exact_types = frozenset().union(*(option.exact_types for option in options))

    def convert(self, value: Any) -> Any:
        for option in self._options:
            try:
                return option.convert(value)
            except MismatchError as error:
                if error.indexes:  # it is a list, as this option wants, and an item is at fault
                    raise
        raise MismatchError(self, value)


def is_listing(value: object) -> bool:
    """Return whether a value gives items one by one, and is not text or NumPy's single number."""
    is_iterable = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return is_iterable and getattr(value, "ndim", 1) != 0


def _is_number(value: Any) -> bool:
    if isinstance(value, bool | str | complex | type) or getattr(value, "ndim", 0) != 0:
        return False
    is_numeric = not hasattr(value, "dtype") or value.dtype.kind in "iuf"
    return is_numeric and hasattr(value, "__float__")


def _is_path(value: object) -> bool:
    return isinstance(os.fspath(value) if isinstance(value, os.PathLike) else value, str)


def _is_event(value: object) -> bool:
    return hasattr(value, "is_set") and not isinstance(value, type)


def _instance_of(kind: type) -> Expected:
    """An object of another class will do if it has every public member of this one."""
    declared = [spec.name for spec in fields(kind)] if is_dataclass(kind) else []
    members = [name for name in (*declared, *dir(kind)) if not name.startswith("_")]

    def accepts(value: object) -> bool:
        if kind in type(value).__mro__:
            return True
        return bool(members) and not isinstance(value, type) and _has_all(value, members)

    return _Tested(with_article(kind.__name__), accepts, kind)


def _has_all(value: object, members: Sequence[str]) -> bool:
    return all(hasattr(value, name) for name in members)


_ANYTHING = Expected()
_PLAIN: dict[object, Expected] = {
    Any: _ANYTHING,
    object: _ANYTHING,
    Parameter.empty: _ANYTHING,
    NoneType: _Tested("None", lambda value: value is None, NoneType),
    int: _Whole(),
    float: _Tested("a number", _is_number, float, int),
    bool: _Tested("True or False", lambda value: type(value).__name__ in ("bool", "bool_"), bool),
    str: _Tested("text", lambda value: isinstance(value, str), str),
    str | os.PathLike[str]: _Tested("a file's name, as text or a Path", _is_path, str),
    Mapping: _Tested("a mapping", lambda value: isinstance(value, Mapping), dict),
    Callable: _Tested("a function", callable),
    # That of multiprocessing is another class.
    Event: _Tested("a threading.Event", _is_event, Event),
}


@cache
def expected_of(annotation: Any) -> Expected:
    kind, parts = get_origin(annotation) or annotation, get_args(annotation)
    if plain := _PLAIN.get(annotation) or _PLAIN.get(kind):
        return plain
    if kind in (Union, UnionType):
        options = [expected_of(part) for part in parts]
        return _ANYTHING if _ANYTHING in options else _Either(options)
    if kind in (Sequence, Iterable, tuple):
        is_uniform = len(set(parts) - {...}) == 1
        return _List(expected_of(parts[0]) if is_uniform else _ANYTHING)
    if parts or not isinstance(kind, type):
        return _ANYTHING
    return _Record(kind) if hasattr(kind, "_fields") else _instance_of(kind)
