"""What a table cannot say for itself."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...model import checks
from ...model.errors import InputError, quoted
from ..text.fields import as_number

_METRES = {"km": 1000.0, "mi": 1609.344, "m": 1.0}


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

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {quoted(self.decimal)}")
        for name in ("within", "merge", "demand_per_area"):
            checks.amount(name, getattr(self, name) or 0)

    def over(self, base: "TableOptions") -> "TableOptions":
        """Return these options, and those of `base` where these are silent."""
        stated = {name: value for name, value in vars(self).items() if value not in (None, ())}
        stated |= {
            name: {**getattr(base, name), **stated[name]} for name in ("columns", "defaults")
        }
        return TableOptions(**vars(base) | stated)


def as_distance(field: str, value: Any) -> float:
    """Return metres, from a number of them or from text such as `200 km`."""
    if isinstance(value, str) and (
        match := re.fullmatch("(.*?)(km|mi|m)", value.strip().lower()[:99])
    ):
        return as_number(field, match[1]) * _METRES[match[2]]
    return as_number(field, value)
