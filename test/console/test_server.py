"""The real server over HTTP, with no ROS behind it."""

import asyncio
import json
import socket
from contextlib import ExitStack

import pytest
from console_client import HOSTILE, TOKEN, Page
from crossing import DISPATCH, FRONT
from tornado.httpclient import HTTPClientError

from mompda_planner import InputError, Station
from mompda_planner.console.access import BURST, RATE, Access, RefusalError
from mompda_planner.console.handlers import MAX_JSON_BYTES, MAX_PAGES
from mompda_planner.console.server import MAX_CONNECTIONS, Server
from mompda_planner.console.settings import ConsoleSettings
from mompda_planner.model.depot import RobotState
from mompda_planner.tracking.messages import Release, RobotReport, StationReport, TaskStatus

FIRE = {"id": "fire", "position": [3, 4], "demand": 5, "growth_rate": 0.1}


@pytest.mark.parametrize("token", [None, "wrong", TOKEN[:-1], "é"])
def test_nothing_under_api_answers_without_the_token(console, token):
    for route in (
        "state",
        "tasks",
        "zones",
        "read_zones",
        "select_plan",
        "pause",
        "resume",
        "abort",
        "read_file",
        "socket",
        "x",
    ):
        for method in ("GET", "POST"):
            assert console.ask(method, f"/api/{route}?token={TOKEN}", [FIRE], token=token)[0] == 401
    assert console.announced == console.calls == []


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "evil.example"},
        {"Origin": "http://evil.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
    ],
)
def test_other_sites_are_refused_even_with_the_token(console, headers):
    assert [
        console.ask(*route, **headers)[0] for route in (("POST", "/api/abort"), ("GET", "/"))
    ] == [403] * 2
    with pytest.raises(HTTPClientError, match="403"):
        asyncio.run(_opened(console, **headers))
    assert console.calls == []


async def _opened(console, **headers):
    (await console.socket(**headers)).close()


def test_a_console_on_every_network_takes_addresses_and_only_the_names_that_it_was_given():
    access = Access("t", "0.0.0.0", ["ops.example"])
    access.check_address("192.0.2.7:8080", "http://192.0.2.7:8080")
    access.check_address("ops.example", "https://ops.example")
    for other, host in (
        (access, "192.0.2.7.evil.example"),
        (Access("t", "127.0.0.1"), "192.0.2.7"),
    ):
        with pytest.raises(RefusalError):
            other.check_address(host, None)


def test_the_page_has_a_strict_policy_and_no_token(console):
    status, page, headers = console.ask("GET", "/", token=None)
    policy = headers["Content-Security-Policy"]
    assert (status, TOKEN in page, "unsafe" in policy) == (200, False, False)
    assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy


def test_tasks_are_announced_and_shown(console):
    east = {"id": 7, "latitude": 0, "longitude": 33.01, "demand": 1, "growth_rate": 0}
    assert console.ask("POST", "/api/tasks", [FIRE, east])[:2] == (200, {"announced": 2})
    assert console.announced[1].task.position == pytest.approx((1113.195, 0, 0), abs=0.01)
    console.ask("POST", "/api/tasks", [{"id": "7", "status": "cancelled"}])
    assert console.announced[2].status == TaskStatus.CANCELLED
    typo = console.ask("POST", "/api/tasks", [{"id": "fier", "status": "done"}])[1]
    assert typo == {"announced": 1, "unknown": ["fier"]}
    state = console.ask("GET", "/api/state")[1]
    assert ([task["id"] for task in state["tasks"]], state["robots"], state["plan"]) == (
        ["fire"],
        [],
        None,
    )


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ([FIRE, FIRE | {"id": "b", "demand": -1}], "task 'b': demand must not be negative"),
        ([FIRE, FIRE], "duplicate task id"),
        ([FIRE | {"growth": 1}], "did you mean 'growth_rate'"),
        ([FIRE | {"status": "gone"}], "status must be open, done or cancelled"),
        ([FIRE | {"id": "lake"}], "has the id of a station"),
        (FIRE, "must be a JSON list"),
        ('[{"id": "a", "position": [0, NaN], "demand": 1, "growth_rate": 0}]', "NaN"),
        ("[" * 100_000, "nesting"),
        (b"\xff\xfe\x00", "utf-16"),
    ],
    ids=range(9),
)
def test_one_bad_task_refuses_them_all(console, body, reason):
    console.view.station_tracker.hear(StationReport(Station("lake", (0, 0))))
    status, answer, _ = console.ask("POST", "/api/tasks", body)
    assert (status, reason in answer["error"], console.announced) == (400, True, [])
    assert reason in console.ask("GET", "/api/state")[1]["alerts"][0]["text"]


