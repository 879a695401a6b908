"""The console's page in an operator's hands, with no ROS behind the server."""

from dataclasses import replace

import numpy as np
import pytest
from browsers import PHONE, set_size, tap
from console_client import Page
from drawings import (
    BLUE,
    GREEN,
    PICKED_RING,
    PICKED_ROW,
    RED,
    click_at,
    drawn_texts,
    in_window,
    middle_of,
    overflowing,
    pixels_of,
    printed,
    text_of,
    where,
)
from queueing import MILL, NORTH, SOUTH, STOPS

from mompda_planner import Plan, Task
from mompda_planner.model.depot import RobotState
from mompda_planner.model.errors import Shortfall
from mompda_planner.tracking.dispatch import Dispatch
from mompda_planner.tracking.findings import Level
from mompda_planner.tracking.messages import (
    DepotReport,
    RobotReport,
    StationReport,
    TaskReport,
    TaskStatus,
    Visit,
    VisitKind,
)
from mompda_planner.tracking.status import Alert, MissionStatus, Mode, SimulationStatus

PLACES = {place.id: place.position for place in (*MILL.tasks, *MILL.stations)}
MOVE = f"{SOUTH} is sent to mill"


def visit(at, arrival, departure):
    kind = VisitKind.TASK if at == "mill" else VisitKind.STATION
    return Visit(at, PLACES[at], arrival, 115, kind=kind, departure=departure)


# The console's clock stands at 100 s, which is 5 s into `queueing`'s plan.
DISPATCH = Dispatch(
    1,
    95,
    "the first plan",
    {robot: [visit(*stop) for stop in stops] for robot, stops in STOPS.items()},
    dict.fromkeys(STOPS, "base"),
    115,
    tasks=MILL.tasks,
    moves=[MOVE],
)


@pytest.fixture
def page(console, browser):
    view = console.view
    view.depot_tracker.hear(DepotReport(MILL.depots[0]), 100)
    for station in MILL.stations:
        view.station_tracker.hear(StationReport(station))
    view.take_plan(DISPATCH, 0)
    view.take_front(95, [Plan(n, time, ()) for n, time in enumerate((300, 115, 80, 70), 1)])
    view.take_status(MissionStatus(Mode.RUNNING))
    for robot in STOPS:
        view.take_robot(
            RobotReport(robot, (5, 0, 0), RobotState.MOVING, "mill", 1, payload=10, energy=46)
        )
    set_size(browser, 1300, 900)
    browser.get(console.server.link)
    page = Page(browser)
    page.shows("#progress", "2 robots on 1 open task, done in 1 min 50 s.")
    yield page
    assert not [entry for entry in browser.get_log("browser") if entry["source"] != "network"]


def on_a_phone(page):
    set_size(page.browser, *PHONE, touch=True)
    page.wait(lambda: page.browser.execute_script("return byId('map').width") < PHONE[0])


def focused(page):
    return page.browser.execute_script("return document.activeElement.id")


def test_a_picked_task_is_marked_told_of_and_kept_in_the_address(page, browser):
    assert "2" in drawn_texts(browser)  # the crew's number
    task = middle_of(browser, "map", RED)
    click_at(browser, "map", task)
    page.shows("#story-lead", f"It will be done in 1 min 50 s by {NORTH} and {SOUTH}.")
    assert page.text("#story-details li") == (
        f"{NORTH} arrives in 5 s, and leaves in 15 s. "
        "It now has 100% of its payload and 90% of its battery (46 s)."
    )
    assert middle_of(browser, "map", PICKED_RING) == pytest.approx(task, abs=1.5)
    assert (
        middle_of(browser, "timeline", PICKED_ROW) and page.text("#tasks [aria-current]") == "mill"
    )
    page.control("#find").send_keys(SOUTH)
    page.shows(
        "#story-details", "pad: arrives in 45 s, queues for 15 s, charges, and leaves in 1 min"
    )
    assert browser.current_url.endswith(f"/#robot={SOUTH}")  # and it has no token
    browser.refresh()
    page.shows("#story-lead", "Now: going to mill.")
    assert MOVE in page.text("#replans") and "queues" in drawn_texts(browser)
    assert middle_of(browser, "timeline", BLUE)[0] < middle_of(browser, "timeline", GREEN)[0]


