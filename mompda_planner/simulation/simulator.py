"""The simulated fleet in a live mission: it owns the truth, and the planner only hears reports."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..model.depot import Depot
from ..model.event import Event, GrowthChanges, RobotFails, RobotReturns, TaskAppears
from ..model.messages import RobotReport, RobotState, RouteOrder, TaskReport, TaskStatus
from ..model.task import Task
from ..model.travel import Travel
from .noise import Noise, Radio
from .survey import Survey
from .verification import Verification, mission_done, why_stuck
from .world import World

Report = RobotReport | list[TaskReport]


@dataclass(frozen=True)
class Conditions:
    """How the world departs from what was announced."""

    seed: int = 0
    rate_noise: float = 0.0
    speed_noise: float = 0.0
    message_loss: float = 0.0
    message_delay: float = 0.0  # seconds, at most
    status_period: float = 0.5
    measure_period: float = 5.0


class Simulator:
    """The script's times count from the first route that has a task."""

    def __init__(
        self, travel: Travel, now: float, conditions: Conditions, script: Sequence[Event] = ()
    ) -> None:
        self.world = World(travel, now)
        self.started: float | None = None
        self.revision = 0
        self.finished = 0  # tasks
        self._conditions = conditions
        self._script = deque(script)
        self._noise = Noise(conditions.rate_noise, conditions.speed_noise, conditions.seed)
        link = conditions.message_loss, conditions.message_delay
        self._uplink: Radio[Report] = Radio(*link, conditions.seed + 1)
        self._downlink: Radio[RouteOrder] = Radio(*link, conditions.seed + 2)
        self._survey = Survey(conditions.measure_period)
        self._revisions: dict[str, int] = {}
        self._tasks: dict[str, Task] = {}
        self._next_status = self._last_completion = self._busy_at = now

    def put_task(self, task: Task) -> None:
        """Make a task real, with its demand as of now."""
        self._tasks[task.id] = task
        self._survey.reopen(task.id)
        self.world.put_task(self._noise.task(task))

    def close_task(self, task: Task, status: TaskStatus) -> None:
        self._tasks.pop(task.id, None)
        self._survey.close(task, status, self.world.now)
        self.world.close_task(task.id)

    def add_robot(self, robot: str, depot: Depot) -> None:
        """Put a robot at its depot, or give it the depot's present ability and speed."""
        if robot in self.world.runners:
            self.world.runners[robot].depot = depot
        else:
            self.world.add_robot(robot, depot, self._noise.haste())

    def send(self, order: RouteOrder) -> None:
        self._downlink.send(order, self.world.now)

    def advance(self, now: float) -> list[Report]:
        """Run up to a time, and return the reports that have got through."""
        for order in self._downlink.receive(self.world.now):
            self._obey(order)
        while (
            self.started is not None and self._script and self.started + self._script[0].at <= now
        ):
            event = self._script.popleft()
            self._run(self.started + event.at)
            self._enact(event)
        self._run(now)
        if self.world.next_event < math.inf or self.started is None:
            self._busy_at = now
        sites = self.world.sites.values()
        if reports := self._survey.reports(((site.task, site.demand) for site in sites), now):
            self._uplink.send(reports, now)
        if now >= self._next_status:
            self._next_status = now + self._conditions.status_period
            for report in statuses(self.world, self._revisions):
                self._uplink.send(report, now)
        return self._uplink.receive(now)

    def verdict(self, planned_end: float, patience: float) -> Verification | None:
        """Return what happened against what was planned, once the mission is over or stuck."""
        if self.started is None or any(isinstance(event, TaskAppears) for event in self._script):
            return None
        planned, real = planned_end - self.started, self._last_completion - self.started
        if not self.world.sites:
            return mission_done(self.finished, planned, real)
        if not self._script and self.world.now - self._busy_at > patience:
            return Verification(False, planned, math.inf, why_stuck(self.world))
        return None

    def _run(self, until: float) -> None:
        self.world.advance(until)
        for name, time in self.world.completions.items():
            self._survey.close(self._tasks.pop(name), TaskStatus.DONE, time)
            self._last_completion = time
            self.finished += 1
        self.world.completions.clear()
        for runner in self.world.runners.values():
            runner.visits.clear()

    def _obey(self, order: RouteOrder) -> None:
        runner = self.world.runners.get(order.robot)
        if (
            not runner
            or runner.state == RobotState.FAILED
            or order.revision <= self._revisions.get(order.robot, -1)
        ):
            return
        tasks = [stop.task for stop in order.stops]
        # A route may outrun its tasks' announcements. Left unconfirmed, it will be sent again.
        if all([task in self.world.sites or self._survey.remind(task) for task in tasks]):  # noqa: C419
            self._revisions[order.robot] = order.revision
            self.revision = max(self.revision, order.revision)
            self.world.assign(order.robot, tasks)
            if self.started is None and tasks:
                self.started = self.world.now

    def _enact(self, event: Event) -> None:
        self._busy_at = self.world.now
        if isinstance(event, TaskAppears):
            self.put_task(event.task)
        elif isinstance(event, GrowthChanges) and (site := self.world.sites.get(event.task)):
            level = site.demand.at(self.world.now)
            self.world.put_task(replace(site.task, demand=level, growth_rate=event.growth_rate))
        elif isinstance(event, RobotFails) and event.robot in self.world.runners:
            self.world.fail(event.robot)
        elif isinstance(event, RobotReturns) and event.robot in self.world.runners:
            self.world.restore(event.robot)
        if isinstance(event, TaskAppears | GrowthChanges):
            self._survey.hurry()


def statuses(world: World, revisions: dict[str, int]) -> list[RobotReport]:
    """Return a report from every robot that has not failed."""
    return [
        RobotReport(
            robot,
            world.position(robot),
            runner.state,
            runner.target.id if runner.target else "",
            revisions.get(robot, 0),
            world.now,
            frozenset(runner.unreachable & world.sites.keys()),
        )
        for robot, runner in world.runners.items()
        if runner.state != RobotState.FAILED
    ]
