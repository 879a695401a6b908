"""Missions with all that can go wrong in one. MOMPDA_MISSIONS sets how many of each kind."""

import os
import random
from collections import Counter
from dataclasses import replace

import pytest
from closed_loop import QUICK, START, Loop
from random_missions import Operator, on_a_map, random_mission, supplied

from mompda_planner.model.depot import RobotState
from mompda_planner.model.travel.base import Spot
from mompda_planner.simulation.simulator import Conditions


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
        scenario = on_a_map(scenario, rng)
    folder = folder if rng.random() < 0.7 else None
    loop = Loop(scenario, settings, conditions, folder=folder, latency=rng.uniform(0, 3))
    return loop, hopeless, rng


def check_the_robots(loop):
    robots = [robot for robot in loop.robots.values() if robot.on]
    served = Counter(r.report.task for r in robots if r.report.state == RobotState.REFILLING)
    for station in loop.scenario.stations:
        assert served[station.id] <= (station.bays or len(robots))
    for robot in robots:
        assert robot.energy > 0 and not robot.flat
        assert not loop.scenario.travel.obstacle(Spot(robot.report.position))


class Beliefs:
    """Checks that no wrong clock, nor anything else, misleads the planner for long."""

    def __init__(self, loop):
        self._loop, self._since = loop, {}

    def check(self):
        loop, now = self._loop, self._loop.clock.now
        tasks, contacts = loop.open_tasks, loop.mission.observations.heartbeats.contacts
        for task in tasks.values():
            assert task.demand <= 25 + 2 * max(task.growth_rate, 3) * (now - START + 100)
        mistakes = {
            f"{name} is lost" for name, c in contacts.items() if c.silent and loop.robots[name].on
        }
        mistakes |= {f"{name} is not open" for name in loop.site.open.keys() - tasks.keys()}
        mistakes |= {
            f"{robot.report.task} needs work"
            for robot in loop.robots.values()
            if robot.on
            and robot.report.state == RobotState.WORKING
            and robot.report.task not in loop.site.open
        }
        self._since = {
            mistake: self._since.get(mistake, now) for mistake in mistakes if loop.planner_is_up
        }
        assert not [mistake for mistake, since in self._since.items() if now - since > 30]


@pytest.mark.parametrize("with_supplies", [False, True], ids=["unlimited", "with supplies"])
@pytest.mark.parametrize("seed", range(int(os.environ.get("MOMPDA_MISSIONS", 40))))
def test_every_task_is_finished_every_order_holds_and_no_robot_is_stranded(
    seed, with_supplies, tmp_path
):
    loop, hopeless, rng = random_loop(seed, with_supplies, tmp_path)
    scenario, journalled = loop.scenario, loop.folder is not None
    operator, beliefs = Operator(loop, rng, hopeless), Beliefs(loop)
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
        check_the_robots(loop)
        beliefs.check()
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
