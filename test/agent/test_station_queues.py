"""Robots share a station's bays by what they hear of each other, however late that comes."""

import random

import pytest

from mompda_planner import Station
from mompda_planner.agent.ports import GoalState
from mompda_planner.agent.station_queues import StationQueues
from mompda_planner.agent.station_visit import StationVisit
from mompda_planner.model.depot import RobotState
from mompda_planner.simulation.radio import Radio
from mompda_planner.tracking.messages import RobotReport, Visit

TICK = 0.05


class NoHook:
    ready = False

    def cancel(self):
        pass


class Robot:
    def __init__(self, name, station, sets_out, arrives):
        self.name, self.station, self.sets_out, self.arrives = name, station, sets_out, arrives
        self.queues = StationQueues(timeout=5)
        self.visit, self.served_at = StationVisit(name, self.queues, NoHook()), None
        self.visit.set_out(sets_out)

    @property
    def in_bay(self):
        return self.visit.ticket > 0 and not self.visit.queueing

    def step(self, now):
        if now >= self.arrives and self.served_at is None:
            outcome = self.visit.poll(
                self.station, Visit("pad", (0, 0)), self.station.service_time, now
            )
            if outcome == GoalState.SUCCEEDED:
                self.visit.leave()
                self.served_at = now
        state = RobotState.REFILLING if self.in_bay else RobotState.MOVING
        stop = "pad" if now >= self.sets_out and self.served_at is None else ""
        visit = self.visit
        return RobotReport(
            self.name, None, state, stop, stamp=now, queueing=visit.queueing, ticket=visit.ticket
        )


def run(robots, radio, seconds, is_heard=lambda robot, now: True):
    """Yield each time, with the robots that are in a bay."""
    for now in (TICK * tick for tick in range(round(seconds / TICK))):
        for listener, report in radio.receive(now):
            listener.queues.hear(report, now)
        for robot in robots:
            report = robot.step(now)
            for listener in robots if is_heard(robot, now) else ():
                radio.send((listener, report), now)
        yield now, [robot.name for robot in robots if robot.in_bay]


@pytest.mark.parametrize("seed", range(30))
def test_no_more_are_served_at_once_than_there_are_bays_and_all_are_served(seed):
    rng = random.Random(seed)
    pad = Station("pad", (0, 0), service_time=2, bays=rng.randint(1, 2))
    starts = [rng.choice([0, rng.uniform(0, 3)]) for _ in range(4)]
    robots = [
        Robot(f"r{n}", pad, start, start + rng.choice([0, 0.2, 2]))
        for n, start in enumerate(starts)
    ]
    served = [len(names) for _, names in run(robots, Radio(0.2, 0.3, seed), 18)]
    assert max(served) <= pad.bays
    assert all(robot.served_at for robot in robots)


PAD = Station("pad", (0, 0), service_time=10, bays=1)


def test_robots_are_served_in_the_order_in_which_they_came_and_the_first_at_once():
    robots = [Robot(name, PAD, at - 2, at) for name, at in (("z", 2), ("y", 5), ("x", 7))]
    list(run(robots, Radio(), 40))
    assert [robot.served_at for robot in robots] == pytest.approx([12, 22, 32], abs=0.3)


def test_of_two_that_took_one_bay_while_the_radio_was_out_one_gives_way():
    robots = [Robot(name, PAD, 0, 1) for name in "ab"]
    in_bays = {
        round(now, 2): names for now, names in run(robots, Radio(), 15, lambda _, now: now > 3)
    }
    assert (in_bays[2], in_bays[4], in_bays[14]) == (["a", "b"], ["a"], ["b"])


@pytest.mark.parametrize(("silent", "served_at"), [("a", 3 + 5 + 10 + 10), ("b", 11 + 10)])
def test_a_silent_robot_loses_its_turn_and_keeps_a_bay_only_for_one_service(silent, served_at):
    robots = [Robot(name, PAD, 0, at) for name, at in (("a", 0), ("b", 2), ("c", 2.5))]
    robots = [robot for robot in robots if robot.name != "b" or silent == "b"]
    list(run(robots, Radio(), 40, lambda robot, now: robot.name != silent or now < 3))
    assert robots[-1].served_at == pytest.approx(served_at, abs=0.3)
