"""Latitudes and longitudes in degrees, minutes and seconds."""

import re

from ....model.errors import InputError, quoted

_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
_WORDS = re.compile(r"(?<![a-z])(?:(n)orth|(s)outh|(e)ast|(w)est)(?![a-z])", re.I)
_NUMBER = r"(\d{1,7}(?:[.,]\d{1,20})?)"
_MARKS = (
    "[°º˚⁰o*d]|deg(?:rees?)?",
    "['\u2032\u2019\u2018\u00b4`m]|min(?:utes?)?",
    "[\"\u2033\u201d\u201c]|['\u2032\u2019\u00b4]{2}|sec(?:onds?)?",
)
_ANGLE = re.compile(
    rf"([NSEW])?\s*([+-])?\s*{_NUMBER}"
    rf"(?:(?:\s*(?:{_MARKS[0]}|[:-])\s*|\s+){_NUMBER}"
    rf"(?:(?:\s*(?:{_MARKS[1]}|[:-])\s*|\s+){_NUMBER}\s*(?:{_MARKS[2]})?|\s*(?:{_MARKS[1]}))?"
    rf"|\s*(?:{_MARKS[0]}))?\s*([NSEW])?",
    re.I,
)
# After "14m", an "s" in the same case is the mark of the seconds, and not south.
_LETTER_MARKS = re.compile(r"(\d\s*m\s*[\d.,]+\s*)s|(\d\s*M\s*[\d.,]+\s*)S(?=\s*[NSEW])")
_DECIMAL = re.compile(r"[+\u2212-]?[\d.,]+(e[+-]?\d+)?|nan|[+-]?inf", re.I)


def is_decimal(cell: str) -> bool:
    return bool(_DECIMAL.fullmatch(cell))


def read_angle(field: str, cell: str) -> float:
    """Return the degrees north or east. `field` is latitude or longitude."""
    text = _WORDS.sub(lambda word: word[0][0].upper(), " ".join(cell[:100].split()))
    text = _LETTER_MARKS.sub(r'\1\2"', text.replace("\u2212", "-").replace("\u2013", "-"))
    text = re.sub(r"(?<=\d)([NSEW]) ?(\d[\d.,' \"]*)$", r" \2\1", text)  # 39N14 51
    match = _ANGLE.fullmatch(text)
    if not match or (match[1] and match[6]):
        raise InputError(
            f"{field} must be a number, or degrees such as 39°14'51\"N, not {quoted(cell)}"
        )
    before, sign, *numbers, after = match.groups()
    parts, hemisphere = [n.replace(",", ".") for n in numbers if n], (before or after or "").upper()
    cut = 2 if field == "latitude" else 3
    digits = len(parts[0].partition(".")[0]) - cut
    if hemisphere and len(parts) == 1 and digits in (2, 4):  # 391451N, or NMEA's 3914.85N
        whole, rest = parts[0][:cut], parts[0][cut:]
        parts = [whole, rest] if digits == 2 else [whole, rest[:2], rest[2:]]
    if hemisphere not in _HEMISPHERES[field]:
        raise InputError(
            f"{field} {quoted(cell)} has the other axis's letter: are the two swapped?"
        )
    if sign and hemisphere and (sign == "-") != (hemisphere in "SW"):
        raise InputError(f"{field} {quoted(cell)} has a sign and a hemisphere that disagree")
    if any("." in part for part in parts[:-1]) or any(float(part) > 60 for part in parts[1:]):
        raise InputError(
            f"{field} {quoted(cell)}: minutes and seconds go up to 60, and only the last part may "
            "have decimals"
        )
    degrees = sum(float(part) / 60.0**place for place, part in enumerate(parts))
    return -degrees if sign == "-" or hemisphere in ("S", "W") else degrees
