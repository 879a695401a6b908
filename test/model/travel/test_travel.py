import math
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, permutations
from threading import Event

import numpy as np
import pytest
import shapely
from builders import base
from scipy.sparse.csgraph import shortest_path
from true_paths import least_room, marched, roomy_places, slam_map

from mompda_planner import (
    InfeasibleError,
    InputError,
    Scenario,
    Task,
    load_scenario,
    save_scenario,
    solve,
    verify,
)
from mompda_planner.model.travel.base import Spot
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.matrix import TravelMatrix
from mompda_planner.model.travel.occupancy import Occupancy

WALL = """
.......
...#...
...#...
...#...
"""


def on_map(picture, radius=0.0, origin=(0, 0, 0)):
    free = np.array([[cell == "." for cell in row] for row in picture.split()[::-1]])
    return MapTravel(Occupancy(free, 1.0, origin), radius)


def test_the_way_round_a_wall_cuts_no_corner():
    travel, a, b = on_map(WALL), Spot((0.5, 0.5, 0)), Spot((6.5, 0.5, 0))
    assert travel.length(a, b) == pytest.approx(2 * math.hypot(2, 3) + 2)
    assert sum(math.dist(p, q) for p, q in pairwise(travel.path(a, b))) == pytest.approx(
        travel.length(a, b)
    )
    assert all(travel.grid.in_sight(p, q) for p, q in pairwise(travel.path(a, b)))


def test_a_turned_map_gives_the_same_lengths():
    turned = on_map(WALL, origin=(10, 0, math.pi / 2))
    assert turned.length(Spot((9.5, 0.5, 0)), Spot((9.5, 6.5, 0))) == pytest.approx(
        2 * math.hypot(2, 3) + 2
    )


def test_a_wide_robot_does_not_fit_through_a_narrow_gap():
    a, b = Spot((0.5, 0.5, 0)), Spot((6.5, 0.5, 0))
    assert on_map(WALL, 0.5).length(a, b) < math.inf == on_map(WALL, 0.6).length(a, b)


@pytest.mark.parametrize(
    ("position", "cause"),
    [
        ((3.5, 0.5), "is inside a wall"),
        ((-1, 0), "is outside the map"),
        ((6.5, 0.5), "is cut off from every robot"),
    ],
)
def test_a_task_that_no_robot_can_reach_is_named(position, cause):
    scenario = Scenario(
        [Task("leak", position, 1, 0)],
        [base(1, position=(0.5, 0.5))],
        travel=on_map("...#...\n...#..."),
    )
    with pytest.raises(InfeasibleError, match=f"task 'leak' {cause}"):
        solve(scenario)


def test_each_side_of_a_wall_is_served_by_its_own_robots():
    depots = [base(2, position=(0.5, 0.5)), base(1, 0.5, position=(6.5, 0.5), name="east")]
    tasks = [Task("west", (1.5, 0.5), 1, 0), Task("east", (5.5, 0.5), 1, 0)]
    scenario = Scenario(tasks, depots, travel=on_map("...#...\n...#..."))
    plan = solve(scenario, evaluations=2000)[0]
    assert (plan.robots_used, plan.makespan) == (2, pytest.approx(3))
    assert verify(scenario, plan).ok


def test_a_new_place_costs_a_search_or_two_whatever_is_known_already():
    travel = MapTravel(Occupancy(np.ones((20, 20), bool), 1.0))
    depot, tasks = (
        base(position=(9.5, 9.5)),
        [Task(f"t{n}", (n + 0.5, 0.5), 1, 0) for n in range(9)],
    )
    travel.prepare([depot], tasks[:8])
    assert travel.searches == 8
    travel.prepare([depot], tasks)
    assert travel.searches == 10
    table = travel.lengths([Spot((3.5, 12.5, 0)), *tasks], tasks)
    assert travel.searches == 11
    assert table[8].tolist() == pytest.approx([13, 8, 7, 6, 5, 4, 3, 2, 1, 0])


@pytest.mark.parametrize("seed", range(25))
def test_paths_equal_those_of_a_full_visibility_graph(seed):
    """With no radius, a robot keeps half a cell from each blocked cell."""
    rng = np.random.default_rng(seed)
    free = rng.random((9, 11)) > rng.uniform(0.05, 0.35)
    rows, columns = np.nonzero(~free)
    slack = 1e-7
    walls = shapely.union_all(
        shapely.box(
            columns - 0.5 + slack, rows - 0.5 + slack, columns + 1.5 - slack, rows + 1.5 - slack
        )
    )
    points = np.argwhere(free)[:, ::-1] + 0.5
    more = rng.uniform(0.5, (10.5, 8.5), (30, 2))
    points = np.vstack([points, more[~shapely.intersects_xy(walls, *more.T)]])
    ends = np.stack(np.broadcast_arrays(points[:, None], points), axis=2)
    hidden = shapely.intersects(walls, shapely.linestrings(ends))
    truth = shortest_path(np.where(hidden, 0, np.linalg.norm(points[:, None] - points, axis=2)))
    travel, places = MapTravel(Occupancy(free, 1.0)), [Spot((*p, 0.0)) for p in points.tolist()]
    assert [travel.length(places[-1], place) for place in places] == pytest.approx(truth[-1])
    assert travel.lengths(places, places) == pytest.approx(truth)