def test_commands_give_the_planners_answer(console):
    assert console.ask("POST", "/api/select_plan", {"policy": "robots:3"})[0] == 200
    assert console.ask("POST", "/api/select_plan", {"policy": "best"})[0] == 400
    assert console.ask("GET", "/api/abort")[0] == 405
    console.answer = False, "the mission is paused"
    assert console.ask("POST", "/api/resume")[:2] == (409, {"error": "the mission is paused"})
    console.answer = None
    assert console.ask("POST", "/api/pause")[0] == 503
    assert console.calls == [("select_plan", {"policy": "robots:3"}), ("resume", {}), ("pause", {})]


def test_a_file_is_read_and_not_yet_announced(console):
    query = "name=../east.csv&column=demand%3Dfrp&growth_rate=0.5"
    status, answer, _ = console.ask("POST", f"/api/read_file?{query}", "x,y,frp\n100,200,3")
    assert (status, answer["tasks"][0]["id"], console.announced) == (200, "east-1", [])
    assert console.ask("POST", "/api/tasks", answer["tasks"])[0] == 200


def test_a_large_body_is_refused_with_the_limit_however_it_is_sent(console):
    for body in (b" " * (MAX_JSON_BYTES + 1), iter([b" " * 2**20] * 9)):
        assert console.ask("POST", "/api/tasks", body)[:2] == (
            413,
            {"error": "the body is past the limit of 4 MB"},
        )


def test_the_rate_is_limited_apart_for_strangers():
    now = 0.0
    access = Access("t", "127.0.0.1", clock=lambda: now)
    for _ in range(BURST):
        access.check_rate("a", False)
    with pytest.raises(RefusalError, match="50 requests a second"):
        access.check_rate("a", False)
    access.check_rate("a", True)
    now += 1.01 / RATE
    access.check_rate("a", False)


def test_a_flood_never_holds_up_an_abort(console):
    assert any(console.ask("GET", "/api/x")[0] == 429 for _ in range(20 * BURST))
    assert [console.ask("POST", "/api/abort")[0] for _ in range(20)] == [200] * 20


def test_idle_connections_cannot_shut_the_operator_out(console):
    with ExitStack() as stack:
        address = "127.0.0.1", console.server.port
        idle = [
            stack.enter_context(socket.create_connection(address, 10))
            for _ in range(MAX_CONNECTIONS)
        ]
        assert console.ask("POST", "/api/pause")[0] == 200
        assert b"the limit is 128 connections" in idle[0].recv(1000)


def test_a_page_that_does_not_answer_holds_up_no_other_and_gets_only_the_latest(console):
    async def watch():
        slow, quick, *others = [await console.socket() for _ in range(MAX_PAGES)]
        with pytest.raises(HTTPClientError, match="503"):
            await console.socket()
        assert "front" in json.loads(await slow.read_message())
        for name in "abc":
            console.ask("POST", "/api/tasks", [FIRE | {"id": name}])
            while f'"id":"{name}"' not in await quick.read_message():
                await quick.write_message("")
            await quick.write_message("")
        await slow.write_message("")
        news = json.loads(await slow.read_message())
        for page in (slow, quick, *others):
            page.close()
        return {name: len(section) for name, section in news.items()}

    assert asyncio.run(asyncio.wait_for(watch(), 30)) == {"tasks": 3}


def test_a_port_in_use_is_named(console):
    with pytest.raises(InputError, match=f"port {console.server.port}: .* in use"):
        Server(None, ConsoleSettings(port=console.server.port))


