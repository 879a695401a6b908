"""A plan with traffic, worked by hand. Robots have a radius of 0.3 m and drive at 1 m/s.

r1 drives east along y = 5, and passes x = 6 at 5 s. r2 drives north along x = 6, and stands short
of r1's way from 1 s to 6 s. It then turns a corner, which takes 1.5 s. r3 has no task, and moves
aside at 12 s. r4 never moves.
"""

from dataclasses import replace

import numpy as np
from builders import base

from mompda_planner import Front, Plan, Route, Scenario, Task
from mompda_planner.model.origin import LatLon
from mompda_planner.model.plan import Traffic
from mompda_planner.model.traffic.track import Track
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.tracking.dispatch import Dispatch
from mompda_planner.tracking.messages import Visit

RADIUS = 0.3
EAST, NORTH = Task("east", (11, 5), 4, 0), Task("north", (9, 8), 5.5, 0)
FLOOR = Scenario(
    [EAST, NORTH],
    [base(4, position=(3, 3))],
    travel=MapTravel(Occupancy(np.ones((100, 120), dtype=bool), 0.1, (0, 0, 0)), RADIUS),
    origin=LatLon(0, 0),
)
TRACKS = {
    "r1": Track([(0, 1, 5), (9, 10, 5)]),
    "r2": Track([(0, 6, 3), (1, 6, 4), (6, 6, 4), (10, 6, 8), (11.5, 6, 8), (14.5, 9, 8)]),
    "r3": Track([(0, 3, 2), (12, 3, 2), (13, 3, 1)]),
    "r4": Track([(0, 1, 1)]),
}
ALONE = Plan(1, 24, [Route("r1", ["east", "north"], [9, 18.5], [13, 24])])
BASIS = Plan(2, 16, [Route("r1", ["east"], [9], [13]), Route("r2", ["north"], [10.5], [16])])
FRONT = Front([ALONE, BASIS])
DRIVEN = replace(
    BASIS,
    makespan=20,
    routes=[BASIS.routes[0], Route("r2", ["north"], [14.5], [20])],
    traffic=Traffic(TRACKS, 1.5, BASIS),
)
DISPATCH = Dispatch(
    7,
    100,
    "the first plan",
    {
        "r1": [Visit("east", EAST.position, 9, 13, along=9)],
        "r2": [Visit("north", NORTH.position, 14.5, 20, along=8)],
    },
    dict.fromkeys(TRACKS, "base"),
    20,
    tasks=FLOOR.tasks,
    robot_radius=RADIUS,
    tracks=TRACKS,
)
