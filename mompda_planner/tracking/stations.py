"""The stations as announced."""

from typing import Any

from ..model import checks
from ..model.station import Station
from .messages import StationReport, is_stale
from .store import Journal


class StationTracker:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._reports: dict[
            str, StationReport
        ] = {}  # withdrawn ones too, to know stale news of them

    @property
    def stations(self) -> list[Station]:
        return [report.station for report in self._reports.values() if not report.withdrawn]

    def find(self, name: str) -> Station | None:
        report = self._reports.get(name)
        return report.station if report and not report.withdrawn else None

    def is_withdrawn(self, name: str) -> bool:
        return name in self._reports and self._reports[name].withdrawn

    def hear(self, report: StationReport) -> bool:
        """Take in an announcement, and return whether it changed anything."""
        name, before = report.station.id, self.stations
        if name in self._reports and is_stale(report, self._reports[name]):
            return False
        others = sum(station.id != name for station in before)
        checks.within_limit("stations", others + (not report.withdrawn), checks.MAX_STATIONS)
        self._reports[name] = report
        self._journal.put("station", name, {**vars(report), "station": vars(report.station)})
        if len(self._reports) > 2 * checks.MAX_STATIONS:
            oldest = next(key for key, old in self._reports.items() if old.withdrawn)
            del self._reports[oldest]
            self._journal.put("station", oldest, None)
        return self.stations != before

    def restore(self, records: dict[str, Any]) -> None:
        for name, record in records.items():
            self._reports[name] = StationReport(
                **{**record, "station": Station(**record["station"])}
            )
