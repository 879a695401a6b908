"""The announcements, as a node other than the planner keeps them."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..model.depot import Depot
from ..model.scenario import Scenario
from ..model.station import Station
from ..model.task import Task
from ..model.traffic.rules import USUAL_RULES, TrafficRules
from ..model.traffic.shared_floor import SharedFloor
from ..model.travel.base import Travel
from .clocks import SenderClocks
from .depots import DepotTracker
from .dispatch import Dispatch
from .messages import DepotReport, RouteOrder, TaskReport, first_revisions
from .stations import StationTracker
from .store import Journal
from .task_entry import Entry
from .tasks import News, TaskTracker
from .travel import TravelTracker
from .zone_exits import is_closed
from .zones import ZoneTracker


class Announcements:
    def __init__(self, robot_radius: float = 0.0) -> None:
        self.clocks = SenderClocks()
        self.task_tracker = TaskTracker(Journal(), self.clocks)
        self.depot_tracker = DepotTracker(Journal(), self.clocks)
        self.zone_tracker = ZoneTracker(Journal())
        self.travel_tracker = TravelTracker(self.zone_tracker)
        self.station_tracker = StationTracker(Journal())
        self.robot_radius = robot_radius
        self._planned_radius = 0.0  # the planner's own parameter may be the larger
        self._claims: dict[str, str] = {}  # the depot that plans have given for each robot
        self._own_depot: DepotReport | None = None
        self._has_traffic: bool | None = None  # by the last plan that moved a robot
        self._rules: TrafficRules | None = None  # of that plan

    @property
    def travel(self) -> Travel:
        radius = max(self.robot_radius, self._planned_radius, self.depot_tracker.robot_radius)
        return self.travel_tracker.travel(radius, self._traffic)

    @property
    def open_stations(self) -> list[Station]:
        """The stations that no zone covers."""
        stations = self.station_tracker.stations
        if not self.zone_tracker.zones:
            return stations
        return [s for s in stations if not is_closed(self.travel, s.position)]

    @property
    def floor(self) -> SharedFloor | None:
        """The floor, if robots keep to tracks on it."""
        return None if self.travel_tracker.grid is None else SharedFloor.of(self.travel)

    @property
    def _traffic(self) -> TrafficRules | None:
        """Plans have the last word, as the planner's own parameters count too."""
        if self._has_traffic is not None:
            return self._rules
        if own := self._own_depot:
            return own.traffic if own.robot_radius else None
        return self.depot_tracker.traffic

    def hear_own_depot(self, report: DepotReport) -> None:
        """For a robot, which hears of no other."""
        self._own_depot = report
        self.robot_radius = max(self.robot_radius, report.robot_radius)

    def hear_tasks(self, reports: Sequence[TaskReport], now: float) -> list[TaskReport]:
        """Return the reports that are news, with their demands grown to now."""
        self.task_tracker.check_room(reports)
        fresh = [report for report in reports if self.task_tracker.hear(report, now) != News.NONE]
        open_tasks = self.task_tracker.open
        return [
            replace(r, task=open_tasks[r.task.id].task_at(now)) if r.task.id in open_tasks else r
            for r in fresh
        ]

    def hear_plan(self, dispatch: Dispatch) -> list[TaskReport]:
        """Return the reports that were set aside, and that the plan shows to be news after all."""
        self._claims.update(dispatch.depots)
        visits = [visit for visits in dispatch.stops.values() for visit in visits]
        if visits or dispatch.tracks:
            self._hear_terms(dispatch.robot_radius, dispatch.work_radius, bool(dispatch.tracks))
        revisions = first_revisions(visits)
        revisions.update((s.task, s.first_revision) for s in dispatch.shortfalls)
        return self.task_tracker.hear_revision(dispatch.revision, revisions)

    def hear_route(self, order: RouteOrder) -> list[TaskReport]:
        """As `hear_plan`, for one robot's part."""
        if order.stops or order.track:
            self._hear_terms(order.robot_radius, order.work_radius, order.track is not None)
        return self.task_tracker.hear_revision(order.revision, first_revisions(order.stops))

    def robots(self, time: float) -> dict[str, Depot]:
        """Return each robot's depot, for the robots that a depot or a plan has named.

        Depots and plans may have been heard in any order.
        """
        entries = self.depot_tracker.entries
        depots = {entry.report.depot.id: entry.depot(time) for entry in entries}
        nameless = {entry.report.depot.id for entry in entries if not entry.report.depot.names}
        claimed = {robot: depots[home] for robot, home in self._claims.items() if home in nameless}
        return claimed | {
            robot: depots[entry.report.depot.id]
            for entry in entries
            for robot in entry.report.depot.names
        }

    def robots_outside_zones(self, time: float) -> dict[str, Depot]:
        """As `robots`, with each depot where its robots really return to."""
        return {robot: self.outside_zones(depot) for robot, depot in self.robots(time).items()}

    def outside_zones(self, depot: Depot) -> Depot:
        """Return a depot, moved to the nearest place outside if a zone covers it."""
        if not self.zone_tracker.zones:
            return depot
        return self.travel_tracker.outside_zones(depot, self.travel)

    def scenario_for(self, dispatch: Dispatch) -> Scenario:
        """Return the announced mission at the moment that a plan starts, with the plan's margin."""
        assumed = {task.id: task for task in dispatch.tasks}
        tasks = [
            _as_planned(entry, assumed.get(name), dispatch.stamp)
            for name, entry in self.task_tracker.open.items()
        ]
        stations = self.open_stations
        scenario = Scenario(tasks, self.depots_for(dispatch), travel=self.travel, stations=stations)
        if dispatch.aim.horizon:  # which allows these to be left
            unplanned = set(dispatch.left_out) - assumed.keys()
            scenario = scenario.without_tasks(
                t.id for t in tasks if t.id in unplanned and not t.deadline
            )
        return replace(scenario, **vars(dispatch.aim)).with_margin(dispatch.margin)

    def depots_for(self, dispatch: Dispatch) -> list[Depot]:
        """Return the depots. Where one did not name its robots, the plan's names for them stand."""
        depots = []
        for entry in self.depot_tracker.entries:
            announced = entry.report.depot
            claimed = [robot for robot, depot in dispatch.depots.items() if depot == announced.id]
            robots = announced.names or claimed[: announced.stated_size or None] or announced.robots
            if not announced.names and not claimed and any(dispatch.depots.values()):
                robots = 0
            depots.append(replace(self.outside_zones(entry.depot(dispatch.stamp)), robots=robots))
        return depots

    def _hear_terms(self, robot_radius: float, work_radius: float, has_traffic: bool) -> None:
        self._planned_radius, self._has_traffic, self._rules = robot_radius, has_traffic, None
        if has_traffic:
            stated = self._own_depot.traffic if self._own_depot else self.depot_tracker.traffic
            self._rules = (stated or USUAL_RULES).within(work_radius)


def _as_planned(entry: Entry, assumed: Task | None, time: float) -> Task:
    """Return a task as announced, with what the planner assumed wherever that is credible."""
    task = entry.task_at(time) if entry.stamped else entry.task
    if assumed is None:
        return task
    if entry.stamped:  # stamps are rounded, and a timetable has no slack for that
        close = math.isclose(task.demand, assumed.demand, abs_tol=1e-5 * task.growth_rate)
        deadline = task.deadline and task.deadline + 1e-5
        return replace(task, demand=assumed.demand if close else task.demand, deadline=deadline)
    # Nodes hear an announcement at different times, so without a stamp only the planner knows how
    # long ago that was. It may never assume less demand, or more time, than was announced.
    deadline = task.deadline and min(task.deadline, assumed.deadline or math.inf)
    return replace(task, demand=max(task.demand, assumed.demand), deadline=deadline)
