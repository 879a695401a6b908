"""The figures, and the page in a real browser."""

import json
import math
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from builders import EXAMPLES, base, one_task_due, random_scenario, two_fires
from processes import wait_until
from report_pages import open_report

from mompda_planner import (
    InputError,
    Plan,
    Route,
    Scenario,
    Task,
    load_scenario,
    save_figure,
    solve,
)
from mompda_planner.replay.timetable import Timetable
from mompda_planner.report.durations import spoken
from mompda_planner.report.timeline_data import TIME_STEPS, TimelinePacker
from mompda_planner.study.generator import generate

HOSTILE = '</script><b>$x^$ & "q"'


def hostile():
    scenario = two_fires()
    return replace(
        scenario, name=HOSTILE, tasks=[replace(scenario.tasks[0], id=HOSTILE), scenario.tasks[1]]
    )


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (0, "0 s"),
        (0.25, "0.25 s"),
        (45.2, "45 s"),
        (840, "14 min"),
        (9000, "2.5 h"),
        (864_000, "10 days"),
        (1.01e8, "3.2 years"),
        (1e22, "3.2e14 years"),
        (float("inf"), "never"),
    ],
)
def test_times_read_as_people_say_them(seconds, words):
    assert spoken(seconds) == words


def test_a_demand_rises_until_its_crew_comes_and_falls_to_zero():
    timeline = Timetable.of(two_fires(), solve(two_fires())[0])
    assert timeline.demands["a"] == [(0, 5), (10, 20), (50, 0)]


def test_a_figure_keeps_users_text_as_text(tmp_path):
    front = solve(hostile())
    save_figure(hostile(), front, front[0], tmp_path / "plan.svg")
    assert not [
        element
        for element in ElementTree.parse(tmp_path / "plan.svg").iter()
        if element.tag.endswith(("script", "}b"))
    ]
    with pytest.raises(InputError, match=r"\.png or \.svg"):
        save_figure(hostile(), front, front[0], tmp_path / "plan.doc")


@pytest.fixture
def show(browser, tmp_path):
    def show(scenario, width=1200, edit=lambda plan: plan, **options):
        front = solve(scenario, evaluations=3000, **options)
        shown = replace(front, plans=[edit(plan) for plan in front])
        open_report(browser, tmp_path, scenario, shown, shown[0], width)
        return front

    yield show
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0


def text(browser, name):
    return browser.find_element("id", name).text


def test_the_page_works_by_keyboard_on_a_phone_and_keeps_text_as_text(browser, show):
    from selenium.webdriver import Keys

    show(hostile(), width=360)
    assert (browser.title, browser.find_elements("tag name", "b")) == (HOSTILE, [])
    assert (
        "With 2 robots, the last task is done after 83 s. One more robot saves 41 s (50%)."
        in text(browser, "summary")
    )
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 360

    def press(*keys):
        for key in keys:
            browser.switch_to.active_element.send_keys(key)

    press(Keys.TAB, Keys.ARROW_RIGHT)
    assert text(browser, "plan-title") == "The plan for 3 robots"
    before = browser.execute_script("return document.getElementById('map').toDataURL()")
    press(Keys.TAB, Keys.TAB, "scr", Keys.ENTER)
    assert text(browser, "story-title") == f"Task {HOSTILE}"
    press(Keys.ESCAPE, Keys.TAB, Keys.ENTER)
    wait_until(lambda: not text(browser, "clock").startswith("0 s"))
    press(Keys.TAB, Keys.END)
    assert (text(browser, "clock"), text(browser, "play")) == ("42 s, 2 of 2 done", "Play")
    assert browser.execute_script("return document.getElementById('map').toDataURL()") != before
    assert (HOSTILE in text(browser, "robots"), browser.find_elements("tag name", "b")) == (
        True,
        [],
    )


