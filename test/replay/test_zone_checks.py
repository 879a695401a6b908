"""Plans among zones: their times, their verification, and what is said of places in zones."""

import json
from dataclasses import replace

import numpy as np
import pytest
from builders import base
from zone_paths import box_zone

from mompda_planner import (
    InfeasibleError,
    Scenario,
    Station,
    Task,
    plan_traffic,
    save_front,
    solve,
    verify,
)
from mompda_planner.formats.results.front_file import load_stored_front
from mompda_planner.formats.scenarios.grid_tree import grid_to_tree
from mompda_planner.model.travel.base import StraightLines
from mompda_planner.model.travel.map_paths import MapTravel
from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.model.travel.zones import with_zones
from mompda_planner.model.zone import Zone

YARD = box_zone("yard", 300, -400, 700, 400)
FIRE = Task("fire", (1000, 0), 10, 0)


def among(zones, tasks=(FIRE,), depots=None, **more):
    depots = depots or [base(1, speed=10)]
    return Scenario(tasks, depots, travel=with_zones(StraightLines(), zones), **more)


def ring_round(x, y):
    hole = [(x - 40, y - 40), (x + 40, y - 40), (x, y + 40)]
    return box_zone("ring", x - 50, y - 50, x + 50, y + 50, holes=[hole])


def fastest(scenario):
    return solve(scenario, evaluations=20).choose("fastest")


@pytest.mark.parametrize(("returns", "metres"), [(False, 1400), (True, 2800)])
def test_a_plan_is_timed_round_the_zone_and_one_through_it_fails(returns, metres):
    depots = [base(1, speed=10, returns=returns)]
    scenario = among([YARD], depots=depots)
    plan = fastest(scenario)
    assert plan.makespan == pytest.approx(metres / 10 + 10 / depots[0].ability, abs=0.05)
    assert verify(scenario, plan).ok
    verdict = verify(scenario, fastest(among([], depots=depots)))
    assert (verdict.ok, verdict.detail) == (
        False,
        "robot 'r1' passes through the no-fly zone 'yard' between 'base' and 'fire'",
    )


def test_verification_does_not_take_the_path_finder_s_word():
    scenario = among([Zone("mast", centre=(500, 0), radius=20)])
    scenario.travel._steps = ([], 1.0)  # the kernel hears of no zone
    verdict = verify(scenario, fastest(scenario))
    assert not verdict.ok
    assert "passes through the no-fly zone 'mast'" in verdict.detail


def test_tracks_on_a_floor_go_round_a_zone():
    floor = MapTravel(Occupancy(np.ones((40, 60), bool), 0.25), 0.3)
    plain = Scenario([Task("spill", (13, 5), 10, 0)], [base(2, position=(2, 5))], travel=floor)
    scenario = replace(plain, travel=with_zones(floor, [box_zone("pit", 6.1, 2.1, 9, 8)]))
    assert verify(scenario, plan_traffic(scenario, fastest(scenario), time_limit=0.1)).ok
    through = verify(scenario, plan_traffic(plain, fastest(plain), time_limit=0.1))
    assert "passes through the no-fly zone 'pit'" in through.detail


@pytest.mark.parametrize(
    ("zone", "cause"),
    [
        (Zone("z", centre=(990, 0), radius=20), "task 'fire' is inside the no-fly zone 'z'"),
        (Zone("z", centre=(0, 0), radius=20), "depot 'base' is inside the no-fly zone 'z'"),
        (ring_round(1000, 0), "task 'fire' is cut off from every robot by the no-fly zone 'ring'"),
        (ring_round(0, 0), "depot 'base' is cut off from every task by the no-fly zone 'ring'"),
    ],
)
def test_a_place_in_a_zone_or_closed_in_is_named_with_that_zone(zone, cause):
    with pytest.raises(InfeasibleError, match=cause):
        fastest(among([YARD, zone]))


def test_a_station_or_a_second_depot_that_is_of_no_use_is_noted():
    stations = [Station("pond", (500, 0)), Station("well", (0, 910))]
    depots = [base(1), replace(base(1, position=(0, 900)), id="camp")]
    front = solve(among([YARD, ring_round(0, 900)], depots=depots), evaluations=20)
    assert "depot 'camp' is cut off from every task by the no-fly zone 'ring'" in front.notes
    front = solve(among([YARD, ring_round(0, 900)], stations=stations), evaluations=20)
    assert list(front.notes) == [
        "station 'pond' is inside the no-fly zone 'yard'",
        "station 'well' is cut off from every robot by the no-fly zone 'ring'",
    ]


def test_a_front_keeps_its_zones(tmp_path):
    scenario = among([YARD])
    save_front(scenario, solve(scenario, evaluations=20), tmp_path / "front.json")
    stored = load_stored_front(tmp_path / "front.json")
    assert (stored.scenario, stored.stepped) == (scenario, False)


def test_a_front_whose_paths_could_clip_its_mask_is_timed_again(tmp_path):
    floor, path = Occupancy(np.ones((9, 9), bool), 1), tmp_path / "front.json"
    mask = Occupancy(np.zeros((1, 1), bool), 1, (4.2, 4.2, 0))
    travel = MapTravel(floor, 0, mask)
    scenario = Scenario([Task("t", (8, 5), 1, 0)], [base(1, position=(1, 5))], travel=travel)
    save_front(scenario, solve(scenario, evaluations=20), path)
    assert not load_stored_front(path).stepped
    tree = json.loads(path.read_text())
    floor.free[4, 4] = False  # the one cell whose centre the mask holds
    tree["scenario"]["map"] = grid_to_tree(floor)
    path.write_text(json.dumps(tree))
    assert load_stored_front(path).stepped
