"""Fields of settings that describe themselves, and their check."""

from dataclasses import field, fields
from typing import Any, TypeVar

from .errors import InputError

T = TypeVar("T")


def setting(
    default: T, description: str, least: float | None = None, most: float | None = None
) -> T:
    """Return a dataclass field with a description and a range."""
    return field(default=default, metadata={"description": description, "range": (least, most)})


def check_ranges(settings: Any) -> None:
    for spec in fields(settings):
        least, most = spec.metadata["range"]
        value = getattr(settings, spec.name)
        if least is not None and not least <= value <= most:
            raise InputError(f"{spec.name} must be from {least:g} to {most:g}, and is {value:g}")