def test_paths_on_a_noisy_map_are_as_short_as_fast_marching_finds_and_keep_their_distance():
    grid, radius = slam_map(300), 0.22
    travel, points = MapTravel(grid, radius), roomy_places(grid, radius, 30)
    places = [Spot(point) for point in points]
    truth = marched(grid, radius, points[:3], points[3:])
    assert travel.lengths(places[3:], places[:3]) == pytest.approx(truth, rel=0.012, abs=0.02)
    assert least_room(grid, [travel.path(*ends) for ends in pairwise(places)]) >= radius


def test_threads_that_share_a_map_find_the_same_lengths():
    grid = slam_map(300)
    places = [Spot(point) for point in roomy_places(grid, 0.2, 40)]
    alone, shared = MapTravel(grid, 0.2).lengths(places, places), MapTravel(grid, 0.2)
    with ThreadPoolExecutor(4) as pool:
        rows = list(pool.map(lambda place: shared.lengths(places, [place])[0], places))
    assert np.array(rows) == pytest.approx(alone)


def test_a_task_by_a_wall_is_served_from_the_nearest_place_that_fits():
    travel = on_map("#.....\n#.....\n#.....", radius=1.5)
    assert travel.path(Spot((5, 1, 0)), Spot((1.2, 1, 0))) == [(5, 1, 0), (2.5, 1, 0), (1.2, 1, 0)]


def test_finding_paths_can_be_stopped():
    grid, stop = slam_map(600), Event()
    stop.set()
    with pytest.raises(InfeasibleError, match="stopped while the paths"):
        MapTravel(grid, 0.2).prepare([], list(map(Spot, roomy_places(grid, 0.2, 2000))), stop)


def test_an_asymmetric_matrix_is_followed_the_quick_way_round():
    depot, tasks = base(1, speed=99), [Task("a", (1, 0), 1, 0), Task("b", (2, 0), 1, 0)]
    matrix = TravelMatrix([depot, *tasks], [[0, 5, 6], [9, 0, 50], [9, 2, 0]], 1)
    scenario = Scenario(tasks, [depot], travel=matrix)
    (plan,) = solve(scenario, evaluations=2000)
    assert (plan.routes[0].tasks, plan.makespan) == (("b", "a"), 6 + 1 + 2 + 1)
    assert plan.floor <= plan.makespan
    assert verify(scenario, plan).ok
    assert matrix.length(Spot((2, 3, 0)), tasks[0]) == 3 + 2


def test_a_negative_travel_time_is_named():
    with pytest.raises(InputError, match="the time from 'a' to 'b' must not be negative"):
        TravelMatrix([Spot((0, 0), "a"), Spot((1, 0), "b")], [[0, -1], [1, 0]], 1)


@pytest.mark.parametrize("seed", range(30))
def test_one_robot_finds_the_best_order_that_has_routes_or_says_that_there_is_none(seed):
    rng = np.random.default_rng(seed)
    seconds = np.where(rng.random((7, 7)) < 0.5, math.inf, rng.uniform(1, 99, (7, 7)))
    depot = base(1, returns=seed % 3 == 0)
    tasks = [Task(f"t{n}", (n, 0), 1, 0) for n in range(1, 7)]
    scenario = Scenario(tasks, [depot], travel=TravelMatrix([depot, *tasks], seconds, 1))
    best = 6 + min(
        sum(seconds[leg] for leg in pairwise([0, *order, *[0] * depot.returns]))
        for order in permutations(range(1, 7))
    )
    if best == math.inf:
        with pytest.raises(InfeasibleError, match=r"routes that travel_times has|cut off"):
            solve(scenario, evaluations=5000)
    else:
        (plan,) = solve(scenario, evaluations=50_000)
        assert plan.floor <= plan.makespan == pytest.approx(best)
        assert verify(scenario, plan).ok


def test_no_route_is_written_as_null_and_reads_back(tmp_path):
    depot, tasks = base(2), [Task("a", (1, 0), 1, 0), Task("b", (2, 0), 1, 0)]
    dead_ends = [[0, 5, 6], [math.inf, 0, math.inf], [math.inf, math.inf, 0]]
    scenario = Scenario(tasks, [depot], travel=TravelMatrix([depot, *tasks], dead_ends, 1))
    for name in ("s.yaml", "s.json"):
        save_scenario(scenario, tmp_path / name)
        assert "null" in (tmp_path / name).read_text()
        assert load_scenario(tmp_path / name) == scenario
    front = solve(scenario, evaluations=1000)
    assert [(plan.robots_used, plan.makespan) for plan in front] == [(2, 7)]
