"""Robots and places on a floor, as messages name them."""

from collections.abc import Mapping, Sequence

from ..errors import counted, quoted
from ..travel.base import Point

_MOST_NAMED = 3  # robots


def place_in_words(point: Sequence[float]) -> str:
    return f"({point[0]:.1f}, {point[1]:.1f})"


def robots_in_words(places: Mapping[str, Point]) -> str:
    named = [f"{quoted(name)} at {place_in_words(point)}" for name, point in places.items()]
    if len(named) > _MOST_NAMED:
        named[_MOST_NAMED:] = [counted(len(named) - _MOST_NAMED, "other robot")]
    return " and ".join(named)
