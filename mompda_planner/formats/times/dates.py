"""Calendar dates, and which of their numbers is the day."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache

from ...model.errors import quoted
from ..text.unclear import UnclearError

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = ORDERS = ("day-first", "month-first", "year-first")

_THREE_NUMBERS = re.compile(r"(?<![\d:])(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d?)(?![\d:])")
_COMPACT = re.compile(r"(?:19|20)\d{6}")
_DAY_OF_YEAR = re.compile(r"(20\d\d)-?((?!000)[0-2]\d\d|3[0-5]\d|36[0-6])")
_MONTH = re.compile("jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", re.I)
# A date that reads the same with each of these for its missing parts has none missing.
_FILLERS = (datetime(2000, 1, 1, 0), datetime(2004, 3, 2, 1))


def order_shown(text: str) -> str | None:
    """Return the order of a date's numbers, if the year is not first and it allows only one."""
    match = _THREE_NUMBERS.search(text)
    if not match or len(match[1]) > 2:
        return None
    if int(match[3]) > 12:
        return MONTH_FIRST if int(match[1]) <= 12 else None
    if match[2] == "-" and len(match[4]) <= 2:  # 25-08-14 may be in 2025 or in 2014
        return None
    return DAY_FIRST if int(match[1]) > 12 else None


def settled_order(texts: Iterable[str]) -> str | None:
    """Return the order that some of a column's dates show."""
    shown = {order: text for text in texts if (order := order_shown(text))}
    if len(shown) > 1:
        raise UnclearError(
            f"{quoted(shown[DAY_FIRST])} has the day first and {quoted(shown[MONTH_FIRST])} the "
            "month: write all the dates one way"
        )
    return next(iter(shown), None)


@lru_cache(maxsize=20_000)
def read_date(text: str, order: str | None) -> date | None:
    """Return the day that a text names in full, or None if it names none."""
    from dateutil import parser  # only input with dates needs it

    if ordinal := _DAY_OF_YEAR.fullmatch(text):
        return date(int(ordinal[1]), 1, 1) + timedelta(int(ordinal[2]) - 1)
    numbers = _THREE_NUMBERS.search(text)
    if numbers and len(numbers[1]) == 4:
        order = YEAR_FIRST
    elif numbers:
        order = order or order_shown(text) or _usual_order(numbers)
    elif _COMPACT.fullmatch(text):
        order = YEAR_FIRST
    elif _MONTH.search(text):
        order = None
    else:
        return None
    if numbers:
        month = int(numbers[1 if order == MONTH_FIRST else 3])
        if month > 12:  # dateutil would swap it with the day
            return None
        text = text.replace(numbers[0], "/".join(numbers.group(1, 3, 4)))
    hints = parser.parserinfo(dayfirst=order == DAY_FIRST, yearfirst=order == YEAR_FIRST)
    try:
        first, second = (parser.parse(text, hints, default=d, ignoretz=True) for d in _FILLERS)
    except (ValueError, OverflowError):
        return None
    has_an_hour = first.hour == second.hour  # which would be lost
    return first.date() if first.date() == second.date() and not has_an_hour else None


def _usual_order(numbers: re.Match[str]) -> str:
    year_is_last = numbers[2] != "-" or len(numbers[4]) == 4
    if numbers[2] == "." or (year_is_last and int(numbers[1]) == int(numbers[3])):
        return DAY_FIRST
    choices = ORDERS[:2] if year_is_last else ORDERS
    raise UnclearError(
        f"nothing shows which number of {quoted(numbers[0])} is the day: write it as in "
        f"2025-08-14, or for a table give --dates {' or '.join(choices)}"
    )
