"""No-fly zones on the page, in the figures, in RViz's view and in an account."""

from xml.etree import ElementTree

import matplotlib
import pytest
import yaml
from builders import base
from console_client import Page
from matplotlib.figure import Figure
from report_pages import open_report

from mompda_planner import Scenario, Task, save_figure, solve
from mompda_planner.formats.results.history_file import Event, StoredHistory
from mompda_planner.model.travel.base import StraightLines
from mompda_planner.model.travel.zones import with_zones
from mompda_planner.model.zone import Zone
from mompda_planner.replay.timetable import Timetable
from mompda_planner.report.account.page import save_account
from mompda_planner.report.account.reading import account_of
from mompda_planner.report.bounds import bounds_of
from mompda_planner.report.map_panel import draw_routes
from mompda_planner.report.page_data import zone_data
from mompda_planner.report.rviz_config import save_rviz_config


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]


HOSTILE = "<b>$x^$ & y"
# The way from (0, 0) to (100, 0) goes round the wall's northern end, at y = 80.
WALL = Zone("wall", polygon=box(45, -900, 55, 80))
RING = Zone(HOSTILE, polygon=box(65, 50, 95, 80), holes=[box(70, 55, 90, 75)])
HUGE = Zone("huge", centre=(-9000, 0), radius=8995)
FAR = Zone("far", centre=(5000, 5000), radius=10)


def mission(*zones):
    travel = with_zones(StraightLines(), zones)
    scenario = Scenario([Task("a", (100, 0), 1, 0)], [base(1)], travel=travel)
    return scenario, solve(scenario, evaluations=10)


@pytest.mark.parametrize(
    ("zone", "bounds"),
    [
        (Zone("near", centre=(100, 20), radius=30), [[0, -10], [130, 50]]),
        (RING, [[0, 0], [100, 80]]),
        (WALL, [[0, 0], [100, 40]]),
        (HUGE, [[0, 0], [100, 40]]),
        (FAR, [[0, 0], [100, 40]]),
    ],
)
def test_the_bounds_take_in_only_a_zone_that_lies_close_by(zone, bounds):
    assert bounds_of([(0, 0, 5), (100, 40, 0)], [zone]) == bounds


def test_a_figure_shows_the_detour_and_names_the_zones_in_view():
    scenario, (plan,) = mission(WALL, RING, HUGE, FAR)
    axes = Figure().add_subplot()
    labels = draw_routes(axes, scenario, Timetable.of(scenario, plan), None, [])
    axes.apply_aspect()
    points = dict(labels)
    assert points.keys() == {"a", "base", "wall", HOSTILE, "huge"}
    assert not (70 < points[HOSTILE][0] < 90 and 55 < points[HOSTILE][1] < 75)
    assert axes.viewLim.contains(50, 80) and axes.viewLim.width < 200
    assert not axes.images


def test_a_figure_has_a_legend_for_zones_and_keeps_their_names_as_text(tmp_path):
    scenario, front = mission(WALL, RING)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        save_figure(scenario, front, front[0], tmp_path / "routes.svg", ["routes"])
    assert "no-fly zone" in set(ElementTree.parse(tmp_path / "routes.svg").getroot().itertext())


def test_rviz_opens_on_the_mission_and_the_way_round_a_long_zone(tmp_path):
    save_rviz_config(mission(WALL, FAR)[0], path := tmp_path / "site.rviz")
    view = yaml.safe_load(path.read_text())["Visualization Manager"]["Views"]["Current"]
    assert [view[key] for key in ("X", "Y", "Scale")] == pytest.approx([50, 40, 7], rel=0.02)


# Whether anything is drawn at a place on the map.
IS_DRAWN = """
const map = document.getElementById("map");
return unpack().then((data) => {
  const at = projection(viewOf(data.bounds, map.width, map.height, 80), map.width, map.height);
  const copy = new OffscreenCanvas(map.width, map.height);
  const pen = copy.getContext("2d", { willReadFrequently: true });
  pen.drawImage(map, 0, 0);
  return arguments[0].map((place) => pen.getImageData(...at(place), 1, 1).data[3] > 0);
});
"""
HALF_WAY = """
return unpack().then((data) => positionAt(timelineOf(data, data.plans[0]).crews[0], arguments[0]));
"""


def test_the_page_hatches_zones_but_not_holes_and_flies_round_them(browser, tmp_path):
    scenario, front = mission(WALL, RING, HUGE, FAR)
    text = open_report(browser, tmp_path, scenario, front, front[0])
    assert text("zone-key") == "no-fly zone"
    drawn = {(50, 5): True, (92, 78): True, (-7, 70): True, (85, 70): False, (20, 70): False}
    assert browser.execute_script(IS_DRAWN, list(drawn)) == list(drawn.values())
    half_way = browser.execute_script(HALF_WAY, front[0].routes[0].arrivals[0] / 2)
    assert half_way == pytest.approx([50, 80], abs=1)
    assert (browser.find_elements("tag name", "b"), browser.get_log("browser")) == ([], [])


def test_an_account_shows_each_zone_while_it_is_in_force(browser, tmp_path):
    """The history has no event of the wall, which is older."""

    def news(time, zone):
        shape = zone and zone_data(zone)
        return Event(time, "fleet", {"text": "news of a zone", "zone": "pond", "shape": shape})

    small, large = (Zone("pond", centre=(20, 40), radius=radius) for radius in (5, 20))
    depots = [{"id": "base", "at": [100, 80], "robots": [], "endurance": None}]
    fleet = {
        "depots": depots,
        "stations": [{"id": "pad", "at": [0, 0]}],
        "zones": [zone_data(WALL)],
    }
    start = Event(100, "start", {"last_heard": None})
    events = [start, news(110, small), news(120, large), news(130, None)]
    account = account_of(StoredHistory({"fleet": fleet, "clock": 140}, events, True))
    assert [(z.zone, z.begun, z.ended) for z in account.zones] == [
        (small, 10, 20),
        (large, 20, 30),
        (WALL, 0, None),
    ]
    save_account(account, path := tmp_path / "account.html")
    browser.get(path.as_uri())
    Page(browser).shows("#moment", "0:00:00")
    for time, in_force in ((5, False), (25, True), (35, False)):
        browser.execute_script(f"byId('time').value = {time}; byId('time').oninput()")
        assert browser.execute_script(IS_DRAWN, [(20, 25), (50, 5)]) == [in_force, True]
