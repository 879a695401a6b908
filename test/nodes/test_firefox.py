"""The main path in Firefox: the demo's console over DDS, and then the report that it writes."""

import re
import signal

from browsers import open_firefox, set_size
from console_client import ENTER, Page
from drawings import (
    PICKED_RING,
    PICKED_ROW,
    RED,
    click_at,
    middle_of,
    overflowing,
    printed,
    text_of,
)
from processes import MOMPDA, Processes, wait_until
from report_pages import open_address

# So much work that only the operator ends it.
MISSION = """
name: Mill fire
depots: [{id: base, position: [0, 0], robots: 3, ability: 1, speed: 9}]
tasks: [{id: mill, position: [400, 300], demand: 90000, growth_rate: 0.1}]
"""


def steer(page):
    from selenium.webdriver import Keys

    page.shows("#simulation", "Simulation, at")
    page.shows("#progress", "on 1 open task")
    page.pick("mill")
    page.shows("#story-lead", "It will be done in")
    assert middle_of(page.browser, "map", PICKED_RING)
    page.act("Cancel")
    page.shows("#ended", "cancelled by an operator")
    # The page knows of an order before the planner has acted on it, so each plan is waited for.
    page.shows("#replans", "Task 'mill' is cancelled")
    page.control("#notice button").click()
    page.shows("#replans", "Task 'mill' is reopened")
    page.shows("#robots", "working on mill")
    page.control("#pick").send_keys(Keys.HOME)
    page.control("#send").send_keys(ENTER)
    page.control("#agree").send_keys(ENTER)
    page.shows("#progress", "1 robot (the limit) on 1 open task")
    page.shows("#replans", "taken off mill, which others serve")
    page.control("#pause").click()
    page.shows("#hindrance", "Resume the mission")
    assert overflowing(page.browser) == []


def read(browser, report):
    text = open_address(browser, report.as_uri())
    assert text("headline").startswith("Recommended: send")
    click_at(browser, "map", middle_of(browser, "map", RED))
    assert (text("story-title"), browser.current_url.endswith("#task=mill")) == ("Task mill", True)
    assert middle_of(browser, "timeline", PICKED_ROW)
    before = middle_of(browser, "map", PICKED_RING)
    browser.find_element("css selector", "#story-actions button").click()
    assert middle_of(browser, "map", PICKED_RING) != before
    browser.find_element("id", "play").send_keys(ENTER)
    wait_until(lambda: not text("clock").startswith("0 s"))
    with printed(browser) as document:
        assert re.search("Recommended: send.*Task mill.*Robot Finished Route", text_of(document))


def test_a_mission_is_steered_and_its_report_read_in_firefox(tmp_path):
    (tmp_path / "mill.yaml").write_text(MISSION)
    with open_firefox() as browser, Processes(tmp_path) as processes:
        flags = "--console", "--port", 0, "--out", "."
        demo = processes.start([*MOMPDA, "demo", "mill.yaml", *flags])
        link = wait_until(lambda: re.search(r"http://127.0.0.1:\d+/#token=\S+", demo.output))
        set_size(browser, 1300, 1000)
        browser.get(link[0])
        steer(Page(browser))
        demo.send_signal(signal.SIGINT)
        assert demo.wait(60) == 0
        read(browser, tmp_path / "report.html")
