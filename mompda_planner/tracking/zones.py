"""The no-fly zones as announced."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from ..model.zone import MAX_ZONES, Zone, check_zone_limits
from .clocks import TOLERANCE
from .messages import ZoneReport
from .store import Journal

_MOST_LIFTED = MAX_ZONES  # that are remembered, to know stale news of them


class ZoneTracker:
    """The latest word on a zone stands, but a shape that the operator has lifted stays lifted
    however often others announce it. So the order in which words are heard does not matter.
    """

    def __init__(self, journal: Journal) -> None:
        self.zones: Sequence[Zone] = ()  # those in force, in order of id
        self.standing: Sequence[ZoneReport] = ()  # the word on each, the lifted ones too
        self._journal = journal
        self._words: dict[str, dict[bool, ZoneReport]] = {}  # by id, then by `by_operator`

    def hear(self, reports: Sequence[ZoneReport]) -> list[ZoneReport]:
        """Take in all of the reports or none, and return those that change what is in force."""
        words = dict(self._words)
        for report in reports:
            if newer := _with_report(words.get(report.id, {}), report):
                words[report.id] = newer
        standing = [_standing(words[name]) for name in sorted(words)]
        lifted = sorted((word for word in standing if word.lifted), key=lambda word: word.sent)
        for word in lifted[:-_MOST_LIFTED]:
            del words[word.id]
        before, known = {zone.id: zone for zone in self.zones}, self._words
        self._take(words)
        for name in known.keys() | words.keys():
            if words.get(name) is not known.get(name):
                record = [_record(word) for word in words.get(name, {}).values()]
                self._journal.put("zone", name, record or None)
        return [word for word in standing if word.in_force != before.get(word.id)]

    def restore(self, records: dict[str, Any]) -> None:
        reports = {name: map(_report, record) for name, record in records.items()}
        self._take({name: {r.by_operator: r for r in words} for name, words in reports.items()})

    def _take(self, words: dict[str, dict[bool, ZoneReport]]) -> None:
        standing = tuple(_standing(words[name]) for name in sorted(words))
        zones = tuple(word.in_force for word in standing if word.in_force)
        check_zone_limits(zones)
        self._words = words
        # What has not changed stays the same object, by which others know their work is current.
        if standing != self.standing:
            self.standing = standing
        if zones != self.zones:
            self.zones = zones


def _standing(words: dict[bool, ZoneReport]) -> ZoneReport:
    order, other = words.get(True), words.get(False)
    if order and other and order.lifted and order.zone == other.zone:
        return order
    return max(words.values(), key=lambda word: (word.sent, word.by_operator))


def _with_report(
    words: dict[bool, ZoneReport], report: ZoneReport
) -> dict[bool, ZoneReport] | None:
    """Return the words on a zone with one more, or None if that was overtaken."""
    if words:
        latest = max(word.sent for word in words.values())
        # A fresh report that seems far older has another clock.
        if not report.sent or (not report.replayed and latest - report.sent > TOLERANCE * 1e9):
            report = replace(report, sent=latest + 1)
        report = replace(report, zone=report.zone or _standing(words).zone)
    old = words.get(report.by_operator)
    if old and old.sent >= report.sent:
        return None
    return words | {report.by_operator: replace(report, replayed=False)}


def _record(report: ZoneReport) -> dict[str, Any]:
    shape = report.zone and {key: value for key, value in asdict(report.zone).items() if value}
    return {**vars(report), "zone": shape}


def _report(record: dict[str, Any]) -> ZoneReport:
    return ZoneReport(**{**record, "zone": record["zone"] and Zone(**record["zone"])})
