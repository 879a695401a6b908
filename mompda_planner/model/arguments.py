"""Checks arguments from Python against their annotations, so that a wrong type is named.

An annotation of a kind that is not known here, such as NumPy's, checks nothing.
"""

from collections.abc import Callable
from dataclasses import fields
from functools import cache, wraps
from inspect import signature
from typing import Any, ParamSpec, TypeVar

from .errors import InputError, quoted
from .expected_types import Expected, MismatchError, expected_of

P = ParamSpec("P")
R = TypeVar("R")

# By the names of the type that is wanted and of the one that is given.
_ADVICE = {
    ("Scenario", "str"): "load_scenario gives one from a name",
    ("Scenario", "PosixPath"): "load_scenario gives one from a name",
    ("Front", "str"): "load_front gives one from a name",
    ("Front", "PosixPath"): "load_front gives one from a name",
    ("Plan", "Front"): "front.choose() picks one of its plans",
    ("datetime", "str"): "datetime.fromisoformat reads one",
}


def checked(name: str, value: object, annotation: Any) -> Any:
    """Return a value of the annotated type, or raise InputError. An iterator becomes a tuple."""
    return _converted(name, value, expected_of(annotation))


def with_checked_arguments(function: Callable[P, R]) -> Callable[P, R]:
    """Return a function that checks its arguments first. None stands for an empty default."""
    parameters = signature(function).parameters
    expected = {name: expected_of(parameter.annotation) for name, parameter in parameters.items()}
    positional = [name for name, p in parameters.items() if p.kind is p.POSITIONAL_OR_KEYWORD]

    def convert(name: str, value: object) -> Any:
        if name not in parameters:
            return value  # Python's own error names it
        if value is None and parameters[name].default in ("", ()):
            return parameters[name].default
        return _converted(name, value, expected[name])

    @wraps(function)
    def call(*args: Any, **keywords: Any) -> R:
        args = (*map(convert, positional, args), *args[len(positional) :])
        return function(*args, **{name: convert(name, keywords[name]) for name in keywords})

    return call


def check_fields(value: Any, *, every_item: bool = True) -> None:
    """Check each field of a frozen dataclass that is being made.

    Without `every_item`, a list passes if its first and last items do.
    """
    stored, kind = value.__dict__, value.__class__
    for name, exact_types, expected in _expected_fields(kind):
        field = stored[name]
        if type(field) in exact_types:
            continue
        if (type(field) is tuple or type(field) is list) and (types := expected.item_types):
            if not field:
                continue
            if not every_item and type(field[0]) in types and type(field[-1]) in types:
                continue
        stored[name] = _converted(name, field, expected)


@cache
def _expected_fields(kind: Any) -> list[tuple[str, frozenset[type], Expected]]:
    annotations: dict[str, Any] = {spec.name: spec.type for spec in fields(kind) if spec.init}
    expected = {name: expected_of(annotation) for name, annotation in annotations.items()}
    return [(name, its.exact_types, its) for name, its in expected.items()]


def _converted(name: str, value: object, expected: Expected) -> Any:
    try:
        return value if type(value) in expected.exact_types else expected.convert(value)
    except MismatchError as error:
        place = name + "".join(f"[{index}]" for index in error.indexes)
        found = type(error.value).__name__
        advice = next(
            (
                f": {text}"
                for kind in error.expected.exact_types
                if (text := _ADVICE.get((kind.__name__, found)))
            ),
            "",
        )
        raise InputError(
            f"{place} must be {error.expected.words}, not {quoted(error.value)}{advice}"
        ) from None
