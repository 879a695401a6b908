import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, pairwise

import numpy as np
import pytest
import shapely
from zone_paths import area_of, box_zone, random_zones, true_lengths

from mompda_planner import InputError
from mompda_planner.model.traffic.shared_floor import SharedFloor
from mompda_planner.model.travel.awaited_map import AwaitedMap
from mompda_planner.model.travel.base import Spot, StraightLines
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.matrix import TravelMatrix
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.model.travel.zone_mask import zone_mask
from mompda_planner.model.travel.zone_shapes import ZoneShapes
from mompda_planner.model.travel.zones import with_zones
from mompda_planner.model.zone import Zone

SQUARE = box_zone("square", 300, -400, 700, 400)
RING = box_zone("ring", -50, -50, 50, 50, holes=[[(-40, -40), (40, -40), (40, 40), (-40, 40)]])


def at(x, y, z=0.0):
    return Spot((x, y, z))


def round_about(*zones, clearance=0.0):
    return with_zones(AwaitedMap(clearance) if clearance else StraightLines(), zones)


def floor():
    return MapTravel(Occupancy(np.ones((40, 40), bool), 0.5), 0.3)


def test_a_way_bends_at_the_corners_and_climbs_evenly():
    travel, ends = round_about(SQUARE), (at(0, 0), at(1000, 0, 480))
    assert travel.length(*ends) == pytest.approx(math.hypot(500 + 400 + 500, 480), abs=0.2)
    assert travel.lengths(ends[:1], ends[1:])[0, 0] == pytest.approx(travel.length(*ends))
    turns = np.abs(travel.path(*ends)[1:-1])
    expected = [(300, 400, 480 * 5 / 14), (700, 400, 480 * 9 / 14)]
    assert turns == pytest.approx(np.array(expected), abs=0.2)


@pytest.mark.parametrize("seed", range(6))
def test_ways_miss_the_zones_and_are_near_the_shortest(seed):
    rng = np.random.default_rng(seed)
    zones = random_zones(rng, 6, spread=[1_000, 3_000, 100_000][seed % 3])
    clearance = [0.0, 5.0][seed % 2]
    area, travel = area_of(zones, clearance), round_about(*zones, clearance=clearance)
    boxes = shapely.bounds([area_of([zone]).envelope.buffer(40) for zone in zones])
    points = np.vstack([rng.uniform(box[:2], box[2:], (4, 2)) for box in boxes])
    places = [at(*p) for p in points.tolist() if area.distance(shapely.Point(p)) > 4]
    found, true = travel.lengths(places, places), true_lengths(area, [p.position for p in places])
    assert np.array_equal(np.isinf(found), np.isinf(true))
    assert found == pytest.approx(true, rel=0.01, abs=0.5)
    for (i, a), (j, b) in combinations(enumerate(places), 2):
        if found[i, j] < math.inf:
            path = travel.path(a, b)
            assert not area.intersects(shapely.LineString(path))
            assert sum(math.dist(*piece) for piece in pairwise(path)) == pytest.approx(found[i, j])


def test_a_leg_that_misses_a_zone_by_a_hair_is_as_long_as_ever():
    travel = round_about(Zone("slope", polygon=[(0, 0), (9000, 0), (9000, 9000)]))
    ends = [at(10, 10.01, 5), at(8000, 8000.01, 70)]
    assert np.array_equal(travel.lengths(ends, ends), StraightLines().lengths(ends, ends))
    assert travel.path(*ends) == [end.position for end in ends]


def test_a_small_zone_far_from_another_is_gone_round_closely():
    travel = round_about(box_zone("mast", 0, -15, 30, 15), box_zone("far", 2e5, 2e5, 2.1e5, 2.1e5))
    assert travel.length(at(-20, 0), at(50, 0)) == pytest.approx(25 + 30 + 25, abs=0.2)


