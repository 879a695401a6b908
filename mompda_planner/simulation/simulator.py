"""Simulated robots and tasks, run event by event, so that no pace makes them less exact."""

import heapq
import math
from collections.abc import Iterable, Mapping, Sequence

from ..agent.station_queues import StationQueues
from ..model.depot import Depot
from ..replay.noise import Noise
from ..tracking.announcements import Announcements
from ..tracking.dispatch import Dispatch
from ..tracking.messages import Release, RobotReport, RouteOrder, TaskReport, ZoneReport
from .bodies import Bodies
from .conditions import Conditions
from .driver import SimulatedDriver
from .judge import Judge
from .robot import SimulatedRobot
from .task_simulator import TaskSimulator
from .zone_watch import Mover, ZoneWatch

_WORK_RADIUS = 1.5  # metres; the robots stand on their task, unless it has been moved


class Simulator:
    """It owns the truth. The robots hear each other, and the end of a task, at once."""

    def __init__(self, announcements: Announcements, now: float, conditions: Conditions) -> None:
        self.now = now
        self.robots: dict[str, SimulatedRobot] = {}
        self._announcements, self._margin = announcements, conditions.energy_margin
        self._noise = Noise(
            conditions.rate_noise, conditions.speed_noise, conditions.seed, conditions.drain_noise
        )
        self.site = TaskSimulator(
            announcements, _WORK_RADIUS, conditions.measure_period, self._noise
        )
        self.judge = Judge(announcements, self.site)
        self._queues = StationQueues(timeout=math.inf)
        self._bodies = Bodies(announcements)
        self._zone_watch = ZoneWatch(announcements)
        self._failed: set[str] = set()
        self._withdrawn: set[str] = set()
        self._due: dict[str, float] = {}
        self._events: list[tuple[float, str]] = []  # a heap of `_due`, with outdated entries
        self._news: dict[str, TaskReport] = {}

    @property
    def next_event(self) -> float:
        """When something next happens, which is never if all robots are idle or stuck."""
        while self._events and self._due[self._events[0][1]] != self._events[0][0]:
            heapq.heappop(self._events)
        return min(self.site.next_completion, self._events[0][0] if self._events else math.inf)

    def hear_tasks(self, reports: Sequence[TaskReport]) -> None:
        self._step_crews(self.site.hear_tasks(reports, self.now))

    def hear_plan(self, dispatch: Dispatch) -> None:
        self._step_crews(self.site.hear_plan(dispatch, self.now))
        self.judge.hear_plan(dispatch)
        self._bodies.hear_plan(dispatch)
        self._zone_watch.hear_plan(dispatch)

    def hear_zones(self, reports: Sequence[ZoneReport]) -> None:
        self.check_bodies()  # each robot gets to the present, and is judged, among the old zones
        if self._announcements.zone_tracker.hear(reports):
            self._bodies.settle(self._drivers)
            for robot in self.robots.values():
                robot.heed_zones()
            self.set_fleet(self._announcements.robots_outside_zones(self.now))

    def set_fleet(self, depots: Mapping[str, Depot]) -> None:
        """Put new robots at their depots, and switch off those that no depot has any longer."""
        self._withdrawn = self.robots.keys() - depots.keys()
        for name, depot in depots.items():
            if name in self.robots:
                self._step(self.robots[name])
                self.robots[name].hear_depot(depot)
            else:
                speed_factor, drain = self._noise.robot(depot)
                driver = SimulatedDriver(self._announcements, depot, speed_factor, self.now)
                self.robots[name] = SimulatedRobot(
                    name, driver, self._announcements, self._queues, drain, self._margin
                )
        self._bodies.park(self._drivers)
        for robot in self.robots.values():
            self._switch(robot)

    def set_failed(self, name: str, *, failed: bool) -> None:
        """Make a robot stop and fall silent, or bring it back."""
        if failed:
            self._failed.add(name)
        else:
            self._failed.discard(name)
        if name in self.robots:
            self._switch(self.robots[name])

    def take(self, order: RouteOrder) -> None:
        if robot := self.robots.get(order.robot):
            self.hear_tasks(self._announcements.hear_route(order))
            self._step(robot)
            robot.take(order)
            self._step(robot)

    def hear_release(self, release: Release) -> None:
        robot = self.robots.get(release.robot)
        if robot and release != robot.last_release:  # most are repeats
            self._step(robot)
            robot.hear_release(release)
            self._step(robot)

    def check_bodies(self) -> None:
        """Tell the judge if robots have touched, or broken a zone's rules, since the last call."""
        for robot in self.robots.values():
            self._catch_up(robot)
        started = self.now if self.judge.started is None else self.judge.started
        trails = {name: driver.take_trail() for name, driver in self._drivers.items()}
        movers = {
            name: Mover(trail, self.robots[name].speed, self.robots[name].driver.has_set_out)
            for name, trail in trails.items()
        }
        contact = self._bodies.first_contact(trails, started)
        trespass = self._zone_watch.first_fault(movers, started)
        if (contact or trespass) and self.judge.started is not None:
            self.judge.hear_fault(contact or trespass)

    def run(self, until: float) -> None:
        while (time := self.next_event) <= until:
            self.now = max(self.now, time)
            if finished := self.site.finish(self.now):
                self._step_crews(finished)
            else:
                self._step(self.robots[self._events[0][1]])
        self.now = max(self.now, until)

    def statuses(self) -> list[RobotReport]:
        """Return a report from every robot that is switched on."""
        running = [robot for robot in self.robots.values() if robot.on]
        for robot in running:
            self._catch_up(robot)
        return [robot.report for robot in running]

    def news(self) -> list[TaskReport]:
        """Return the ends of tasks of which robots want to remind the planner."""
        news, self._news = self._news, {}
        return list(news.values())

    @property
    def _drivers(self) -> dict[str, SimulatedDriver]:
        """Of the robots on the floor. One that no depot has any longer has been carried off."""
        return {n: robot.driver for n, robot in self.robots.items() if n not in self._withdrawn}

    def _switch(self, robot: SimulatedRobot) -> None:
        self._step(robot)
        robot.switch(on=robot.name not in self._failed and robot.name not in self._withdrawn)
        self._step(robot)

    def _step_crews(self, tasks: Iterable[str]) -> None:
        for task in tasks:
            for name in self._queues.bound_for(task):
                self._step(self.robots[name])

    def _catch_up(self, robot: SimulatedRobot) -> None:
        """Bring a robot that has no news to the present. A standing fleet is mostly dormant."""
        if not robot.is_dormant:
            self._step(robot)
        elif robot.driver.now != self.now:
            robot.skip_to(self.now)

    def _step(self, robot: SimulatedRobot) -> None:
        name, before = robot.name, robot.report
        robot.step(self.now)
        report = robot.report
        self._news |= {ending.task.id: ending for ending in robot.news()}
        if robot.on:
            self.site.hear_robot(report, robot.depot.ability, self.now)
            self.judge.hear_robot(report, robot.depot, self.now)
            self._queues.hear(report, self.now)
        else:
            self.site.release(name, self.now)
            self.judge.forget(name)
            self._queues.forget(name)
        # A follower asks for a later time, but rounding may make that the present.
        self._expect(name, max(robot.due, math.nextafter(self.now, math.inf)))
        if report.task != before.task or report.ticket != before.ticket or not robot.on:
            for other in self._queues.bound_for(before.task) if before.task else ():
                if self.robots[other].report.queueing:
                    self._expect(other, self.now)

    def _expect(self, robot: str, time: float) -> None:
        if self._due.get(robot) != time:
            self._due[robot] = time
            if time < math.inf:
                heapq.heappush(self._events, (time, robot))
