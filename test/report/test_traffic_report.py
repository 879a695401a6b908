"""What is shown of a chosen plan with traffic. `crossing` has the figures."""

import csv
from dataclasses import replace

import matplotlib
import pytest
from crossing import ALONE, BASIS, DISPATCH, DRIVEN, FLOOR, FRONT, TRACKS
from report_pages import open_report

from mompda_planner import save_figure
from mompda_planner.model.plan import Traffic
from mompda_planner.report.schedule import save_schedule
from mompda_planner.report.tables import front_table, routes_table
from mompda_planner.report.traffic import cost_of_traffic

# Traffic left r2 out of the plan for two robots.
FEWER = replace(ALONE, traffic=Traffic(TRACKS, 1.5, BASIS))


@pytest.mark.parametrize(
    ("chosen", "mark"),
    [
        (DRIVEN, "<- chosen: 20 s with traffic"),
        (DISPATCH.plan, "<- chosen: 20 s with traffic"),
        (FEWER, "<- chosen: 24 s with traffic and 1 robot"),
    ],
    ids=["planned", "dispatched", "with fewer robots"],
)
def test_the_front_table_marks_the_basis_with_the_time_with_traffic(chosen, mark):
    title, _, one, two = front_table(FRONT, chosen).splitlines()
    assert title == "Front: 2 plans. The columns ignore traffic"
    assert ("chosen" in one, two.split()[:3], two.endswith(mark)) == (False, ["2", "16", "s"], True)


def test_the_routes_table_says_what_traffic_costs():
    assert routes_table(DRIVEN, "knee").splitlines() == [
        "Plan (knee): 2 robots, makespan 20 s with traffic",
        "  r1  east",
        "  r2  north",
        "Traffic adds 4 s (25%): ignoring it, 2 robots would take 16 s.",
    ]
    assert cost_of_traffic(replace(DRIVEN, makespan=15), BASIS).startswith("Traffic costs no time")


def test_without_traffic_the_tables_do_not_speak_of_it():
    assert "traffic" not in front_table(FRONT, BASIS) + routes_table(BASIS, "knee")


def test_the_schedule_has_the_times_with_traffic_and_the_waits(tmp_path):
    save_schedule(FLOOR, DRIVEN, path := tmp_path / "schedule.csv")
    with path.open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file, quoting=csv.QUOTE_NONNUMERIC)) == [
            ["robot", "stop", "task", "arrival_s", "completion_s", "waiting_s", "waits_for"],
            ["r1", 1, "east", 9, 13, 0, ""],
            ["r2", 1, "north", 14.5, 20, 5, "r1"],
        ]


def test_the_figure_has_both_times_and_the_wait(tmp_path):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        save_figure(FLOOR, FRONT, DRIVEN, path := tmp_path / "plan.svg")
    for words in (
        "chosen: 2 robots, 20 s with traffic",
        "chosen, before traffic: 16 s",
        "best plan found, ignoring traffic",
        "Routes of 2 robots, with traffic",
        "waits for r1",
    ):
        assert f">{words}<" in path.read_text()


@pytest.fixture
def show(browser, tmp_path):
    yield lambda chosen, **size: open_report(browser, tmp_path, FLOOR, FRONT, chosen, **size)
    assert browser.get_log("browser") == []


# The map is 12 m by 10 m, and is drawn in the middle of the canvas with a border of 30 pixels.
COLOUR_AT = """
const map = document.getElementById("map");
const zoom = Math.min((map.width - 30) / 12, (map.height - 30) / 10);
const [x, y] = [arguments[0] - 6, 5 - arguments[1]].map((metres) => metres * zoom);
const pen = new OffscreenCanvas(1, 1).getContext("2d");
pen.drawImage(map, -Math.floor(map.width / 2 + x), -Math.floor(map.height / 2 + y));
return [...pen.getImageData(0, 0, 1, 1).data].slice(0, 3);
"""
BLUE, GREY, PLUM, WHITE = [0, 114, 178], [102] * 3, [143, 45, 104], [255] * 3


def test_the_page_replays_the_tracks_and_shows_who_waits_for_whom(browser, show):
    text = show(DRIVEN)
    assert text("summary").startswith("With 2 robots, the last task is done after 20 s, traffic ")
    assert text("traffic-cost") == (
        "Traffic adds 4 s (25%): ignoring it, 2 robots would take 16 s. "
        "1 robot waits, for 5 s in all. Detours, turning and speeding up count too."
    )
    assert text("plans").splitlines()[1].split() == ["◆", "2", "16", "s", "20", "s"]
    assert (text("waits"), text("waiting")) == ("r2 r1 1 s 5 s", "No robot is waiting.")

    browser.find_element("css selector", "#waits button").click()
    assert (text("clock"), text("waiting")) == ("3.5 s, 0 of 2 done", "r2 waits for r1.")
    for place, colour in {
        (4.5, 5.22): BLUE,  # r1 is at (4.5, 5)
        (4.5, 5.38): WHITE,
        (6.22, 4): BLUE,
        (6.335, 4): PLUM,  # the ring round r2
        (1, 1.22): GREY,  # r4
    }.items():
        assert browser.execute_script(COLOUR_AT, *place) == colour, place


def test_the_page_says_that_another_plan_ignores_traffic(browser, show):
    text = show(FEWER, width=360)
    assert text("plan-title") == "The plan for 1 robot, with traffic"
    assert "24 s, by 1 robot" in text("plans").splitlines()[1]
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
    browser.execute_script("document.getElementById('plans').rows[0].click()")
    assert text("plan-title") == "The plan for 1 robot, ignoring traffic"
    assert "These times ignore traffic." in text("summary")
    assert text("traffic-cost") == text("waiting") == ""


def test_without_traffic_the_page_does_not_speak_of_it(browser, show):
    show(BASIS)
    assert "traffic" not in browser.find_element("tag name", "body").text.lower()
