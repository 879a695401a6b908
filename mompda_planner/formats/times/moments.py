"""A date, a clock time or both, from text."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ...model.errors import InputError, quoted
from ..text.unclear import UnclearError
from .dates import read_date
from .time_zones import NAME, OFFSET, read_zone

DAY = 86_400.0
EXAMPLE = "2025-08-14T14:00:00Z"

_EPOCH = datetime(1970, 1, 1)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_SPREADSHEET_DAYS = re.compile(r"[45]\d{4}([.,]\d{1,20})?", re.A)  # 2009 to 2064
_UNIX_SECONDS = (1e8, 5e9)  # 1973 to 2128
_TICKS = (1, 1e3, 1e6, 1e9)  # in a second
_NUMBER = re.compile(r"\d+(\.\d*)?(e\+?\d\d?)?", re.I | re.A)
_DOT_NET = re.compile(r"\\?/Date\((\d+)([+-]\d{4})?\)\\?/")
_HOUR_ALONE = re.compile(r"(\d{4}[-/]\d\d[-/]\d\d[T ]\d\d)(Z?)")
_SPREADSHEET_NO_DATE = re.compile(r"^1899-12-3[01][T ](?!00:00)")  # before a clock time alone
# A clock time with no colons, which only its place after a date gives away.
_RUN_TOGETHER = re.compile(
    r"(^(?:19|20)\d{6}[T_ ]?|^\d{1,4}[-/.]\d\d?[-/.]\d{2,4}[T_ ])"
    r"(\d\d)\.?(\d\d)(\d\d)?(?![\d:])"
)
_CLOCK = re.compile(
    r"(?:(?<=\d)T|(?<![\d:.+])(?:at |T)?)(?P<hour>\d\d?)"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d{1,9})?))?|(?= ?[ap]\.?m\b))"
    r"(?: ?(?P<half>[ap])\.?m\b\.?| ?(?:h|hrs?|uhr)\b)?"
    rf"(?P<zone>(?-i: ?{OFFSET}(?![\d/-])| ?[A-Z]{{1,3}}T\b(?<!SAT)(?<!OCT))| ?(?:z|utc|gmt)\b)?"
    rf"(?-i:[ \[]+(?P<name>{NAME})\]?| \([A-Za-z ]+\))?",
    re.I | re.A,
)


class Moment(NamedTuple):
    when: datetime  # on the first day of 1970 if it is a clock time alone
    precision: float  # seconds: a date stands for all of its day
    has_date: bool = True
    is_unix: bool = False

    def on(self, day: date) -> "Moment":
        """Return a clock time on a day."""
        return Moment(self.when + (day - _EPOCH.date()), self.precision)

    def in_zone(self, zone: tzinfo | None) -> "Moment":
        """Return this moment, taken to be in a zone if it states none."""
        return self if self.when.tzinfo else self._replace(when=self.when.replace(tzinfo=zone))


def seconds_of(when: datetime) -> float:
    """Return the seconds since 1970: in UTC, or with no zone on its own clock."""
    return (when.replace(tzinfo=None) - _EPOCH - (when.utcoffset() or timedelta())).total_seconds()


def unix_moment(number: float) -> Moment | None:
    """Return the moment of so many seconds, or thousandths and so on, if it is in our times."""
    for ticks in _TICKS:
        if _UNIX_SECONDS[0] <= number / ticks < _UNIX_SECONDS[1]:
            return Moment(datetime.fromtimestamp(number / ticks, UTC), 1.0, is_unix=True)
    return None


def spreadsheet_moment(text: str) -> Moment | None:
    """Return the moment of a spreadsheet's date that has lost its format, as 45883.5 has."""
    if not _SPREADSHEET_DAYS.fullmatch(text):
        return None
    days = float(text.replace(",", "."))
    when = _SPREADSHEET_EPOCH + timedelta(seconds=round(days * DAY))
    return Moment(when, 1.0 if days % 1 else DAY)


