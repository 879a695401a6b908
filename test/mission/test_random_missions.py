"""Missions with all that can go wrong in one. MOMPDA_MISSIONS sets how many of each kind."""

import os
import random
from collections import Counter
from dataclasses import replace

import pytest
from closed_loop import QUICK, Loop
from random_missions import HOURS, Operator, on_a_map, random_mission, supplied

from mompda_planner.lockstep.planner import START
from mompda_planner.lockstep.simulation import SENSOR
from mompda_planner.model.depot import RobotState
from mompda_planner.model.travel.base import Spot
from mompda_planner.simulation.conditions import Conditions


def random_loop(seed, with_supplies, folder):
    rng = random.Random(seed)
    scenario, hopeless = random_mission(rng)
    loss = rng.choice([0.3, rng.uniform(0, 0.3)])
    conditions = Conditions(seed, 0.1, 0.1, loss, rng.uniform(0, 4), 1, 3)
    settings = replace(
        QUICK, evaluations=300, choose=rng.choice(["fastest", "fastest", "knee", "deadline:150"])
    )
    if with_supplies:
        scenario, reserve = supplied(scenario, rng), rng.uniform(0, 0.2)
        conditions = replace(conditions, drain_noise=reserve)
        settings = replace(settings, reserve=reserve)
    if rng.random() < 0.3:
        # On tracks no robot turns for a charger by itself, so a long outage would flatten some.
        has_batteries = any(depot.endurance for depot in scenario.depots)
        scenario = on_a_map(scenario, rng, traffic=not has_batteries)
    folder = folder if rng.random() < 0.7 else None
    loop = Loop(scenario, settings, conditions, folder=folder, latency=rng.uniform(0, 3))
    return loop, hopeless, rng


class Observer:
    """Checks at every step what must always hold, and that no mistake lasts."""

    def __init__(self, loop):
        self._loop, self._mistaken_since, self._queued_with = loop, {}, {}

    def check(self):
        loop, now = self._loop, self._loop.clock.now
        robots = {name: robot for name, robot in loop.robots.items() if robot.on}
        self._check_robots(robots)
        for task in loop.open_tasks.values():  # no wrong clock makes it grow for hours
            assert task.demand <= 25 + 2 * max(task.growth_rate, 3) * (now - START + 100)
        mistakes = self._mistakes(robots) if loop.planner_is_up else ()
        self._mistaken_since = {each: self._mistaken_since.get(each, now) for each in mistakes}
        assert not [each for each, since in self._mistaken_since.items() if now - since > 30]

    def _check_robots(self, robots):
        scenario, reports = self._loop.scenario, [robot.report for robot in robots.values()]
        served = Counter(report.task for report in reports if report.state == RobotState.REFILLING)
        for station in scenario.stations:
            assert served[station.id] <= (station.bays or len(robots))
        queued_with, self._queued_with = self._queued_with, {}
        for name, robot in robots.items():
            assert robot.energy > 0 and not robot.flat
            assert not scenario.travel.obstacle(Spot(robot.report.position))
            if robot.report.standby:  # it may be called away
                continue
            if robot.report.task == "pad" and robot.report.ticket and robot.depot.endurance:
                self._queued_with[name] = robot.energy
            elif name in queued_with:  # it never leaves the queue uncharged
                assert robot.energy > min(queued_with[name], 0.9 * robot.depot.endurance)

    def _mistakes(self, robots):
        loop, observations = self._loop, self._loop.mission.observations
        for name in loop.site.open.keys() - observations.task_tracker.open.keys():
            yield f"the planner takes {name} for ended"
        for name, robot in robots.items():
            contact = observations.heartbeats.contacts.get(name)
            if contact and contact.silent:
                yield f"the planner takes {name} for lost"
            if robot.report.state == RobotState.WORKING and robot.report.task not in loop.site.open:
                yield f"{name} works on {robot.report.task}, which has ended"
        named = " ".join(clock.sender for clock in observations.clocks.wrong(loop.clock.now))
        for sender, error in loop.clock_errors.items():
            speaks = sender in robots or (sender == SENSOR and loop.site.open)
            if abs(error) >= HOURS and speaks and sender not in named:
                yield f"the clock of {sender} is not named"


@pytest.mark.parametrize("with_supplies", [False, True], ids=["unlimited", "with supplies"])
@pytest.mark.parametrize("seed", range(int(os.environ.get("MOMPDA_MISSIONS", 40))))
def test_every_task_is_finished_every_order_holds_and_no_robot_is_stranded(
    seed, with_supplies, tmp_path
):
    loop, hopeless, rng = random_loop(seed, with_supplies, tmp_path)
    scenario, journalled = loop.scenario, loop.folder is not None
    operator, observer = Operator(loop, rng, hopeless), Observer(loop)
    crashes = {rng.randint(1, 90): rng.randint(1, 15) for _ in range(rng.randint(0, 3))}
    script_end = max(event.at for event in scenario.events)
    back_at = 0

    def known():
        task_tracker = loop.mission.observations.task_tracker
        return set(task_tracker.open), set(task_tracker.closed)

    def left():
        return hopeless - operator.withdrawn

    for second in range(6_000):
        if second in crashes and loop.planner_is_up:
            loop.planner_is_up, back_at, accepted = False, second + crashes[second], known()
            operator.notice_crash()
        elif second == back_at and not loop.planner_is_up:
            loop.restart(0 if journalled else 1000 * second)
            loop.planner_is_up = True
            operator.notice_restart(journalled)
            assert not journalled or known() == accepted
            loop.announce(replace(scenario, tasks=[], events=[]))  # as latched depots would be
        if loop.fleet.script_start:  # or an abort would leave no mission at all
            operator.step(second)
        loop.step()
        observer.check()
        started = loop.fleet.script_start
        script_is_over = started and loop.clock.now > started + script_end + 10
        if (
            second > 110
            and script_is_over
            and operator.is_done
            and set(loop.site.open) == left() == known()[0]
        ):
            break
    else:
        pytest.fail(f"it never ended: {set(loop.site.open)} are open, and {known()[0]} planned")
    must_be_finished = {task.id for task in scenario.eventual_tasks} - hopeless - operator.withdrawn
    assert loop.site.finished >= len(must_be_finished)
    assert not operator.repeated
    by_revision = {}
    assert all(by_revision.setdefault(plan.revision, plan) == plan for plan in loop.plans)
    assert [plan.revision for plan in loop.plans] == sorted(plan.revision for plan in loop.plans)
