"""Missions with arrivals, failures, restarts and a bad radio. MOMPDA_MISSIONS sets how many."""

import os
import random
from dataclasses import replace

import pytest
from builders import base, with_supplies
from closed_loop import QUICK, Loop

from mompda_planner import Scenario, Task
from mompda_planner.model.event import GrowthChanges, RobotFails, RobotReturns, TaskAppears
from mompda_planner.simulation.simulator import Conditions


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
        )
        for n in range(rng.randint(2, 8))
    ]
    early = rng.randint(1, len(tasks))
    events += [TaskAppears(rng.uniform(0, 60), task) for task in tasks[early:]]
    events.append(GrowthChanges(rng.uniform(0, 40), "t0", 0.3 * lasting * rng.random()))
    hopeless = [Task("inferno", place(), 5, 99)] * (rng.random() < 0.1)
    return Scenario(tasks[:early] + hopeless, depots, events=events), {task.id for task in hopeless}


@pytest.mark.parametrize("supplied", [False, True], ids=["unlimited", "with supplies"])
@pytest.mark.parametrize("seed", range(int(os.environ.get("MOMPDA_MISSIONS", 40))))
def test_every_task_that_can_be_finished_is_and_none_is_lost(seed, supplied, tmp_path):
    rng = random.Random(seed)
    scenario, hopeless = random_mission(rng)
    conditions = Conditions(
        seed, 0.1, 0.1, rng.choice([0.3, rng.uniform(0, 0.3)]), rng.uniform(0, 4), 1, 3
    )
    settings = replace(
        QUICK, evaluations=300, choose=rng.choice(["fastest", "fastest", "knee", "deadline:150"])
    )
    if supplied:
        scenario, reserve = with_supplies(scenario, rng, growth=0.3), rng.uniform(0, 0.2)
        conditions, settings = (
            replace(conditions, drain_noise=reserve),
            replace(settings, reserve=reserve),
        )
    journalled = rng.random() < 0.7
    loop = Loop(
        scenario,
        settings,
        conditions,
        folder=tmp_path if journalled else None,
        latency=rng.uniform(0, 3),
    )
    crashes = {rng.randint(1, 90): rng.randint(1, 15) for _ in range(rng.randint(0, 3))}
    back_at = 0

    def known():
        task_tracker = loop.mission.observations.task_tracker
        return set(task_tracker.open), set(task_tracker.closed)

    for second in range(30_000):
        if second in crashes and loop.planner_is_up:
            loop.planner_is_up, back_at, accepted = False, second + crashes[second], known()
        elif second == back_at and not loop.planner_is_up:
            loop.restart(0 if journalled else 1000 * second)
            loop.planner_is_up = True
            if journalled:
                assert known() == accepted
            else:
                loop.announce(replace(scenario, tasks=[], events=[]))  # as latched depots would be
        loop.step()
        if second > 110 and set(loop.site.open) == hopeless == known()[0]:
            break
    assert set(loop.site.open) == hopeless == known()[0]
    assert loop.site.finished == len(scenario.eventual_tasks) - len(hopeless)
    assert not any(robot.flat for robot in loop.robots.values())
    by_revision = {}
    assert all(by_revision.setdefault(plan.revision, plan) == plan for plan in loop.plans)
    assert [plan.revision for plan in loop.plans] == sorted(plan.revision for plan in loop.plans)