def test_a_double_tap_on_a_fire_cancels_nothing_wherever_the_button_comes_up(console, page):
    browser = page.browser
    on_a_phone(page)
    page.control("#find").send_keys("mill")
    button = page.control("#story-actions .danger")
    spot = browser.execute_script(
        "const box = arguments[0].getBoundingClientRect();"
        "return [box.x + box.width / 2, box.y + box.height / 2];",
        button,
    )
    page.control("#story-close").send_keys("\n")
    fire = in_window(browser, "map", middle_of(browser, "map", RED))
    browser.execute_script(  # so that the fire is just where the button will be
        "byId('map').style.translate = `${arguments[0]}px ${arguments[1]}px`",
        *np.subtract(spot, fire).tolist(),
    )
    browser.execute_script(
        "addEventListener('click', () => (window.taps = (window.taps ?? 0) + 1), true)"
    )
    tap(browser, spot, 2)
    page.wait(lambda: browser.execute_script("return window.taps") == 2)
    page.shows("#story-title", "Task mill")
    page.control("#pause").send_keys("\n")  # a later request, which any cancelling would precede
    page.shows("#notice", "Paused")
    assert console.announced == []

    page.wait(lambda: (tap(browser, (5, 5)), tap(browser, spot), console.announced)[-1])
    assert console.announced[0].status == TaskStatus.CANCELLED


@pytest.mark.parametrize(
    ("deed", "outcome"), [("Mark done", "marked done"), ("Cancel", "cancelled")]
)
def test_an_ended_task_stays_in_view_and_the_ending_can_be_undone(console, page, deed, outcome):
    page.pick("mill")
    page.act(deed)
    page.shows("#ended", f"mill{outcome} by an operator")
    assert "mill" in drawn_texts(page.browser) and not page.text("#tasks")
    page.control("#notice button").send_keys("\n")
    page.shows("#tasks", "mill")
    assert (console.announced[-1].task.demand, page.text("#ended")) == (40, "")
    assert console.announced[-1].task.deadline == pytest.approx(95)


def test_only_a_click_or_the_slider_changes_the_plan_that_is_sent(console, page, browser):
    from selenium.webdriver import ActionChains

    def point(index):
        circles = browser.find_elements("css selector", "#front circle")
        return ActionChains(browser, 0).move_to_element(circles[index])

    assert not browser.find_element("id", "send").is_enabled()
    point(2).click().perform()
    page.shows("#send", "Send 3 robots…")
    point(3).perform()
    page.shows("#trade", "4 robots, 2 more than now, would finish 45 s sooner")
    page.control("#send").click()
    page.shows("#question", "Send 3 robots?")
    page.control("#agree").send_keys("\n")
    page.wait(lambda: console.calls == [("select_plan", {"policy": "robots:3"})])
    page.wait(lambda: focused(page) == "choosing")  # as Send is disabled again


def test_a_limit_on_the_robots_is_shown_and_can_be_lifted(console, page):
    assert not page.browser.find_element("id", "limit").is_displayed()
    console.service.locked(console.view.take_status)(MissionStatus(Mode.RUNNING, policy="robots:2"))
    page.shows("#progress", "2 robots (the limit) on 1 open task")
    page.shows("#limit", "a limit of 2 robots, unless so few cannot finish the tasks")
    page.control("#lift").send_keys("\n")
    page.control("#agree").send_keys("\n")
    page.wait(lambda: console.calls == [("select_plan", {"policy": "knee"})])


def test_the_log_has_the_delay_and_the_card_the_cause(console, page):
    reason = "task 'Øst Škola' is inside a wall"
    walled = Task("Øst Škola", (9, 9), 1, 0)
    later = replace(
        DISPATCH, revision=2, stamp=99, makespan=141, shortfalls=[Shortfall(walled.id, 0, reason)]
    )
    console.service.locked(console.view.take_plan)(later, 0)
    console.service.locked(console.view.take_tasks)([TaskReport(walled, sent=1)])
    page.shows("#replans tr", "It ends 30 s later than the plan before.")
    page.shows("#tasks", walled.id)
    page.control("#find").send_keys("ost skola")
    page.shows("#story-lead", "It cannot be finished. Task 'Øst Škola' is inside a wall.")


def test_the_card_does_not_cover_what_was_tapped(page, browser):
    on_a_phone(page)
    fire = in_window(browser, "map", middle_of(browser, "map", RED))
    browser.execute_script("byId('map').style.translate = `0 ${arguments[0]}px`", 700 - fire[1])
    scrolled = browser.execute_script("return scrollY")
    tap(browser, (fire[0], 700))
    page.shows("#story-title", "Task mill")
    card, scroll = browser.execute_script("return [byId('story').offsetTop, scrollY]")
    assert 700 - (scroll - scrolled) < card < 700


def test_no_plan_can_be_sent_while_paused(console, page, browser):
    from selenium.webdriver import Keys

    page.control("#pick").send_keys(Keys.END)
    page.control("#send")
    console.service.locked(console.view.take_status)(MissionStatus(Mode.PAUSED))
    page.shows("#hindrance", "Resume the mission before you send another plan.")
    assert not browser.find_element("id", "send").is_enabled()


