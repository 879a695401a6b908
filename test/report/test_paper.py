"""report.html as Chromium prints it."""

import re
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest
from drawings import RED, printed, text_of, where
from report_pages import open_report

from mompda_planner import solve
from mompda_planner.report.durations import spoken
from mompda_planner.study.generator import generate

SCALE = 2  # pixels a point
MILLION_YEARS = 1e6 * 365.25 * 86_400


@pytest.fixture(scope="module")
def sheets(browser, tmp_path_factory):
    """From a wide window, and with the chosen plan at the far end of a long front."""
    scenario = generate(120, robots=60)
    front = solve(scenario, evaluations=3000)
    folder = tmp_path_factory.mktemp("paper")
    open_report(browser, folder, scenario, front, front[-1], 1800, "fastest")
    width = browser.execute_script("return byId('map').width")
    document = printed(browser)
    yield SimpleNamespace(document=document, scenario=scenario, front=front, width=width)
    document.close()
    assert browser.get_log("browser") == []


def test_long_tables_are_printed_whole(sheets):
    text, front = text_of(sheets.document), sheets.front
    tasks, robots = text.partition("Task Done Robots")[2].split("Robot Finished Route", 1)
    assert set(re.findall(r"\bt\d+\b", tasks)) == {task.id for task in sheets.scenario.tasks}
    assert set(re.findall(r"\br\d+\b", robots)) == {route.robot for route in front[-1].routes}
    times = [
        "over a million years" if plan.makespan > MILLION_YEARS else spoken(plan.makespan)
        for plan in front
    ]
    rows = [f" {plan.robots_used} {time} " for plan, time in zip(front, times, strict=True)]
    assert len(rows) > 50 and [row for row in rows if row not in text] == []
    assert not re.search("Play|Show all|Find a task", text)


def test_no_drawing_is_stretched_or_wider_than_the_sheet(sheets):
    import pypdfium2

    images = [
        (image.get_px_size(), image.get_bounds(), page.get_width())
        for page in sheets.document
        for image in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
    ]
    assert len(images) == 3  # the map, the timeline and the demands
    for (across, down), (left, bottom, right, top), width in images:
        assert (right - left) / (top - bottom) == pytest.approx(across / down, rel=0.01)
        assert 0.8 * width < right - left < width and across > 2 * (right - left)


def test_the_legend_has_its_symbols_and_the_front_its_chosen_plan(sheets):
    page = sheets.document[0]
    pixels = np.array(page.render(scale=SCALE).to_pil().convert("RGB"))
    words = page.get_textpage()
    index, _ = words.search("recommended", match_case=True).get_next()
    left, bottom, _, top = (SCALE * edge for edge in words.get_charbox(index))
    line = len(pixels) - (bottom + top) / 2
    columns, rows = where(pixels, RED)
    in_legend = abs(rows - line) < 20
    assert in_legend.sum() > 100 and left - 40 < columns[in_legend].mean() < left
    # The whole diamond is 16 pixels of the page across, and those are three quarters of a point.
    assert np.ptp(columns[rows < line - 20]) == pytest.approx(16 * 0.75 * SCALE, abs=3)
    assert columns[rows < line - 20].min() > 0.8 * pixels.shape[1]


def test_the_screen_is_as_it_was_afterwards(browser, sheets):
    assert browser.execute_script("return byId('map').width") == sheets.width
    assert len(browser.find_elements("css selector", "#tasks tr")) == 20


def test_no_sheet_ends_with_the_plans_heading(browser, tmp_path):
    """Each row of the front's table moves the heading down, past the end of the first sheet."""
    for robots in (9, 15, 21):
        scenario = generate(8, robots=robots)
        front = solve(scenario, evaluations=3000)
        open_report(browser, tmp_path, scenario, front, front[-1])
        with closing(printed(browser)) as document:
            texts = [page.get_textpage().get_text_bounded() for page in document]
        assert ["Routes" in text for text in texts if "The plan for" in text] == [True]
