"""The depots as announced, and the names of their robots, which stay put as things change."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from ..model import checks
from ..model.depot import Depot
from ..model.errors import InputError, quoted
from ..model.namespaces import check_distinct, usual_namespace
from ..model.scenario import unused_names, useful_robots
from ..model.station import Station
from ..model.task import Task
from ..model.traffic.rules import TrafficRules, common_rules
from .clocks import SenderClocks
from .messages import DepotReport, is_stale
from .store import Journal


@dataclass
class DepotEntry:
    report: DepotReport
    names: tuple[str, ...]
    heard: float  # the time from which its ready time counts

    def depot(self, time: float) -> Depot:
        """Return the depot with its robots named, and its ready time counted from `time`."""
        depot = self.report.depot
        wait = max(0.0, self.heard + depot.ready_time - time) if depot.ready_time else 0.0
        return replace(depot, robots=self.names, ready_time=wait)


class DepotTracker:
    def __init__(self, journal: Journal, clocks: SenderClocks) -> None:
        self._journal, self._clocks = journal, clocks
        self._entries: dict[str, DepotEntry] = {}  # withdrawn ones too, to know stale news of them
        self.homes: dict[str, DepotEntry] = {}  # by robot
        self.by_namespace: dict[str, str] = {}  # the robots
        # These allow for every depot. They are kept, as every simulated robot asks at every step.
        self._common: tuple[float, TrafficRules | None] | None = None

    @property
    def entries(self) -> list[DepotEntry]:
        return [entry for entry in self._entries.values() if not entry.report.withdrawn]

    @property
    def robot_radius(self) -> float:
        return self._in_common()[0]

    @property
    def traffic(self) -> TrafficRules | None:
        return self._in_common()[1]

    def namespace_of(self, robot: str) -> str:
        home = self.homes.get(robot)
        return home.report.depot.namespace_of(robot) if home else usual_namespace(robot)

    def is_former_name(self, name: str, heard: Container[str]) -> bool:
        """Return whether an agent used this, its namespace, only until it had learnt its name."""
        robot = self.by_namespace.get(name, name)
        return robot != name and robot in heard

    def hear(self, report: DepotReport, now: float) -> bool:
        """Take in an announcement, and return whether it changed anything."""
        depot = report.depot
        old = self._entries.get(depot.id)
        if old and is_stale(report, old.report):
            return False
        if old and _gist(report) == _gist(old.report):
            old.report = report
            self._store(old)
            return False
        checks.within_limit("depots", len(self._entries) + (old is None), checks.MAX_ROBOTS)
        kept = old.names if old else ()
        if report.withdrawn:
            names: tuple[str, ...] = ()
        else:
            names = depot.names or (
                kept if depot.robots is None else self._sized(kept, depot.stated_size)
            )
        for name in names:
            if self.homes.get(name, old) is not old:
                other = self.homes[name].report.depot.id
                raise InputError(
                    f"duplicate robot name {quoted(name)}: depot {quoted(other)} has it already"
                )
        wanted = [(name, depot.namespace_of(name)) for name in names]
        rivals = [(self.by_namespace.get(namespace, ""), namespace) for _, namespace in wanted]
        check_distinct([*(r for r in rivals if self.homes.get(r[0], old) is not old), *wanted])
        checks.within_limit("robots", len(self.homes) - len(kept) + len(names), checks.MAX_ROBOTS)
        self._store(DepotEntry(report, names, self._time_of(report, now)))
        return True

    def grow(self, tasks: Iterable[Task], stations: Sequence[Station]) -> None:
        """Give each depot of open size as many robots as are useful. It never loses any."""
        tasks = tuple(tasks)
        for entry in self.entries:
            if entry.report.depot.robots is None:
                room = len(entry.names) + checks.MAX_ROBOTS - len(self.homes)
                size = min(room, useful_robots(tasks, entry.report.depot, stations))
                if size > len(entry.names):
                    self._store(replace(entry, names=self._sized(entry.names, size)))

    def restore(self, records: dict[str, Any]) -> None:
        for record in records.values():
            fields = record["report"]
            rules = fields.get("traffic", {})
            traffic = None if rules is None else TrafficRules(**rules)
            report = DepotReport(**fields | {"depot": Depot(**fields["depot"]), "traffic": traffic})
            self._index(DepotEntry(report, tuple(record["names"]), float(record["heard"])))

    def _in_common(self) -> tuple[float, TrafficRules | None]:
        if self._common is None:
            reports = [entry.report for entry in self.entries]
            radius = max((report.robot_radius for report in reports), default=0.0)
            self._common = radius, common_rules([report.traffic for report in reports])
        return self._common

    def _time_of(self, report: DepotReport, now: float) -> float:
        if report.stamp is None or self._clocks.is_wrong(report.stamp, now, report.replayed):
            return now
        return report.stamp

    def _sized(self, names: tuple[str, ...], size: int) -> tuple[str, ...]:
        unused = unused_names([*self.homes, *self.by_namespace])
        return (*names[:size], *islice(unused, max(0, size - len(names))))

    def _index(self, entry: DepotEntry) -> None:
        name = entry.report.depot.id
        for robot in self._entries[name].names if name in self._entries else ():
            del self.by_namespace[self.namespace_of(robot)]
            del self.homes[robot]
        self._entries[name] = entry
        self._common = None
        self.homes.update(dict.fromkeys(entry.names, entry))
        self.by_namespace.update({self.namespace_of(robot): robot for robot in entry.names})

    def _store(self, entry: DepotEntry) -> None:
        self._index(entry)
        depot = entry.report.depot
        report = {**vars(entry.report), "depot": {**vars(depot), "barred": sorted(depot.barred)}}
        report["traffic"] = entry.report.traffic and vars(entry.report.traffic)
        self._journal.put(
            "depot", depot.id, {"report": report, "names": entry.names, "heard": entry.heard}
        )


def _gist(report: DepotReport) -> object:
    return report.depot, report.withdrawn, report.robot_radius, report.traffic
