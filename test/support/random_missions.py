"""Seeded missions, and an operator who meddles in them."""

import math
from dataclasses import replace

import numpy as np
from builders import base, with_supplies
from closed_loop import order

from mompda_planner import InfeasibleError, InputError, Scenario, Task
from mompda_planner.lockstep.simulation import SENSOR
from mompda_planner.model.depot import RobotState
from mompda_planner.model.event import GrowthChanges, RobotFails, RobotReturns, TaskAppears
from mompda_planner.model.traffic.rules import TrafficRules
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.tracking.messages import RobotReport, TaskReport, TaskStatus
from mompda_planner.tracking.robot_orders import OrderKind, RobotOrder

HOURS = 3 * 3600
ROUTES_ARRIVE = 25  # seconds, by when a route that is sent every second has got through
ORDERS_ARRIVE = ROUTES_ARRIVE + 5  # as a search comes first


def random_mission(rng):
    """Return a scenario, and the tasks that its last robots cannot finish."""

    def place():
        return rng.uniform(-30, 30), rng.uniform(-30, 30)

    depots = [
        base(rng.randint(2, 3), rng.uniform(0.8, 1.5), rng.uniform(2, 4), place(), f"d{n}")
        for n in range(rng.randint(1, 2))
    ]
    robots = Scenario([], depots).robots
    events, lasting = [], sum(robot.depot.ability for robot in robots)
    for index, robot in enumerate(rng.sample(robots, rng.randint(0, 2))):
        events.append(RobotFails(at := rng.uniform(15, 50), robot.id))
        if index or rng.random() < 0.5:
            events.append(RobotReturns(at + rng.uniform(1, 40), robot.id))
        else:
            lasting -= robot.depot.ability
    tasks = [
        Task(
            f"t{n}",
            place(),
            rng.uniform(1, 25),
            rng.choice([0.5, 0.1, 0.1, 0]) * lasting * rng.random(),
            deadline=rng.choice([None, None, None, rng.uniform(30, 400)]),
        )
        for n in range(rng.randint(2, 8))
    ]
    early = rng.randint(1, len(tasks))
    events += [TaskAppears(rng.uniform(0, 60), task) for task in tasks[early:]]
    events.append(GrowthChanges(rng.uniform(0, 40), "t0", 0.3 * lasting * rng.random()))
    if rng.random() < 0.3:  # after the fleet has stood idle for several charges' time
        events.append(TaskAppears(rng.uniform(500, 900), Task("afterwards", place(), 10, 0)))
    hopeless = [Task("inferno", place(), 5, 99)] * (rng.random() < 0.1)
    return Scenario(tasks[:early] + hopeless, depots, events=events), {task.id for task in hopeless}


def supplied(scenario, rng):
    """Return the mission with tanks and batteries, and often with one slow charger for all."""
    scenario = with_supplies(scenario, rng, growth=0.3)
    if rng.random() < 0.6:
        return scenario
    pad = replace(scenario.stations[0], bays=1, service_time=rng.uniform(10, 25))
    return replace(scenario, stations=[pad, *(s for s in scenario.stations[1:] if not s.charges)])


def on_a_map(scenario, rng, *, traffic):
    """Return the mission among some short walls, which leave each of its places clear."""
    free = np.ones((100, 100), dtype=bool)
    for _ in range(8):
        row, column = rng.randint(20, 70), rng.randint(20, 70)
        height, width = rng.choice([(1, 12), (12, 1)])
        free[row : row + height, column : column + width] = False
    for place in (*scenario.eventual_tasks, *scenario.depots, *scenario.stations):
        column, row = (int(part) + 50 for part in place.position[:2])
        free[row - 3 : row + 4, column - 3 : column + 4] = True
    grid, rules = Occupancy(free, 1.0, (-50, -50, 0)), TrafficRules() if traffic else None
    return replace(scenario, travel=MapTravel(grid, 0.4, rules=rules))


