"""Two rooms with one door between them, which both depots' robots need, there and back."""

import numpy as np
from builders import SHARED, base

from mompda_planner import Scenario, Task, load_scenario
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy


def door_floor():
    """Return the benchmark's floor where its outside data is at hand, or else a smaller one."""
    path = SHARED / "instances/floors/door.json"
    return load_scenario(path) if path.exists() else two_rooms()


def two_rooms():
    """The door is 1 m wide, so robots of radius 0.3 m pass it one at a time."""
    free = np.zeros((60, 110), dtype=bool)  # 6 m by 11 m
    free[2:-2, 2:53] = free[2:-2, 57:-2] = free[25:35, 50:60] = True
    tasks = [
        Task(f"{skill}{number}", (x, y), 3, 0.02, needs=[skill])
        for skill, x in (("wet", 10), ("dry", 1))
        for number, y in enumerate((1, 5))
    ]
    depots = [
        base(2, 0.5, position=(x, 3), name=name, skills=[skill], returns=True)
        for name, skill, x in (("west", "wet", 2.5), ("east", "dry", 8.5))
    ]
    return Scenario(tasks, depots, travel=MapTravel(Occupancy(free, 0.1), 0.3))
