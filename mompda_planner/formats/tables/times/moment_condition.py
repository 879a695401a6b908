"""A condition on a column of moments."""

from collections.abc import Callable
from datetime import UTC, date, datetime, tzinfo

from ...readers.table import Row
from ...text.unclear import UnclearError
from ...times.moments import DAY, Moment, seconds_of
from .time_columns import TimeColumn


class MomentCondition:
    """A date stands for all of its day, and a time without seconds for all of its minute."""

    def __init__(
        self,
        times: TimeColumn,
        sign: str,
        value: Moment,
        start: datetime | None,
        note: Callable[[str], None],
    ) -> None:
        self._times, self._sign, self._value, self._note = times, sign, value, note
        self._local_zone = start.tzinfo if start else None
        self._offsets: set[object] = set()
        self._verdicts: dict[str, bool | None] = {}

    def holds(self, row: Row) -> bool | None:
        """Return whether a row meets the condition, or None if its time is not known."""
        text = f"{self._times.text(row)} {row.cell(self._times.zone_index)}"
        if text not in self._verdicts:
            self._verdicts[text] = self._compare(self._times.moment(row))
        return self._verdicts[text]

    def _compare(self, cell: Moment | None) -> bool | None:
        if cell is None:
            return True if self._sign == "!=" else None
        if self._value.has_date and not cell.has_date:
            raise UnclearError(f"{self._times.name} has no date to compare with the condition's")
        cell, value = self._on_one_clock(cell, self._value)
        if not value.has_date:
            value = value.on(_day_of(cell, value.when.tzinfo))
        begin, moment = seconds_of(value.when), seconds_of(cell.when)
        end = begin + value.precision
        if cell.precision == DAY > value.precision:
            self._note(f"{self._times.name} has dates with no time: each counts as its whole day")
            if self._sign != "!=" and moment <= begin < moment + DAY:
                return True
        return {
            "=": begin <= moment < end,
            "!=": not begin <= moment < end,
            ">=": moment >= begin,
            ">": moment >= end,
            "<": moment < begin,
            "<=": moment < end,
        }[self._sign]

    def _on_one_clock(self, cell: Moment, value: Moment) -> tuple[Moment, Moment]:
        """Return the two with a zone each, or with none."""
        name = self._times.name
        if value.when.tzinfo and not cell.when.tzinfo:
            zone = self._local_zone or value.when.tzinfo
            self._note(f"{name} states no time zone, and is taken to be in {zone}")
            return cell.in_zone(zone), value
        if cell.when.tzinfo and not value.when.tzinfo:
            if cell.is_unix:
                zone = self._local_zone or UTC
                self._note(f"{name} is Unix time, and the condition is taken to be in {zone}")
                return cell, value.in_zone(zone)
            self._offsets.add(cell.when.utcoffset())
            if len(self._offsets) > 1:
                self._note(
                    f"{name} mixes time zones, and the condition states none, so each row is "
                    "compared on its own clock: for one moment, add Z or an offset to a time"
                )
            return cell, value.in_zone(cell.when.tzinfo)
        return cell, value


def _day_of(cell: Moment, zone: tzinfo | None) -> date:
    is_ordinary = 1 < cell.when.year < 9999  # the others may overflow
    return (cell.when.astimezone(zone) if zone and is_ordinary else cell.when).date()