def test_a_zone_near_the_origin_stays_true_among_hundreds_far_away():
    far = [Zone(f"z{n}", centre=(5e5, 9e3 * n), radius=3000) for n in range(150)]
    travel = round_about(Zone("near", centre=(10_000, 0), radius=5000), *far)
    tangents, arc = 2 * math.sqrt(10_000**2 - 5000**2), 5000 * math.pi / 3
    assert travel.length(at(0, 0), at(20_000, 0)) == pytest.approx(tangents + arc, rel=0.003)


def test_a_bay_with_a_narrow_slanting_mouth_is_open():
    block = shapely.box(0, 0, 10_000, 10_000)
    mouth = shapely.LineString([(-10, 4990), (50, 5050)]).buffer(4, cap_style="flat")
    outline = (block - mouth - shapely.box(30, 5030, 200, 5200)).exterior.coords[:]
    others = [Zone(f"z{n}", centre=(-9e3, 9e3 * n), radius=3000) for n in range(9)]
    travel = round_about(Zone("fire", polygon=outline), *others)
    assert travel.length(at(-100, 5000), at(150, 5060)) == pytest.approx(265, abs=10)


def test_a_slanting_corridor_between_large_zones_is_open():
    west = Zone("west", polygon=[(0, 0), (5000, 5000), (0, 5000)])
    east = Zone("east", polygon=[(60, 0), (5060, 0), (5060, 5000)])
    ends = [at(1000, -50), at(4000, 5050)]
    true = true_lengths(area_of([west, east]), [end.position for end in ends])[0, 1]
    assert round_about(west, east).length(*ends) == pytest.approx(true, rel=0.005)


@pytest.mark.parametrize("far", [1e5, 1e7, 1e12])
def test_the_ground_has_no_edge(far):
    travel = round_about(SQUARE)
    expected = 500 + 400 + math.hypot(far - 700, 400)
    assert travel.length(at(0, 0), at(far, 0)) == pytest.approx(expected, abs=0.2)
    assert not isinstance(travel, MapTravel)
    assert SharedFloor.of(round_about(SQUARE, clearance=1)) is None


def test_a_place_within_the_clearance_is_reached_and_one_inside_is_named():
    travel = round_about(SQUARE, clearance=10)
    assert travel.obstacle(at(298, 0)) is None
    assert travel.length(at(0, 0), at(298, 0)) == pytest.approx(298)
    assert travel.obstacle(at(301, 0)) == "is inside the no-fly zone 'square'"
    assert travel.length(at(0, 0), at(301, 0)) == math.inf


def test_the_zones_that_close_a_place_in_are_found():
    travel = round_about(SQUARE, RING)
    assert travel.zones_between(at(1000, 0), at(0, 0)) == [RING]
    assert not travel.zones_between(at(1000, 0), at(100, 0))
    assert travel.length(at(0, 0), at(30, 0)) == 30


def test_the_way_out_is_the_nearest_that_leads_on():
    travel = round_about(SQUARE, RING)
    assert travel.way_out((0, 100, 0)) == []
    start, end = travel.way_out((650, 123, 60))
    assert (*start, *end) == pytest.approx((650, 123, 60, 700, 123, 60), abs=0.2)
    assert travel.way_out((42, 0, 0))[-1][0] == pytest.approx(40, abs=0.2)
    assert travel.way_out((42, 0, 0), towards=at(0, 100))[-1][0] == pytest.approx(50, abs=0.2)


@pytest.mark.parametrize("plain", [StraightLines(), AwaitedMap(0.4, None), floor()])
def test_zones_are_replaced_and_taken_off_again(plain):
    first, second = box_zone("a", 1, 1, 2, 2), box_zone("b", 5, 5, 6, 6)
    travel = with_zones(with_zones(plain, [first]), [second])
    assert travel.zones == (second,)
    assert travel == with_zones(plain, [second]) == pickle.loads(pickle.dumps(travel)) != plain
    assert with_zones(travel, []) == plain


