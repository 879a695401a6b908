"""Times of day. In 2026 Berlin's clocks skip 02:00 on 29 March, and repeat it on 25 October."""

import csv
import math
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest
from builders import base, one_task_due, school_and_shed, two_fires
from crossing import DRIVEN, FLOOR, FRONT
from matplotlib.figure import Figure
from report_pages import open_report

from mompda_planner import Plan, Route, Scenario, Task, solve
from mompda_planner.replay.timetable import Timetable
from mompda_planner.report.brief import Brief
from mompda_planner.report.clock import Clock
from mompda_planner.report.deadlines import deadlines_table
from mompda_planner.report.folder import save_views
from mompda_planner.report.schedule import save_damages, save_schedule
from mompda_planner.report.tables import deadlines_in_words, routes_table
from mompda_planner.report.time_panels import draw_timeline

BERLIN, HOUR, DAY = ZoneInfo("Europe/Berlin"), 3600, 86_400
NOON = datetime(2026, 8, 14, 12)
SPRING = datetime(2026, 3, 29, 1, 30, tzinfo=BERLIN)
AUTUMN = datetime(2026, 10, 25, 2, 59, tzinfo=BERLIN)  # a minute before the clocks go back


@pytest.mark.parametrize(
    ("start", "seconds", "words"),
    [
        (NOON, 65.4, "at 12:01:05"),
        (NOON, 59.6, "at 12:01:00"),
        (NOON, 12 * HOUR, "on 15 Aug 00:00:00"),
        (NOON, 365 * DAY, "on 14 Aug 2027 12:00:00"),
        (SPRING, HOUR, "at 03:30:00 CEST"),
        (AUTUMN, 59, "at 02:59:59"),
        (AUTUMN, 60, "at 02:00:00 CET"),
        (AUTUMN.replace(fold=1), 60, "at 03:00:00"),
        (SPRING.replace(tzinfo=None), HOUR, "at 02:30:00"),
        (NOON, 3e11, "after the year 9999"),
        (SPRING, 1e22, "after the year 9999"),
        (NOON, math.inf, "never"),
    ],
)
def test_a_time_has_the_day_and_the_zone_where_they_differ_from_the_starts(start, seconds, words):
    assert Clock(start).when(seconds) == words


@pytest.mark.parametrize(
    ("zone", "words"),
    [
        (None, "local time"),
        (UTC, "UTC"),
        (timezone(timedelta(hours=5.5)), "UTC+05:30"),
        (BERLIN, "CEST (UTC+02:00)"),
        (ZoneInfo("America/Sao_Paulo"), "UTC-03:00"),
    ],
)
def test_the_start_names_its_zone(zone, words):
    assert Clock(NOON.replace(tzinfo=zone)).start_in_words == f"Fri 14 Aug 2026 at 12:00:00 {words}"


@pytest.mark.parametrize(
    ("start", "seconds", "ticks"),
    [
        (
            NOON + timedelta(seconds=7),
            40,
            {3: "12:00:10", 13: "12:00:20", 23: "12:00:30", 33: "12:00:40"},
        ),
        (NOON, 20 * HOUR, {0: "12:00", 6 * HOUR: "18:00", 12 * HOUR: "15 Aug", 18 * HOUR: "06:00"}),
        (NOON, 3 * DAY, {DAY / 2: "15 Aug", 1.5 * DAY: "16 Aug", 2.5 * DAY: "17 Aug"}),
        (SPRING, 1.5 * HOUR, {0: "01:30", 1800: "03:00 CEST", 3600: "03:30", 5400: "04:00"}),
        (AUTUMN, 200, {0: "02:59", 60: "02:00 CET", 120: "02:01", 180: "02:02"}),
        (NOON, 0, {}),
        (NOON, 1000 * DAY, {}),
        (datetime(9999, 12, 31, 23), 2 * HOUR, {}),
    ],
)
def test_an_axis_has_round_times_of_day(start, seconds, ticks):
    assert dict(Clock(start).ticks(seconds)) == ticks


def planned(scenario, start, robots):
    scenario = replace(scenario, start=start)
    return scenario, solve(scenario, evaluations=100, robots=robots)


def rows_of(save, scenario, plan, folder):
    save(scenario, plan, folder / "table.csv")
    return list(csv.reader((folder / "table.csv").read_text("utf-8-sig").splitlines()))


def test_the_schedule_gains_columns_on_the_missions_clock_and_in_utc(tmp_path):
    scenario, (plan,) = planned(two_fires(), AUTUMN, 2)
    rows = rows_of(save_schedule, scenario, plan, tmp_path)
    before = rows_of(save_schedule, two_fires(), plan, tmp_path)
    assert [row[:5] for row in rows] == before
    assert [",".join(row[5:]) for row in rows[:3]] == [
        "arrival_time,completion_time,arrival_utc,completion_utc",
        "2026-10-25 02:59:10,2026-10-25 02:59:50,2026-10-25T00:59:10Z,2026-10-25T00:59:50Z",
        "2026-10-25 02:00:00,2026-10-25 02:00:23,2026-10-25T01:00:00Z,2026-10-25T01:00:23Z",
    ]


