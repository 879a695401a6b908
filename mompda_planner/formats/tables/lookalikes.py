"""Columns that are not read, and may be meant as a field."""

import shlex

from ...model.errors import likely_meant
from .headers import name_and_unit, words_of
from .times.time_columns import subject_of
from .values.units import quantity_in

# How a word of a header begins, if the column may be meant as a field.
_LIKE = {
    "deadline": ("deadline", "due", "latest", "until", "expir", "cutoff", "frist", "plazo"),
    "weight": ("weight", "priorit", "importan", "severity", "urgen", "critical", "risk", "threat"),
    "needs": ("skill", "need", "requir", "capabilit", "equipment", "qualific"),
    "max_crew": ("crew",),
    "growth_rate": ("growth", "rate", "spread", "flow", "inflow"),
    "demand": ("demand", "frp", "acre", "hectare", "area", "size", "volume", "gallon", "quantity"),
}
_DEADLINE_ENDINGS = (["by"], ["before"], ["window", "end"], ["tw", "end"], ["limit"], ["window"])


def field_like(header: str) -> str | None:
    """Return the field that a column may be meant as."""
    words = words_of(header)
    if "weight" in words and (unit := quantity_in(words)) and unit.kind == "mass":
        return None
    for field, beginnings in _LIKE.items():
        if any(
            word.startswith(beginnings) or (field, word) == ("deadline", "sla") for word in words
        ):
            return field
    if words[-1:] == ["name"] and words[:-1] in (["incident"], ["fire"], ["task"], ["site"]):
        return "id"
    subject = subject_of(header)
    if any(subject[-len(ending) :] == ending for ending in _DEADLINE_ENDINGS):
        is_a_person = any(word.endswith("ed") for word in subject)  # reported_by
        is_another_limit = subject[-1] == "limit" and "time" not in words
        return None if is_a_person or is_another_limit else "deadline"
    return likely_meant(name_and_unit(header)[0], _LIKE)


def choosing(field: str, header: str) -> str:
    """Return the flag that chooses a column, safe to paste into a shell."""
    printable = "".join(filter(str.isprintable, header[:100]))
    return f"--column {shlex.quote(f'{field}={printable}')}"
