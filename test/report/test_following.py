"""Finding and following a task or a robot in report.html, and seeing what is wrong with a plan."""

import random
from dataclasses import replace

import numpy as np
import pytest
from browsers import PHONE, set_size
from builders import EXAMPLES, base, two_fires
from drawings import (
    ALARM,
    BLUE,
    GREEN,
    ORANGE,
    PICKED_RING,
    PICKED_ROW,
    RED,
    click_at,
    drawn_texts,
    in_window,
    middle_of,
    overflowing,
    pixels_of,
    where,
)
from processes import wait_until
from queueing import FRONT, MILL, NORTH, PLAN, SOUTH
from report_pages import open_address, open_report

from mompda_planner import Front, Plan, Route, Scenario, Task, load_scenario, solve
from mompda_planner.study.generator import generate

PLACE_ON_MAP = """
const map = byId("map"), size = [map.clientWidth, map.clientHeight];
return unpack().then((data) => projection(viewOf(data.bounds, ...size, 80), ...size)(arguments[0]));
"""


@pytest.fixture
def show(browser, tmp_path):
    yield lambda *mission, **options: open_report(browser, tmp_path, *mission, **options)
    assert browser.get_log("browser") == []


@pytest.fixture(scope="module")
def large():
    scenario = generate(300)
    front = solve(scenario, evaluations=3000, robots=(150, 151))
    return scenario, front, front[0]


def find(browser, name):
    browser.find_element("id", "find").send_keys(name)


def has(browser, canvas, colour):
    return len(where(pixels_of(browser, canvas), colour)[0]) > 0


def test_a_task_among_300_is_marked_on_every_panel_and_kept_in_the_address(browser, show, large):
    scenario, _, plan = large
    text = show(*large)
    demands = pixels_of(browser, "demand")
    assert not (has(browser, "map", PICKED_RING) or has(browser, "timeline", PICKED_ROW))
    find(browser, "T123")
    crew = {route.robot for route in plan.routes if "t123" in route.tasks}
    assert text("story-title") == "Task t123"
    named = browser.find_elements("css selector", "#story .name")
    assert {link.get_attribute("data-id") for link in named} == crew
    place = browser.execute_script(PLACE_ON_MAP, scenario.tasks[122].position)
    assert middle_of(browser, "map", PICKED_RING) == pytest.approx(place, abs=1.5)
    assert has(browser, "timeline", PICKED_ROW) and "t123" in drawn_texts(browser)
    assert not np.array_equal(pixels_of(browser, "demand"), demands)
    assert browser.find_element("css selector", "#tasks [aria-current]").text == "t123"

    browser.execute_script("byId('plans').rows[1].click()")
    assert browser.current_url.endswith("#task=t123&robots=151")
    text = open_address(browser, browser.current_url)
    assert (text("story-title"), text("plan-title")) == ("Task t123", "The plan for 151 robots")
    browser.find_element("id", "story-close").click()
    assert (browser.current_url.partition("#")[2], text("story")) == ("robots=151", "")
    find(browser, "t1234")
    assert text("find-result") == "No task or robot has such a name."


def test_the_words_say_who_serves_a_task_when_and_with_what_left(browser, show):
    text = show(MILL, FRONT, PLAN)
    find(browser, "mi\n")
    assert text("story-lead") == (
        f"Done after 1 min 55 s by {NORTH} and {SOUTH}. It is due after 1 min 40 s: 15 s late. "
        "Its demand starts at 40, and never grows."
    )
    assert text("story-details").splitlines()[0] == (
        f"{NORTH} and {SOUTH}: from 10 s to 20 s, leaving with 0% of its payload and 61% of its "
        "battery (31 s)."
    )
    browser.find_element("css selector", f"#story-lead [data-id={SOUTH}]").click()
    assert text("story-lead").endswith("At its lowest it has 1 s of battery (2%) at pad.")
    assert text("story-details").splitlines()[1:3] == [
        "lake: queues for 5 s, then refills from 35 s to 40 s.",
        "pad: queues for 15 s, then charges from 1 min 05 s to 1 min 25 s.",
    ]
    assert all(has(browser, chart, PICKED_ROW) for chart in ("timeline", "payload", "energy"))


