"""Everything that the planner has heard, kept consistent across tasks, depots and robots."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..model.depot import Depot
from ..model.errors import InputError, quoted
from ..model.plan import Route
from ..model.station import Station
from ..model.traffic.rules import PARKING_RADIUS, WORK_RADIUS
from ..model.traffic.shared_floor import SharedFloor
from ..model.travel.base import Travel
from ..model.travel.matrix import TravelMatrix
from ..report.durations import spoken
from ..tracking.clocks import SenderClocks
from ..tracking.depots import DepotTracker
from ..tracking.dispatch import Dispatch
from ..tracking.heartbeats import Heartbeat, Heartbeats
from ..tracking.map_layers import MapLayers
from ..tracking.messages import (
    DepotReport,
    RobotReport,
    StationReport,
    TaskReport,
    TaskStatus,
    Tracking,
    ZoneReport,
)
from ..tracking.stations import StationTracker
from ..tracking.store import Journal, Records
from ..tracking.tasks import News, TaskTracker
from ..tracking.travel import TravelTracker
from ..tracking.zone_exits import is_closed
from ..tracking.zones import ZoneTracker
from .drift import lateness, visits_ahead
from .robot_orders import RobotOrders
from .settings import Settings
from .snapshot import Snapshot
from .standby import Member, Standby

_FIRST_WORD_TIMEOUTS = 6  # a robot that is still starting up gets longer than one that fell silent
_SURPRISING_DRAIN = 0.02  # of the endurance
_JITTER = 1.0  # seconds by which a real clock may be corrected backwards


class Observations:
    """Methods that take news return why it calls for a replan, or nothing if it does not."""

    def __init__(self, journal: Journal, records: Records, now: float) -> None:
        self.clocks = SenderClocks()
        self.task_tracker = TaskTracker(journal, self.clocks)
        self.depot_tracker = DepotTracker(journal, self.clocks)
        self.heartbeats = Heartbeats(journal)
        self.zone_tracker = ZoneTracker(journal)
        self.zone_tracker.restore(records.get("zone", {}))
        self.travel_tracker, self.map_layers = TravelTracker(self.zone_tracker), MapLayers(journal)
        self.map_layers.restore(records.get("map", {}))
        if grid := self.map_layers.combined():
            self.travel_tracker.hear(grid)
        self.station_tracker = StationTracker(journal)
        self.station_tracker.restore(records.get("station", {}))
        self.orders = RobotOrders(journal, records)
        self._time = now
        self._flat_at: dict[str, float] = {}  # when each battery would be empty, by its best report
        self.task_tracker.restore(records, now)
        self.depot_tracker.restore(records.get("depot", {}))
        self.heartbeats.restore(records.get("robot", {}), now)
        for contact in self.heartbeats.contacts.values():
            self._start_work(contact, -math.inf)

    @property
    def limited(self) -> bool:
        return any(entry.report.depot.limited for entry in self.depot_tracker.entries)

    def robot_radius(self, settings: Settings) -> float:
        return max(settings.robot_radius, self.depot_tracker.robot_radius)

    def travel(self, settings: Settings) -> Travel:
        rules = self.depot_tracker.traffic if settings.traffic else None
        if rules and rules.work_radius == WORK_RADIUS:  # no depot asks for another
            rules = rules.within(settings.work_radius)
        return self.travel_tracker.travel(self.robot_radius(settings), rules)

    def floor(self, settings: Settings) -> SharedFloor | None:
        return SharedFloor.of(self.travel(settings))

    def outside_zones(self, depot: Depot, settings: Settings) -> Depot:
        """Return a depot, moved to the nearest place outside if a zone covers it."""
        if not self.zone_tracker.zones:
            return depot
        return self.travel_tracker.outside_zones(depot, self.travel(settings))

    def depot_of(self, robot: str, settings: Settings) -> Depot:
        return self.outside_zones(self.depot_tracker.homes[robot].report.depot, settings)

    def open_stations(self, settings: Settings) -> list[Station]:
        """Return the stations that no zone covers."""
        travel = self.travel(settings)
        return [s for s in self.station_tracker.stations if not is_closed(travel, s.position)]

    def work_radius(self, settings: Settings) -> float:
        floor = self.floor(settings)
        return floor.rules.work_radius if floor else settings.work_radius

    def home_radius(self, settings: Settings) -> float:
        """Return the metres from its depot within which a robot is there."""
        return PARKING_RADIUS if self.floor(settings) else settings.work_radius

    def hear_tasks(self, reports: Sequence[TaskReport], now: float) -> list[tuple[TaskReport, str]]:
        """Return the reports that call for a replan, each with what it says of its task."""
        self.task_tracker.check_room(reports)
        self._check_ids("task", {r.task.id for r in reports if r.status == TaskStatus.OPEN})
        causes = []
        for report in reports:
            news = "changed" if report.task.id in self.task_tracker.open else "is new"
            if report.status != TaskStatus.OPEN:
                news = f"is {report.status.name.lower()}"
            if self.task_tracker.hear(report, now) == News.CHANGED:
                causes.append((report, news))
        return causes

    def hear_depot(self, report: DepotReport, now: float) -> str:
        if not report.withdrawn:
            self._check_ids("depot", {report.depot.id}, with_tasks=report.depot.returns)
        self._check_clock(f"depot {quoted(report.depot.id)}", report, now)
        if not self.depot_tracker.hear(report, now):
            return ""
        for robot, contact in list(self.heartbeats.contacts.items()):
            self.task_tracker.stop_work(robot, contact.at_work_on, now)
            if robot in self.depot_tracker.homes:
                self._start_work(contact, now)  # its ability may have changed
            else:
                self.heartbeats.forget(robot)
        return f"depot {quoted(report.depot.id)} changed"

    def hear_station(self, report: StationReport, now: float) -> str:
        self._check_clock(f"station {quoted(report.station.id)}", report, now)
        if not report.withdrawn:
            self._check_ids("station", {report.station.id})
        return (
            f"station {quoted(report.station.id)} changed"
            if self.station_tracker.hear(report)
            else ""
        )

    def hear_zones(self, reports: Sequence[ZoneReport]) -> list[tuple[ZoneReport, str]]:
        """Return the reports that change what is in force, each with why it calls for a replan."""
        known, causes = {zone.id for zone in self.zone_tracker.zones}, []
        for report in self.zone_tracker.hear(reports):
            news = "is lifted" if report.lifted else "changed" if report.id in known else "is new"
            causes.append((report, f"zone {quoted(report.id)} {news}"))
        return causes

    def hear_robot(self, report: RobotReport, now: float, settings: Settings) -> str | None:
        """As the others, but return None for a report that is stale."""
        robot, old = report.robot, self.heartbeats.contacts.get(report.robot)
        if now > 0 and report.stamp and abs(report.stamp - now) > self.clocks.tolerance:
            self.clocks.note(f"robot {robot}", report.stamp, now)
        if report.position and not self.travel_tracker.is_free(report.position):
            # Localisation is a little off, so the last good fix stands.
            report = replace(report, position=old.report.position if old else None)
        if not self.heartbeats.hear(report, now, settings.robot_timeout):
            return None
        new = self.heartbeats.contacts[robot]
        if old and old.at_work_on != new.at_work_on:
            self.task_tracker.stop_work(robot, old.at_work_on, now)
        self._start_work(new, now)
        if old is None:
            surprising = settings.require_heartbeat or not self._is_as_assumed(new, settings)
            return f"robot {robot} reported in" if surprising else ""
        if old.available != new.available:
            return f"robot {robot} {'is back' if new.available else 'has failed'}"
        changed = (old.report.unreachable ^ report.unreachable) & self.task_tracker.open.keys()
        if lost := changed & report.unreachable:
            return f"robot {robot} cannot reach task {quoted(min(lost))}"
        if changed:
            return f"robot {robot} can reach task {quoted(min(changed))} again"
        return self._notice_drain(report, now, settings)

    def notice_time(self, now: float) -> str:
        """Allow for our own clock: a simulated one reads zero at first, and any can be set back."""
        before, self._time = self._time, now
        set_back = now < before - _JITTER
        if before == 0 < now or set_back:
            self.task_tracker.shift_time(before, now)
            self.forget_drains()
            for contact in self.heartbeats.contacts.values():
                contact.report = replace(contact.report, stamp=None)
                contact.heard = contact.spoke = contact.since = now
        return "the planner's clock was set back" if set_back else ""

    def notice_silence(self, busy: Iterable[str], now: float, timeout: float) -> list[str]:
        """Return the robots that are lost from now on."""
        lost = self.heartbeats.overdue(now, timeout)
        present = (robot for robot in busy if robot in self.depot_tracker.homes)
        lost += self.heartbeats.absentees(present, now, _FIRST_WORD_TIMEOUTS * timeout)
        for contact in lost:
            self.task_tracker.stop_work(contact.report.robot, contact.at_work_on, contact.heard)
            contact.silent = True
            self.heartbeats.save(contact)
        return [contact.report.robot for contact in lost]

    def notice_drift(self, expected: Dispatch, now: float, settings: Settings) -> str:
        timed_by_distance = not isinstance(self.travel(settings), TravelMatrix)
        for robot, contact in self.heartbeats.contacts.items():
            if contact.available and robot in expected.stops:
                speed = (
                    self.depot_tracker.homes[robot].report.depot.speed
                    if timed_by_distance
                    else math.inf
                )
                late = lateness(
                    contact.report,
                    visits_ahead(expected, contact.report),
                    self.task_tracker.open,
                    contact.heard - expected.stamp,
                    speed,
                )
                if (
                    late > settings.drift_threshold
                    and now - expected.stamp > settings.drift_threshold
                ):
                    return f"robot {robot} is {spoken(late)} behind"
        return ""

    def forget_drains(self) -> None:
        """Measure each battery against a new plan, which starts from its present level."""
        self._flat_at.clear()

    def snapshot(
        self, now: float, lead: float, routes: list[Route], settings: Settings
    ) -> Snapshot:
        tasks, stations = self.task_tracker.tasks(now), self.open_stations(settings)
        self.depot_tracker.grow(
            (
                replace(task, growth_rate=task.growth_rate * (1 + settings.margin))
                if settings.margin
                else task
                for task in tasks
            ),
            stations,
        )
        contacts = self.heartbeats.contacts

        def available(robot: str) -> bool:
            return (
                contacts[robot].available if robot in contacts else not settings.require_heartbeat
            )

        homes = [self.outside_zones(e.depot(now), settings) for e in self.depot_tracker.entries]
        depots = [replace(home, robots=list(filter(available, home.names))) for home in homes]
        awaited = [
            replace(home, robots=unheard)
            for home in homes
            if settings.require_heartbeat
            and (unheard := [robot for robot in home.names if robot not in contacts])
        ]
        reports = {
            robot: contact.report for robot, contact in contacts.items() if contact.available
        }
        return Snapshot(
            now,
            lead,
            tasks,
            depots,
            reports,
            routes,
            self.travel(settings),
            stations,
            {robot: now - contacts[robot].since for robot in reports},
            awaited,
            standby=self.standby(settings),
        )

    def standby(self, settings: Settings) -> Standby:
        members = {
            robot: Member(self.depot_of(robot, settings), contact.report, contact.worked)
            for robot, contact in self.heartbeats.contacts.items()
            if contact.available
        }
        return Standby(
            settings.idle,
            dict(self.orders.standing),
            members,
            {name: entry.task for name, entry in self.task_tracker.open.items()},
            self.open_stations(settings),
            self.travel(settings),
            self.home_radius(settings),
        )

    def _is_as_assumed(self, contact: Heartbeat, settings: Settings) -> bool:
        """Return whether a robot's first word bears out what its depot had said of it."""
        report = contact.report
        depot = self.depot_of(report.robot, settings)
        position = report.position or depot.position
        levels = zip((report.payload, report.energy), depot.levels, strict=True)
        # On a floor, it is the robot's track that says where it was assumed to be.
        is_placed = report.tracking != Tracking.NONE and self.floor(settings)
        near = PARKING_RADIUS if is_placed else settings.work_radius
        return (
            contact.available
            and not report.unreachable
            and math.dist(position[:2], depot.position[:2]) <= near
            and not any(level is not None and level < stated < math.inf for level, stated in levels)
            and not (depot.endurance and report.energy_margin)
        )

    def _notice_drain(self, report: RobotReport, now: float, settings: Settings) -> str:
        endurance = self.depot_tracker.homes[report.robot].report.depot.endurance
        if report.energy is None or not endurance:
            return ""
        # The stamp takes the radio's delays out, if the robot's clock is right.
        stamp = report.stamp or now
        flat_at = report.energy + (stamp if abs(stamp - now) <= settings.robot_timeout else now)
        best = self._flat_at[report.robot] = max(flat_at, self._flat_at.get(report.robot, flat_at))
        if best - flat_at <= max(settings.drift_threshold, _SURPRISING_DRAIN * endurance):
            return ""
        del self._flat_at[report.robot]
        return f"robot {report.robot}'s battery drains faster than planned"

    def _check_clock(self, subject: str, report: DepotReport | StationReport, now: float) -> None:
        if report.stamp and self.clocks.is_wrong(report.stamp, now, report.replayed):
            self.clocks.note(f"the sender of {subject}", report.stamp, now)

    def _check_ids(self, kind: str, names: set[str], *, with_tasks: bool = True) -> None:
        """Refuse what a route could not tell from something else, as it names both by id."""
        depots = (entry.report.depot for entry in self.depot_tracker.entries)
        taken: dict[str, Iterable[str]] = {
            "task": self.task_tracker.open if with_tasks else (),
            "station": (station.id for station in self.station_tracker.stations),
            "depot": (depot.id for depot in depots if depot.returns or kind == "station"),
        }
        for other, ids in taken.items():
            if other != kind and (shared := names.intersection(ids)):
                raise InputError(
                    f"{kind} {quoted(min(shared))} has the id of a {other}: rename one"
                )

    def _start_work(self, contact: Heartbeat, now: float) -> None:
        robot, entry = contact.report.robot, self.task_tracker.open.get(contact.at_work_on)
        if entry and robot not in entry.demand.crew:
            self.task_tracker.start_work(
                robot, self.depot_tracker.homes[robot].report.depot.ability, contact.at_work_on, now
            )
