"""Time zones by offset, abbreviation or name."""

import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from ...model.errors import quoted
from ..text.unclear import UnclearError

# Hours from UTC. Those with several common meanings, such as CST, IST and BST, are left out.
ABBREVIATIONS = {
    "Z": 0,
    "UT": 0,
    "UTC": 0,
    "GMT": 0,
    "WET": 0,
    "WEST": 1,
    "CET": 1,
    "CEST": 2,
    "EET": 2,
    "EEST": 3,
    "JST": 9,
    "KST": 9,
    "NZST": 12,
    "NZDT": 13,
    "AWST": 8,
    "ACST": 9.5,
    "ACDT": 10.5,
    "AEST": 10,
    "AEDT": 11,
    "EST": -5,
    "EDT": -4,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
    "AKST": -9,
    "AKDT": -8,
    "HST": -10,
}
OFFSET = r"(?:UTC|GMT)?\s?[+-]\d{1,2}(?::?\d\d)?"
NAME = r"[A-Z][A-Za-z_]+(?:/[A-Za-z][\w+-]+){1,2}"

_LARGEST_OFFSET = timedelta(hours=14)
_OFFSET_PARTS = re.compile(r"([+-])(\d{1,2}?)(?::?(\d\d))?$")


def read_zone(text: str) -> tzinfo:
    if text.upper() in ABBREVIATIONS:
        return timezone(timedelta(hours=ABBREVIATIONS[text.upper()]))
    try:
        if "/" in text:
            return ZoneInfo(text)
        if parts := _OFFSET_PARTS.search(text):
            offset = timedelta(hours=int(parts[2]), minutes=int(parts[3] or 0))
            if offset <= _LARGEST_OFFSET:
                return timezone(-offset if parts[1] == "-" else offset)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        pass
    raise UnclearError(
        f"the time zone {quoted(text)} is unknown, or has several meanings: write its offset, "
        "as in -06:00, or its name, as in America/Chicago"
    )
