"""A plan with queues, a low battery and a late task, worked by hand.

Two robots at 1 m/s each put 10 on the mill, refill at the lake, charge at the pad and add 10 more.
Each station has one bay, so the second robot queues for 5 s and for 15 s. It reaches the pad with
1 s of its 51 s, and ends the mill at 115 s, which is 15 s late.
"""

from builders import base

from mompda_planner import Front, Plan, Route, Scenario, Station, Task

NORTH, SOUTH = "firefighter_north_1", "firefighter_south_2"
MILL = Scenario(
    [Task("mill", (10, 0), 40, 0, deadline=100)],
    [base([NORTH, SOUTH], capacity=10, endurance=51)],
    stations=[
        Station("lake", (10, 10), service_time=5, bays=1, gives=["payload"]),
        Station("pad", (10, 20), service_time=20, bays=1, gives=["energy"]),
    ],
)
STOPS = {
    NORTH: [("mill", 10, 20), ("lake", 30, 35), ("pad", 45, 65), ("mill", 85, 95)],
    SOUTH: [("mill", 10, 20), ("lake", 30, 40), ("pad", 50, 85), ("mill", 105, 115)],
}
ROUTES = [
    Route(robot, ["mill", "mill"], [10, stops[-1][1]], [115, 115], stops)
    for robot, stops in STOPS.items()
]
PLAN = Plan(2, 115, ROUTES, lateness=15, late_tasks=["mill"])
FRONT = Front([PLAN])