def test_the_page_keeps_names_as_text_and_takes_a_dropped_file(console, browser):
    page = Page(browser)
    browser.get(console.server.link)
    page.shows("#title", HOSTILE)
    browser.execute_script(
        "const dataTransfer = new DataTransfer();"
        "dataTransfer.items.add(new File([arguments[0]], 'f.csv'));"
        "document.dispatchEvent(new DragEvent('drop', {dataTransfer, cancelable: true}));",
        f"id;x;y;demand\n{HOSTILE};100;200;3",
    )
    page.shows("#file-error", "no column for growth_rate")
    page.fill("file", growth_rate="0\n")
    page.shows("#file-add", "Add 1 task")
    page.control("#file-add").click()
    page.shows("#tasks", HOSTILE)
    page.control("#tasks .name").send_keys("\n")
    page.act("Change")
    page.fill("task", demand="9\n")
    page.wait(lambda: len(console.announced) == 2)
    assert (console.announced[1].task.id, console.announced[1].task.demand) == (HOSTILE, 9)
    assert not browser.find_elements("css selector", "img")


def test_the_file_dialog_passes_the_start_on_and_shows_every_note(console, browser, tmp_path):
    table = "id,x,y,demand,growth_rate,deadline,colour\nfire,100,200,3,0,14:30,red"
    (path := tmp_path / "f.csv").write_text(table)
    query = "name=f.csv&start=2025-08-14T14:00Z"
    notes = console.ask("POST", f"/api/read_file?{query}", table)[1]["notes"]
    page = Page(browser)
    browser.get(console.server.link)
    page.control("#open")
    browser.find_element("id", "file").send_keys(str(path))
    page.wait(lambda: page.text("#file-add") not in ("", "Reading…"))
    browser.execute_script("document.getElementById('file-options').open = true")
    page.fill("file", start="2025-08-14T14:00Z\n")
    page.wait(
        lambda: all(note[1:].partition("--")[0] in page.text("#file-notes") for note in notes)
    )
    page.control("#file-add").click()
    page.wait(lambda: console.announced)
    assert notes and console.announced[0].task.deadline == 1800


def test_a_page_with_an_old_token_says_so(console, browser):
    browser.get(console.server.link + "x")
    Page(browser).shows("#connection", "token is missing or out of date")


def test_the_page_shows_and_keeps_a_tasks_largest_crew(console, browser):
    console.ask("POST", "/api/tasks", [FIRE | {"max_crew": 2}])
    page = Page(browser)
    browser.get(console.server.link)
    page.shows("#tasks", "0 of at most 2")
    for count, edit in enumerate([{"demand": "9\n"}, {"max_crew": "3\n"}, {"max_crew": "\n"}], 2):
        page.control("#tasks .name").send_keys("\n")
        page.act("Change")
        page.fill("task", **edit)
        page.wait(lambda n=count: len(console.announced) == n and not page.text("dialog[open]"))
    assert [report.task.max_crew for report in console.announced] == [2, 2, 3, None]


def test_the_page_shows_who_waits_for_whom_and_the_time_with_traffic(console, browser):
    from selenium.webdriver import Keys

    view, page = console.view, Page(browser)
    view.take_plan(DISPATCH, 0)
    view.take_front(100, FRONT.plans)
    view.take_robot(RobotReport("r2", (6, 4, 0), RobotState.MOVING, "north", 7, driven=1))
    view.traffic.hear_releases([Release("r2", 7, 1, 1, "r1")])
    browser.get(console.server.link)
    page.shows("#robots tr[data-key=r2]", "waits for r1, on its way to north")
    page.shows("#waiting", "r2 waits for r1.")
    page.shows("#progress", "2 robots on 2 open tasks, done in 20 s with traffic.")
    page.shows("#trade", "In force: 2 robots, done in 20 s with traffic.")
    page.control("#pick").send_keys(Keys.HOME)
    page.shows("#trade", "would finish 8 s later: in about 24 s, ignoring traffic.")
    stretch = browser.execute_script("return stretchOf(state.tracks.get('r2'), 1, 6)")
    assert stretch == [[6, 4], [6, 8], [7, 8]]
