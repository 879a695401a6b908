"""A shift in a warehouse, and whether the planner grows over a week of such shifts.

usage: standing_fleet.py [shift|week ...]
"""

import gc
import statistics
import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path
from types import FunctionType, ModuleType

import numpy as np
from common import SHARED, hardware, outside, table

from mompda_planner import load_scenario
from mompda_planner.lockstep.recorded_run import RecordedRun
from mompda_planner.mission.journal import open_state
from mompda_planner.mission.settings import Settings, scenario_parameters
from mompda_planner.model.depot import RobotState
from mompda_planner.model.event import TaskAppears
from mompda_planner.simulation.conditions import Conditions

FIRST_RACK = 8.0  # metres; to the west of it is the hall, with the dock and the chargers
SHIFT, DAY = 3 * 3600, 24 * 3600
HISTORY_SIZE = 8  # megabytes; less than the default, so that a week reaches it


def warehouse():
    outside("referee")
    return replace(load_scenario(SHARED / "inputs/live/shift.yaml"), objective="damage")


def one_shift(seed, folder):
    """Do as `mompda simulate` does, and also watch where the robots truly stand."""
    scenario, began = warehouse(), time.perf_counter()
    settings = Settings(seed=seed, **scenario_parameters(scenario))
    run = RecordedRun(scenario, settings, Conditions(seed), Path(tempfile.mkdtemp(dir=folder)))
    steps, in_aisle, worked = 0, Counter(), set()
    while run.advance():
        steps += 1
        for name, robot in run.robots.items():
            report = robot.report
            is_idle = report.state in (RobotState.IDLE, RobotState.FAILED) or report.queueing
            in_aisle[name] += is_idle and robot.driver.position[0] >= FIRST_RACK
            if report.state == RobotState.WORKING:
                worked.add((name, report.task))
    run.close("")
    pace, summary = run.elapsed / (time.perf_counter() - began), run.summary()
    waits = [task["done"] - task["announced"] for task in summary["tasks"] if task["done"]]
    tasks = [sum(robot == name for robot, _ in worked) for name in run.robots]
    lowest = min(robot["least_energy"] for robot in summary["robots"])
    return (
        seed,
        f"{len(waits)} of {len(summary['tasks'])}",
        *(f"{wait:.0f} s" for wait in np.percentile(waits, [50, 95])),
        sum(robot["ran_flat"] for robot in summary["robots"]),
        f"{lowest / scenario.depots[0].endurance:.0%}",
        f"{max(in_aisle.values()) / steps:.2%}",
        f"{min(tasks)} to {max(tasks)}",
        f"{pace:.0f}",
    )


def shift(folder):
    header = ["Seed", "Done", "Median", "95th percentile", "Flat", "Lowest battery"]
    header += ["Idle in an aisle, at most", "Tasks a robot", "Times real time"]
    table(header, (one_shift(seed, folder) for seed in range(5)))


class Week(RecordedRun):
    """It has a journal, as a planner with a state_dir does, and times its replans."""

    def __init__(self, scenario, folder):
        self.state_dir, self.replans = folder, []
        settings = Settings(**scenario_parameters(scenario))
        super().__init__(scenario, settings, Conditions(status_period=2))

    def open_files(self):
        return open_state(self.state_dir, HISTORY_SIZE)

    def search(self, job):
        began = time.process_time()
        proposal = super().search(job)
        if not job.front_only:
            self.replans.append(time.process_time() - began)
        return proposal


def bytes_held_by(root, aside=None):
    """Return the size of all that an object refers to, but for code and one other object."""
    seen, waiting, size = {id(root), id(aside)}, [root], 0
    while waiting:
        size += sys.getsizeof(thing := waiting.pop())
        parts = [thing.base] if isinstance(thing, np.ndarray) else gc.get_referents(thing)
        for part in parts:
            if id(part) not in seen and not isinstance(part, type | ModuleType | FunctionType):
                seen.add(id(part))
                waiting.append(part)
    return size


def repeated(scenario, times):
    """Return the shift over and over, each time with its spills in other places."""
    spills = [TaskAppears(0, task) for task in scenario.tasks] + list(scenario.events)
    places, rng = [spill.task.position for spill in spills], np.random.default_rng(0)
    events = []
    for number in range(times):
        for spill in spills:
            x, y, _ = places[rng.integers(len(places))]
            along = rng.uniform(5, 35) if 4 < y < 36 else y  # an aisle runs north
            task = replace(spill.task, id=f"{spill.task.id}-{number}", position=(x, along))
            events.append(TaskAppears(number * SHIFT + spill.at, task))
    return replace(scenario, tasks=[], events=events)


def week(folder):
    run, first = Week(repeated(warehouse(), 7 * DAY // SHIFT), folder), []

    def megabytes(name):
        return sum(path.stat().st_size for path in folder.glob(f"{name}-1.sqlite")) / 2**20

    def day(number):
        run.replans.clear()
        began, done = time.process_time(), run.site.finished
        while run.elapsed < number * DAY and run.advance():
            pass
        travel = run.mission.observations.travel(run.mission.settings)
        held = bytes_held_by(run.mission, aside=travel), bytes_held_by(travel)
        sizes = *(size / 2**20 for size in held), megabytes("journal"), megabytes("history")
        replan = statistics.median(run.replans)
        first[:] = first or [replan]
        return (
            number,
            run.site.finished - done,
            *(f"{size:.2f} MB" for size in sizes),
            f"{1000 * replan:.1f} ms",
            f"{replan / first[0]:.2f}",
            f"{time.process_time() - began:.0f} s",
        )

    header = [
        "Day",
        "Tasks done",
        "The planner's objects",
        "Its map, with the caches",
        "Journal",
        "History",
    ]
    table([*header, "Median replan", "Against day 1", "CPU"], map(day, range(1, 8)))
    flat = sum(robot.flat for robot in run.robots.values())
    print(f"\n{flat} robots ran flat. Failure: {run.failure or 'none'}")


if __name__ == "__main__":
    hardware()
    parts = {part.__name__: part for part in (shift, week)}
    for chosen_part in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[chosen_part](Path(scratch))