class Operator:
    """Gives orders at random moments, upsets clocks, and checks that each order takes effect.

    A camera goes on measuring each task that the operator ends.
    """

    def __init__(self, loop, rng, hopeless):
        self._loop, self._rng, self._hopeless = loop, rng, hopeless
        deeds = [
            self._end,
            self._end,
            self._correct,
            self._add_again,
            self._add_again,
            self._pause,
            self._abort,
            self._reset,
            self._reset,
            self._upset_the_sensors_clock,
            self._upset_a_robots_clock,
            *[self._order_a_robot] * 5,
        ]
        self._agenda = {rng.randint(3, 110): rng.choice(deeds) for _ in range(rng.randint(0, 6))}
        self._second = 0
        self._paused_at = None
        self._ended = {}  # each task, and when
        self._ordered = {}  # each robot's order, and the second from which it must be followed
        self.repeated = set()  # announced anew with no order, and not yet taken up by the fleet
        self.withdrawn = set()  # every task that the operator has ever ended

    @property
    def is_done(self):
        return not self._agenda and self._paused_at is None

    def step(self, second):
        loop, self._second = self._loop, second
        if loop.planner_is_up and self._agenda and min(self._agenda) <= second:
            self._agenda.pop(min(self._agenda))()
        self.repeated -= loop.site.open.keys()
        if loop.planner_is_up and second % ROUTES_ARRIVE == 0:
            self._report_the_dead()
        for name, (task, _) in self._ended.items() if loop.planner_is_up else ():
            seen = replace(task, demand=task.demand + second)
            loop.publish(TaskReport(seen, stamp=loop.clock.now, source="camera"))
            assert name not in loop.open_tasks
            assert name not in loop.site.open
        for robot in (robot for robot in loop.robots.values() if robot.on):
            if robot.report.task in self._ended:
                assert second - self._ended[robot.report.task][1] <= ROUTES_ARRIVE
            if self._paused_at is not None and second - self._paused_at > ROUTES_ARRIVE:
                assert robot.report.state != RobotState.WORKING
            given, due = self._ordered.get(robot.name, (None, math.inf))
            if second > due and robot.report.state == RobotState.WORKING:
                assert robot.report.task == given.task
        for name, (given, _) in list(self._ordered.items()):
            if given.task and given.task not in loop.open_tasks:  # a pin ends with its task
                del self._ordered[name]
            elif loop.planner_is_up:
                assert loop.mission.observations.orders.standing[name].kind == given.kind

    def notice_restart(self, journalled):
        """With no journal the planner has forgotten the orders, so the camera is put away."""
        if not journalled:
            self.repeated.clear()
        self._ordered = {
            robot: (given, self._second + ORDERS_ARRIVE)
            for robot, (given, _) in self._ordered.items()
            if journalled
        }
        if self._paused_at is not None:
            self._paused_at = self._second if journalled else None
        self._ended = {
            n: (task, self._second) for n, (task, _) in self._ended.items() if journalled
        }

    def notice_crash(self):
        self.notice_restart(journalled=True)
        if self._paused_at is not None:
            self._paused_at += 20
        self._ordered = {robot: (given, due + 20) for robot, (given, due) in self._ordered.items()}

    def _report_the_dead(self):
        """With no journal, a floor waits until it is told where each silent robot stands."""
        loop = self._loop
        for name in loop.mission.floor.control.unplaced:
            if not (robot := loop.robots[name]).on:
                loop.mission.hear_robot(RobotReport(name, robot.driver.position, RobotState.FAILED))

    def _note_ended(self, tasks):
        self._ended |= {task.id: (task, self._second) for task in tasks}
        self.withdrawn |= {task.id for task in tasks}
        self.repeated -= {task.id for task in tasks}

    def _pick(self, tasks):
        tasks = [task for task in tasks if task.id not in self._hopeless]
        return self._rng.choice(tasks) if tasks else None

    def _end(self):
        if task := self._pick(self._loop.open_tasks.values()):
            self._loop.publish(
                order(task, self._rng.choice([TaskStatus.DONE, TaskStatus.CANCELLED]))
            )
            self._note_ended([task])

    def _correct(self):
        loop = self._loop
        self._announce(self._pick(t for t in loop.scenario.tasks if t.id in loop.open_tasks))

    def _add_again(self):
        loop = self._loop
        self._announce(self._pick(t for t in loop.scenario.tasks if t.id not in loop.site.open))

    def _announce(self, task):
        """Announce a task with the very figures that it had at the start."""
        if task:
            self._loop.publish(order(task))
            self._ended.pop(task.id, None)
            assert self._loop.open_tasks[task.id].demand == task.demand
            assert self._loop.site.open[task.id][1].at(self._loop.clock.now) == task.demand

    def _pause(self):
        self._loop.mission.pause()
        self._paused_at = self._second
        self._resume_later()

    def _abort(self):
        self._note_ended(self._loop.open_tasks.values())
        self._loop.mission.abort()
        self._loop.step(0)
        self._resume_later()

    def _resume_later(self):
        self._agenda[self._second + self._rng.randint(1, 45) + 0.5] = self._resume

    def _resume(self):
        self._loop.mission.resume()
        self._paused_at = None

    def _reset(self):
        """Reset, and have a program repeat what it announced at the start of a task now over."""
        loop = self._loop
        loop.mission.reset()
        self._ended, self._paused_at, self.repeated = {}, None, set()
        assert not loop.open_tasks
        if task := self._pick(t for t in loop.scenario.tasks if t.id not in loop.site.open):
            loop.publish(TaskReport(task))
            self.repeated = {task.id}

    def _order_a_robot(self):
        loop, rng = self._loop, self._rng
        kind, task = rng.choice(list(OrderKind)), self._pick(loop.open_tasks.values())
        pinned_to = task.id if task and kind == OrderKind.PIN else ""
        given = RobotOrder(rng.choice(list(loop.robots)), kind, pinned_to)
        try:
            loop.mission.preview(given).run()
            loop.mission.order(given)
        except (InfeasibleError, InputError):  # the robot has failed, or no task is open
            assert kind in (OrderKind.PIN, OrderKind.RECALL)
            return
        self._ordered.pop(given.robot, None)
        if kind != OrderKind.RELEASE:
            self._ordered[given.robot] = given, self._second + ORDERS_ARRIVE
            later = self._second + rng.randint(1, 150) + rng.random()
            self._agenda[later] = lambda: self._release(given.robot)

    def _release(self, robot):
        self._ordered.pop(robot, None)
        self._loop.mission.order(RobotOrder(robot, OrderKind.RELEASE))

    def _upset_the_sensors_clock(self):
        self._upset_clock(SENSOR)

    def _upset_a_robots_clock(self):
        self._upset_clock(self._rng.choice(list(self._loop.robots)))

    def _upset_clock(self, sender):
        errors = self._loop.clock_errors
        errors[sender] = self._rng.choice([HOURS, -HOURS, -40])
        if self._rng.random() < 0.7:
            self._agenda[self._second + self._rng.randint(1, 30) + 0.25] = errors.clear