def test_travel_times_take_no_zones():
    matrix = TravelMatrix([Spot((0, 0, 0), "a")], [[0]], 1)
    assert with_zones(matrix, []) is matrix
    with pytest.raises(InputError, match="cannot be used with travel_times"):
        with_zones(matrix, [SQUARE])


def test_on_a_floor_a_zone_thinner_than_a_cell_is_kept_clear_of():
    wire = Zone("wire", polygon=[(8.1, -1), (8.15, -1), (11.15, 15), (11.1, 15)])
    travel = with_zones(floor(), [wire, Zone("pit", centre=(4, 16), radius=1)])
    path = shapely.LineString(travel.path(at(2, 2), at(18, 2)))
    assert 0.3 <= path.distance(area_of([wire])) < 1
    assert travel.obstacle(at(4, 16)) == "is inside the no-fly zone 'pit'"
    assert 1.3 <= math.dist(travel.way_out((4, 16.1, 0))[-1][:2], (4, 16)) < 1.8


def cells_of(grid):
    rows, columns = np.indices(grid.free.shape)
    steps = [(0, 0), (0, 1), (1, 1), (1, 0)]
    corners = [np.stack(grid.point(rows + up, columns + across), axis=-1) for up, across in steps]
    return shapely.polygons(np.stack(corners, axis=-2))


def test_a_mask_has_just_the_cells_that_overlap_a_zone():
    grid = Occupancy(np.ones((30, 40), bool), 4.3, (-40, -110, 0.5))
    overlaps = shapely.area(shapely.intersection(cells_of(grid), area_of([RING]))) > 0
    assert np.array_equal(~zone_mask([RING], grid).free, overlaps)
    fine = zone_mask([RING], Occupancy(np.ones((2002, 2002), bool), 0.05, (-50.05, -50.05, 0)))
    assert [fine.is_free(p) for p in [(0, 0), (45, 0), (49.99, 49.99)]] == [True, False, False]


@pytest.mark.parametrize(("resolution", "yaw"), [(0.3, 0), (1, 0), (2.6, 0), (1, 0.7), (0.2, 2)])
def test_an_unaligned_mask_closes_every_cell_that_it_overlaps(resolution, yaw):
    grid = Occupancy(np.ones((20, 20), bool), 1, (-10, -10, 0))
    mask = Occupancy(np.random.default_rng(0).random((9, 9)) > 0.2, resolution, (0.37, -3.21, yaw))
    barred = shapely.union_all(cells_of(mask)[~mask.free])
    closed, cells = ~grid.without(mask).free, cells_of(grid)
    assert closed[shapely.area(shapely.intersection(cells, barred)) > 1e-3].all()
    assert shapely.distance(cells[closed], barred).max() <= (0.71 if yaw else 0)
    assert np.array_equal(grid.walled(mask).occupied, closed)


def test_a_large_table_has_the_lengths_of_its_legs_taken_singly():
    rng = np.random.default_rng(0)
    zones = random_zones(rng, 9, 1500)
    places = [at(*position) for position in rng.uniform(-2000, 2000, (150, 3)).tolist()]
    table, singly = round_about(*zones).lengths(places, places), round_about(*zones)
    legs = [[singly.length(origin, place) for origin in places] for place in places[:8]]
    assert table[:8] == pytest.approx(np.array(legs), rel=1e-9)


def test_two_threads_can_test_lines_against_the_same_zones():
    rng = np.random.default_rng(0)
    zones = [Zone(f"z{n}", centre=rng.uniform(-5e3, 5e3, 2), radius=300) for n in range(30)]
    starts, ends = rng.uniform(-5e3, 5e3, (2, 1000, 2))
    alone = ZoneShapes(zones).missed(starts, ends)
    with ThreadPoolExecutor(2) as threads:
        for _ in range(10):
            answers = threads.map(ZoneShapes(zones).missed, [starts] * 2, [ends] * 2)
            assert all(np.array_equal(answer, alone) for answer in answers)
