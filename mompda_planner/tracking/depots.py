"""The depots as announced, and the names of their robots, which stay put as things change."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from ..model import checks
from ..model.depot import Depot
from ..model.errors import InputError, quoted
from ..model.messages import DepotReport
from ..model.scenario import unused_names, useful_robots
from ..model.task import Task
from .journal import Journal


@dataclass
class Garage:
    report: DepotReport
    names: tuple[str, ...]
    heard: float  # the time from which its ready time counts

    def depot(self, time: float) -> Depot:
        """Return the depot with its robots named, and its ready time counted from `time`."""
        depot = self.report.depot
        wait = max(0.0, self.heard + depot.ready_time - time) if depot.ready_time else 0.0
        return replace(depot, robots=self.names, ready_time=wait)


class Roster:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._garages: dict[str, Garage] = {}  # withdrawn ones too, to know stale news of them
        self.homes: dict[str, Garage] = {}  # by robot

    @property
    def garages(self) -> list[Garage]:
        return [garage for garage in self._garages.values() if not garage.report.withdrawn]

    @property
    def robot_radius(self) -> float:
        return max((garage.report.robot_radius for garage in self.garages), default=0.0)

    def hear(self, report: DepotReport, now: float) -> bool:
        """Take in an announcement, and return whether it changed anything."""
        depot = report.depot
        old = self._garages.get(depot.id)
        if old and _is_stale(report, old.report):
            return False
        if old and replace(report, stamp=None, sent=0) == replace(old.report, stamp=None, sent=0):
            old.report = report
            self._store(old)
            return False
        checks.within_limit("depots", len(self._garages) + (old is None), checks.MAX_ROBOTS)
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
        checks.within_limit("robots", len(self.homes) - len(kept) + len(names), checks.MAX_ROBOTS)
        self._store(Garage(report, names, now if report.stamp is None else report.stamp))
        return True

    def grow(self, tasks: Iterable[Task]) -> None:
        """Give each depot of open size as many robots as are useful. It never loses any."""
        tasks = tuple(tasks)
        for garage in self.garages:
            if garage.report.depot.robots is None:
                room = len(garage.names) + checks.MAX_ROBOTS - len(self.homes)
                size = min(room, useful_robots(tasks, garage.report.depot.ability))
                if size > len(garage.names):
                    self._store(replace(garage, names=self._sized(garage.names, size)))

    def restore(self, records: dict[str, Any]) -> None:
        for record in records.values():
            report = DepotReport(
                **{**record["report"], "depot": Depot(**record["report"]["depot"])}
            )
            self._index(Garage(report, tuple(record["names"]), float(record["heard"])))

    def _sized(self, names: tuple[str, ...], size: int) -> tuple[str, ...]:
        return (*names[:size], *islice(unused_names(self.homes), max(0, size - len(names))))

    def _index(self, garage: Garage) -> None:
        name = garage.report.depot.id
        for robot in self._garages[name].names if name in self._garages else ():
            del self.homes[robot]
        self._garages[name] = garage
        self.homes.update(dict.fromkeys(garage.names, garage))

    def _store(self, garage: Garage) -> None:
        self._index(garage)
        depot = garage.report.depot
        report = {**vars(garage.report), "depot": {**vars(depot), "barred": sorted(depot.barred)}}
        self._journal.put(
            "depot", depot.id, {"report": report, "names": garage.names, "heard": garage.heard}
        )


def _is_stale(report: DepotReport, old: DepotReport) -> bool:
    if report.stamp is not None and old.stamp is not None and report.stamp != old.stamp:
        return report.stamp < old.stamp
    return 0 < report.sent <= old.sent