def test_a_local_clock_has_no_columns_in_utc_and_the_damages_have_the_deadlines(tmp_path):
    scenario, (plan,) = planned(one_task_due(90), NOON, 1)
    assert [row[6:] for row in rows_of(save_damages, scenario, plan, tmp_path)] == [
        ["completion_time", "deadline_time"],
        ["2026-08-14 12:01:10", "2026-08-14 12:01:30"],
    ]


def test_the_terminal_has_the_start_the_end_and_each_arrival():
    scenario, (plan,) = planned(two_fires(), datetime(2026, 8, 14, 23, 59, 30, tzinfo=UTC), 2)
    assert routes_table(plan, "knee", Clock.of(scenario)).splitlines()[1:4] == [
        "The mission starts on Fri 14 Aug 2026 at 23:59:30 UTC, and ends on 15 Aug 00:00:53.",
        "Routes, with the times of arrival:",
        "  r1  a (23:59:40) -> b (15 Aug 00:00:30)",
    ]


def test_the_deadlines_with_the_least_to_spare_come_first():
    tasks = [Task(f"t{n}", (0, 0), 10, 0, deadline=100 + n) for n in range(11)]
    scenario = Scenario([*tasks, Task("t11", (0, 0), 10, 0, deadline=4)], [base(12)])
    plan = Plan(12, 10, [Route(f"r{n + 1}", [f"t{n}"], [0], [10]) for n in range(12)])
    lines = deadlines_in_words(deadlines_table(scenario, plan, Clock(NOON))).splitlines()
    assert [" ".join(line.split()) for line in (*lines[2:4], lines[-1])] == [
        "t11 12:00:04 12:00:10 6 s late",
        "t0 12:01:40 12:00:10 90 s to spare",
        "and 2 more, with no less to spare",
    ]


def test_what_is_saved_says_when():
    scenario, front = planned(school_and_shed(objective="damage"), NOON, 1)
    table = Brief(scenario, front, front[0]).done_table()
    assert [row[2:4] for row in (table.header, *table.rows)] == [
        ("Done after", "Done at"),
        ["30 s", "12:00:30"],
        ["70 s", "12:01:10"],
    ]


def test_a_figures_time_axis_is_on_the_clock():
    scenario, (plan,) = planned(one_task_due(90), NOON, 1)
    draw_timeline(axes := Figure().add_subplot(), Timetable.of(scenario, plan), [])
    ticks = {label.get_position()[0]: label.get_text() for label in axes.get_xticklabels()}
    assert ticks == {0: "12:00:00", 15: "12:00:15", 30: "12:00:30", 45: "12:00:45", 60: "12:01:00"}


def test_the_page_shows_the_missions_clock_in_a_browser_that_is_elsewhere(browser, tmp_path):
    from selenium.webdriver import Keys

    browser.execute_cdp_cmd("Emulation.setTimezoneOverride", {"timezoneId": "Asia/Tokyo"})
    scenario, front = planned(one_task_due(90), AUTUMN, (1, 2))
    text = open_report(browser, tmp_path, scenario, front, front[0], width=360)
    assert text("when") == (
        "The mission starts on Sun 25 Oct 2026 at 02:59:00 CEST (UTC+02:00), "
        "and ends at 02:00:10 CET."
    )
    assert "70 s 02:00:10 CET" in " ".join(text("plans").split())
    assert text("tasks") == "mill 02:00:10 CET 02:00:30 CET 20 s to spare r1"
    assert text("clock") == "02:59:00 (0 s), 0 of 1 done"
    browser.find_element("id", "time").send_keys(Keys.END)
    assert text("clock") == "02:00:10 CET (1 min 10 s), 1 of 1 done"
    browser.execute_script("document.getElementById('plans').rows[1].click()")
    assert text("when").endswith("and ends at 02:59:40.")
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 360


def test_the_page_has_the_waits_and_the_end_with_traffic_in_the_new_year(browser, tmp_path):
    scenario = replace(FLOOR, start=datetime(2026, 12, 31, 23, 59, 59))
    text = open_report(browser, tmp_path, scenario, FRONT, DRIVEN)
    assert text("waits") == "r2 r1 1 Jan 2027 00:00:00 5 s"
    assert "16 s 20 s 1 Jan 2027 00:00:19" in text("plans")


def test_a_mission_that_ends_after_the_year_9999_keeps_its_seconds(browser, tmp_path):
    scenario, front = planned(Scenario([Task("a", (10, 0), 1e12, 0)], [base(1)]), NOON, 1)
    list(save_views(scenario, front, front[0], "knee", tmp_path))
    row = rows_of(save_schedule, scenario, front[0], tmp_path)[1]
    assert row[3:] == ["10.0", "1000000000010.0", "2026-08-14 12:00:10", ""]
    text = open_report(browser, tmp_path, scenario, front, front[0])
    assert text("when").endswith("and ends after the year 9999.")
    assert text("clock") == "0 s, 0 of 1 done"
