"""Pictures of maps that have more cells than a page has pixels."""

import tracemalloc

import numpy as np
import pytest
from matplotlib.figure import Figure

from mompda_planner.model.travel.occupancy import Occupancy
from mompda_planner.report.map_panel import draw_walls
from mompda_planner.report.map_shades import FREE, UNKNOWN, WALL, shades_of
from mompda_planner.report.page_data import map_picture


def grid_of(*rows):
    cells = np.array([list(row) for row in rows])
    return Occupancy(cells == ".", 1.0, occupied=cells == "#")


def test_a_small_map_has_a_pixel_for_each_cell():
    assert shades_of(grid_of(".#", "?."), 10).tolist() == [[FREE, WALL], [UNKNOWN, FREE]]


def test_a_pixel_is_as_dark_as_its_darkest_cell_up_to_the_maps_edges():
    grid = grid_of("...?...", ".......", "??.....", "?#....#")
    assert shades_of(grid, 3).tolist() == [[FREE, UNKNOWN, FREE], [WALL, FREE, WALL]]


def test_a_long_corridor_is_still_a_pixel_wide():
    assert shades_of(grid_of("." * 99 + "#"), 2).tolist() == [[FREE, WALL]]


@pytest.mark.parametrize(
    "draw", [map_picture, lambda grid: draw_walls(Figure().add_subplot(), grid)]
)
def test_the_largest_map_is_drawn_in_under_a_byte_a_cell(draw):
    grid = Occupancy(np.ones((5000, 5000), dtype=bool), 0.05)
    tracemalloc.start()
    try:
        draw(grid)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < grid.free.size
