"""What the planner writes in its history and its logbook. docs/account.md has the events."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import shapely

from ..formats.results.history_file import MOST_STOPS, History
from ..model.errors import Shortfall
from ..model.travel.base import Point
from ..model.travel.occupancy import Occupancy
from ..report.page_data import map_picture, zone_data
from ..tracking.dispatch import Dispatch
from ..tracking.messages import RobotReport, TaskReport, TaskStatus, Visit, VisitKind, ZoneReport
from ..tracking.robot_orders import RobotOrder
from ..tracking.task_entry import Entry
from .drift import visits_ahead
from .logbook import Logbook
from .observations import Observations
from .trails import Sample, Trails

_CLOCK_PERIOD = 10.0  # seconds by which the end of a killed planner's history may be early
_MAP_PERIOD = 60.0  # seconds between pictures of a map that keeps changing
_FIGURES = re.compile(r"(?<=[ (])-?\d[\d.,e+-]*")


class Recorder:
    def __init__(
        self, history: History, logbook: Logbook, observations: Observations, now: float
    ) -> None:
        self.history, self.logbook, self._observations = history, logbook, observations
        self._trails = Trails()
        self._now, self._has_started = now, False
        self._clock_noted = self._map_noted = -math.inf
        self._map: Occupancy | None = None
        self._fleet_is_new = True

    def tick(self, now: float, robot_radius: float) -> None:
        self.logbook.notice_time(self._now, now)
        self._now = now
        if not self.history.is_kept or now == 0:  # a simulated clock has yet to be heard
            return
        if abs(now - self._clock_noted) >= _CLOCK_PERIOD:
            self._clock_noted = now
            self._start(now)
            self.history.put("clock", now)
        grid = self._observations.travel_tracker.grid
        if grid and grid is not self._map and abs(now - self._map_noted) >= _MAP_PERIOD:
            self._map, self._map_noted = grid, now
            self.history.put("map", map_picture(grid))
        if self._fleet_is_new:
            self._fleet_is_new = False
            self.history.put("fleet", self._fleet(robot_radius))

    def note_tasks(self, news: Iterable[tuple[TaskReport, str]], now: float) -> None:
        """Record the reports that changed something, each with what it said of its task."""
        tracker = self._observations.task_tracker
        for report, words in news:
            task = report.task
            if report.status != TaskStatus.OPEN:
                if entry := tracker.closed.get(task.id):
                    self._note_end(entry, report.status, report.sender, min(entry.stamp, now), now)
                continue
            self.logbook.note_opening(now)
            figures = {key: getattr(task, key) for key in ("demand", "growth_rate", "deadline")}
            self._add(
                now,
                "task",
                id=task.id,
                news=words,
                at=task.position[:2],
                by=report.sender,
                **figures,
            )
        if not tracker.open:
            self._end_mission(now)

    def note_reset(self, now: float) -> None:
        """Record that the open tasks are about to be forgotten."""
        for entry in self._observations.task_tracker.open.values():
            self._note_end(entry, TaskStatus.CANCELLED, "a reset", now, now)
        self._end_mission(now)

    def note_fleet(self, text: str, now: float) -> None:
        """Record a change to the depots, the stations or the map, if there is one."""
        if text:
            self._fleet_is_new = True
            self._add(now, "fleet", text=text)

    def note_zones(self, news: Iterable[tuple[ZoneReport, str]], now: float) -> None:
        """Record the zones that are new, changed or lifted, each with the words for that."""
        for report, text in news:
            self._fleet_is_new = True
            shape = report.in_force and zone_data(report.in_force)
            self._add(now, "fleet", text=text, zone=report.id, shape=shape)

    def note_report(self, report: RobotReport, now: float) -> None:
        if self.history.is_kept:
            self._note_samples(self._trails.hear(report, now))

    def note_exits(self, places: Mapping[str, Point], now: float) -> None:
        """Record that robots get tracks out of the zones at some places."""
        if zones := {robot: self._zone_at(place) for robot, place in places.items()}:
            self._add(now, "exits", zones=zones)

    def note_availability(self, robot: str, now: float) -> None:
        """Record that a robot has been lost, has failed or is back."""
        contact = self._observations.heartbeats.contacts[robot]
        if not contact.available:
            self.logbook.note_failure()
        if contact.silent:
            self._note_samples(self._trails.end(robot))
        news = "is back" if contact.available else "is lost" if contact.silent else "has failed"
        self._add(now, "robot", robot=robot, news=news, detail=contact.report.detail)

    def note_order(self, order: RobotOrder, text: str, now: float) -> None:
        self._add(
            now, "order", robot=order.robot, order=order.kind.value, task=order.task, text=text
        )

    def note_failure(self, reason: str, now: float) -> None:
        self._add(now, "failure", text=reason)

    def note_plan(self, plan: Dispatch, last: Dispatch | None, now: float) -> None:
        self.logbook.note_plan(plan)
        if not self.history.is_kept:
            return
        before, contacts = last.stops if last else {}, self._observations.heartbeats.contacts
        self._fleet_is_new |= not plan.stops.keys() <= before.keys()  # a depot may have grown
        routes = {}
        for robot in dict.fromkeys([*plan.stops, *before]):
            old = before.get(robot, ())
            if last and robot in contacts:
                old = visits_ahead(last, contacts[robot].report)
            if _ids(visits := plan.stops.get(robot, ())) != _ids(old):
                routes[robot] = _route(visits, plan.errands.get(robot, ""))
        promised = _to_be_finished(before)
        promises = {
            key[0]: round(plan.stamp + done - now, 2)
            for key, done in _to_be_finished(plan.stops).items()
            if key not in promised
        }
        self._add(
            now,
            "plan",
            revision=plan.revision,
            reason=plan.reason,
            robots=plan.robots_used,
            changes=[*plan.changes, *filter(None, [plan.warning])],
            routes=routes,
            promises=promises,
            shortfalls=_changed_shortfalls(plan.shortfalls, last.shortfalls if last else ()),
        )

    def close(self, now: float) -> None:
        self._note_samples(self._trails.end_all())
        if self._has_started and now > 0:
            self.history.put("clock", now)
        self.history.close()

    def _note_end(
        self, entry: Entry, status: TaskStatus, sender: str, time: float, now: float
    ) -> None:
        wait, late = max(0.0, time - entry.opened), status == TaskStatus.DONE and entry.was_late
        if status == TaskStatus.DONE:
            self.logbook.note_done(wait, late=late)
        else:
            self.logbook.note_cancellation()
        task, outcome = entry.task, {"status": status.name.lower(), "wait": round(wait, 2)}
        self._add(now, "end", id=task.id, at=task.position[:2], by=sender, late=late, **outcome)

    def _end_mission(self, now: float) -> None:
        if summary := self.logbook.end_mission(now):
            self._add(now, "summary", **vars(summary))

    def _note_samples(self, samples: Iterable[Sample]) -> None:
        for time, report in samples:
            fields: dict[str, Any] = {
                "at": report.position and [round(part, 2) for part in report.position[:2]],
                "task": report.task,
                "energy": report.energy and round(report.energy, 1),
                "payload": report.payload and float(f"{report.payload:.4g}"),
                "queueing": report.queueing or None,
                "standby": report.standby or None,
                "leaves_zone": self._zone_at(report.position) if report.leaves_zone else None,
            }
            stated = {key: value for key, value in fields.items() if value not in (None, "")}
            state = report.state.name.lower()
            self._add(time, "sample", robot=report.robot, state=state, **stated)

    def _zone_at(self, place: Point | None) -> str | None:
        """Return the id of the nearest zone, if that can be told."""
        zones = self._observations.zone_tracker.zones
        if not (zones and place):
            return None
        return min(zones, key=lambda zone: zone.shape.distance(shapely.Point(place[:2]))).id

    def _fleet(self, robot_radius: float) -> dict[str, Any]:
        observations = self._observations
        depots = [
            {
                "id": entry.report.depot.id,
                "at": entry.report.depot.position[:2],
                "robots": entry.names,
                "capacity": entry.report.depot.capacity,
                "endurance": entry.report.depot.endurance,
            }
            for entry in observations.depot_tracker.entries
        ]
        stations = [
            {"id": s.id, "at": s.position[:2]} for s in observations.station_tracker.stations
        ]
        zones = list(map(zone_data, observations.zone_tracker.zones))
        return {
            "depots": depots,
            "stations": stations,
            "robot_radius": robot_radius,
            "zones": zones,
        }

    def _start(self, now: float) -> None:
        if not self._has_started:
            self._has_started = True
            self.history.add(now, "start", {"last_heard": self.history.fact("clock")})

    def _add(self, time: float, kind: str, **data: Any) -> None:
        self._start(time)
        self.history.add(time, kind, data)


def _to_be_finished(stops: Mapping[str, Sequence[Visit]]) -> dict[tuple[str, int], float]:
    """Return each task's completion. One that is opened again has another first revision."""
    visits = (visit for visits in stops.values() for visit in visits if visit.is_work)
    return {(v.task, v.first_revision): v.completion for v in visits if v.completion < math.inf}


def _route(visits: Sequence[Visit], errand: str) -> dict[str, Any]:
    route: dict[str, Any] = {"stops": _ids(visits), "errand": errand}
    needed = sum(visit.kind == VisitKind.STATION and not visit.standby for visit in visits)
    return route | {"errand_from": needed} if errand and needed else route


def _changed_shortfalls(
    new: Iterable[Shortfall], old: Iterable[Shortfall]
) -> dict[str, str | None]:
    """Return each reason that differs in more than figures, and None for each that is gone."""
    told = {shortfall.task: _FIGURES.sub("", shortfall.reason) for shortfall in old}
    reasons = {shortfall.task: shortfall.reason for shortfall in new}
    changed = {t: words for t, words in reasons.items() if _FIGURES.sub("", words) != told.get(t)}
    return {**changed, **dict.fromkeys(task for task in told if task not in reasons)}


def _ids(visits: Sequence[Visit]) -> list[str]:
    return [visit.task for visit in visits[:MOST_STOPS]]
