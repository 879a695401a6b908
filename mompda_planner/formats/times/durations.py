"""Units of time, and lengths of time such as `1 h 30 min`."""

import re

_UNITS = {
    "millisecond": (0.001, ("ms", "msec", "millis")),
    "second": (1.0, ("s", "sec", "secs", "seg", "segundo", "sek", "sekunde", "seconde")),
    "minute": (60.0, ("min", "mins", "mn", "minuto", "minuten")),
    "hour": (3_600.0, ("h", "hr", "hrs", "hora", "heure", "std", "stunde")),
    "day": (86_400.0, ("d", "dia", "día", "jour", "tag")),
    "week": (604_800.0, ("wk", "wks")),
    "month": (2_629_800.0, ("mo",)),
    "year": (31_557_600.0, ("yr", "yrs")),
}
SECONDS_IN = {name: seconds for name, (seconds, _) in _UNITS.items()}
UNIT_NAMES = {
    word: name for name, (_, others) in _UNITS.items() for word in (name, f"{name}s", *others)
}

_PART = r"(\d+(?:\.\d+)?(?:e\+?\d\d?)?) ?([a-z]+)"
_DURATION = re.compile(rf"(?:in |\+)?(?:{_PART}[ ,]*){{1,4}}", re.A)
_ISO = re.compile(r"p(\d+[dw])?(?:t(.+))?")


def read_duration(text: str) -> float | None:
    """Return the seconds in `20 min`, `1h30m` or `PT20M`, or None if the text is no such thing."""
    text = text[:100].strip().lower()
    if iso := _ISO.fullmatch(text):
        text = "".join(filter(None, iso.groups()))
    if not _DURATION.fullmatch(text):
        return None
    seconds = 0.0
    for number, word in re.findall(_PART, text):
        unit = "minute" if word == "m" else UNIT_NAMES.get(word)
        if unit is None:
            return None
        seconds += float(number) * SECONDS_IN[unit]
    return seconds
