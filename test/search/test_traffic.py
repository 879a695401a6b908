"""Tracks for a plan. Robots have a radius of 0.3 m, and drive at 1 m/s."""

import json
import math
import random
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from builders import SHARED, base, needs_shared
from random_floors import floor_of, random_floor

import mompda_planner as mp
from mompda_planner import InfeasibleError, Scenario, Station, Task, _kernel, verify
from mompda_planner.model.plan import Stop
from mompda_planner.model.policy import Policy
from mompda_planner.model.traffic.parking import parking_places
from mompda_planner.model.traffic.rules import TrafficRules
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.replay.plans import replay
from mompda_planner.search.traffic.planning import Effort, from_parking
from mompda_planner.search.traffic.task_order import task_order

HALL = (0.2, 0.2, 5, 6)
OPEN = floor_of(20, 8, (0.2, 0.2, 19.8, 7.8))
DEAD_END = floor_of(16, 7, HALL, (4.9, 2.7, 15, 3.6))
UP_CLOSE = MapTravel(DEAD_END.grid, 0.3, rules=TrafficRules(work_radius=0.5))


def front_of(scenario, **options):
    return mp.solve(scenario, evaluations=3000, threads=1, **options)


def driven(scenario, plan=None, steps=3000):
    plan = from_parking(
        scenario, plan or front_of(scenario)[-1], (), Policy("fastest"), Effort(steps)
    )
    verdict = verify(scenario, plan)
    assert verdict.ok, verdict.detail
    return plan


def planned(scenario, **routes):
    return replay(scenario, [mp.Route(robot, tasks) for robot, tasks in routes.items()])


def test_the_promise_includes_turning_starting_and_stopping():
    """It turns a right angle in pi/4 s, loses 1/3 s twice, drives 8.8 m and works for 4 s."""
    scenario = Scenario([Task("a", (11.9, 4), 4, 0)], [base(1, position=(2, 4))], travel=OPEN)
    assert driven(scenario).makespan == pytest.approx(math.pi / 4 + 2 / 3 + 8.8 + 4, abs=0.01)


def test_with_no_traffic_a_plan_stays_as_it_is():
    for travel in (MapTravel(OPEN.grid, 0.3, rules=None), MapTravel(OPEN.grid, 0.0)):
        scenario = Scenario([Task("a", (12, 4), 4, 0)], [base(2, position=(2, 4))], travel=travel)
        plan = front_of(scenario)[-1]
        assert mp.plan_traffic(scenario, plan) is plan


def test_idle_robots_have_tracks_and_an_open_depot_only_those_that_are_sent():
    depots = [base(3, position=(2, 4), speed=0.1), base(None, position=(10, 4), name="open")]
    tasks = [Task(name, (12, 4), 4, 0) for name in "abc"]
    scenario = Scenario(tasks, depots, travel=OPEN)
    tracks = driven(scenario, planned(scenario, r4="abc")).traffic.tracks
    assert {robot: track.path.length > 0 for robot, track in tracks.items()} == {
        "r1": False,
        "r2": False,
        "r3": False,
        "r4": True,
    }


def test_a_robot_leaves_a_dead_end_for_one_that_must_get_past_it():
    depots = [
        base(1, position=(2, y), name=skill, skills=[skill]) for y, skill in ((3, "a"), (5, "b"))
    ]
    depots[1] = replace(depots[1], ready_time=20)
    tasks = [Task("a", (10, 3.15), 1, 0, needs=["a"]), Task("b", (14.5, 3.15), 1, 0, needs=["b"])]
    tracks = driven(Scenario(tasks, depots, travel=UP_CLOSE), steps=0).traffic.tracks
    assert max(x for _, x, _ in tracks["r1"].points) > 8.5
    assert tracks["r1"].points[-1][1] < 5 < 13 < tracks["r2"].points[-1][1]


def test_two_robots_in_a_dead_end_change_places():
    depots = [
        base(1, position=(x, 3.15), name=name, skills=[name]) for x, name in ((8, "a"), (11, "b"))
    ]
    scenario = Scenario([Task("far", (14.5, 3.15), 1, 0, needs=["a"])], depots, travel=UP_CLOSE)
    tracks = driven(scenario).traffic.tracks
    assert all(min(x for _, x, _ in track.points) < 5 for track in tracks.values())


