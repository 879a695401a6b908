"""The order in which people expect names."""

import re

_DIGITS = re.compile("[0-9]+")
_LONGEST_NUMBER = 20  # digits in a name that sort by their value


def name_order(name: str) -> tuple[str, str]:
    """Return a key that ignores letter case, and puts `t2` before `t10`."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(_LONGEST_NUMBER), name.casefold()), name
