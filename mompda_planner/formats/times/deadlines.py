"""Deadlines as seconds from the start, however they were written."""

import math
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta

from ...model.errors import InputError, counted, quoted
from ...model.task import Task
from ..text.fields import as_number
from ..text.unclear import UnclearError
from .durations import SECONDS_IN, read_duration
from .moments import DAY, EXAMPLE, Moment, read_moment, seconds_of, unix_moment, written

_YEAR = SECONDS_IN["year"]
_AT_ONCE = 0.001  # seconds; a deadline is above zero
_LARGEST_INTEGERS = (2**31 - 1, 2**32 - 1)
_RECENT = (1.2e9, 4.1e9)  # Unix seconds, from 2008 to 2099
_GIVE_START = (
    f"say when the mission starts, as in --start {EXAMPLE} or --start now (start: in a scenario)"
)


def recent_unix_moment(number: float) -> Moment | None:
    """Return the moment that a deadline must mean. 2e9 and the like stand for no deadline."""
    moment = unix_moment(number)
    if moment is None or number in _LARGEST_INTEGERS or len(f"{number:.0f}".rstrip("09")) <= 1:
        return None
    return moment if _RECENT[0] < seconds_of(moment.when) < _RECENT[1] else None


def deadline_value(seconds: float, start: datetime | None) -> float | str:
    """Return what a scenario's file holds for a deadline, so that it reads back the same."""
    return f"{seconds!r} s" if start and recent_unix_moment(seconds) else seconds


def note_on_announcing(start: datetime | None, tasks: Iterable[Task]) -> list[str]:
    """Return a warning if deadlines that count from a start will count from another moment: now."""
    if start is None or not any(task.deadline for task in tasks):
        return []
    if abs(seconds_of(start) - seconds_of(datetime.now(start.tzinfo))) <= 60:
        return []
    return [
        f"the deadlines will count from this moment, as if it were {written(start)}: for the real "
        "clock, give now as the start"
    ]


class Deadlines:
    """Reads one file's deadlines, and keeps notes on those that are odd."""

    def __init__(self, start: datetime | None) -> None:
        self.start = start
        self._odd: dict[str, list[str]] = defaultdict(list)

    def of_field(self, field: str, value: object) -> float:
        """Return the seconds for a scenario's number, length of time or moment."""
        try:
            number = as_number(field, value)
        except InputError:
            if not isinstance(value, str):
                raise
            return self._of_text(value)
        return self._of_number(number)

    def _of_text(self, text: str) -> float:
        if (seconds := read_duration(text)) is not None:
            return self.of_seconds(seconds, text)
        if moment := read_moment(text):
            return self.of_moment(moment, text)
        raise not_a_deadline(text)

    def _of_number(self, number: float) -> float:
        """Return the seconds for a number, which is Unix time only if there is a start."""
        text = f"{number:.15g}"
        moment = recent_unix_moment(number)
        if moment and self.start:
            return self.of_moment(moment, text)
        if moment:
            years = number / _YEAR
            self.remark(text, f"due in {years:,.0f} years; for Unix time, {_GIVE_START}")
            return number
        return self.of_seconds(number, text)

    def of_seconds(self, seconds: float, text: str) -> float:
        if seconds > _YEAR:
            years = counted(round(seconds / _YEAR), "year") if seconds < 1e12 else "ages"
            self.remark(text, f"due in {years}, which is as good as never")
        return seconds

    def of_moment(self, moment: Moment, text: str) -> float:
        start = self._start_for(moment, text)
        if not moment.has_date:
            return self._of_clock_time(moment, start, text)
        if moment.when.year <= 1970:
            self.remark(text, "what programs write for no date, and is left out")
            return math.inf
        seconds = seconds_of(moment.in_zone(start.tzinfo).when) - seconds_of(start)
        if moment.precision == DAY:
            seconds += DAY
            self.remark(text, "a date with no time, and so due at the end of that day")
        if seconds <= -_YEAR:
            self.remark(text, f"in {moment.when.year}, and so due at once: check it, or --dates")
        elif seconds <= 0:
            self.remark(text, f"past at the start, {written(start)}, and so is late from then on")
        return self.of_seconds(max(round(seconds, 3), _AT_ONCE), text)

    def remark(self, text: str, finding: str) -> None:
        self._odd[finding].append(text)

    def notes(self) -> list[str]:
        notes = []
        for finding, texts in list(self._odd.items())[:5]:
            which = f"the deadline {quoted(texts[0])}"
            if len(texts) > 1:
                which += f", like {counted(len(texts) - 1, 'other')},"
            notes.append(f"{which} is {finding}")
        return notes

    def _start_for(self, moment: Moment, text: str) -> datetime:
        if self.start is None:
            if moment.is_unix:
                what = f"Unix time for {moment.when:%Y-%m-%d %H:%M:%S} UTC"
            else:
                what = "a moment" if moment.has_date else "a clock time"
            lengths = "" if moment.has_date else ". For a length of time, write 1 h 30 min"
            raise UnclearError(f"the deadline {quoted(text)} is {what}: {_GIVE_START}{lengths}")
        if moment.when.tzinfo and not self.start.tzinfo:
            raise UnclearError(
                f"the deadline {quoted(text)} is in a time zone, and the start is in none: add "
                f"its offset or its name, as in {self.start:%Y-%m-%dT%H:%M}-07:00"
            )
        return self.start

    def _of_clock_time(self, clock: Moment, start: datetime, text: str) -> float:
        clock = clock.in_zone(start.tzinfo)
        today = (start.astimezone(clock.when.tzinfo) if start.tzinfo else start).date()
        seconds = seconds_of(clock.on(today).when) - seconds_of(start)
        if seconds > 0:
            return round(seconds, 3)
        if seconds > -DAY / 2:
            raise UnclearError(
                f"the deadline {quoted(text)} is not after the start, {written(start)}: give its "
                "date, as it may be overdue or due the next day"
            )
        self.remark(text, "before the start on the clock, and so due the next day")
        return round(seconds_of(clock.on(today + timedelta(1)).when) - seconds_of(start), 3)


def not_a_deadline(text: str) -> InputError:
    return InputError(
        "deadline must be seconds, a length of time such as 20 min, or a moment such as 14:30 or "
        f"{EXAMPLE}, not {quoted(text)}"
    )