def test_the_page_tells_which_plans_are_late(browser, show):
    show(one_task_due(5))
    assert "after 70 s, with 1 task late by 65 s in all." in text(browser, "summary")
    assert "40 s, 1 task late" in text(browser, "plans")
    assert text(browser, "late-key") == "misses a deadline"


def test_clicking_a_point_shows_that_plan(browser, show):
    from selenium.webdriver import ActionChains

    show(load_scenario(EXAMPLES / "wildfire.yaml"))
    ActionChains(browser).click(browser.find_elements("css selector", "#front circle")[4]).perform()
    assert text(browser, "plan-title") == "The plan for 7 robots"


@pytest.mark.parametrize(
    ("make", "options"),
    [
        (lambda: load_scenario(EXAMPLES / "warehouse.yaml"), {}),
        (lambda: random_scenario(5, 12, 10), {"margin": 0.05}),
        (lambda: generate(15), {"algorithm": "dmoea-ec"}),
        (lambda: load_scenario(EXAMPLES / "water_drones.yaml"), {}),
        (lambda: generate(0), {}),
        (lambda: generate(1000, robots=500), {"robots": (499, 500)}),
    ],
    ids=["a map", "a mixed fleet", "late arrivals", "supplies", "no tasks", "1000 tasks"],
)
def test_the_page_shows_each_plans_own_times(browser, show, make, options):
    for index, plan in enumerate(show(make(), **options)):
        browser.execute_script(f"document.getElementById('plans').rows[{index}].click()")
        assert_shows(browser, index, plan)


def test_a_front_that_was_stored_without_times_is_timed_by_the_replay(browser, show):
    def without_times(plan):
        return replace(plan, routes=[Route(route.robot, route.tasks) for route in plan.routes])

    for index, plan in enumerate(show(random_scenario(5, 12, 10), edit=without_times)):
        assert_shows(browser, index, plan)


def test_the_page_does_not_time_a_plan_itself(browser, show):
    """No replay would have this robot dawdle, nor leave the second task undone."""
    slow = Plan(1, 100, [Route("r1", ["a"], [20], [25])])
    scenario = Scenario([Task("a", (1, 0), 5, 0), Task("b", (2, 0), 5, 1)], [base(2)])
    show(scenario, edit=lambda _: slow, robots=2)
    assert_shows(browser, 0, slow)
    assert browser.execute_script(DEMANDS) == [[[0, 5], [20, 5], [25, 0]], [[0, 5], [100, 105]]]


def test_robots_that_travel_together_share_their_times():
    scenario = generate(200, robots=100)
    plan = solve(scenario, evaluations=100, robots=(20, 30))[0]
    visits = sum(len(route.tasks) for route in plan.routes)
    assert len(TimelinePacker(scenario).pack(plan)["arrivals"]) < visits / 3


DEMANDS = """
return unpack().then((data) => timelineOf(data, data.plans[0]).sites.map((site) => site.corners));
"""
STOPS = """
return unpack().then((data) => {
  const [places, { crews, sites }] = [placesOf(data), timelineOf(data, data.plans[arguments[0]])];
  const stops = (crew) => crew.legs.map((leg) => [places[leg.task].id, leg.arrival, leg.leaving]);
  return JSON.stringify([
    Object.fromEntries(crews.flatMap((crew) => crew.names.map((name) => [name, stops(crew)]))),
    Object.fromEntries(sites.map((site, task) => [places[task].id, site.completion])),
  ]);
});
"""


def assert_shows(browser, index, plan):
    stops, completions = json.loads(browser.execute_script(STOPS, index))
    step = 1.01 * plan.makespan / TIME_STEPS
    assert stops.keys() == {route.robot for route in plan.routes}
    for route in plan.routes:
        for (at, *times), stop in zip(stops[route.robot], route.timetable, strict=True):
            assert at == stop.at
            assert math.dist(times, stop[1:]) <= 2 * step
        assert all(abs(completions[task] - done) <= step for task, _, done in route.visits())
