"""What the robots of a plan would report, as its dry run goes on."""

import math
from collections.abc import Iterable
from typing import Protocol

from ..model.depot import RobotState
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..replay.plans import stage
from ..tracking.messages import RobotReport

_MOST_REPORTS = 50  # for one step, so that a run at once does not flood the topic


class Rehearsal(Protocol):
    @property
    def is_over(self) -> bool: ...

    def play(self, until: float) -> list[RobotReport]:
        """Run up to a time, and return a report for each change in what a robot does."""


def rehearsal_of(scenario: Scenario, plan: Plan, revision: int) -> Rehearsal:
    kind = _OnTracks if plan.traffic else _InTheOpen
    return kind(scenario, plan, revision)


class _InTheOpen:
    def __init__(self, scenario: Scenario, plan: Plan, revision: int) -> None:
        self._world, self._revision = stage(scenario, plan.routes), revision

    @property
    def is_over(self) -> bool:
        return self._world.next_event == math.inf

    def play(self, until: float) -> list[RobotReport]:
        world = self._world
        reports = self._statuses(world.robots) if world.now == 0 else []
        doing = {name: (robot.state, robot.target) for name, robot in world.robots.items()}
        while world.next_event <= until and not self.is_over and len(reports) < _MOST_REPORTS:
            world.advance(world.next_event)
            before, doing = doing, {name: (r.state, r.target) for name, r in world.robots.items()}
            reports += self._statuses(name for name in doing if doing[name] != before[name])
        world.advance(until)
        return reports + self._statuses(world.robots)

    def _statuses(self, names: Iterable[str]) -> list[RobotReport]:
        world, reports = self._world, []
        for robot in (world.robots[name] for name in names):
            payload, energy = robot.levels(world.now)
            reports.append(
                RobotReport(
                    robot.id,
                    world.position(robot.id),
                    robot.state,
                    robot.target.id if robot.target else "",
                    self._revision,
                    world.now,
                    payload=payload if robot.depot.capacity else None,
                    energy=energy if robot.depot.endurance else None,
                    queueing=robot.queueing,
                )
            )
        return reports


class _OnTracks:
    def __init__(self, scenario: Scenario, plan: Plan, revision: int) -> None:
        assert plan.traffic is not None
        self._tracks, self._revision = plan.traffic.tracks, revision
        self._stops = {route.robot: route.timetable for route in plan.routes}
        self._stations = {station.id for station in scenario.stations}
        self._changes = sorted(
            {(0.0, robot) for robot in self._tracks}
            | {(t, r) for r, stops in self._stops.items() for stop in stops for t in stop[1:]},
            reverse=True,
        )
        self._end = max(plan.makespan, *(track.times[-1] for track in self._tracks.values()))
        self.is_over = False

    def play(self, until: float) -> list[RobotReport]:
        reports: list[RobotReport] = []
        while self._changes and self._changes[-1][0] <= until and len(reports) < _MOST_REPORTS:
            reports.append(self._status(*self._changes.pop()))
        self.is_over = until >= self._end
        return reports + [self._status(min(until, self._end), robot) for robot in self._tracks]

    def _status(self, time: float, robot: str) -> RobotReport:
        track = self._tracks[robot]
        stop = next((stop for stop in self._stops.get(robot, ()) if time < stop.departure), None)
        state = RobotState.MOVING if time < track.times[-1] else RobotState.IDLE
        if stop and stop.arrival <= time:
            state = RobotState.REFILLING if stop.at in self._stations else RobotState.WORKING
        return RobotReport(
            robot,
            (*track.position_at(time), 0.0),
            state,
            stop.at if stop else "",
            self._revision,
            time,
            driven=track.distance_at(time),
        )
