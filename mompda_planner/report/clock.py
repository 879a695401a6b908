"""A mission's seconds as times of day."""

import bisect
import math
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta, timezone
from itertools import pairwise
from typing import NamedTuple

from ..model.scenario import Scenario

_DAY = 86_400
# Seconds. The time of day tells nothing on the axis, or in the replay, of a longer mission.
_LONGEST = 730 * _DAY
_MOST_TICKS = 6
_TICK_STEPS = (
    *(1, 2, 5, 10, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30)),
    *(3600 * hours for hours in (1, 2, 3, 6, 12)),
    *(_DAY * days for days in (1, 2, 4, 7, 14, 28, 56, 112, 224)),
)
_EPOCH = datetime(1970, 1, 1)


class Stretch(NamedTuple):
    """A part of a mission in which the clocks are not put forward or back."""

    since: int  # seconds of the mission
    reading: int  # what a clock set as in this stretch reads at time zero, in seconds from 1970
    zone: str  # empty if the clocks are set as at the start


@dataclass(frozen=True)
class Clock:
    """The clock on the wall where a mission takes place."""

    start: datetime  # with no zone, the clock is never put forward or back

    @classmethod
    def of(cls, scenario: Scenario) -> "Clock | None":
        """Return the mission's clock, which starts on a whole second, if it has a start."""
        start = scenario.start
        return cls(cls(start).moment(0) or start) if start else None

    def moment(self, seconds: float) -> datetime | None:
        """Return the moment to the nearest second, or None if that is past the year 9999."""
        try:
            # Sums in a zone are of the clock's readings, which skip and repeat an hour.
            start = self.start.astimezone(UTC) if self.start.tzinfo else self.start
            moment = (start + timedelta(seconds=seconds + 0.5)).replace(microsecond=0)
            return moment.astimezone(self.start.tzinfo) if self.start.tzinfo else moment
        except OverflowError:
            return None

    @property
    def zone(self) -> str:
        """The start's zone in words, such as 'CEST (UTC+02:00)'."""
        if not self.start.tzinfo:
            return "local time"
        name, offset = _zone_name(self.start), _offset_name(self.start)
        return name if name == offset else f"{name} ({offset})"

    def time(self, seconds: float) -> str:
        """Return '14:05:09', with the day, the year and the zone where they are not the start's."""
        if (moment := self.moment(seconds)) is None:
            return "after the year 9999" if seconds < math.inf else "never"
        day = "" if moment.date() == self.start.date() else self._day(moment)
        return _joined(day, f"{moment:%H:%M:%S}", self._other_zone(moment))

    def when(self, seconds: float) -> str:
        """Return `time` as it follows a verb: 'at 14:05:09', or 'on 15 Aug 02:10:00'."""
        if (moment := self.moment(seconds)) is None:
            return self.time(seconds)
        return f"{'at' if moment.date() == self.start.date() else 'on'} {self.time(seconds)}"

    @property
    def start_in_words(self) -> str:
        """For example, 'Fri 14 Aug 2026 at 13:00:00 CEST (UTC+02:00)'."""
        start = self.start
        return f"{start:%a} {start.day} {start:%b %Y at %H:%M:%S} {self.zone}"

    def start_and_end(self, makespan: float) -> str:
        return f"The mission starts on {self.start_in_words}, and ends {self.when(makespan)}."

    def stretches(self, seconds: float) -> list[Stretch]:
        """Return the stretches of so many seconds, or none if they are too many for a clock."""
        if seconds > _LONGEST or self.moment(seconds + _DAY) is None:
            return []
        changes = [0]
        for before, after in pairwise(range(0, math.ceil(seconds) + _DAY, _DAY)):
            if (first := self._stretch(before)).reading != self._stretch(after).reading:
                changes.append(self._end_of(first, after))
        return [self._stretch(since) for since in changes if since <= seconds]

    def ticks(self, seconds: float) -> list[tuple[int, str]]:
        """Return a few round times with their labels, or none if a clock would not help."""
        if seconds < 2 or not (stretches := self.stretches(seconds)):
            return []
        step = next(step for step in _TICK_STEPS if seconds / step < _MOST_TICKS)
        ends = [*(stretch.since - 1 for stretch in stretches[1:]), seconds]
        ticks, day, zone = [], self.start.date(), ""
        for stretch, end in zip(stretches, ends, strict=True):
            first = math.ceil((stretch.reading + stretch.since) / step) * step
            for reading in range(first, math.floor(stretch.reading + end) + 1, step):
                moment = _EPOCH + timedelta(seconds=reading)
                label = f"{moment:%H:%M:%S}" if step < 60 else f"{moment:%H:%M}"
                if moment.time() == time.min:
                    label = self._day(moment)
                else:
                    new_day = self._day(moment) if moment.date() != day else ""
                    label = _joined(new_day, label, stretch.zone if stretch.zone != zone else "")
                    zone = stretch.zone
                ticks.append((reading - stretch.reading, label))
                day = moment.date()
        return ticks

    def _stretch(self, since: int) -> Stretch:
        moment = self.moment(since) or self.start
        reading = (moment.replace(tzinfo=None) - _EPOCH) // timedelta(seconds=1) - since
        return Stretch(since, reading, self._other_zone(moment))

    def _end_of(self, stretch: Stretch, latest: int) -> int:
        """Return the second at which the clocks change."""
        return bisect.bisect(
            range(latest),
            False,
            lo=stretch.since,
            key=lambda second: self._stretch(second).reading != stretch.reading,
        )

    def _day(self, moment: datetime) -> str:
        year = "" if moment.year == self.start.year else str(moment.year)
        return _joined(str(moment.day), f"{moment:%b}", year)

    def _other_zone(self, moment: datetime) -> str:
        return "" if moment.utcoffset() == self.start.utcoffset() else _zone_name(moment)


def _zone_name(moment: datetime) -> str:
    name = moment.tzname() or ""
    return name if name.isalpha() else _offset_name(moment)  # many zones have only '-03'


def _offset_name(moment: datetime) -> str:
    return str(timezone(moment.utcoffset() or timedelta()))


def _joined(*words: str) -> str:
    return " ".join(filter(None, words))
