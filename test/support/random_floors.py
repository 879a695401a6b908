"""Seeded floors with aisles, dead ends and doors, and live missions on them that go wrong."""

import math
import random
from dataclasses import dataclass, replace

import numpy as np
from closed_loop import QUICK, Loop
from scipy import ndimage

from mompda_planner import Depot, Scenario, Station, Task
from mompda_planner.model.depot import RobotState
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.simulation.conditions import Conditions
from mompda_planner.tracking.messages import RobotReport

CELL = 0.1  # metres
ABILITY = 0.5
_STEP = 0.25  # seconds of a live mission
_STANDSTILL = 45  # seconds with nothing moving and no work, after which it is over


def floor_of(width, height, *rooms, radius=0.3):
    """Return a map in which only some rectangles (left, bottom, right, top) are free."""
    free = np.zeros((round(height / CELL), round(width / CELL)), dtype=bool)
    for left, bottom, right, top in rooms:
        rows, columns = (
            slice(round(a / CELL), round(b / CELL)) for a, b in ((bottom, top), (left, right))
        )
        free[rows, columns] = True
    return MapTravel(Occupancy(free, CELL), radius)


def _racks(rng, narrow):
    """Two halls, with aisles between them. Some aisles are dead ends."""
    count, length, hall = rng.randint(2, 4), rng.uniform(5, 10), rng.uniform(3, 4.5)
    height, width = max(5, 2 * count + 1), 2 * hall + length
    rooms = [(0.2, 0.2, hall, height - 0.2), (hall + length, 0.2, width - 0.2, height - 0.2)]
    for number in range(count):
        ends = rng.choice([(0, 0), (0, 0), (1, 0), (0, 1)]) if number else (0, 0)
        bottom = 1 + 2 * number
        rooms.append((hall - 0.1 + ends[0], bottom, hall + length + 0.1 - ends[1], bottom + narrow))
    return width, height, rooms, [(hall / 2, height / 2), (width - hall / 2, height / 2)]


def _comb(rng, narrow):
    """One hall, and nothing but dead ends off it."""
    count, depth, hall = rng.randint(1, 5), rng.uniform(3, 9), rng.uniform(2.6, 4)
    width = max(7, 2 * count + 2)
    rooms = [(0.2, 0.2, width - 0.2, hall)]
    rooms += [(1.5 + 2 * n, hall - 0.1, 1.5 + 2 * n + narrow, hall + depth) for n in range(count)]
    return width, hall + depth + 0.2, rooms, [(1.8, hall / 2), (width - 1.8, hall / 2)]


def _rooms(rng, narrow):
    """Rooms in a grid. Doors join each row, and the rows at least once."""
    across, up, side = rng.randint(2, 3), rng.randint(1, 2), rng.uniform(3.5, 5)
    rooms = []
    for x, y in ((column * side, row * side) for column in range(across) for row in range(up)):
        rooms.append((x + 0.2, y + 0.2, x + side - 0.1, y + side - 0.1))
        door = rng.uniform(0.4, side - 0.4 - narrow)
        if x:
            rooms.append((x - 0.3, y + door, x + 0.4, y + door + narrow))
        if y and (not x or rng.random() < 0.5):
            rooms.append((x + door, y - 0.3, x + door + narrow, y + 0.4))
    width, height = across * side + 0.1, up * side + 0.1
    return width, height, rooms, [(side / 2, side / 2), (width - side / 2, height - side / 2)]


def _corridors(rng, narrow):
    """A hall, and a corridor with branches that bend."""
    length = rng.uniform(7, 12)
    rooms = [(0.2, 2, 4.2, 8), (4, 4.5, 4 + length, 4.5 + narrow)]
    for x in np.arange(6, 3 + length, 3).tolist():
        far = rng.choice([1, 8])
        rooms.append((x, min(far, 4.5), x + narrow, max(far, 4.5) + narrow))
        rooms.append((x, far, x + rng.uniform(narrow, 2.4), far + narrow))
    return length + 6, 9.5, rooms, [(2, 3.5), (2, 6.5)]


def random_floor(rng):
    """Return a mission that any one robot may drop out of."""
    radius = rng.choice([0.2, 0.25, 0.3, 0.3, 0.35])
    narrow = 2 * radius + rng.uniform(0.25, 0.5)
    width, height, rooms, homes = rng.choice([_racks, _racks, _comb, _rooms, _corridors])(
        rng, narrow
    )
    travel = floor_of(width, height, *rooms, radius=radius)
    roomy = np.argwhere(_clearances(travel.grid.free) > radius + CELL / 2)

    def place():
        return travel.grid.point(*(rng.choice(roomy) + 0.5).tolist())

    tanks, returns = rng.random() < 0.25, rng.random() < 0.3
    sizes = rng.choice([(3,), (4,), (6,), (2, 2), (3, 3), (4, 3)])
    depots = [
        Depot(
            f"d{number}",
            homes[number],
            ability=ABILITY,
            speed=rng.uniform(0.6, 1.5),
            robots=size,
            returns=returns,
            capacity=rng.uniform(3, 8) if tanks else None,
        )
        for number, size in enumerate(sizes)
    ]
    growths = [0.005, 0.01] if tanks else [0.01, 0.01, 0.02, 0.05]
    tasks = [
        Task(f"t{number}", place(), rng.uniform(1, 5), rng.choice(growths))
        for number in range(rng.randint(4, 10))
    ]
    if not tanks and rng.random() < 0.5:  # it takes two
        tasks[0] = replace(tasks[0], growth_rate=1.05 * ABILITY)
    stations = [Station("tap", place(), service_time=2, bays=1)] if tanks else []
    return Scenario(tasks, depots, travel=travel, stations=stations)


