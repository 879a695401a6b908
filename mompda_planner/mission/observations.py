"""Everything that the planner has heard, kept consistent across tasks, depots and robots."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..model.errors import quoted
from ..model.messages import DepotReport, RobotReport, TaskReport, TaskStatus
from ..model.plan import Route
from ..model.travel import Travel
from ..model.travel_matrix import TravelMatrix
from .atlas import Atlas
from .board import Board, News
from .dispatch import Dispatch
from .drift import lateness
from .heartbeats import Contact, Heartbeats
from .journal import Journal, Records
from .roster import Roster
from .settings import Settings
from .situation import Situation

_FIRST_WORD_TIMEOUTS = 6  # a robot that is still starting up gets longer than one that fell silent
_JITTER = 1.0  # seconds by which a real clock may be corrected backwards


class Knowledge:
    """Methods that take news return why it calls for a replan, or nothing if it does not."""

    def __init__(self, journal: Journal, records: Records, now: float) -> None:
        self.board = Board(journal)
        self.roster = Roster(journal)
        self.heartbeats = Heartbeats(journal)
        self.atlas = Atlas()
        self._time = now
        self.board.restore(records.get("task", {}))
        self.roster.restore(records.get("depot", {}))
        self.heartbeats.restore(records.get("robot", {}), now)
        for contact in self.heartbeats.contacts.values():
            self._start_work(contact, -math.inf)

    def travel(self, settings: Settings) -> Travel:
        return self.atlas.travel(max(settings.robot_radius, self.roster.robot_radius))

    def hear_tasks(self, reports: Sequence[TaskReport], now: float) -> list[str]:
        self.board.check_room(reports)
        causes = []
        for report in reports:
            news = "changed" if report.task.id in self.board.open else "is new"
            if report.status != TaskStatus.OPEN:
                news = f"is {report.status.name.lower()}"
            if self.board.hear(report, now) == News.CHANGED:
                causes.append(f"task {quoted(report.task.id)} {news}")
        return causes

    def hear_depot(self, report: DepotReport, now: float) -> str:
        if not self.roster.hear(report, now):
            return ""
        for robot, contact in list(self.heartbeats.contacts.items()):
            self.board.stop_work(robot, contact.at_work_on, now)
            if robot in self.roster.homes:
                self._start_work(contact, now)  # its ability may have changed
            else:
                self.heartbeats.forget(robot)
        return f"depot {quoted(report.depot.id)} changed"

    def hear_robot(self, report: RobotReport, now: float, settings: Settings) -> str | None:
        """As the others, but return None for a report that is stale."""
        robot, old = report.robot, self.heartbeats.contacts.get(report.robot)
        grid = self.atlas.grid
        if grid and report.position and not grid.is_free(report.position):
            report = replace(
                report, position=None
            )  # localisation is a little off; the last good fix stands
        if not self.heartbeats.hear(report, now, settings.robot_timeout):
            return None
        new = self.heartbeats.contacts[robot]
        if old and old.at_work_on != new.at_work_on:
            self.board.stop_work(robot, old.at_work_on, now)
        self._start_work(new, now)
        if old is None:
            home = self.roster.homes[robot].report.depot.position
            away = (
                report.position and math.dist(report.position[:2], home[:2]) > settings.work_radius
            )
            unfit = report.unreachable or not new.available
            return (
                f"robot {robot} reported in" if away or unfit or settings.require_heartbeat else ""
            )
        if old.available != new.available:
            return f"robot {robot} {'is back' if new.available else 'has failed'}"
        if (old.report.unreachable ^ report.unreachable) & self.board.open.keys():
            return f"robot {robot} cannot reach a task, or can again"
        return ""

    def notice_time(self, now: float) -> None:
        """Allow for a simulated clock, which reads zero until it is heard and can be set back."""
        before, self._time = self._time, now
        if before == 0 < now or now < before - _JITTER:
            self.board.shift_time(before, now)
            for contact in self.heartbeats.contacts.values():
                contact.heard, contact.report = now, replace(contact.report, stamp=None)

    def notice_silence(self, busy: Iterable[str], now: float, timeout: float) -> str:
        lost = self.heartbeats.overdue(now, timeout)
        present = (robot for robot in busy if robot in self.roster.homes)
        lost += self.heartbeats.absentees(present, now, _FIRST_WORD_TIMEOUTS * timeout)
        for contact in lost:
            self.board.stop_work(contact.report.robot, contact.at_work_on, contact.heard)
            contact.silent = True
            self.heartbeats.save(contact)
        return f"robot {lost[0].report.robot} is lost" if lost else ""

    def notice_drift(self, expected: Dispatch, now: float, settings: Settings) -> str:
        timed_by_distance = not isinstance(self.travel(settings), TravelMatrix)
        for robot, contact in self.heartbeats.contacts.items():
            if contact.available and robot in expected.stops:
                speed = (
                    self.roster.homes[robot].report.depot.speed if timed_by_distance else math.inf
                )
                late = lateness(
                    contact.report,
                    expected.stops[robot],
                    self.board.open,
                    contact.heard - expected.stamp,
                    speed,
                )
                if (
                    late > settings.drift_threshold
                    and now - expected.stamp > settings.drift_threshold
                ):
                    return f"robot {robot} is {late:.0f} s behind"
        return ""

    def situation(
        self, now: float, lead: float, routes: list[Route], settings: Settings
    ) -> Situation:
        tasks = self.board.tasks(now)
        self.roster.grow(
            replace(task, growth_rate=task.growth_rate * (1 + settings.margin))
            if settings.margin
            else task
            for task in tasks
        )
        contacts = self.heartbeats.contacts

        def available(robot: str) -> bool:
            return (
                contacts[robot].available if robot in contacts else not settings.require_heartbeat
            )

        depots = [
            replace(garage.depot(now), robots=list(filter(available, garage.names)))
            for garage in self.roster.garages
        ]
        reports = {
            robot: contact.report for robot, contact in contacts.items() if contact.available
        }
        return Situation(now, lead, tasks, depots, reports, routes, self.travel(settings))

    def _start_work(self, contact: Contact, now: float) -> None:
        robot, entry = contact.report.robot, self.board.open.get(contact.at_work_on)
        if entry and robot not in entry.demand.crew:
            self.board.start_work(
                robot, self.roster.homes[robot].report.depot.ability, contact.at_work_on, now
            )
