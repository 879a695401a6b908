"""The true demands, as they grow and are worked off by robots that report where they are."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from ..model.depot import RobotState
from ..model.task import Task
from ..replay.demand import Demand
from ..replay.noise import Noise
from ..tracking.announcements import Announcements
from ..tracking.dispatch import Dispatch
from ..tracking.messages import RobotReport, TaskReport, TaskStatus
from .task_sensor import TaskSensor

_JUST_DONE = 1e-4  # seconds; a load may fit a task exactly, and a time of day is rounded


class TaskSimulator:
    """A robot counts towards a task while it reports work there and is within reach.

    `announcements` is told of each task that begins or ends here, so that it knows what is news.
    """

    def __init__(
        self,
        announcements: Announcements,
        work_radius: float,
        measure_period: float,
        noise: Noise | None = None,
    ) -> None:
        self.open: dict[str, tuple[Task, Demand]] = {}
        self.finished = 0  # tasks
        self.called_off: set[str] = set()
        self.last_completion = 0.0
        self.late: list[str] = []
        self.on_done: Callable[[str, float], object] = lambda task, time: None
        self.sensor = TaskSensor(measure_period)
        self._announcements, self._work_radius = announcements, work_radius
        self._noise = noise or Noise()
        self._damage = 0.0  # less what the open tasks' areas come to at their present weights
        self._at_work: dict[str, str] = {}  # each robot's task
        self._completions: dict[str, float] = {}  # of the tasks whose crews are enough

    @property
    def next_completion(self) -> float:
        return min(self._completions.values(), default=math.inf)

    def damage(self, now: float) -> float:
        """Return the damage that all tasks have done so far."""
        return self._damage + sum(t.weight * demand.area(now) for t, demand in self.open.values())

    def hear_tasks(self, reports: Iterable[TaskReport], now: float) -> list[str]:
        """Make announcements true, and return the tasks of which they were news."""
        news = self._announcements.hear_tasks(list(reports), now)
        for report in news:
            if report.status == TaskStatus.OPEN:
                self._put(self._noise.task(report.task), now)
                self.sensor.open(report.task.id, now)
                self.called_off.discard(report.task.id)
            else:
                self.called_off.add(report.task.id)
                self._close(report.task, report.status, now)
        return [report.task.id for report in news]

    def hear_plan(self, dispatch: Dispatch, now: float) -> list[str]:
        """As `hear_tasks`, for the announcements that a plan shows to have been news."""
        if dispatch.tracks:
            self._work_radius = max(self._work_radius, dispatch.work_radius)
        return self.hear_tasks(self._announcements.hear_plan(dispatch), now)

    def change_growth(self, name: str, growth_rate: float, now: float) -> None:
        if name in self.open:
            task, demand = self.open[name]
            self._put(replace(task, demand=demand.at(now), growth_rate=growth_rate), now)

    def hear_robot(self, report: RobotReport, ability: float, now: float) -> None:
        self.sensor.remind(report.task)
        task, demand = self.open.get(report.task, (None, None))
        working = (
            task is not None
            and report.state == RobotState.WORKING
            and report.position is not None
            and math.dist(report.position[:2], task.position[:2]) <= self._work_radius
        )
        if not (working and demand and demand.crew.get(report.robot) == ability):
            self.release(report.robot, now)
        if working and demand:
            demand.join(report.robot, ability, now)
            self._at_work[report.robot] = report.task
            self._expect_completion(report.task)

    def release(self, robot: str, now: float) -> None:
        task = self._at_work.pop(robot, "")
        if task in self.open:
            self.open[task][1].leave(robot, now)
            self._expect_completion(task)

    def finish(self, now: float) -> list[str]:
        """End the tasks that have been worked off by now, and return them."""
        done = [name for name, time in self._completions.items() if time <= now + _JUST_DONE]
        for name in done:
            task, time = self.open[name][0], min(now, self._completions[name])
            self.finished += 1
            self.on_done(name, time)
            self.last_completion = max(self.last_completion, time)
            if self.sensor.is_late(task, time):
                self.late.append(name)
            self._close(task, TaskStatus.DONE, now)
            self._announcements.task_tracker.hear(TaskReport(task, TaskStatus.DONE), now)
        return done

    def measurements(self, now: float) -> list[TaskReport]:
        return self.sensor.reports(self.open.values(), now)

    def _put(self, task: Task, now: float) -> None:
        old, demand = self.open.get(task.id) or (task, Demand(0.0, 0.0, now))
        self._damage += (old.weight - task.weight) * demand.area(now)
        demand.measure(task.demand, task.growth_rate, now)
        self.open[task.id] = task, demand
        self._expect_completion(task.id)

    def _close(self, task: Task, status: TaskStatus, now: float) -> None:
        if task.id in self.open:
            old, demand = self.open.pop(task.id)
            self._damage += old.weight * demand.area(now)
        self._completions.pop(task.id, None)
        self.sensor.close(task, status, now)

    def _expect_completion(self, name: str) -> None:
        self._completions.pop(name, None)
        if (time := self.open[name][1].completion) < math.inf:
            self._completions[name] = time
