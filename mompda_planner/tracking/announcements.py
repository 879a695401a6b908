"""The announcements, as a node other than the planner keeps them."""

from collections.abc import Sequence
from dataclasses import replace

from ..model import checks
from ..model.depot import Depot
from ..model.messages import TaskReport
from ..model.scenario import Scenario
from ..model.task import Task
from ..model.travel import Travel
from .atlas import Atlas
from .board import Board, Entry, News
from .dispatch import Dispatch
from .journal import Journal
from .roster import Roster


class Listener:
    def __init__(self, robot_radius: float = 0.0) -> None:
        self.board, self.roster, self.atlas = Board(Journal()), Roster(Journal()), Atlas()
        self._robot_radius = robot_radius
        self._claims: dict[str, str] = {}  # the depot that plans have given for each robot

    @property
    def travel(self) -> Travel:
        return self.atlas.travel(max(self._robot_radius, self.roster.robot_radius))

    def hear_tasks(self, reports: Sequence[TaskReport], now: float) -> list[TaskReport]:
        """Return the reports that are news, with their demands grown to now."""
        self.board.check_room(reports)
        fresh = [report for report in reports if self.board.hear(report, now) != News.NONE]
        open_tasks = self.board.open
        return [
            replace(r, task=_grown(open_tasks[r.task.id], now)) if r.task.id in open_tasks else r
            for r in fresh
        ]

    def hear_plan(self, dispatch: Dispatch) -> None:
        self._claims.update(dispatch.depots)

    def robots(self, time: float) -> dict[str, Depot]:
        """Return each robot's depot, for the robots that a depot or a plan has named.

        Depots and plans may have been heard in any order.
        """
        garages = self.roster.garages
        depots = {garage.report.depot.id: garage.depot(time) for garage in garages}
        nameless = {garage.report.depot.id for garage in garages if not garage.report.depot.names}
        claimed = {robot: depots[home] for robot, home in self._claims.items() if home in nameless}
        return claimed | {
            robot: depots[garage.report.depot.id]
            for garage in garages
            for robot in garage.report.depot.names
        }

    def scenario_for(self, dispatch: Dispatch) -> Scenario:
        """Return the announced mission at the moment that a plan starts, with the plan's margin."""
        assumed = {task.id: task.demand for task in dispatch.tasks}
        tasks = [
            # Nodes hear an announcement at different times, so without a stamp only the planner
            # knows how long it has grown. It may never assume less than was announced.
            _grown(entry, dispatch.stamp)
            if entry.stamped
            else replace(entry.task, demand=max(entry.task.demand, assumed.get(name, 0.0)))
            for name, entry in self.board.open.items()
        ]
        return Scenario(tasks, self.depots_for(dispatch), travel=self.travel).with_margin(
            dispatch.margin
        )

    def depots_for(self, dispatch: Dispatch) -> list[Depot]:
        """Return the depots. Where one did not name its robots, the plan's names for them stand."""
        depots = []
        for garage in self.roster.garages:
            announced = garage.report.depot
            claimed = [robot for robot, depot in dispatch.depots.items() if depot == announced.id]
            robots = announced.names or claimed[: announced.stated_size or None] or announced.robots
            if not announced.names and not claimed and any(dispatch.depots.values()):
                robots = 0
            depots.append(replace(garage.depot(dispatch.stamp), robots=robots))
        return depots


def _grown(entry: Entry, time: float) -> Task:
    return replace(entry.task, demand=min(entry.demand.at(time), checks.LARGEST))