def test_a_click_on_any_panel_picks(browser, show):
    text = show(MILL, FRONT, PLAN)

    def picked_by(canvas, point):
        click_at(browser, canvas, point)
        return text("story-title")

    assert picked_by("map", middle_of(browser, "map", RED)) == "Task mill"
    crew = np.add(browser.execute_script(PLACE_ON_MAP, (0, 0)), (14, 0))
    assert [picked_by("map", crew) for _ in range(2)] == [f"Robot {NORTH}", f"Robot {SOUTH}"]
    columns, rows = where(pixels_of(browser, "timeline"), ORANGE)
    assert picked_by("timeline", (columns[0] + 5, rows[0] + 5)) == "Task mill"
    assert picked_by("timeline", (30, rows[0] + 5)) == f"Robot {NORTH}"
    assert picked_by("energy", (200, 48)) == f"Robot {SOUTH}"
    browser.find_element("id", "story-close").click()
    columns, rows = where(pixels_of(browser, "demand"), RED, 40)
    assert picked_by("demand", (columns[0], rows[0])) == "Task mill"
    browser.execute_script("byId('robots').rows[1].cells[1].click()")
    assert text("story-title") == f"Robot {NORTH}"
    assert picked_by("map", (5, 5)) == ""


def test_a_queue_a_refill_and_a_charge_differ_and_a_queue_does_not_charge(browser, show):
    text = show(MILL, FRONT, PLAN)
    timeline = pixels_of(browser, "timeline")
    work, rows = where(timeline, ORANGE)
    second = (rows.min() + rows.max()) // 2

    def seconds(colour):
        """Of the second row. Work runs from 10 s to 115 s."""
        columns = where(timeline[second : rows.max() + 1], colour)[0]
        return np.interp([columns.min(), columns.max()], [work.min(), work.max()], [10, 115])

    assert seconds(BLUE) == pytest.approx([35, 40], abs=1)
    assert seconds(GREEN) == pytest.approx([65, 85], abs=1)
    assert seconds(ALARM) == pytest.approx([100, 115], abs=1)  # the deadline, and the work after it
    corners = browser.execute_script(
        "return unpack().then((data) => timelineOf(data, data.plans[0]).crews[1].levels[1]"
        ".map(([time, share]) => [Math.round(time), Math.round(51 * share)]))"
    )
    assert corners[-5:-2] == [[50, 1], [65, 1], [85, 51]]
    assert {"queues", "mill due", "mill (late)", "100%", "2%", "12%"} <= set(drawn_texts(browser))
    assert text("robots").splitlines()[0].startswith(f"{SOUTH}") and "2% (1 s)" in text("robots")
    assert text("alerts").startswith("Problem: mill is 15 s late")


@pytest.mark.parametrize("width", [1200, PHONE[0]])
def test_robots_have_distinct_names_a_crew_its_number_and_all_fits(browser, show, width):
    show(MILL, FRONT, PLAN, width=width)
    texts = set(drawn_texts(browser))
    assert "2" in texts and all(any(t.endswith(n[-7:]) for t in texts) for n in (NORTH, SOUTH))
    find(browser, SOUTH)
    assert overflowing(browser) == []
    heights = "return [...document.querySelectorAll('td .name')].map((name) => name.offsetHeight)"
    assert max(browser.execute_script(heights)) < 25  # no name is broken into lines


def test_short_names_never_read_alike(browser, show):
    show(MILL, FRONT, PLAN)
    rng = random.Random(1)
    parts = ["firefighter_", "north_", "south_", "1", "2", "of_the_river_", "🔥"]
    for most in (8, 12, 24):
        names = list({"".join(rng.choices(parts, k=rng.randint(1, 7))) for _ in range(300)})
        forms = browser.execute_script("return [...shortNames(...arguments).values()]", names, most)
        assert len(set(forms)) == len(names)
    alike = ["sawmill_on_the_northern_river_bank", "sawmill_on_the_southern_river_bank"]
    forms = browser.execute_script("return [...shortNames(arguments[0], 12).values()]", alike)
    assert forms == ["…the_northe…", "…the_southe…"]


