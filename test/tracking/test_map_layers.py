"""Maps and masks of one row, written as text: `.` is free and `#` is not."""

from itertools import permutations

import numpy as np
import pytest
from closed_loop import Desk

from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.tracking.map_layers import SCENARIO_MAP, SCENARIO_MASK, Layer, MapLayers
from mompda_planner.tracking.store import Journal


def grid(cells):
    return Occupancy(np.array([[cell == "." for cell in cells]]), 1)


def ground(cells, sent, robot=""):
    return lambda layers: layers.hear_map(Layer("map", grid(cells), sent), robot)


def mask(source, cells, sent):
    return lambda layers: layers.hear_mask(Layer(source, grid(cells), sent))


SCENARIO = [mask("scenario", ".#..#", 1), ground("##..", 2)]
CASES = {
    "a later and larger map": ([*SCENARIO, ground("...#..", 3)], ".#.##."),
    "an earlier map": ([*SCENARIO, ground("......", 0)], "##.."),
    "Nav2's mask too": ([*SCENARIO, ground("....", 3), mask("nav2", "..#", 4)], ".##."),
    "robots' masks": (
        [ground("....", 1), mask("nav2", "#", 2), mask("r1", ".#", 3), mask("r2", "...#", 4)],
        "##.#",
    ),
    "a moved zone": ([ground("...", 1), mask("nav2", "#..", 2), mask("nav2", "..#", 3)], "..#"),
    "a later scenario without one": (
        [*SCENARIO, mask("nav2", "..#", 0), mask("scenario", ".", 3), ground("....", 4)],
        "..#.",
    ),
    "a zone that only one of two lifts": (
        [ground("..", 1), mask("r1", "#.", 2), mask("r2", "#.", 3), mask("r1", "..", 4)],
        "#.",
    ),
    "robots' maps": (
        [ground("#..", 1, "a"), ground(".#.", 2, "a"), ground("...", 3, "b"), mask("b", "..#", 4)],
        ".##",
    ),
    "the fleet's map and a robot's": ([ground("#.", 1), ground(".#", 2, "a")], "#."),
}


@pytest.mark.parametrize(("news", "expected"), CASES.values(), ids=CASES)
def test_the_map_passed_on_last_is_the_same_in_any_order_of_hearing(news, expected):
    for order in permutations(news):
        layers = MapLayers(Journal())
        passed_on = [layers.combined() for hear in order if hear(layers)]
        assert "".join(".#"[not free] for free in passed_on[-1].free[0]) == expected


def test_a_repeat_is_no_news_and_a_mask_alone_is_no_map():
    layers = MapLayers(Journal())
    assert mask("r1", "#.", 1)(layers) and layers.combined() is None
    news = [ground("..", 2), ground("..", 3), mask("r2", "#.", 4)]
    assert [hear(layers) for hear in news] == [True, False, False]


@pytest.mark.parametrize(("replayed", "free"), [(False, [True, False]), (True, [False, True])])
def test_a_fresh_map_replaces_one_from_a_clock_that_is_hours_ahead(replayed, free):
    layers = MapLayers(Journal())
    layers.hear_map(Layer("map", grid("#."), 4 * 3600 * 10**9))
    layers.hear_map(Layer("map", grid(".#"), 1 * 3600 * 10**9, replayed))
    assert layers.combined().free[0].tolist() == free


@pytest.mark.parametrize("step", [1, -1])
def test_the_copy_of_a_scenarios_map_for_nav2_does_not_turn_its_keepout_into_a_wall(step):
    own, layers = grid("#..").without(grid(".#")), MapLayers(Journal())
    for layer in [Layer(SCENARIO_MAP, own, 5), Layer("map", own.walled(grid(".#")), 5)][::step]:
        layers.hear_map(layer)
    assert layers.combined().occupied.tolist() == [[True, False, False]]


def test_a_scenarios_map_and_keepout_outlast_a_restart_and_nav2s_mask_is_heard_anew(tmp_path):
    desk = Desk(folder=tmp_path)
    layers = desk.mission.observations.map_layers
    layers.hear_map(Layer(SCENARIO_MAP, grid("#........"), 1))
    layers.hear_mask(Layer(SCENARIO_MASK, grid("........#"), 2))
    layers.hear_mask(Layer("keepout_filter_mask", grid(".#"), 3))
    desk.restart()
    observations = desk.mission.observations
    assert np.flatnonzero(~observations.travel_tracker.grid.free).tolist() == [0, 8]
    observations.map_layers.hear_map(Layer("map", grid("........."), 4))
    assert np.flatnonzero(~observations.map_layers.combined().free).tolist() == [8]
