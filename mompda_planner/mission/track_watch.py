"""Whether the tracks under way will still do. No robot leaves its own to mend things itself."""

import math
from collections.abc import Iterator, Sequence

from ..model.depot import Depot, RobotState
from ..model.errors import quoted
from ..model.objective import DAMAGE
from ..model.outcome import completions_of
from ..model.task import Task
from ..tracking.dispatch import Dispatch
from ..tracking.messages import Visit, VisitKind
from .drift import visits_ahead
from .low_batteries import LowBatteries
from .observations import Observations
from .settings import Settings
from .traffic_control import TrafficControl
from .work_ahead import WorkAhead, ends_of

GRACE = 3.0  # seconds for a task's end to be heard of, and between replans for one cause
_LOOK_PERIOD = 0.5  # seconds
_STEP = 1e-3  # metres


class TrackWatch:
    def __init__(self, observations: Observations, control: TrafficControl) -> None:
        self._observations, self._control = observations, control
        self.low_batteries = LowBatteries(observations, control)
        self._looked = 0.0
        self._deserted: dict[str, float] = {}  # since when each open task has had no robot to come

    def notice(self, dispatch: Dispatch, now: float, settings: Settings) -> str:
        """Return why the robots need other tracks, if they do."""
        if not dispatch.tracks or abs(now - self._looked) < _LOOK_PERIOD:
            return ""
        self._looked = now
        self._deserted = {task: self._deserted.get(task, now) for task in self._left(dispatch)}
        if now - dispatch.stamp < GRACE:
            return ""
        for task, since in self._deserted.items():
            if now - since >= GRACE:
                return f"the crew of task {quoted(task)} left before it was done"
        for task in self._short_of_payload(dispatch, now):
            return f"the crew of task {quoted(task)} would leave before it is done"
        for robot in self._short_of_energy(dispatch):
            return f"robot {robot}'s battery would not last its track"
        for robot in self.uncared_for(dispatch, settings):
            return f"robot {robot} must charge"
        return ""

    def uncared_for(self, dispatch: Dispatch, settings: Settings) -> list[str]:
        """Return the robots that are low, and have no charger or depot ahead."""
        low = self.low_batteries.robots(settings)
        return [r for r in low if self._control.has_strayed or not self._refuge(dispatch, r)]

    def holds(self, old: Dispatch, new: Dispatch, settings: Settings) -> bool:
        """Return whether the tracks under way do all that new ones would, and about as soon."""
        contacts = self._observations.heartbeats.contacts
        if not (old.tracks and contacts) or old.provisional or old.caveats != new.caveats:
            return False
        if not self._is_followed(old):
            return False
        planned, open_tasks = {t.id: t for t in old.tasks}, self._observations.task_tracker.open
        tasks = [task for task in new.tasks if task.id in open_tasks]
        for task in tasks:
            is_same = task.id in planned and _terms(task) == _terms(planned[task.id])
            if not is_same or not open_tasks[task.id].first_revision:
                return False
        end = old.stamp + old.makespan + self._behind(old, new.stamp) - new.stamp
        slack = settings.switch_margin * old.makespan
        ends, given_up = self._ends(old, tasks, new.stamp), set(old.given_up)
        # For damage, it is not only the last task's end that counts.
        due = completions_of(new.plan) if new.aim.objective == DAMAGE else {}
        for task in (task for task in tasks if task.id not in given_up):
            if ends[task.id] > min(
                min(end, due.get(task.id, end)) + slack, task.deadline or math.inf
            ):
                return False
        return new.makespan >= end - slack

    def _planned_time(self, dispatch: Dispatch, robot: str) -> float:
        """Return the last moment at which the plan has a robot where it is."""
        driven, track = self._control.driven(robot), dispatch.tracks[robot]
        if driven is None or driven + _STEP >= track.path.length:
            return math.inf
        return track.time_at(driven + _STEP)

    def _is_followed(self, dispatch: Dispatch) -> bool:
        contacts = self._observations.heartbeats.contacts
        return all(r in contacts and self._control.driven(r) is not None for r in dispatch.stops)

    def _behind(self, dispatch: Dispatch, now: float) -> float:
        """Return the seconds by which the latest robot is behind its track's times."""
        elapsed = now - dispatch.stamp
        return max(0.0, *(elapsed - self._planned_time(dispatch, r) for r in dispatch.tracks))

    def _ends(self, dispatch: Dispatch, tasks: Sequence[Task], now: float) -> dict[str, float]:
        """Return the seconds until each task ends, if all robots are as late as the latest."""
        delay, robots = self._behind(dispatch, now) - (now - dispatch.stamp), []
        for robot in dispatch.stops:
            contact, depot = self._observations.heartbeats.contacts[robot], self._depot(robot)
            payload, worked = contact.report.payload, None
            if payload is None or not depot.capacity:
                payload = math.inf
            if contact.at_work_on:
                worked = now - max(contact.since, dispatch.stamp)
                payload = max(0.0, payload - depot.ability * (now - contact.heard))
            visits = visits_ahead(dispatch, contact.report)
            robots.append(WorkAhead(depot, payload, visits, delay, worked))
        stations = self._observations.station_tracker.stations
        return ends_of(tasks, robots, {station.id for station in stations if station.refills})

    def _short_of_payload(self, dispatch: Dispatch, now: float) -> list[str]:
        """Return the tasks that the tanks on their way will not finish after all."""
        if not (self._observations.limited and self._is_followed(dispatch)):
            return []
        routed = dispatch.routed_tasks - self._deserted.keys() - set(dispatch.given_up)
        tasks = [task for task in self._observations.task_tracker.tasks(now) if task.id in routed]
        return [task for task, end in self._ends(dispatch, tasks, now).items() if end == math.inf]

    def _left(self, dispatch: Dispatch) -> list[str]:
        contacts, to_come = self._observations.heartbeats.contacts, set[str]()
        for robot, visits in dispatch.stops.items():
            follows = robot in contacts and self._control.driven(robot) is not None
            ahead = visits_ahead(dispatch, contacts[robot].report) if follows else visits
            to_come.update(visit.task for visit in ahead)
        deserted = dispatch.routed_tasks - to_come - set(dispatch.given_up)
        return sorted(task for task in deserted if task in self._observations.task_tracker.open)

    def _short_of_energy(self, dispatch: Dispatch) -> Iterator[str]:
        """Yield the robots that lack the energy to drive on to their next charger, or home."""
        for robot, contact in self._observations.heartbeats.contacts.items():
            driven, energy = self._control.driven(robot), contact.report.energy
            if driven is None or energy is None or not contact.available:
                continue
            if contact.report.state == RobotState.REFILLING:
                continue  # its track counts on a service that it tells of only at the end
            refuge = self._refuge(dispatch, robot)
            if refuge is None or driven >= refuge.along:
                continue
            reserve = dispatch.reserve * (self._depot(robot).endurance or 0.0)
            needed = refuge.arrival - self._planned_time(dispatch, robot)
            # While work comes first, it can still be cut short to save the reserve.
            if visits_ahead(dispatch, contact.report)[0].kind == VisitKind.TASK:
                needed += reserve / 2
            if energy < needed:
                yield robot

    def _refuge(self, dispatch: Dispatch, robot: str) -> Visit | None:
        """Return a robot's next stop at a charger or its depot."""
        report = self._observations.heartbeats.contacts[robot].report
        chargers = {s.id for s in self._observations.station_tracker.stations if s.charges}
        ahead = visits_ahead(dispatch, report)
        return next((v for v in ahead if v.task in chargers or v.kind == VisitKind.DEPOT), None)

    def _depot(self, robot: str) -> Depot:
        return self._observations.depot_tracker.homes[robot].report.depot


def _terms(task: Task) -> object:
    return task.position, task.needs, task.max_crew, task.weight
