"""Whether the tracks under way will still do. No robot leaves its own to mend things itself."""

import math
from collections import defaultdict
from collections.abc import Iterator

from ..model.depot import Depot
from ..model.errors import quoted
from ..model.task import Task
from ..replay.demand import Shift, demand_over_time
from ..tracking.dispatch import Dispatch
from ..tracking.messages import Visit, VisitKind
from .drift import visits_ahead
from .low_batteries import LowBatteries
from .observations import Observations
from .settings import Settings
from .traffic_control import TrafficControl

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
        if any(self._control.driven(robot) is None for robot in old.stops):
            return False
        planned, open_tasks = {t.id: t for t in old.tasks}, self._observations.task_tracker.open
        for task in (task for task in new.tasks if task.id in open_tasks):
            is_same = task.id in planned and _terms(task) == _terms(planned[task.id])
            if not is_same or not open_tasks[task.id].first_revision:
                return False
        elapsed = new.stamp - old.stamp
        behind = max(0.0, *(elapsed - self._planned_time(old, robot) for robot in old.tracks))
        end, slack = old.makespan + behind - elapsed, settings.switch_margin * old.makespan
        shifts = self._shifts_to_come(old, behind - elapsed)
        for task in (task for task in new.tasks if task.id in open_tasks):
            done = demand_over_time(task, shifts[task.id])[-1][0]
            if done > min(end + slack, task.deadline or math.inf):
                return False
        return new.makespan >= end - slack

    def _planned_time(self, dispatch: Dispatch, robot: str) -> float:
        """Return the last moment at which the plan has a robot where it is."""
        driven, track = self._control.driven(robot), dispatch.tracks[robot]
        if driven is None or driven + _STEP >= track.path.length:
            return math.inf
        return track.time_at(driven + _STEP)

    def _shifts_to_come(self, dispatch: Dispatch, delay: float) -> dict[str, list[Shift]]:
        """Return each task's shifts from now on, if those yet to begin are later by a delay."""
        shifts: dict[str, list[Shift]] = defaultdict(list)
        for robot in dispatch.stops:
            contact = self._observations.heartbeats.contacts[robot]
            ability = self._depot(robot).ability
            for number, visit in enumerate(visits_ahead(dispatch, contact.report)):
                arrival, stay = max(0.0, visit.arrival + delay), visit.stay
                if number == 0 and contact.at_work_on:
                    arrival, stay = 0.0, max(0.0, stay - (contact.heard - contact.since))
                shifts[visit.task].append(Shift(arrival, arrival + stay, ability))
        return shifts

    def _left(self, dispatch: Dispatch) -> list[str]:
        contacts, to_come = self._observations.heartbeats.contacts, set[str]()
        for robot, visits in dispatch.stops.items():
            follows = robot in contacts and self._control.driven(robot) is not None
            ahead = visits_ahead(dispatch, contacts[robot].report) if follows else visits
            to_come.update(visit.task for visit in ahead)
        open_tasks = self._observations.task_tracker.open
        return sorted(task for task in dispatch.routed_tasks - to_come if task in open_tasks)

    def _short_of_energy(self, dispatch: Dispatch) -> Iterator[str]:
        """Yield the robots that lack the energy to drive on to their next charger, or home."""
        for robot, contact in self._observations.heartbeats.contacts.items():
            driven, energy = self._control.driven(robot), contact.report.energy
            if driven is None or energy is None or not contact.available:
                continue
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
    return task.position, task.needs, task.max_crew
