"""The mission as a listener can know it, from what is heard in any order."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from ..model import checks
from ..model.depot import Depot, RobotState
from ..model.errors import InputError, quoted, suggestion
from ..model.plan import Plan
from ..model.task import Task
from ..model.travel.base import Place, Spot
from ..tracking.announcements import Announcements
from ..tracking.clocks import is_overtaken
from ..tracking.dispatch import Dispatch
from ..tracking.findings import Finding, Refusals
from ..tracking.log import PLANS_KEPT, Log, Replan, Summary
from ..tracking.messages import RobotReport, TaskReport, TaskStatus, ZoneReport
from ..tracking.status import STATUS_TIMEOUT, MissionStatus, SimulationStatus
from ..tracking.task_entry import Entry
from ..tracking.tasks import News
from ..tracking.travel import ZONES_UNHEEDED
from .ended_tasks import ENDED_KEPT, EndedTasks, Ending, grown
from .fleet_traffic import FleetTraffic
from .simulation_watch import Simulation, SimulationWatch

_IN_FLIGHT = 2 * 10**9  # nanoseconds for which an announcement may not have reached the planner
_LONGEST_DELAY = 5.0  # seconds; a robot whose stamp falls by more has had its clock set back


class HeardFront(NamedTuple):
    stamp: float
    plans: Sequence[Plan]
    late: Mapping[int, int]  # how many tasks are late, by the robots used


_NO_FRONT = HeardFront(0.0, (), {})


class MissionView(Announcements):
    def __init__(
        self,
        now: Callable[[], float],
        steady: Callable[[], float] = time.monotonic,
        *,
        simulated_clock: bool = False,
    ) -> None:
        super().__init__()
        self.now, self._steady = now, steady
        self.dispatch: Dispatch | None = None
        self.front = _NO_FRONT
        self.replans: Sequence[Replan] = ()
        self.summary: Summary | None = None
        self.reports: dict[str, tuple[RobotReport, float]] = {}  # with when each was heard
        self.status: MissionStatus | None = None
        self.overruled: dict[str, TaskReport] = {}  # ended by order, and still measured
        self.ended = EndedTasks()
        self.traffic = FleetTraffic()
        self.refusals = Refusals()
        self.verdict = ""  # of the latest verification, if it failed and its mission goes on
        self._planner_heard = steady()
        self._announced: dict[str, int] = {}  # when each open task was last sent
        self._dropped_before = 0  # a task sent before this, and not planned, is over
        self._planned: set[str] = set()
        self._reopened: dict[str, float] = {}  # when, in real time, by the operator and lately
        self._simulation = SimulationWatch(simulated_clock=simulated_clock)
        self._time, self._started = now(), time.time_ns()

    @property
    def planner_silence(self) -> float:
        """The real seconds for which the planner has been silent, or 0 if that is not long."""
        silence = self._steady() - self._planner_heard
        return silence if silence > STATUS_TIMEOUT else 0.0

    @property
    def simulation(self) -> Simulation | None:
        return self._simulation.simulation(self._steady(), robots_report=bool(self.reports))

    def tasks(self) -> list[Task]:
        """Return the open tasks, with their demands now."""
        now = self._notice_time()
        return [self.task_tracker.open[name].task_at(now) for name in self._open_names()]

    def restored(self, name: str) -> Task:
        """Return a task that has ended as it would be now, had it not."""
        now, ending = self._notice_time(), self.ended.get(name)
        if self._is_open(name):
            raise InputError(
                f"task {quoted(name)} has not ended, so it cannot be opened again: to change it, "
                "give its position, demand and growth_rate"
            )
        measured = self._still_measured(name, now)
        if ending and measured:
            figures = {key: vars(measured)[key] for key in ("position", "demand", "growth_rate")}
            return replace(ending.task_at(now), **figures)
        if task := ending.task_at(now) if ending else measured:
            return task
        raise InputError(
            f"task {quoted(name)} is unknown, or not among the last {ENDED_KEPT} that this console "
            "saw end: to add it, give its position, demand and growth_rate"
        )

    def check_tasks(self, reports: Sequence[TaskReport]) -> None:
        """Refuse what the planner would, while the sender can still be told."""
        names = set(self._open_names())
        opened = {report.task.id for report in reports if report.status == TaskStatus.OPEN}
        checks.within_limit(
            "open tasks", len(names - {r.task.id for r in reports} | opened), checks.MAX_TASKS
        )
        depots = (entry.report.depot for entry in self.depot_tracker.entries)
        taken = {station.id: "station" for station in self.station_tracker.stations}
        taken |= {depot.id: "depot" for depot in depots if depot.returns}
        for name in sorted(opened & taken.keys()):
            raise InputError(f"task {quoted(name)} has the id of a {taken[name]}: rename one")

    def check_zones(self, reports: Sequence[ZoneReport]) -> None:
        """Refuse what would have no effect, or be refused by the other nodes."""
        known = [word.id for word in self.zone_tracker.standing]
        for report in reports:
            if report.lifted and report.id not in known:
                advice = suggestion(report.id, known) if known else "none has been announced"
                raise InputError(f"there is no zone {quoted(report.id)} to lift: {advice}")
            if not report.lifted and not self.travel_tracker.heeds_zones:
                raise InputError(ZONES_UNHEEDED)
        copy(self.zone_tracker).hear(reports)

    def take_own_zones(self, reports: Sequence[ZoneReport]) -> None:
        """Take in the operator's word, which comes after all that is known, whatever the clocks."""
        latest = {word.id: word.sent for word in self.zone_tracker.standing}
        now = time.time_ns()
        self.zone_tracker.hear(
            [replace(r, sent=max(now, latest.get(r.id, 0) + 1)) for r in reports]
        )

    def places(self) -> dict[str, Sequence[Place]]:
        """Return all that a zone can cover, by kind. A robot that is unheard is at its depot."""
        robots = {name: depot.position for name, depot in self.robots(self.now()).items()}
        robots |= {name: r.position for name, (r, _) in self.reports.items() if r.position}
        return {
            "tasks": self.tasks(),
            "robots": [Spot(position, name) for name, position in robots.items()],
            "depots": [entry.report.depot for entry in self.depot_tracker.entries],
            "stations": self.station_tracker.stations,
        }

    def unknown_endings(self, reports: Sequence[TaskReport]) -> list[str]:
        """Return the tasks that these reports end and that were never heard of, as a typo's."""
        tracker = self.task_tracker
        ended = (report.task.id for report in reports if report.status != TaskStatus.OPEN)
        return [name for name in ended if name not in tracker.open and name not in tracker.closed]

    def take_tasks(self, reports: Sequence[TaskReport]) -> None:
        now, tracker = self._notice_time(), self.task_tracker
        if len(tracker.open) + len(reports) > checks.MAX_TASKS:
            self._forget_dropped()
        tracker.check_room(reports)
        for report in reports:
            name = report.task.id
            entry = tracker.open.get(name)
            is_news = tracker.hear(report, now) != News.NONE
            if entry and name not in tracker.open:
                self._note_ending(entry, report, now)
            if report.by_operator and not report.replayed:
                self._note_order(report, is_news=is_news)
            if name in tracker.open:
                self._announced[name] = max(report.sent, self._announced.get(name, 0))
            else:
                self._announced.pop(name, None)

    def take_plan(self, dispatch: Dispatch, sent: int) -> None:
        if self.dispatch and dispatch.revision < self.dispatch.revision:
            return
        self._add_to_log([Replan.of(dispatch)])
        # An abort from before this console's time says nothing of how each latched task ended.
        is_fresh = self.dispatch is not None or sent >= self._started
        # A planner that restarts sends its last plan again, and tasks may have come since.
        is_repeat = self.dispatch is not None and dispatch.revision == self.dispatch.revision
        self.dispatch, tracker = dispatch, self.task_tracker
        self.traffic.hear_plan(dispatch)
        self.take_tasks(self.hear_plan(dispatch))
        if dispatch.tasks_cleared and not is_repeat:
            were_open = self._open_names() if is_fresh else []
            self.verdict, self.front = "", _NO_FRONT
            self._planned, self._dropped_before = set(), sent
            self._note_cleared(were_open, min(dispatch.stamp, self.now()))
            self._forget_dropped()
        elif not dispatch.held:
            self._planned = dispatch.known_tasks
            if not dispatch.provisional:
                self._dropped_before = max(self._dropped_before, sent - _IN_FLIGHT)
            stamp = min(dispatch.stamp, self.now())
            unheard = (
                t for t in dispatch.tasks if t.id not in tracker.open and not tracker.is_over(t.id)
            )
            self.take_tasks([TaskReport(task, stamp=stamp) for task in unheard])

    def take_log(self, log: Log) -> None:
        self._add_to_log(log.plans)
        self.summary = log.summary or self.summary

    def take_front(
        self, stamp: float, plans: Sequence[Plan], late: Mapping[int, int] | None = None
    ) -> None:
        self.front = HeardFront(
            stamp,
            [
                plan
                for plan in plans
                if 0 <= plan.makespan < math.inf
                and plan.score.damage < math.inf
                and plan.robots_used
            ],
            late or {},
        )

    def take_robot(self, report: RobotReport) -> None:
        now, name = self.now(), report.robot
        old = self.reports[name][0] if name in self.reports else None
        if old is None and len(self.reports) >= checks.MAX_ROBOTS:
            del self.reports[min(self.reports, key=lambda robot: self.reports[robot][1])]
        if old and is_overtaken(report.stamp, old.stamp, _LONGEST_DELAY):
            return
        if old and report.position is None:
            report = replace(report, position=old.position)
        self.reports[name] = report, now
        if old and _work_of(old) != _work_of(report):
            self.task_tracker.stop_work(name, _work_of(old), now)
        self.take_work(name, _work_of(report))
        entry = self.task_tracker.open.get(_work_of(report))
        if entry and name not in entry.demand.crew and (depot := self._depot_of(name)):
            entry.demand.join(name, depot.ability, now)

    def take_work(self, robot: str, task: str) -> None:
        self.ended.note_work(robot, task, is_open=task in self.task_tracker.open)

    def take_status(self, status: MissionStatus) -> None:
        self.status, self._planner_heard = status, self._steady()
        self.clocks.max_age = status.max_measurement_age
        # The planner may have sent this before it heard of a task being opened again.
        since = self._steady() - _IN_FLIGHT / 1e9
        self._reopened = {name: at for name, at in self._reopened.items() if at > since}
        self.overruled = {r.task.id: r for r in status.overruled if r.task.id not in self._reopened}
        for robot in self.reports.keys() & status.lost:
            report, heard = self.reports[robot]
            self.task_tracker.stop_work(robot, _work_of(report), heard)

    def take_simulation(self, status: SimulationStatus) -> None:
        self._simulation.hear(status, self._steady())

    def read_clock(self) -> None:
        """Call this at intervals, for the pace of a simulated clock."""
        self._simulation.read_clock(self.now(), self._steady())

    def take_verdict(self, failure: str) -> None:
        self.verdict = failure

    def refuse(self, reason: str) -> None:
        self.refusals.add(reason, self._steady())

    def own_finding(self) -> Finding:
        return self.refusals.finding(self._steady())

    def _note_ending(self, entry: Entry, report: TaskReport, now: float) -> None:
        """Keep a task that a report has just ended. `entry` is from when it was open."""
        name = report.task.id
        known, closed = self.ended.get(name), self.task_tracker.closed[name]
        # A sensor's report can come between an abort's plan and its cancellations.
        if known and report.by_operator and report.stamp is not None and report.stamp <= known.at:
            return
        at, late = min(closed.stamp, now), closed.was_late and closed.status == TaskStatus.DONE
        self.ended.add(Ending(entry.task_at(at), closed.status, at, report.by_operator, late))

    def _note_cleared(self, were_open: Sequence[str], at: float) -> None:
        for name in were_open:
            if not self._is_open(name):
                task = self.task_tracker.open[name].task_at(at)
                self.ended.add(Ending(task, TaskStatus.CANCELLED, at, by_operator=True))

    def _note_order(self, report: TaskReport, *, is_news: bool) -> None:
        name = report.task.id
        was_overruled = self.overruled.pop(name, None) is not None
        if closed := self.task_tracker.closed.get(name):
            self._reopened.pop(name, None)
            self.ended.note_order(name, closed.status)
        elif was_overruled or (is_news and self.ended.get(name)):
            self._reopened[name] = self._steady()
            self.ended.take_back(name)

    def _still_measured(self, name: str, now: float) -> Task | None:
        """Return a task that was ended by order as a sensor has it now, if one measures it."""
        entry = self.task_tracker.closed.get(name)
        if entry and entry.ordered_by and entry.set_aside:
            report, heard = entry.set_aside
            if not self.clocks.is_too_old(heard, now):
                stamp = report.stamp or heard
                if self.clocks.is_wrong(stamp, heard, report.replayed):
                    stamp = heard
                return grown(entry.with_last_terms(report, stamp), now - stamp)
        return self.overruled[name].task if name in self.overruled else None

    def _add_to_log(self, plans: Sequence[Replan]) -> None:
        """A planner that restarts with no journal knows less of the past than its listeners."""
        known = {plan.revision: plan for plan in self.replans}
        if any(plan.revision not in known for plan in plans):
            merged = {plan.revision: plan for plan in plans} | known
            self.replans = [merged[revision] for revision in sorted(merged)[-PLANS_KEPT:]]

    def _depot_of(self, robot: str) -> Depot | None:
        home = self.dispatch.depots.get(robot) if self.dispatch else None
        depots = (entry.report.depot for entry in self.depot_tracker.entries)
        return next((d for d in depots if robot in d.names or d.id == home), None)

    def _open_names(self) -> list[str]:
        return list(filter(self._is_open, self.task_tracker.open))

    def _is_open(self, name: str) -> bool:
        """A latched announcement outlives its task, so the plan has the last word on old ones."""
        return (
            name in self.task_tracker.open
            and name not in self.overruled
            and (name in self._planned or self._announced.get(name, 0) >= self._dropped_before)
        )

    def _forget_dropped(self) -> None:
        for name in self.task_tracker.open.keys() - set(self._open_names()):
            del self.task_tracker.open[name]
            self.ended.forget_crew(name)
            self._announced.pop(name, None)

    def _notice_time(self) -> float:
        """Allow for a simulated clock, which reads zero until it is heard and can be set back."""
        before, self._time = self._time, self.now()
        if before == 0 < self._time or self._time < before - 1:
            self.task_tracker.shift_time(before, self._time)
            self.ended.shift_time(before, self._time)
        return self._time


def _work_of(report: RobotReport) -> str:
    return report.task if report.state == RobotState.WORKING else ""