def test_the_focus_comes_back_after_a_dialog_and_after_its_button_is_gone(page, browser):
    from selenium.webdriver import Keys

    for opener in ("#add", "#aim", "#abort"):
        page.control(opener).send_keys("\n")
        page.wait(lambda: page.text("dialog[open]"))
        browser.switch_to.active_element.send_keys(Keys.ESCAPE)
        page.wait(lambda opener=opener: f"#{focused(page)}" == opener)
    page.pick("mill")
    page.act("Cancel")
    page.shows("#story-actions", "Reopen it")
    page.wait(lambda: focused(page) == "story")


def test_trouble_shows_in_the_header_and_its_advice_is_never_cut_off(console, page, browser):
    advice = "r9 is lost: " + "check its radio, " * 20 + "and then its battery"
    alerts = [Alert(Level.WARN, f"warning {n}") for n in range(5)]
    status = MissionStatus(Mode.RUNNING, alerts=[*alerts, Alert(Level.ERROR, advice, ["mill"])])
    console.service.locked(console.view.take_status)(status)
    on_a_phone(page)
    page.shows("#alerts li", f"Problem: {advice}. See mill.")
    browser.execute_script("scrollTo(0, 1e4)")
    assert page.control("#trouble").text == "⚠ 1 problem, 5 warnings"
    page.control("#trouble").click()
    is_whole = """
      const [list, header] = [byId("alerts"), byId("header").getBoundingClientRect()];
      const isBelow = list.getBoundingClientRect().top > header.bottom;
      return isBelow && list.scrollHeight <= list.clientHeight;
    """
    assert browser.execute_script(is_whole) and "warning 4" not in page.text("#alerts")
    page.control("#alerts-more button").click()
    page.shows("#alerts", "warning 4")


def test_on_a_phone_no_column_falls_off_and_no_name_is_broken(page, browser):
    on_a_phone(page)
    page.pick(SOUTH)
    assert overflowing(browser) == []
    assert "Battery" in browser.execute_script(
        "return getComputedStyle(byId('robots').rows[0].cells[3], '::before').content"
    )
    heights = "return [...document.querySelectorAll('td .name')].map((name) => name.offsetHeight)"
    assert max(browser.execute_script(heights)) < 25


def test_times_are_in_words_and_a_simulation_says_so(console, page):
    overdue = Task("old", (1.23456789, 2), 1234567.891, 1e-9, deadline=1e-9)
    console.service.locked(console.view.take_tasks)([TaskReport(overdue, sent=1)])
    assert page.text("#simulation") == ""
    console.service.locked(console.view.take_simulation)(SimulationStatus(5.0, dry_run=False))
    page.shows("#simulation", "Simulation, at 5 times real time")
    page.shows("#tasks tr", "oldnot planned yetoverdue1.23 million0")
    page.pick("old")
    page.act("Change")
    offered = [page.value(f"#task-form [name={name}]") for name in ("x", "deadline", "demand")]
    assert offered == ["1.23", "0", "1234568"]
    page.fill("task", weight="2\n")
    page.wait(lambda: console.announced)
    saved = console.announced[0].task
    assert saved == replace(overdue, weight=2, demand=saved.demand)  # no digit was lost


def test_a_files_preview_has_positions_and_demands_and_no_flags(console, page, browser, tmp_path):
    (path := tmp_path / "f.csv").write_text("id,x,y,size\nbarn,300,-400,25\nmill,3000,4000,7")
    on_a_phone(page)
    browser.find_element("id", "file").send_keys(str(path))
    page.shows("#file-error", "“Columns”")
    assert "--" not in page.text("#file-dialog")
    page.fill("file", column="demand=size", growth_rate="0.5\n")
    page.shows(
        "#file-notes", "2 tasks with a demand of 7 to 25, 500 m to 5 km from the nearest depot."
    )
    assert "Already open, and will be replaced: mill." in page.text("#file-notes")
    assert page.text("#file-tasks tr") == "barn300, -400250.5"
    assert len(where(pixels_of(browser, "file-map"), RED)[0]) > 50 and overflowing(browser) == []
    page.fill("file", within="1km")
    assert not browser.find_element("id", "file-add").is_displayed()
    page.control("#file-again").click()
    page.shows("#file-add", "Add 1 task")


def test_the_printed_page_has_every_task(console, page, browser):
    tasks = [Task(f"fire-{number}", (number, 3), 1, 0) for number in range(80)]
    console.service.locked(console.view.take_tasks)([TaskReport(task, sent=1) for task in tasks])
    page.shows("#tasks-more", "Show all 81")
    with printed(browser) as document:
        words = text_of(document).split()
    assert {task.id for task in tasks} <= set(words) and "Abort…" not in words
