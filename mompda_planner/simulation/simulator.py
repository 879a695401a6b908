"""The simulated fleet in a live mission: it owns the truth, and the planner only hears reports."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..model.depot import Depot, RobotState
from ..model.errors import quoted
from ..model.event import Event, GrowthChanges, RobotFails, RobotReturns, TaskAppears
from ..model.task import Task
from ..model.travel.base import Travel
from ..replay.noise import Noise
from ..replay.robot import Step
from ..replay.verification import Verification, mission_done, why_stuck
from ..replay.world import World
from ..tracking.messages import RobotReport, RouteOrder, TaskReport, TaskStatus, VisitKind
from .radio import Radio
from .task_sensor import TaskSensor

_AT_HOME = 5.0  # metres; the planner does not send home a robot that is within work_radius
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
    drain_noise: float = 0.0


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
        self._noise = Noise(
            conditions.rate_noise, conditions.speed_noise, conditions.seed, conditions.drain_noise
        )
        link = conditions.message_loss, conditions.message_delay
        self._uplink: Radio[Report] = Radio(*link, conditions.seed + 1)
        self._downlink: Radio[RouteOrder] = Radio(*link, conditions.seed + 2)
        self._sensor = TaskSensor(conditions.measure_period)
        self._revisions: dict[str, int] = {}
        self._tasks: dict[str, Task] = {}
        self._route_lengths: dict[str, int] = {}
        self._late: list[str] = []
        self._next_status = self._last_completion = self._busy_at = now

    def put_task(self, task: Task) -> None:
        """Make a task real, with its demand as of now."""
        self._tasks[task.id] = task
        self._sensor.open(task.id, self.world.now)
        self.world.put_task(self._noise.task(task))

    def close_task(self, task: Task, status: TaskStatus) -> None:
        self._tasks.pop(task.id, None)
        self._sensor.close(task, status, self.world.now)
        self.world.close_task(task.id)

    def add_robot(self, robot: str, depot: Depot) -> None:
        """Put a robot at its depot, or give it the depot's present ability and speed."""
        if robot in self.world.robots:
            self.world.robots[robot].depot = depot
        else:
            self.world.add_robot(robot, depot, *self._noise.robot(depot))

    def send(self, order: RouteOrder) -> None:
        self._downlink.send(order, self.world.now)

    def advance(self, now: float, *, held: bool = False) -> list[Report]:
        """Run up to a time, and return the reports that have got through.

        A fleet that the operator has `held`, or that has nothing to do, is not stuck.
        """
        for order in self._downlink.receive(self.world.now):
            self._obey(order)
        while (
            self.started is not None and self._script and self.started + self._script[0].at <= now
        ):
            event = self._script.popleft()
            self._run(self.started + event.at)
            self._enact(event)
        self._run(now)
        if self.world.next_event < math.inf or self.started is None or held or self._is_over:
            self._busy_at = now
        sites = self.world.open_tasks.values()
        if reports := self._sensor.reports(((site.task, site.demand) for site in sites), now):
            self._uplink.send(reports, now)
        if now >= self._next_status:
            self._next_status = now + self._conditions.status_period
            for report in statuses(self.world, self._revisions, self._route_lengths):
                self._uplink.send(report, now)
        return self._uplink.receive(now)

    def verdict(self, planned_end: float, patience: float) -> Verification | None:
        """Return what happened against what was planned, once the mission is over or stuck."""
        for robot, time in self.world.stranded.items():
            start = self.started or 0.0
            return Verification(
                False,
                planned_end - start,
                math.inf,
                f"robot {quoted(robot)} ran flat after {time - start:.1f} s",
            )
        if self.started is None or any(isinstance(event, TaskAppears) for event in self._script):
            return None
        planned, real = planned_end - self.started, max(0.0, self._last_completion - self.started)
        if self._is_over:
            if self._late:
                return Verification(False, planned, real, f"task {quoted(self._late[0])} was late")
            return mission_done(self.finished, planned, real)
        if not self._script and self.world.now - self._busy_at > patience:
            why = (
                why_stuck(self.world)
                if self.world.open_tasks
                else f"robot {quoted(self._away()[0])} does not return"
            )
            return Verification(False, planned, math.inf, why)
        return None

    @property
    def _is_over(self) -> bool:
        return not self.world.open_tasks and not self._away()

    def _away(self) -> list[str]:
        """Return the robots that have yet to come home."""
        return [
            r.id
            for r in self.world.robots.values()
            if r.depot.returns
            and r.state != RobotState.FAILED
            and (r.target or math.dist(r.place.position, r.depot.position) > _AT_HOME)
        ]

    def _run(self, until: float) -> None:
        self.world.advance(until)
        for name, time in self.world.completions.items():
            self._late += [name] * self._sensor.is_late(self._tasks[name], time)
            self._sensor.close(self._tasks.pop(name), TaskStatus.DONE, time)
            self._last_completion = max(self._last_completion, time)
            self.finished += 1
        self.world.completions.clear()
        for mover in self.world.robots.values():
            if mover.depot.returns and mover.stops:
                self._last_completion = max(self._last_completion, mover.stops[-1].departure)
            mover.stops.clear()

    def _obey(self, order: RouteOrder) -> None:
        mover = self.world.robots.get(order.robot)
        if (
            not mover
            or mover.state == RobotState.FAILED
            or order.revision <= self._revisions.get(order.robot, -1)
        ):
            return
        tasks = [stop.task for stop in order.stops if stop.kind == VisitKind.TASK]
        if any(
            s.kind == VisitKind.STATION and s.task not in self.world.stations for s in order.stops
        ):
            return
        # A route may outrun its tasks' announcements. Left unconfirmed, it will be sent again.
        if all([task in self.world.open_tasks or self._sensor.remind(task) for task in tasks]):  # noqa: C419
            self._revisions[order.robot] = order.revision
            self.revision = max(self.revision, order.revision)
            self._route_lengths[order.robot], self.world.reserve = len(order.stops), order.reserve
            self.world.assign(order.robot, [Step(stop.task, stop.stay) for stop in order.stops])
            if self.started is None and tasks:
                self.started = self.world.now

    def _enact(self, event: Event) -> None:
        self._busy_at = self.world.now
        if isinstance(event, TaskAppears):
            self.put_task(event.task)
        elif isinstance(event, GrowthChanges) and (site := self.world.open_tasks.get(event.task)):
            level = site.demand.at(self.world.now)
            self.world.put_task(replace(site.task, demand=level, growth_rate=event.growth_rate))
        elif isinstance(event, RobotFails) and event.robot in self.world.robots:
            self.world.fail(event.robot)
        elif isinstance(event, RobotReturns) and event.robot in self.world.robots:
            self.world.restore(event.robot)
        if isinstance(event, TaskAppears | GrowthChanges):
            self._sensor.hurry()


def statuses(
    world: World, revisions: dict[str, int], route_lengths: dict[str, int]
) -> list[RobotReport]:
    """Return a report from every robot that has not failed."""
    return [
        RobotReport(
            robot,
            world.position(robot),
            mover.state,
            mover.target.id if mover.target else "",
            revisions.get(robot, 0),
            world.now,
            frozenset(mover.unreachable & world.open_tasks.keys()),
            payload=mover.levels(world.now)[0] if mover.depot.capacity else None,
            energy=mover.levels(world.now)[1] if mover.depot.endurance else None,
            visits_done=max(0, route_lengths.get(robot, 0) - mover.steps_left),
        )
        for robot, mover in world.robots.items()
        if mover.state != RobotState.FAILED
    ]
