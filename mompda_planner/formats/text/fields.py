"""Typed fields out of a parsed tree, with errors that say where and why."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeVar

from ...model import checks
from ...model.errors import InputError, likely_meant, located, quoted, shortened, suggestion
from .tree import Mapping, Null

T = TypeVar("T")

_NUMBER = re.compile(
    r"[+-]?(\d+(_\d+)*\.?\d*|\.\d+)(e[+-]?\d+)?|[+-]?\.?(nan|inf|infinity)", re.I | re.A
)
_ABOUT_COMMAS = "write decimals with a point, and no separator of thousands"
_USUAL_GUESSES = {  # at a key, that are no slips of spelling
    "keepout": re.compile(r"(no_?fly|keep_?out|exclusion)?_?(zones?)?|nfzs?|(geo_?)?fences?"),
}


def normal_key(key: str) -> str:
    """Return a key or header without its case, spacing and hyphens."""
    return re.sub(r"[\s_-]+", "_", key.strip().lower())


def as_number(field: str, value: Any) -> float:
    if isinstance(value, str):
        text = value.strip().replace("\N{MINUS SIGN}", "-")
        if len(text) > 400 or not _NUMBER.fullmatch(text):
            comma = re.fullmatch(r"[+-]?\d+,\d+", text[:400])
            advice = f": {_ABOUT_COMMAS}" if comma else ""
            raise InputError(f"{field} must be a number, not {quoted(value)}{advice}")
        value = float(text.replace(".", "") if text[-1].isalpha() else text)
    return checks.finite(field, value)


def as_whole(field: str, value: Any) -> int:
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    if isinstance(value, str) and re.fullmatch(r"\d{1,30}", value.strip(), re.A):
        return int(value)
    number = as_number(field, value)
    if number % 1:
        raise InputError(f"{field} must be a whole number, not {quoted(value)}")
    return int(number)


def as_text(field: str, value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"{shortened(field)} must be text, not {quoted(value)}")
    return "".join(value) if isinstance(value, Null) else str(value)


def as_flag(field: str, value: Any) -> bool:
    word = str(value).strip().lower() if isinstance(value, str | bool) else ""
    if word not in ("true", "false", "yes", "no"):
        raise InputError(f"{field} must be true or false, not {quoted(value)}")
    return word in ("true", "yes")


def as_words(field: str, value: Any) -> list[str]:
    """Return a list of names, or those in one text with commas, semicolons or bars between them."""
    if isinstance(value, str):
        return [
            word for part in re.split("[,;|]", value.strip("[] ")) if (word := part.strip(" '\""))
        ]
    return as_texts(field, value)


def as_list(field: str, value: Any) -> list[Any]:
    if not isinstance(value, list):
        lacks_brackets = isinstance(value, str) and "," in value and "[" not in value
        advice = ": write it in square brackets" if lacks_brackets else ""
        raise InputError(f"{field} must be a list, not {quoted(value)}{advice}")
    return value


def as_numbers(field: str, value: Any) -> list[float]:
    return [as_number(field, item) for item in as_list(field, value)]


def as_texts(field: str, value: Any) -> list[str]:
    return [as_text(field, item) for item in as_list(field, value)]


def _guessed(name: str, known: Sequence[str]) -> str:
    """Return the known key for which a name is a usual guess, or else the name."""
    keys = (key for key, guess in _USUAL_GUESSES.items() if name and guess.fullmatch(name))
    return next((key for key in keys if key in known), name)


class Fields:
    """A mapping's fields. If `known` is given, any other key is an error with a suggestion."""

    def __init__(self, what: str, tree: Any, known: Sequence[str] | None) -> None:
        if not isinstance(tree, dict):
            found = "nothing" if tree is None or isinstance(tree, Null) else quoted(tree)
            keys = f" with keys such as {', '.join(known[:4])}" if known else ""
            raise InputError(f"{what} must be a mapping{keys}, and is {found}")
        self._what, self._tree = what, tree
        self._keys: dict[str, str] = {}
        for key in tree:
            name = normal_key(key)
            if name in self._keys:
                raise self._error(key, f"the key {quoted(name)} appears twice")
            if known is not None and name not in known:
                advice = self._why_stray(key, known) or suggestion(_guessed(name, known), known)
                raise self._error(key, f"unknown key {quoted(key)}: {advice}")
            self._keys[name] = key

    def __contains__(self, name: str) -> bool:
        value = self.raw(name)
        return value is not None and not isinstance(value, Null)

    def raw(self, name: str) -> Any:
        return self._tree[self._keys[name]] if name in self._keys else None

    def get(self, name: str, convert: Callable[[str, Any], T]) -> T:
        if name not in self and not (convert is as_text and self.raw(name)):
            raise self._error(name, f"{name} is missing")
        try:
            return convert(name, self.raw(name))
        except InputError as error:
            raise self._error(self._keys[name], str(error)) from None

    def optional(self, name: str, convert: Callable[[str, Any], T], default: T) -> T:
        return self.get(name, convert) if name in self else default

    def each(self, name: str, what: str, known: Sequence[str] | None) -> Iterator["Fields"]:
        """Yield the fields of each mapping in a list, which may be absent."""
        if isinstance(block := self.raw(name), Mapping) and block.line > self._line_of(name):
            raise self._error(
                self._keys[name], f"{name} must be a list: start each {what} with '- '"
            )
        items: list[Any] = self.optional(name, as_list, [])
        for number, item in enumerate(items, 1):
            label = item.get("id") if isinstance(item, dict) else None
            is_named = isinstance(label, str) and label
            yield Fields(f"{what} {quoted(label if is_named else number)}", item, known)

    def here(self) -> AbstractContextManager[None]:
        """Return a context that puts this mapping's line in front of errors."""
        line = getattr(self._tree, "line", 0)
        return located(f"line {line}") if line else nullcontext()

    def check_format(self, newest: int) -> None:
        version = self.optional("format", as_whole, 1)
        if version < 1:
            raise self._error("format", f"format must be at least 1, and is {quoted(version)}")
        if version > newest:
            raise self._error(
                "format",
                f"format {quoted(version)} is unknown to this release, which reads up to "
                f"{newest}: upgrade mompda_planner",
            )

    def _why_stray(self, key: str, known: Sequence[str]) -> str:
        """Return how YAML came to take a piece of a value for a key, if it did."""
        if not isinstance(self._tree[key], Null):
            return ""
        if ":" in key and normal_key(key.partition(":")[0]) in known:
            return "put a space after the colon"
        if not self._keys or likely_meant(key, known):
            return ""
        before = next(reversed(self._keys))
        if self._line_of(before) != self._line_of(key):
            return ""
        if key.isdigit():
            return _ABOUT_COMMAS
        return f"a comma ends the value of {before}, unless that is in square brackets or quotes"

    def _line_of(self, key: str) -> int:
        lines: dict[str, int] = getattr(self._tree, "lines", None) or {}
        return (
            lines.get(key) or lines.get(self._keys.get(key, key)) or getattr(self._tree, "line", 0)
        )

    def _error(self, key: str, cause: str) -> InputError:
        line = self._line_of(key)
        return InputError(f"{f'line {line}: ' if line else ''}{self._what}: {cause}")