def test_the_map_and_the_timeline_zoom_and_what_is_picked_comes_into_sight(browser, show, large):
    from selenium.webdriver import ActionChains
    from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

    show(*large)
    whole, names = pixels_of(browser, "map"), {task.id for task in large[0].tasks}
    assert not names & set(drawn_texts(browser))
    over_the_map = ScrollOrigin.from_viewport(*in_window(browser, "map", (120, 120)))
    for _ in range(6):
        ActionChains(browser).scroll_from_origin(over_the_map, 0, -100).perform()
    assert wait_until(lambda: names & set(drawn_texts(browser)))
    browser.find_element("id", "timeline").send_keys("+" * 9)
    robots = {route.robot for route in large[2].routes}
    rows = sorted(int(text[1:]) for text in robots & set(drawn_texts(browser)))
    assert rows == list(range(rows[0], rows[-1] + 1)) and 60 < rows[0] < rows[-1] < 95
    find(browser, "r140")
    assert has(browser, "map", PICKED_RING) and has(browser, "timeline", PICKED_ROW)
    browser.find_element("id", "story-close").click()
    browser.find_element("css selector", "#map-zoom :last-child").click()
    assert np.array_equal(pixels_of(browser, "map"), whole)


def test_plans_that_nobody_would_send_do_not_flatten_the_chart(browser, show):
    times = {1: 1e48, 2: 1e9, 3: 900, 4: 600, 5: 500}
    scenario = Scenario([Task("a", (1, 0), 1, 0)], [base(5)])
    front = Front([Plan(n, time, [Route("r1", ["a"], [1], [time])]) for n, time in times.items()])
    text = show(scenario, front, front[0], policy="fewest")
    heights = browser.execute_script(
        "const points = document.querySelectorAll('#front circle[r=\"4\"]');"
        "return [...points].map((point) => point.cy.baseVal.value)"
    )
    assert len(heights) == 3 and min(np.diff(heights)) > 40
    assert text("off-chart") == "off the chart: 1 to 2 robots, 32 years or more"
    assert "over a million years" in text("plans") and "e4" not in text("plans")


def test_no_faster_plan_is_claimed_only_of_fleets_that_were_tried(show):
    front = solve(two_fires(), evaluations=300, robots=2)
    assert "No larger fleet was tried." in show(two_fires(), front, front[0])("summary")
    alone = replace(two_fires(), tasks=[Task("a", (1, 0), 1, 0, max_crew=1)])
    front = solve(alone, evaluations=300)
    summary = show(alone, front, front[-1])("summary")
    assert "Up to 3 robots were tried, and no faster plan was found." in summary


def test_a_deadline_is_drawn_and_another_plan_that_misses_it_says_so(browser, show):
    front = solve(two_fires(), evaluations=300)  # 83 s with two robots, and 42 s with three
    text = show(two_fires(), front, front[-1], policy="deadline:60")
    assert (text("alerts"), text("plan-alerts"), "deadline: 60 s" in text("front")) == (
        "",
        "",
        True,
    )
    browser.execute_script("byId('plans').rows[0].click()")
    assert text("plan-alerts") == "It ends 23 s after the deadline."
    assert "deadline" in drawn_texts(browser)


def test_a_lone_payload_chart_opens_at_its_full_width(browser, show):
    scenario = load_scenario(EXAMPLES / "water_drones.yaml")
    scenario = replace(scenario, depots=[replace(scenario.depots[0], endurance=None)])
    front = solve(scenario, evaluations=300, robots=6)
    show(scenario, front, front[0])
    for width in (1200, 700):
        set_size(browser, width, 900)
        widths = "return [byId('payload').width, byId('plan').clientWidth]"
        wait_until(lambda widths=widths: len(set(browser.execute_script(widths))) == 1)
        assert np.ptp(where(pixels_of(browser, "payload"), BLUE)[0]) > 0.7 * width
