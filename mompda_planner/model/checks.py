"""The limits, and the checks that values make of their fields."""

import math
import re
from collections.abc import Iterable, Mapping, Set
from itertools import islice
from numbers import Integral, Real
from typing import Any

from .errors import InputError, quoted
from .expected_types import is_listing

MAX_TASKS = 5_000
MAX_ROBOTS = 5_000
MAX_STATIONS = 500
MAX_SKILLS = 100
MAX_FILE_BYTES = 64 * 2**20
MAX_ID_LENGTH = 200
# Far outside any real units, yet safe to multiply and square.
LARGEST = 1e100
SMALLEST = 1e-100

Position = tuple[float, float, float]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def set_fields(value: object, **fields: object) -> None:
    """Store checked fields on a frozen dataclass."""
    for name, field in fields.items():
        object.__setattr__(value, name, field)


def finite(field: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{field} must be a number, not {quoted(value)}")
    number = float(value) if not isinstance(value, int) or value.bit_length() < 999 else math.inf
    if not math.isfinite(number):
        raise InputError(
            f"{field} must be a finite number, not {'NaN' if math.isnan(number) else number}"
        )
    if abs(number) > LARGEST:
        raise InputError(f"{field} is {number:g}, past the limit of {LARGEST:g}")
    return number


def amount(field: str, value: object) -> float:
    number = finite(field, value)
    if number < 0:
        raise InputError(f"{field} must not be negative, and is {number:g}")
    return number + 0.0  # turns -0.0 into 0.0


def positive(field: str, value: object) -> float:
    number = amount(field, value)
    if number < SMALLEST:
        bound = f"at least {SMALLEST:g}" if number else "greater than zero"
        raise InputError(f"{field} must be {bound}, and is {number:g}")
    return number


def whole(field: str, value: object, least: int = 0, most: int = 2**63 - 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{field} must be a whole number, not {quoted(value)}")
    number = int(value)
    if number < least:
        bound = "must not be negative" if least == 0 else f"must be at least {least}"
        raise InputError(f"{field} {bound}, and is {quoted(number)}")
    if number > most:
        raise InputError(f"{field} is {quoted(number)}, past the limit of {most:,}")
    return number


def position(value: Any) -> Position:
    parts = value
    if type(value) is not tuple and type(value) is not list:
        is_ordered = is_listing(value) and not isinstance(value, Mapping | Set)
        parts = list(islice(value, 4)) if is_ordered else []
    if len(parts) not in (2, 3):
        raise InputError(f"position must be [x, y] or [x, y, z], not {quoted(value)}")
    x, y, z = (finite("position", part) for part in [*parts, 0.0][:3])
    return x, y, z


def text(field: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"{field} must be text, not {quoted(value)}")
    if len(value) > MAX_ID_LENGTH:
        raise InputError(f"{field} is longer than the limit of {MAX_ID_LENGTH} characters")
    if _UNPRINTABLE.search(value):
        raise InputError(f"{field} {quoted(value)} holds a control character")
    return value


def identifier(value: object) -> str:
    name = text("id", value)
    if not name.strip():
        raise InputError("id must not be empty")
    return name


def robot_name(value: object) -> str:
    name = text("robot name", value)
    if not name or name != name.strip():
        raise InputError(f"robot name {quoted(name)} is empty, or begins or ends with a space")
    return name


def distinct(what: str, names: Iterable[str]) -> None:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise InputError(f"duplicate {what} {quoted(name)}: each must appear once")
        seen.add(name)


def within_limit(what: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"{count:,} {what} are past the limit of {limit:,}")


def share(field: str, value: float) -> float:
    if amount(field, value) >= 1:
        raise InputError(f"{field} must be a share below 1, such as 0.1, and is {value:g}")
    return value


def words(field: str, value: Any) -> tuple[str, ...]:
    """Return some skills, sorted, and each once in whatever letter case."""
    if not is_listing(value):
        raise InputError(f"{field} must be a list, as in [foam], not {quoted(value)}")
    found = {text(field, word).strip() for word in value}
    if "" in found:
        raise InputError(f"{field} holds an empty name")
    spellings = {word.casefold(): word for word in sorted(found)}
    within_limit(field, len(spellings), MAX_SKILLS)
    return tuple(sorted(spellings.values()))


def limit(field: str, value: object) -> float | None:
    """Return a limit that is above zero, or None if there is none."""
    is_none = value is None or (isinstance(value, Real) and value == math.inf)
    return None if is_none else positive(field, value)


def flag(field: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{field} must be true or false, not {quoted(value)}")
    return value
