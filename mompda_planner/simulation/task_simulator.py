"""Demands that grow and are worked off by robots that something else moves, such as Gazebo."""

import math
from collections.abc import Mapping

from ..model.depot import RobotState
from ..model.task import Task
from ..replay.demand import Demand
from ..tracking.messages import RobotReport, TaskReport, TaskStatus
from .task_sensor import TaskSensor


class TaskSimulator:
    """A robot counts towards a task while it reports work there and is within reach."""

    def __init__(self, work_radius: float, measure_period: float, timeout: float) -> None:
        self.open: dict[str, tuple[Task, Demand]] = {}
        self.finished = 0
        self.last_completion = 0.0
        self._work_radius, self._timeout = work_radius, timeout
        self._sensor = TaskSensor(measure_period)
        self._at_work: dict[str, tuple[str, float]] = {}  # each robot's task, and when it said so

    def put_task(self, task: Task, now: float) -> None:
        demand = self.open[task.id][1] if task.id in self.open else Demand(0.0, 0.0, now)
        demand.measure(task.demand, task.growth_rate, now)
        self.open[task.id] = task, demand
        self._sensor.open(task.id, now)

    def close_task(self, task: Task, status: TaskStatus, now: float) -> None:
        self.open.pop(task.id, None)
        self._sensor.close(task, status, now)

    def hear(self, report: RobotReport, abilities: Mapping[str, float], now: float) -> None:
        self._finish(now)
        self._sensor.remind(report.task)
        task, demand = self.open.get(report.task, (None, None))
        working = (
            task is not None
            and report.state == RobotState.WORKING
            and report.position is not None
            and report.robot in abilities
            and math.dist(report.position[:2], task.position[:2]) <= self._work_radius
        )
        if not working or self._at_work.get(report.robot, ("",))[0] != report.task:
            self._release(report.robot, now)
        if working and demand:
            demand.join(report.robot, abilities[report.robot], now)
            self._at_work[report.robot] = report.task, now

    def advance(self, now: float) -> list[TaskReport]:
        self._finish(now)
        for robot in [
            robot for robot, (_, heard) in self._at_work.items() if now - heard > self._timeout
        ]:
            self._release(robot, now)
        return self._sensor.reports(self.open.values(), now)

    def _finish(self, now: float) -> None:
        for task, demand in [pair for pair in self.open.values() if pair[1].completion <= now]:
            self.finished += 1
            self.last_completion = max(self.last_completion, demand.completion)
            self.close_task(task, TaskStatus.DONE, now)

    def _release(self, robot: str, now: float) -> None:
        task, _ = self._at_work.pop(robot, ("", 0.0))
        if task in self.open:
            self.open[task][1].leave(robot, now)
