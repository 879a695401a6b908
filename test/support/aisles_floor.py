"""A floor whose aisles are too narrow for two robots to pass, and are needed from both ends."""

import numpy as np
from builders import base

from mompda_planner import Scenario, Task
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy


def two_aisles():
    """Each depot's tasks lie at the far ends of the two aisles, which are 0.9 m wide."""
    free = np.zeros((50, 130), dtype=bool)  # 5 m by 13 m
    free[2:-2, 2:35] = free[2:-2, 95:-2] = True
    free[11:20, 2:-2] = free[30:39, 2:-2] = True
    tasks = [
        Task(f"{skill}{number}", (x, y), 2, 0.02, needs=[skill])
        for skill, x in (("wet", 8.5), ("dry", 4.5))
        for number, y in enumerate((1.55, 3.45))
    ]
    depots = [
        base(2, 0.5, position=(x, 2.5), name=name, skills=[skill])
        for name, skill, x in (("west", "wet", 1.5), ("east", "dry", 11.5))
    ]
    return Scenario(tasks, depots, travel=MapTravel(Occupancy(free, 0.1), 0.3))