def test_a_floor_that_cannot_be_driven_is_named_and_any_robot_that_can_is_used():
    corridor = floor_of(16, 2, (0.2, 0.5, 15.8, 1.4))
    depots = [
        base(1, position=(x, 0.95), name=name, skills=[name]) for x, name in ((2, "a"), (15, "b"))
    ]
    task = Task("far", (15.5, 0.95), 1, 0.6, needs=["a"])
    scenario = Scenario([task], [depots[0], replace(depots[1], robots=3)], travel=corridor)
    with pytest.raises(
        InfeasibleError, match=r"'far' at \(15\.5, 0\.9\) cannot be reached past 'r"
    ):
        driven(scenario)
    anyone = replace(scenario, tasks=[replace(task, needs=[])])
    assert "r1" not in [route.robot for route in driven(anyone, planned(anyone, r1=["far"])).routes]


def test_the_search_sends_no_more_robots_than_fit_in_an_aisle():
    """Within 1.2 m to each side, robots that are 0.7 m apart number four at most."""
    scenario = Scenario(
        [Task("a", (10, 3.15), 200, 0)], [base(10, position=(2, 3))], travel=DEAD_END
    )
    front = front_of(scenario)
    assert front[-1].robots_used == 4
    assert driven(scenario, front[-1]).robots_used == 4
    fierce = replace(scenario, tasks=[Task("a", (10, 3.15), 1, 6)])
    with pytest.raises(InfeasibleError, match=r"room within 1\.5 m of it for only 5 robots"):
        front_of(fierce)


def test_a_crew_of_five_fills_a_corner():
    scenario = Scenario([Task("a", (0.7, 0.7), 2, 4.5)], [base(5, position=(6, 5))], travel=OPEN)
    assert driven(scenario).robots_used == 5


def test_max_crew_holds_on_a_floor():
    task = Task("a", (12, 4), 50, 0, max_crew=2)
    scenario = Scenario([task], [base(5, position=(2, 4))], travel=OPEN)
    assert driven(scenario, steps=20_000).robots_used == 2


def test_a_bay_is_one_place_and_batteries_hold_with_the_queue_for_it():
    depot = base(4, position=(2, 4), capacity=4, endurance=45, returns=True)
    tasks = [Task(f"t{n}", (12 + n, 2 + n), 9, 0.01) for n in range(4)]
    station = Station("tap", (8, 6), service_time=4, bays=1)
    plan = driven(Scenario(tasks, [depot], stations=[station], travel=OPEN))
    at_tap = [(r.robot, stop) for r in plan.routes for stop in r.stops if stop.at == "tap"]
    places = Counter(plan.traffic.tracks[robot].position_at(stop.arrival) for robot, stop in at_tap)
    assert len(at_tap) >= 5
    assert list(places) == [pytest.approx((8, 6))]


def timetabled(robot, *stops):
    at_tasks = [Stop(*stop) for stop in stops if stop[0] != "tap"]
    names, arrivals, departures = zip(*at_tasks, strict=True)
    return mp.Route(robot, names, arrivals, departures, [Stop(*stop) for stop in stops])


def test_tasks_get_their_tracks_in_each_robots_order_though_it_comes_back_after_a_refill():
    tasks = [Task(name, (0, 0), 1, 0) for name in "abcd"]
    routes = [
        timetabled("r1", ("c", 1, 5), ("tap", 9, 9), ("c", 20, 22), ("b", 23, 25), ("a", 26, 27)),
        timetabled("r2", ("d", 2, 40), ("b", 41, 42)),  # the last to set out for `b`
    ]
    assert [tasks[number].id for number in task_order(tasks, routes)] == list("dcba")
    contrary = [*routes, timetabled("r3", ("a", 1, 2), ("c", 3, 4))]
    assert sorted(task_order(tasks, contrary)) == [0, 1, 2, 3]


def test_a_robot_that_is_free_finishes_what_anothers_tank_leaves():
    """r1 would take 20 s for its refill, and r2 is 3 m away with half a tank."""
    tasks = [Task("a", (14, 3), 5, 0), Task("b", (14, 6), 2, 0)]
    depot, tap = base(2, position=(11, 4), capacity=4), Station("tap", (3, 4))
    scenario = Scenario(tasks, [depot], stations=[tap], travel=OPEN)
    routes = [
        timetabled("r1", ("a", 3, 7), ("tap", 18, 18), ("a", 29, 30)),
        timetabled("r2", ("b", 4, 6)),
    ]
    plan = driven(scenario, mp.Plan(2, 30, routes), steps=0)
    assert [stop for r in plan.routes for stop in r.timetable if stop.at == "tap"] == []