def read_moment(text: str, order: str | None = None) -> Moment | None:
    """Return the moment, or None if the text is none. `order` is that of a date's numbers."""
    if len(text) > 100:
        return None
    text = " ".join(text.replace("\N{MINUS SIGN}", "-").split())
    if ticks := _DOT_NET.fullmatch(text):
        return unix_moment(float(ticks[1]))
    is_compact = len(text) == 12 and text.startswith("20")  # 202508141400
    if _NUMBER.fullmatch(text) and not is_compact and (unix := unix_moment(float(text))):
        return unix
    if hour := _HOUR_ALONE.fullmatch(text):
        moment = read_moment(f"{hour[1]}:00{hour[2]}")
        return moment._replace(precision=3600.0) if moment else None
    text = re.sub(r"^(\d\d)(\d\d)Z$", r"\1:\2Z", text)  # as aviators write it
    text = _SPREADSHEET_NO_DATE.sub("", text)
    text = _RUN_TOGETHER.sub(_with_colons, text)
    clock = _CLOCK.search(text)
    if not clock:
        day = read_date(text.removesuffix("Z"), order)
        return Moment(datetime.combine(day, time()), DAY) if day else None
    if _may_be_a_window(clock):
        raise UnclearError(
            f"{quoted(text)} may be a span of time, or a time with its zone: give the end of a "
            "span alone, or write the seconds, as in 09:00:00-11:00"
        )
    moment = _clock_time(clock)
    rest = f"{text[: clock.start()]} {text[clock.end() :]}".strip(" ,-_")
    if moment and rest:
        day = read_date(rest, order)
        try:
            moment = moment.on(day) if day else None
        except OverflowError:
            return None
    if moment and clock["name"]:
        return _in_named_zone(moment, read_zone(clock["name"]))
    return moment


def read_clock_digits(text: str) -> Moment | None:
    """Return the time in a column of clock times, where 930 is 09:30 and 5 is 00:05."""
    if not (text.isascii() and text.isdigit() and len(text) <= 6):
        return read_moment(text.replace(".", ":") if text.count(":") == 0 else text)
    digits = text.zfill(4 if len(text) <= 4 else 6)
    return read_moment(":".join(digits[n : n + 2] for n in range(0, len(digits), 2)))


def read_start(field: str, text: str) -> datetime:
    """Return a mission's start. A clock time alone is today's."""
    if text.strip().lower() == "now":
        return datetime.now().astimezone().replace(microsecond=0)
    moment = read_moment(text)
    if moment is None:
        raise InputError(
            f"{field} must be now, or a moment such as {EXAMPLE} or '2025-08-14 14:00 "
            f"Europe/Lisbon', not {quoted(text)}"
        )
    return (moment if moment.has_date else moment.on(datetime.now(moment.when.tzinfo).date())).when


def written(when: datetime) -> str:
    """Return ISO 8601 text, with the zone's name as RFC 9557 adds it."""
    name = when.tzinfo.key if isinstance(when.tzinfo, ZoneInfo) else None
    return when.isoformat() + (f"[{name}]" if name and "/" in name else "")


def _with_colons(match: re.Match[str]) -> str:
    return f"{match[1].rstrip('T_ ')} {':'.join(filter(None, match.groups()[1:]))}"


def _may_be_a_window(clock: re.Match[str]) -> bool:
    end = re.fullmatch(r" ?-(\d\d?):(\d\d)", clock["zone"] or "")
    if not end or clock["second"] or clock[0][0] in "Tt":
        return False
    return (int(end[1]), int(end[2])) > (int(clock["hour"]), int(clock["minute"] or 0))


def _clock_time(clock: re.Match[str]) -> Moment | None:
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"] in "pP" else 0)
    since_midnight = timedelta(hours=hour, minutes=minute, seconds=second)
    if minute >= 60 or second >= 61 or since_midnight > timedelta(days=1):
        return None
    zone = read_zone(clock["zone"].strip()) if clock["zone"] else None
    when = (_EPOCH + since_midnight).replace(tzinfo=zone)
    return Moment(when, 1.0 if clock["second"] else 60.0, has_date=False)


def _in_named_zone(moment: Moment, zone: tzinfo) -> Moment | None:
    if moment.when.tzinfo is None:
        return moment.in_zone(zone)
    try:
        return moment._replace(when=moment.when.astimezone(zone))
    except OverflowError:
        return None
