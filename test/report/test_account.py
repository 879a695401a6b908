"""The account of a mission: its figures by hand, and its page in a real browser."""

import re
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest
from browsers import set_size
from builders import EXAMPLES, ROOT, base
from closed_loop import QUICK, Desk, Loop
from console_client import Page
from random_floors import floor_of
from zone_flight import Flight
from zone_paths import box_zone

from mompda_planner import Scenario, Station, Task, load_scenario
from mompda_planner.model.event import RobotFails, TaskAppears
from mompda_planner.report.account import words
from mompda_planner.report.account.page import save_account
from mompda_planner.report.account.reading import load_account
from mompda_planner.tracking.messages import DepotReport, TaskReport, TaskStatus
from mompda_planner.tracking.robot_orders import RobotOrder

HOSTILE = "</script><img src=x onerror=document.title=1>"
PAD = Station("pad", (0, 10), service_time=100, gives=["energy"])


def live(folder, robot="AGV-01", first="first"):
    """Worked by hand, but for the seconds that messages take.

    The robot reaches the first task at 30 s and is done at 50 s. It gets to the pad, 40 m on, with
    510 of its 1,000 s, and is home at 149 s. The second task comes at 200 s, and would be done at
    260 s, but the robot is held for 40 s on its way.
    """
    scenario = Scenario(
        [Task(first, (0, -30), 20, 0)],
        [base([robot], endurance=1000, energy=600)],
        stations=[PAD],
        events=[TaskAppears(200, Task("second", (50, 0), 10, 0, deadline=80))],
    )
    loop = Loop(scenario, folder=folder)
    loop.wait(220)
    loop.mission.order(RobotOrder.parse(robot, "hold"))
    loop.wait(20)
    loop.restart()
    loop.wait(20)
    loop.mission.order(RobotOrder.parse(robot, "release"))
    loop.until(lambda: not loop.open_tasks)
    return loop


def account_of(loop):
    loop.mission.close()
    return load_account(loop.folder / "history-1.sqlite")


def stored_account(folder):
    with closing(sqlite3.connect(folder / "history-1.sqlite")) as database:
        database.executescript((ROOT / "test/stored/history-1.sql").read_text())
    return load_account(folder / "history-1.sqlite")


@pytest.fixture(params=["live", "stored in format 1"])
def account(request, tmp_path):
    return account_of(live(tmp_path)) if request.param == "live" else stored_account(tmp_path)


def test_each_task_has_its_wait_and_what_was_promised(account):
    first, second = account.tasks
    assert (first.begun, first.wait, first.promised) == pytest.approx((30, 50, 50), abs=2)
    assert (second.announced, second.wait) == pytest.approx((200, 100), abs=3)
    assert (second.promised, second.late) == (pytest.approx(260, abs=3), True)
    assert words.troubles(account) == ["Done after the deadline: 'second'."]
    assert re.search(r"(1[89]|2[012]) s past its deadline", words.tasks_table(account).as_text())
    assert "1 of 2 ended when their first plan said" in " ".join(words.sentences(account))


def test_each_robot_has_its_use_and_its_lowest_battery(account):
    robot = account.robots["AGV-01"]
    spent = robot.seconds(account.duration)
    assert (robot.tasks, robot.metres) == (2, pytest.approx(30 + 40 + 10 + 50, abs=1))
    assert [spent[key] for key in ("working", "driving", "served")] == pytest.approx(
        [30, 130, 49], abs=3
    )
    assert robot.least_battery[0] == pytest.approx(0.51, abs=0.005)


def test_each_trip_has_its_reason_and_the_log_has_every_kind_of_news(account):
    assert [trip.to for trip in account.trips] == ["first", "pad", "base", "second", "second"]
    stored, fresh = "chosen by fastest", "the fastest plan was chosen"
    assert [trip.why.replace(stored, fresh) for trip in account.trips[1:]] == [
        "to top up, as it had no task and its battery was at 55%",
        "to park, after its top-up",
        f"to work on it, by the plan made after: task 'second' is new: {fresh}",
        f"to work on it, by the plan made after: robot AGV-01 is released: {fresh}",
    ]
    lines = [line.text for line in account.log if line.kind in ("start", "order")]
    assert lines == [
        "the planner started",
        "robot AGV-01 is held",
        "the planner restarted",
        "robot AGV-01 is released",
    ]
    assert [line.kind for line in account.log].count("summary") == 2


