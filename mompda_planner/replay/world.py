"""Robots following fixed routes, event by event."""

import heapq
import math
from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..model.depot import Depot, RobotState
from ..model.plan import Stop
from ..model.station import Station
from ..model.task import Task
from ..model.travel.base import Place, Point, Spot, Travel, along
from .demand import Demand
from .refilling import RefillRule
from .robot import MovingRobot, Step

# At equal times completions come first, so that a robot never joins a task that is just done.
_COMPLETION, _ROBOT = 0, 1
_JUST_DONE = 1e-12  # relative; a load may fit a task exactly
_MOST_RETURNS = 200  # to one task, beyond a route; a crew that cannot keep up would never stop


@dataclass
class OpenTask:
    task: Task
    demand: Demand
    number: int
    waiting: list[str] = field(default_factory=list)  # robots that found the crew full, in turn

    @property
    def is_full(self) -> bool:
        return len(self.demand.crew) == self.task.max_crew


class World:
    """A free robot goes to its next stop, and works there for its time or until the task is done.

    If the task is finished while the robot is on its way, the robot still arrives, then moves on.
    A robot that runs short turns for a station, and then carries on. `reserve` is the share by
    which it allows for its battery to fall short. Stations serve in the order of arrival.
    A robot that finds max_crew others at work waits until one leaves, or the task is done.
    """

    def __init__(self, travel: Travel, now: float = 0.0, stations: Iterable[Station] = ()) -> None:
        self.travel, self.now, self.reserve = travel, now, 0.0
        self.horizon = math.inf  # up to which the damage of the tasks that are put is counted
        self.open_tasks: dict[str, OpenTask] = {}
        self.stations = {station.id: station for station in stations}
        self.robots: dict[str, MovingRobot] = {}
        self.completions: dict[str, float] = {}
        self.damages: dict[str, float] = {}  # of the tasks that are done
        self.stranded: dict[str, float] = {}  # when each robot ran flat
        self._events: list[tuple[float, int, int, str]] = []  # time, kind, number, id
        self._at_station: dict[str, list[MovingRobot]] = defaultdict(list)

    @property
    def next_event(self) -> float:
        """When something next happens, which is never if all robots are idle or stuck."""
        while self._events and not self._still_due(*self._events[0]):
            heapq.heappop(self._events)
        return self._events[0][0] if self._events else math.inf

    def put_task(self, task: Task) -> None:
        demand = Demand(task.demand, task.growth_rate, self.now, self.horizon)
        self.open_tasks[task.id] = OpenTask(task, demand, len(self.open_tasks))

    def add_robot(
        self, name: str, depot: Depot, speed_factor: float = 1.0, drain: float = 1.0
    ) -> None:
        ready, number = self.now + depot.ready_time, len(self.robots)
        self.robots[name] = MovingRobot(
            name, depot, depot, ready, number, speed_factor, drain, *depot.levels, ready
        )

    def assign(self, name: str, steps: Iterable[Step]) -> None:
        """Set a robot that has just been added on its route."""
        robot = self.robots[name]
        robot.ahead = deque(steps)
        self._move_on(robot)

    def position(self, name: str) -> Point:
        robot = self.robots[name]
        if not self._is_under_way(robot) or robot.target is None:
            return robot.place.position
        share = (self.now - robot.departure) / max(robot.arrival - robot.departure, 1e-300)
        return along(self.travel.path(robot.place, robot.target), share)

    def advance(self, until: float = math.inf) -> None:
        """Run up to a time, or until nothing more can happen."""
        while (time := self.next_event) <= until and time < math.inf:
            _, kind, _, name = heapq.heappop(self._events)
            self.now = max(self.now, time)
            if kind == _COMPLETION:
                self._complete(name)
            else:
                self._act(self.robots[name])
        if until < math.inf:
            self.now = max(self.now, until)

    def _still_due(self, time: float, kind: int, _: int, name: str) -> bool:
        if kind == _COMPLETION:
            return name in self.open_tasks and self.open_tasks[name].demand.completion == time
        return self.robots[name].due == time

    def _expect_completion(self, site: OpenTask) -> None:
        if (time := site.demand.completion) < math.inf:
            heapq.heappush(self._events, (time, _COMPLETION, site.number, site.task.id))

    def _expect(self, robot: MovingRobot, time: float) -> None:
        robot.due = time
        if time < math.inf:
            heapq.heappush(self._events, (time, _ROBOT, robot.number, robot.id))

    def _complete(self, task: str) -> None:
        self.completions[task] = self.now
        site = self.open_tasks.pop(task)
        self.damages[task] = site.task.weight * site.demand.area(self.now)
        for robot in (*site.demand.crew, *site.waiting):
            self._halt(self.robots[robot])
            self._move_on(self.robots[robot])

    def _place(self, robot: MovingRobot, name: str) -> Place | None:
        if site := self.open_tasks.get(name):
            return site.task
        home = robot.depot.base if robot.depot.returns and name == robot.depot.base.id else None
        return self.stations.get(name, home)

    def _rule(self, robot: MovingRobot) -> RefillRule:
        caution = 1 / (1 - self.reserve) / robot.speed_factor
        return RefillRule(robot.depot, list(self.stations.values()), self.travel, caution)

    def _time_to_turn(self, robot: MovingRobot) -> float:
        """Return when a robot that stands still must leave for a charger."""
        if robot.resting or not robot.depot.endurance:
            return math.inf
        spare = robot.energy - self._rule(robot).keep(robot.place, robot.energy)
        return robot.as_of + max(0.0, spare) / robot.drain

    def _is_under_way(self, robot: MovingRobot) -> bool:
        return (
            robot.state == RobotState.MOVING and not robot.queueing and self.now > robot.departure
        )

    def _act(self, robot: MovingRobot) -> None:
        target = robot.target
        if target is None:
            robot.become(RobotState.IDLE, self.now)
            self._set_out(robot, self._rule(robot).refuge(robot.place, robot.energy))
        elif robot.state == RobotState.WORKING:
            self._stop_work(robot, target)
        elif isinstance(target, Station) and robot.state == RobotState.REFILLING:
            self._halt(robot)
            robot.payload = robot.depot.full[0] if target.refills else robot.payload
            robot.energy = robot.depot.full[1] if target.charges else robot.energy
            self._move_on(robot)
        elif robot.queueing:
            self._interrupt(robot)
            self._set_out(robot, self._rule(robot).refuge(robot.place, robot.energy))
        elif self.now < robot.arrival:
            self._halt(robot)
            robot.become(RobotState.FAILED, self.now, resting=True)
            self.stranded[robot.id] = self.now
        else:
            self._arrive(robot, target)

    def _arrive(self, robot: MovingRobot, target: Place) -> None:
        robot.place, robot.departure = target, math.inf
        if isinstance(target, Station):
            self._queue(robot, resting=target.charges)
            self._at_station[target.id].append(robot)
            self._serve(target)
        elif isinstance(target, Task) and (site := self.open_tasks.get(target.id)):
            if site.is_full:
                self._queue(robot, resting=False)
                site.waiting.append(robot.id)
            else:
                self._work(robot, site)
        else:
            self._halt(robot)
            self._move_on(robot)

    def _queue(self, robot: MovingRobot, *, resting: bool) -> None:
        robot.become(RobotState.MOVING, self.now, resting=resting)
        robot.queueing = True
        self._expect(robot, self._time_to_turn(robot))

    def _work(self, robot: MovingRobot, site: OpenTask) -> None:
        site.demand.join(robot.id, robot.depot.ability, self.now)
        self._expect_completion(site)
        robot.become(RobotState.WORKING, self.now)
        stay = min(robot.step.stay if robot.step else math.inf, robot.payload / robot.depot.ability)
        self._expect(robot, min(self.now + stay, self._time_to_turn(robot)))

    def _stop_work(self, robot: MovingRobot, task: Place) -> None:
        if self.open_tasks[task.id].demand.completion <= self.now * (1 + _JUST_DONE):
            self._complete(task.id)
            return
        if robot.step and robot.step.stay == math.inf and robot.returns_made < _MOST_RETURNS:
            robot.returns_made += 1
            robot.ahead.appendleft(robot.step)
        spent = self.now >= robot.as_of + robot.payload / robot.depot.ability
        self._halt(robot)
        robot.payload = 0.0 if spent else robot.payload
        self._move_on(robot)

    def _serve(self, station: Station) -> None:
        for robot in self._at_station[station.id][: station.bays]:
            if robot.queueing:
                robot.become(RobotState.REFILLING, self.now, resting=station.charges)
                stay = robot.step.stay if robot.step else math.inf
                self._expect(robot, self.now + min(stay, station.service_time))

    def _move_on(self, robot: MovingRobot) -> None:
        limited = robot.depot.limited
        while robot.ahead:
            step = robot.ahead.popleft()
            if (goal := self._place(robot, step.at)) is None:
                robot.returns_made = 0
                continue
            barred = isinstance(goal, Task) and not robot.depot.may_serve(goal)
            if barred or self.travel.length(robot.place, goal) == math.inf:
                robot.unreachable.add(step.at)
                continue
            first = (
                self._rule(robot).next_place(robot.place, robot.payload, robot.energy, goal)
                if limited
                else goal
            )
            if first is None:
                continue
            if first is goal:
                robot.step = step
            else:
                robot.ahead.appendleft(step)
            self._set_out(robot, first)
            return
        robot.become(
            RobotState.IDLE, self.now, resting=not limited or self._rule(robot).is_safe(robot.place)
        )
        self._expect(robot, self._time_to_turn(robot))

    def _set_out(self, robot: MovingRobot, target: Place) -> None:
        robot.become(RobotState.MOVING, self.now)
        robot.target, robot.departure = target, max(self.now, robot.ready)
        seconds = (
            self.travel.length(robot.place, target)
            * self.travel.pace(robot.depot.speed)
            / robot.speed_factor
        )
        robot.arrival = robot.departure + seconds
        lasts = (robot.energy + 1e-8 * robot.depot.full[1]) / robot.drain
        self._expect(robot, robot.departure + min(seconds, lasts))

    def _interrupt(self, robot: MovingRobot) -> None:
        """Stop a robot, and let it take up the same step again."""
        if robot.step:
            robot.ahead.appendleft(robot.step)
        self._halt(robot)

    def _leave(self, robot: MovingRobot, site: OpenTask) -> None:
        if robot.id in site.waiting:
            site.waiting.remove(robot.id)
            return
        site.demand.leave(robot.id, self.now)
        self._expect_completion(site)
        if site.waiting:
            self._work(self.robots[site.waiting.pop(0)], site)

    def _halt(self, robot: MovingRobot) -> None:
        target, arrived = robot.target, robot.departure == math.inf
        if self._is_under_way(robot):
            robot.place = Spot(self.position(robot.id))
        if target and arrived:
            robot.stops.append(Stop(target.id, robot.arrival, self.now))
        if isinstance(target, Task) and arrived and (site := self.open_tasks.get(target.id)):
            self._leave(robot, site)
        robot.become(RobotState.IDLE, self.now)
        robot.target = robot.step = None
        if isinstance(target, Station) and arrived:
            self._at_station[target.id].remove(robot)
            self._serve(target)
