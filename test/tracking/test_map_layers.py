"""Maps and masks of one row, written as text: `.` is free and `#` is not."""

from itertools import permutations

import numpy as np
import pytest

from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.tracking.map_layers import MapLayers


def grid(cells):
    return Occupancy(np.array([[cell == "." for cell in cells]]), 1)


def ground(cells, sent, robot=""):
    return lambda layers: layers.hear_map(grid(cells), sent, robot)


def mask(source, cells, sent):
    return lambda layers: layers.hear_mask(source, grid(cells), sent)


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
        layers = MapLayers()
        passed_on = [layers.combined() for hear in order if hear(layers)]
        assert "".join(".#"[not free] for free in passed_on[-1].free[0]) == expected


def test_a_repeat_is_no_news_and_a_mask_alone_is_no_map():
    layers = MapLayers()
    assert mask("r1", "#.", 1)(layers) and layers.combined() is None
    news = [ground("..", 2), ground("..", 3), mask("r2", "#.", 4)]
    assert [hear(layers) for hear in news] == [True, False, False]