def test_news_that_comes_before_a_simulated_clock_counts_from_its_first_reading(tmp_path):
    desk, spill = Desk(folder=tmp_path), Task("spill", (1, 0), 5, 0)

    def restart_with_no_clock():
        desk.mission.close()
        desk.clock.now = 0
        desk.restart()

    restart_with_no_clock()
    desk.mission.hear_depot(DepotReport(base(1)))
    desk.mission.hear_tasks([TaskReport(spill, stamp=4998)])
    desk.step(5000), desk.step(20)
    restart_with_no_clock()
    desk.mission.order(RobotOrder.parse("r1", "hold"))
    desk.step(5030)
    desk.mission.hear_tasks([TaskReport(spill, TaskStatus.DONE, stamp=5030)])
    account = account_of(desk)
    assert (account.duration, account.tasks[0].wait) == pytest.approx((30, 32), abs=2)
    assert "The planner restarted 1 time." in words.sentences(account)
    assert "1 task done in 30 s" in account.log[-1].text


def test_a_lost_robot_and_a_task_that_was_left_come_first(tmp_path):
    scenario = Scenario([Task("far", (99, 0), 1, 0)], [base(1)], events=[RobotFails(10, "r1")])
    loop = Loop(scenario, folder=tmp_path)
    loop.wait(60)
    assert words.troubles(account_of(loop))[:2] == [
        "Lost or failed at the end: r1.",
        "Still open at the end: 'far'.",
    ]


def test_only_a_shortfall_that_holds_at_the_end_is_told(tmp_path):
    loop = Loop(Scenario([Task("long", (5, 0), 900, 0)], [base(1)]), folder=tmp_path)
    told = []
    for kind in ("hold", "recall", "release"):
        loop.mission.order(RobotOrder.parse("r1", kind))
        loop.wait(5)
        told.append(words.troubles(load_account(tmp_path / "history-1.sqlite"))[1:])
    assert told == [
        ["Task 'long' has no robot, as r1 is held."],
        ["Task 'long' has no robot, as r1 is recalled."],
        [],
    ]


@pytest.mark.parametrize("options", [{}, {"travel": floor_of(20, 12, (0.2, 0.2, 19.8, 11.8))}])
def test_a_trip_out_of_a_zone_names_the_zone(tmp_path, options):
    scenario = Scenario([Task("far", (18, 6), 5, 0)], [base(1, position=(2, 6))], **options)
    flight = Flight(scenario, folder=tmp_path)
    flight.until(lambda: flight.place()[0] > 9)
    flight.declare(box_zone("pond", 1, 10, 2, 11))
    flight.declare(box_zone("spill", 6, 3, 14, 11))
    assert flight.run(100).ok
    trips = account_of(flight).trips
    assert [trip.to for trip in trips[:3]] == ["far", "the edge of the zone", "far"]
    assert trips[1].why == "to get out of the no-fly zone 'spill'"


def test_on_a_floor_each_trip_has_the_reason_that_its_kind_of_stop_can_have(tmp_path):
    """The search for tracks may give work to a robot that was to park."""
    loop = Loop(
        load_scenario(EXAMPLES / "night_shift.yaml"),
        replace(QUICK, choose="knee"),
        folder=tmp_path,
    )
    loop.wait(400)
    starts = {"dock": ("to park", "to go home"), "charger": ("to top up", "its tank or battery")}
    trips = account_of(loop).trips
    assert {trip.to for trip in trips} > starts.keys()
    for trip in trips:
        assert trip.why.startswith(starts.get(trip.to, "to work on it")), trip


def test_the_page_replays_finds_and_keeps_text_as_text(browser, tmp_path):
    account = account_of(live(tmp_path, robot=HOSTILE, first=f"{HOSTILE} too"))
    account = replace(
        account, facts=account.facts | {"simulation": {"name": HOSTILE, "terms": HOSTILE}}
    )
    save_account(account, path := tmp_path / "account.html")
    page = Page(browser)
    set_size(browser, 390, 800)
    browser.get(path.as_uri())
    page.shows("#moment", "0:00:00, 1 open")
    assert browser.title == f"{HOSTILE}: what happened"
    assert browser.execute_script(
        "return [document.images.length, document.body.scrollWidth <= 390]"
    ) == [0, True]

    def picture():
        return browser.execute_script("return document.getElementById('map').toDataURL()")

    at_first = picture()
    page.control("#find").send_keys("second")
    page.wait(lambda: "too" not in page.text("#tables tbody"))
    page.control("#tables tbody button").click()
    page.shows("#moment", "0:03:2")
    assert "second" in page.text("#latest") and picture() != at_first
    page.control("#play").click()
    page.shows("#moment", "0:03:3")
    assert browser.get_log("browser") == []
