"""A moment of a live mission, and the ordinary scenario that it makes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..fleet.world import World
from ..model import checks
from ..model.depot import Depot
from ..model.messages import RobotReport, RobotState
from ..model.plan import Route
from ..model.scenario import Scenario
from ..model.task import Task
from ..model.travel import Spot, Travel


@dataclass(frozen=True)
class Situation:
    """A snapshot that a search can use on another thread."""

    now: float
    lead: float  # mission seconds until the search will be over
    tasks: Sequence[Task]  # with their demands now
    depots: Sequence[Depot]  # with the names of the robots that are available
    reports: Mapping[str, RobotReport]  # of those among them that have spoken
    routes: Sequence[Route]  # of the current plan
    travel: Travel

    @property
    def start(self) -> float:
        """The time from which a new plan counts."""
        return self.now + self.lead

    def at_work(self) -> dict[str, str]:
        """Return the open task that each working robot is at."""
        tasks = {task.id for task in self.tasks}
        return {
            robot: report.task
            for robot, report in self.reports.items()
            if report.state == RobotState.WORKING and report.task in tasks
        }

    def forecast(self) -> Scenario:
        """Return the scenario at `start`. Robots carry on with their present task until then.

        A task that they should have finished stays in, with no demand, until it is reported done.
        """
        tasks, working = {task.id: task for task in self.tasks}, self.at_work()
        world = World(self.travel)
        for task in self.tasks:
            world.put_task(task)
        for depot in self.depots:
            for robot in (robot for robot in depot.names if robot in self.reports):
                report = self.reports[robot]
                position = (
                    tasks[working[robot]].position
                    if robot in working
                    else report.position or depot.position
                )
                barred = (set(depot.barred) | report.unreachable) & tasks.keys()
                name = depot.id if position == depot.position else robot
                world.add_robot(
                    robot, replace(depot, id=name, position=position, robots=[robot], barred=barred)
                )
                world.assign(robot, [report.task])
        world.advance(self.lead)

        def demand(task: Task) -> float:
            site = world.sites.get(task.id)
            return min(site.demand.at(self.lead), checks.LARGEST) if site else 0.0

        return Scenario(
            [replace(task, demand=demand(task)) for task in self.tasks],
            self._depots(world),
            travel=self.travel,
        )

    def _depots(self, world: World) -> list[Depot]:
        """Return the robots in groups that are alike and stand together."""
        groups: dict[Depot, list[str]] = {}
        for depot in self.depots:
            home = replace(depot, robots=0, ready_time=max(0.0, depot.ready_time - self.lead))
            groups[home] = [robot for robot in depot.names if robot not in world.runners]
            for runner in (world.runners[robot] for robot in depot.names if robot in world.runners):
                position = world.position(runner.id)
                if self.travel.obstacle(Spot(position)):  # a forecast can graze a corner
                    position = runner.depot.position
                groups.setdefault(
                    replace(home, position=position, barred=runner.depot.barred), []
                ).append(runner.id)
        homes = {depot.id: depot.position for depot in self.depots}
        depots = []
        for depot, robots in groups.items():
            if robots:  # the first group at home keeps the depot's id, by which a matrix knows it
                at_home = homes.get(depot.id) == depot.position and homes.pop(depot.id)
                depots.append(
                    replace(
                        depot, id=depot.id if at_home else f"\N{BULLET} {robots[0]}", robots=robots
                    )
                )
        return depots or [replace(self.depots[0], robots=0)]
