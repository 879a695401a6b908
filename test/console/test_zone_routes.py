"""No-fly zones over HTTP and in the page, with no ROS behind the server."""

import json

import pytest
from browsers import set_size, tap
from builders import base
from console_client import HOSTILE, Page

from mompda_planner import Station, Task
from mompda_planner.model.travel.matrix import TravelMatrix
from mompda_planner.model.zone import Zone
from mompda_planner.tracking.messages import (
    DepotReport,
    RobotReport,
    StationReport,
    TaskReport,
    ZoneReport,
)

RING = {"id": "ring", "position": [100, 0], "radius": 10}
DEGREE = 111_319.5  # metres along the equator, where the console's origin is, at 33 degrees east


@pytest.fixture
def console(console):
    view = console.view
    view.take_tasks([TaskReport(Task(name, (x, 0), 5, 0)) for name, x in (("a", 95), ("b", 200))])
    view.depot_tracker.hear(DepotReport(base(["r1", "r2"])), 100)
    view.station_tracker.hear(StationReport(Station("pond", (100, 10))))
    view.take_robot(RobotReport("r2", (105, 5, 0)))
    return console


def in_force(console):
    return [word.zone for word in console.zones if not word.lifted]


def test_a_preview_tells_what_a_zone_covers_and_announces_nothing(console):
    status, answer, _ = console.ask("POST", "/api/zones?preview=true", [RING])
    covers = {"tasks": ["a"], "robots": ["r2"], "depots": [], "stations": ["pond"]}
    assert (status, answer["covers"], answer["announced"]) == (200, covers, 0)
    assert (console.zones, console.ask("GET", "/api/state")[1]["zones"]) == ((), [])


def test_a_zone_is_added_lifted_and_put_back_as_the_state_gives_it(console):
    corners = [(0.001, 33), (0.001, 33.001), (0.002, 33)]
    polygon = [{"latitude": north, "longitude": east} for north, east in corners]
    assert console.ask("POST", "/api/zones", [RING, {"id": "hut", "polygon": polygon}])[0] == 200
    hut, ring = in_force(console)
    assert ring == Zone("ring", centre=(100, 0), radius=10)
    assert hut.shape.bounds == pytest.approx((0, 110.57, DEGREE / 1000, 221.15), abs=0.01)
    console.ask("POST", "/api/zones", [{"id": "hut", "lifted": True}])
    console.service.hear_zones([ZoneReport("hut", hut)])  # as the announcer would repeat it
    state = console.ask("GET", "/api/state")[1]
    assert ([zone["id"] for zone in state["zones"]], in_force(console)) == (["ring"], [ring])
    console.ask("POST", "/api/zones", state["lifted_zones"])
    assert in_force(console) == [hut, ring]


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        ({"id": "z", "position": [0, 0], "radius": -1}, "radius must"),
        ({"id": "z", "polygon": [[0, 0], [1, 1]]}, "three different corners"),
        ({"id": "z", "polygon": [[0, 0], [2, 2], [2, 0], [0, 2]]}, "crosses itself"),
        ({"position": [0, 0], "radius": 1}, "id"),
        ({"id": "z", "lifted": True}, "there is no zone 'z' to lift"),
        (RING, "duplicate zone id 'ring'"),
        (7, "must be a mapping"),
    ],
)
def test_a_bad_zone_is_refused_with_the_reason_and_none_is_announced(console, bad, reason):
    status, answer, _ = console.ask("POST", "/api/zones", [RING, bad])
    assert (status, console.zones, console.view.zone_tracker.zones) == (400, (), ())
    assert reason in answer["error"]


def test_a_zone_is_refused_where_travel_times_would_ignore_it(console):
    console.view.travel_tracker.hear(TravelMatrix([base()], [[0]], 1))
    status, answer, _ = console.ask("POST", "/api/zones", [RING])
    assert status == 400 and "travel_times" in answer["error"]


def open_form(console, browser):
    page = Page(browser)
    set_size(browser, 390, 844)
    browser.get(console.server.link)
    page.control("#add-zone").click()
    return page


def touch(page, position):
    """Touch the map at a position, which the depot and task `b`, 200 m apart, give the scale of."""
    x, y = page.browser.execute_script(
        "const map = document.getElementById('map'); map.scrollIntoView({block: 'center'});"
        "const box = map.getBoundingClientRect(), zoom = (map.clientWidth - 100) / 200;"
        "return [box.x + box.width / 2 + (arguments[0] - 100) * zoom,"
        " box.y + box.height / 2 - (arguments[1] - 5) * zoom];",
        *position,
    )
    tap(page.browser, (x, y))


def test_a_polygon_is_drawn_by_touch_and_then_lifted_and_put_back(console, browser):
    page = open_form(console, browser)
    page.fill("zone", zone=HOSTILE)
    page.control("#zone-form [name=shape]").send_keys("Polygon")
    for corner in ((80, -20), (130, -20), (130, 30), (80, 30), (20, 10)):
        touch(page, corner)
    page.wait(lambda: len(page.value("#zone-form [name=corners]").splitlines()) == 5)
    page.control("#zone-undo").click()
    page.shows("#zone-cover", "It covers 1 task (a), left undone until it is lifted; 1 robot (r2)")
    assert console.zones == ()
    page.control("#zone-add").click()
    page.shows("#zones", f"{HOSTILE}Polygon, 4 cornersLift…")
    assert in_force(console)[0].shape.bounds == pytest.approx((80, -20, 130, 30), abs=2)
    for next_deed in ("Put back", "Lift"):
        page.control("#zones button").send_keys("\n")
        page.control("#agree").send_keys("\n")
        page.shows("#zones", f"{next_deed}…")
    assert len(in_force(console)) == 1 and not browser.find_elements("css selector", "img")


def test_a_circle_is_drawn_with_two_clicks_or_typed_in_degrees(console, browser):
    from selenium.webdriver import ActionChains

    page = open_form(console, browser)
    for across in (0, 60):
        ActionChains(browser).move_to_element_with_offset(
            page.control("#map"), across, 0
        ).click().perform()
    page.shows("#zone-cover", "1 task (a)")
    page.control("#zone-form [name=units]").send_keys("Degrees")
    page.fill("zone", centre="0; east")
    page.shows("#zone-error", "'0; east' is not two numbers")
    page.fill("zone", centre=f"0, {33 + 200 / DEGREE}", radius=20)
    page.shows("#zone-cover", "It covers 1 task (b)")
    page.control("#zone-add").click()
    page.shows("#zones", "Circle, radius 20 m")
    assert in_force(console)[0].centre == pytest.approx((200, 0), abs=0.01)


def test_zones_are_read_from_a_file(console, browser, tmp_path):
    ring = [[33, -0.001], [33.001, -0.001], [33.001, 0.001], [33, 0.001], [33, -0.001]]
    shape = {"type": "Polygon", "coordinates": [ring]}
    tree = {"type": "Feature", "properties": {"name": "airstrip"}, "geometry": shape}
    (path := tmp_path / "zones.geojson").write_text(json.dumps(tree))
    page = open_form(console, browser)
    browser.find_element("id", "zone-file").send_keys(str(path))
    page.shows("#zone-help", "'airstrip'")
    page.shows("#zone-cover", "1 task (a)")
    page.control("#zone-add").click()
    page.shows("#zones", "airstripPolygon")
    assert not [entry for entry in browser.get_log("browser") if entry["source"] != "network"]