@pytest.mark.parametrize(("demand", "crew"), [(3, 1), (3.99, 2)])
def test_a_task_is_not_left_to_a_tank_that_only_just_finishes_it_if_help_is_near(demand, crew):
    tasks = [Task("a", (14, 3), demand, 0), Task("b", (14, 6), 1, 0)]
    depot, tap = base(2, position=(11, 4), capacity=4), Station("tap", (3, 4))
    scenario = Scenario(tasks, [depot], stations=[tap], travel=OPEN)
    routes = [timetabled("r1", ("a", 3, 3 + demand)), timetabled("r2", ("b", 4, 5))]
    plan = driven(scenario, mp.Plan(2, 7, routes), steps=0)
    served = Counter(stop.at for route in plan.routes for stop in route.timetable)
    assert (served["a"], served["tap"]) == (crew, 0)


def test_a_tank_that_holds_just_what_a_task_takes_still_makes_one_trip():
    depot, tap = base(1, position=(11, 4), capacity=4), Station("tap", (3, 4))
    plan = driven(Scenario([Task("a", (14, 3), 4, 0)], [depot], stations=[tap], travel=OPEN))
    assert [stop.at for stop in plan.routes[0].timetable] == ["a"]


def test_a_deadline_that_traffic_breaks_calls_for_more_robots():
    """One robot is done at 30 s with no traffic. It works from 1.2 m off, but turns slowly."""
    slow = MapTravel(OPEN.grid, 0.3, rules=TrafficRules(turn_rate=0.3))
    task = Task("a", (12, 4), 20, 0, deadline=30.5)
    scenario = Scenario([task], [base(3, position=(2, 4))], travel=slow)
    front = front_of(scenario)
    assert (front[0].robots_used, mp.plan_traffic(scenario, front[0]).late_tasks) == (1, ("a",))
    plan = from_parking(scenario, front[0], front.plans, Policy("fewest"), Effort(3000))
    assert (plan.robots_used, plan.late_tasks) == (2, ())


def test_a_slanted_gap_that_a_robot_only_just_fits_is_driven():
    rows, columns = np.indices((120, 120)) + 0.5
    across = (rows - 60) * math.cos(0.3) - (columns - 60) * math.sin(0.3)
    free = (abs(columns - 60) > 25) | (abs(across) < 6.9)
    grid = Occupancy(np.pad(free, 1), 0.05, (-4, 7, 1.0))
    depot = base(2, position=grid.point(100, 15), returns=True)
    scenario = Scenario(
        [Task("a", grid.point(20, 110), 9, 0)], [depot], travel=MapTravel(grid, 0.3)
    )
    assert driven(scenario).makespan < 60


def test_parking_is_out_of_the_way_and_says_when_there_is_no_room():
    scenario = Scenario([], [base(5, position=(4.7, 3.15))], travel=DEAD_END)
    assert all(x < 4.7 for x, _, _ in parking_places(scenario).values())
    cupboard = replace(scenario, travel=floor_of(6, 5, (4.2, 2.7, 5.9, 3.6)))
    with pytest.raises(InfeasibleError, match=r"depot 'base' has room for [12] robot"):
        parking_places(cupboard)


def test_a_seed_gives_the_same_tracks():
    scenario = random_floor(random.Random(3))
    plan = front_of(scenario)[-1]
    assert driven(scenario, plan, 20_000) == driven(scenario, plan, 20_000)


@pytest.mark.parametrize("seed", range(30))
def test_random_floors_get_tracks_that_pass(seed):
    scenario = random_floor(random.Random(seed))
    assert set(driven(scenario).traffic.tracks) == {robot.id for robot in scenario.robots}


@needs_shared
@pytest.mark.parametrize("name", ["aisles", "door", "corner", "one_bay"])
def test_the_outside_referee_passes_the_stored_tracks(name, tmp_path):
    path, stored = SHARED / f"instances/floors/{name}.json", tmp_path / "front.json"
    scenario = mp.load_scenario(path)
    front = front_of(scenario)
    mp.save_front(scenario, front, stored, driven(scenario, front[-1]), "fastest")
    said = subprocess.check_output([sys.executable, SHARED / "traffic_referee.py", path, stored])
    assert float(said) == pytest.approx(json.loads(stored.read_text())["traffic"]["makespan"])


@pytest.mark.parametrize(
    "call",
    [
        lambda roadmap: _kernel.roadmap(np.ones((2, 2), dtype=bool), math.nan, 1),
        lambda roadmap: roadmap.room((math.inf, 0), 1),
        lambda roadmap: roadmap.park([((5, 5), -1)], 9, []),
        lambda roadmap: roadmap.site([], [((5, 5), 9)], [], [], []),
        lambda roadmap: roadmap.site([], [], [], [([], False)], []),
    ],
)
def test_the_kernel_refuses_what_is_out_of_range(call):
    with pytest.raises(ValueError, match=r"range|negative|needs|no place"):
        call(OPEN.roadmap)