def _clearances(free):
    return CELL * (ndimage.distance_transform_edt(free) - 0.5)


@dataclass
class Outcome:
    collision: str
    victim: str  # the robot that died, if one was ever in a narrow place
    left: set  # the tasks that never ended
    named: set  # those that the last plan leaves out, with a reason
    reachable: set  # of those left: past the whole stretch that the victim had been released
    truly_reachable: set  # past the victim where it truly is, which the planner cannot know
    stuck: list  # living robots that are still under way
    unplaced: list  # robots that a planner with no journal has never heard, and so waits for


def live_through(seed, folder=None):
    """Return what comes of a floor's mission with wrong speeds, loss, a death and a restart.

    The second outcome is that after somebody has told the planner where the dead robot stands.
    The planner keeps its journal in `folder`, if there is one.
    """
    rng = random.Random(seed)
    scenario = random_floor(rng)
    conditions = Conditions(seed, 0, 0.3, 0.3, rng.uniform(0, 0.3), _STEP, 3)
    settings = replace(QUICK, evaluations=5000, seed=seed, choose=rng.choice(["fastest", "knee"]))
    loop = Loop(scenario, settings, conditions, folder=folder, latency=0.25)
    dies, crashes, back = (round(rng.uniform(*span) / _STEP) for span in ((3, 15), (2, 30), (1, 8)))
    victim = ""
    for step in _until_standstill(loop, least_steps=crashes + back):
        if step == crashes:
            loop.planner_is_up = False
        elif step == crashes + back:
            _restart(loop)
        if step >= dies and not victim and (victim := _robot_in_an_aisle(loop)):
            loop.fleet.simulator.set_failed(victim, failed=True)
    untold = _outcome(loop, victim)
    if not (victim and untold.left):
        return untold, untold
    loop.verdict = None
    place = loop.robots[victim].driver.position
    loop.mission.hear_robot(RobotReport(victim, place, RobotState.FAILED))
    for _ in _until_standstill(loop, least_steps=round(_STANDSTILL / _STEP)):
        pass
    told = _outcome(loop, victim)
    return untold, replace(told, collision=told.collision or untold.collision)


def _until_standstill(loop, least_steps):
    """Yield each step's number, and then take that step."""
    still, before = 0.0, None
    for step in range(round(3000 / _STEP)):
        yield step
        loop.step(_STEP)
        now = [(r.driver.position, r.report.state) for r in loop.robots.values() if r.on]
        busy = now != before or loop.fleet.simulator.next_event < math.inf
        still, before = 0.0 if busy else still + _STEP, now
        are_parked = not any(robot.on and robot.report.task for robot in loop.robots.values())
        if still > _STANDSTILL or (
            loop.verdict and are_parked and step > least_steps and still > 1
        ):
            return


def _restart(loop):
    loop.restart(0 if loop.folder else 10**6)
    loop.planner_is_up = True
    loop.announce(replace(loop.scenario, tasks=[]))  # as latched depots would be


def _robot_in_an_aisle(loop):
    travel = loop.scenario.travel
    for name, robot in loop.robots.items():
        x, y, _ = robot.driver.position
        reach = 2 * travel.robot_radius + 0.1
        for dx, dy in ((reach, 0), (0, reach)):
            if not any(travel.grid.in_sight((x, y), (x + s * dx, y + s * dy)) for s in (-1, 1)):
                return name
    return ""


def _outcome(loop, victim):
    loop.fleet.simulator.check_bodies()
    left, verdict = (
        set(loop.site.open),
        loop.verdict or loop.fleet.simulator.judge.verdict(loop.clock.now),
    )
    true_place = [loop.robots[victim].driver.position] if victim else []
    start = loop.mission.floor.state(loop.settings).known.get(victim)
    held = start.released if start else None
    stretch = [held.point_at(d) for d in np.linspace(0, held.length, 60)] if held else []
    return Outcome(
        verdict.detail if verdict and "collision" in verdict.detail else "",
        victim,
        left,
        set(loop.plans[-1].left_out),
        _can_be_finished(loop, left, [*true_place, *stretch]),
        _can_be_finished(loop, left, true_place),
        [n for n, robot in loop.robots.items() if robot.on and robot.report.task],
        loop.mission.floor.control.unplaced if left else [],
    )


def _can_be_finished(loop, tasks, obstacles):
    """Return the tasks that enough living robots can get near, by a flood fill of the cells."""
    scenario, grid = loop.scenario, loop.scenario.travel.grid
    radius, centres = scenario.travel.robot_radius, (np.indices(grid.free.shape) + 0.5) * CELL

    def distances(point):
        return np.hypot(centres[1] - point[0], centres[0] - point[1])

    open_floor = _clearances(grid.free) > radius + CELL / 2
    for point in obstacles:
        open_floor &= distances(point) > 2.5 * radius + CELL
    parts = ndimage.label(open_floor)[0]

    def parts_near(point, reach):
        cells = np.argwhere(open_floor & (distances(point) < reach))
        return {parts[*cell] for cell in cells if grid.in_sight(point, grid.point(*(cell + 0.5)))}

    robots = [parts_near(r.driver.position, 2 * CELL) for r in loop.robots.values() if r.on]
    for station in scenario.stations:
        robots = [own & parts_near(station.position, 2 * CELL) for own in robots]
    found = set()
    for task in (task for task in scenario.tasks if task.id in tasks):
        # A crew of two needs room for two.
        near = parts_near(task.position, 1.0 if task.growth_rate < ABILITY else 0.3)
        if ABILITY * sum(bool(own & near) for own in robots) > task.growth_rate:
            found.add(task.id)
    return found
