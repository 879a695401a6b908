"""What a table cannot say for itself."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from ...model import checks
from ...model.errors import InputError, quoted
from ..text.fields import as_number, as_texts
from ..times.dates import ORDERS
from .values.units import QUANTITIES


class BareNumber(float):
    """A distance that was given with no unit, and so is metres."""


@dataclass(frozen=True)
class TableOptions:
    columns: Mapping[str, str] = field(default_factory=dict)  # field -> header
    defaults: Mapping[str, float] = field(default_factory=dict)  # for demand and growth_rate
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None  # or layer
    crs: str | None = None  # "local" for metres from the origin
    where: Sequence[str] = ()
    within: float | None = None  # metres from the nearest depot
    merge: float | None = None  # metres
    demand_per_area: float | None = None  # per square metre
    skip_bad_rows: bool | None = None
    start: datetime | None = None  # of the mission
    dates: str | None = None  # the order of a date's numbers

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {quoted(self.decimal)}")
        if self.dates not in (None, *ORDERS):
            raise InputError(f"dates must be {' or '.join(ORDERS)}, not {quoted(self.dates)}")
        for name in ("within", "merge", "demand_per_area"):
            checks.amount(name, getattr(self, name) or 0)

    def over(self, base: "TableOptions") -> "TableOptions":
        """Return these options, and those of `base` where these are silent."""
        stated = {name: value for name, value in vars(self).items() if value not in (None, ())}
        stated |= {
            name: {**getattr(base, name), **stated[name]} for name in ("columns", "defaults")
        }
        return TableOptions(**vars(base) | stated)


def as_conditions(field: str, value: Any) -> list[str]:
    """Return the conditions of a `where`, which is one or a list of them."""
    return as_texts(field, value if isinstance(value, list) else [value])


def as_distance(field: str, value: Any) -> float:
    """Return metres, from a number of them or from text such as `200 km`."""
    text = value.strip().lower()[:99] if isinstance(value, str) else ""
    match = re.fullmatch(r"([\d.,e+-]*[\d.]) ?([a-z]+)", text)
    if not match:
        return BareNumber(as_number(field, value))
    unit = QUANTITIES.get(match[2])
    if unit is None or unit.kind != "length":
        raise InputError(f"{field} must be in m, km, ft, mi or nmi, not {quoted(value)}")
    return as_number(field, match[1]) * unit.size
