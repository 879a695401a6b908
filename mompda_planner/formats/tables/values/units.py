"""The units of demands, growth rates and distances."""

from collections.abc import Sequence
from typing import NamedTuple

from ....model.errors import InputError
from ...times.durations import SECONDS_IN, UNIT_NAMES
from ..headers import words_of

# Each unit's size in the first of its kind, and its names. Gallons and barrels are US ones.
_KINDS = {
    "length": {
        1.0: ("m", "metre", "meter"),
        1e3: ("km", "kilometre", "kilometer"),
        0.3048: ("ft", "feet", "foot"),
        1609.344: ("mi", "mile"),
        1852.0: ("nmi", "nm"),
        20.1168: ("ch", "chain"),
    },
    "area": {
        1.0: ("m2", "sqm"),
        1e4: ("ha", "hectare"),
        1e6: ("km2", "sqkm"),
        4046.8564224: ("acres", "acre", "ac"),
        0.09290304: ("ft2", "sqft"),
    },
    "volume": {
        1.0: ("L", "litre", "liter"),
        1e-3: ("ml",),
        1e3: ("m3",),
        3.785411784: ("gal", "gallon"),
        158.987294928: ("bbl", "barrel"),
        28.316846592: ("ft3",),
    },
    "mass": {1.0: ("kg",), 1e-3: ("g",), 1e3: ("t", "tonne"), 0.45359237: ("lb", "pound")},
    "power": {1.0: ("W", "watt"), 1e3: ("kW",), 1e6: ("MW",), 1e9: ("GW",)},
}
_SHORT_RATES = {
    f"{letter}p{period}": f"{quantity} per {name}"
    for letter, quantity in (("g", "gal"), ("l", "l"), ("b", "bbl"), ("f", "ft"))
    for period, name in (("s", "second"), ("m", "minute"), ("h", "hour"), ("d", "day"))
} | {
    "bopd": "bbl per day",
    "cfs": "ft3 per second",
    "cfm": "ft3 per minute",
    "cmh": "m3 per hour",
    "mph": "mi per hour",
    "kph": "km per hour",
    "kmh": "km per hour",
    "hz": "per second",
    "hourly": "per hour",
    "daily": "per day",
    "weekly": "per week",
    "monthly": "per month",
    "yearly": "per year",
    "annual": "per year",
}
_PER = ("per", "pro", "por", "par")
_SHARES = ("%", "percent", "pct")


class Quantity(NamedTuple):
    name: str
    kind: str
    size: float


QUANTITIES = {
    spelling.lower(): Quantity(names[0], kind, size)
    for kind, units in _KINDS.items()
    for size, names in units.items()
    for name in names
    for spelling in (name, *([f"{name}s"] if len(name) > 1 else []))
}
UNIT_WORDS = frozenset((*QUANTITIES, *_SHORT_RATES, *UNIT_NAMES, *_PER, "in"))


class RateUnit(NamedTuple):
    quantity: Quantity | None = None
    seconds: float | None = None  # in the period, if one is named
    period: str = "second"


def quantity_in(words: Sequence[str]) -> Quantity | None:
    """Return the last unit among some words."""
    joined = " ".join(words).replace("square ", "sq").replace("sq ", "sq").split()
    return next((QUANTITIES[word] for word in reversed(joined) if word in QUANTITIES), None)


def quantity_named(text: str) -> Quantity | None:
    """Return the unit that a text is, with nothing more: `000 ha` is none."""
    words = [word for word in words_of(text) if word not in ("sq", "square", "us", "in")]
    return quantity_in(words_of(text)) if len(words) == 1 else None


def conversion(source: Quantity | None, target: Quantity | None) -> float:
    """Return the factor from one unit to another, which is 1 unless both are known."""
    if source is None or target is None:
        return 1.0
    if source.kind != target.kind:
        raise InputError(
            f"{source.name} is a unit of {source.kind}, and the demand's {target.name} is one of "
            f"{target.kind}"
        )
    return source.size / target.size


def rate_unit(header_words: Sequence[str]) -> RateUnit:
    """Return the unit that some words name, as in `gal per min`, `gpm`, `ha_h` or `l s-1`."""
    words = " ".join(_SHORT_RATES.get(word, word) for word in header_words).split()
    if any(word in _SHARES for word in words):
        raise InputError("it is a share of the demand, where growth adds the same each second")
    for index, word in enumerate(words):
        if word not in UNIT_NAMES:
            continue
        before, count = words[:index], 1.0
        if before and before[-1][0].isdigit():
            before, count = before[:-1], float(before[-1])
        is_marked = before and (before[-1] in _PER or before[-1] in QUANTITIES)
        if word == "min" and count == 1 and not is_marked and words[index + 1 :] != ["1"]:
            raise InputError("'min' may mean per minute, or the minimum")
        if (is_marked or len(word) > 1 or words[index + 1 :] == ["1"] or count > 1) and count:
            name = UNIT_NAMES[word]
            period = name if count == 1 else f"{count:g} {name}s"
            return RateUnit(quantity_in(before), count * SECONDS_IN[name], period)
    if "per" in words:
        raise InputError("it is per something that is no known unit of time")
    return RateUnit(quantity_in(words))
