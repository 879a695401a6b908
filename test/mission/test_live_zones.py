"""No-fly zones in live missions, with the real planner and followers. Shapely judges the trails."""

from dataclasses import replace

import pytest
import shapely
from builders import base
from closed_loop import QUICK
from random_floors import floor_of
from zone_flight import Flight
from zone_paths import box_zone

from mompda_planner import Scenario, Station, Task
from mompda_planner.formats.results.history_file import load_history
from mompda_planner.model.depot import RobotState
from mompda_planner.model.travel.matrix import TravelMatrix
from mompda_planner.model.travel.zones import with_zones
from mompda_planner.model.zone import Zone
from mompda_planner.simulation.dry_run import DryRun
from mompda_planner.tracking.robot_orders import RobotOrder

FAR = Task("far", (100, 0), 20, 0)
WALL = box_zone("wall", 40, -30, 60, 30)  # the way round it to FAR is 50 + 20 + 50 m
HALL = floor_of(20, 12, (0.2, 0.2, 19.8, 11.8))
IN_THE_HALL = Scenario([Task("far", (18, 6), 20, 0)], [base(2, position=(2, 6))], travel=HALL)


def among(scenario, *zones):
    return replace(scenario, travel=with_zones(scenario.travel, zones))


def test_a_scenarios_zone_is_flown_round_there_and_back():
    flight = Flight(among(Scenario([FAR], [base(1, returns=True)]), WALL))
    verdict = flight.run(400)
    assert verdict.ok and verdict.replayed_makespan == pytest.approx(120 + 20 + 120, abs=1)
    assert flight.metres_in(WALL) == [0]
    assert not shapely.LineString(flight.plans[0].stops["r1"][0].path).intersects(WALL.shape)


@pytest.mark.parametrize("planner_is_up", [True, False])
def test_a_robot_on_its_way_turns_for_a_new_zone(planner_is_up):
    flight = Flight(Scenario([FAR], [base(1)]))
    flight.until(lambda: flight.place()[0] >= 39)
    flight.planner_is_up = planner_is_up
    flight.declare(WALL)
    flight.wait(4)
    assert not planner_is_up or flight.plans[-1].reason.startswith("zone 'wall' is new")
    verdict = flight.run(200)
    assert verdict.ok and verdict.replayed_makespan == pytest.approx(39 + 30 + 20 + 50 + 20, abs=1)
    assert flight.metres_in(WALL) == [0]


def test_a_robot_takes_the_straight_way_as_soon_as_a_zone_is_lifted():
    flight = Flight(among(Scenario([FAR], [base(1)]), WALL))
    flight.until(lambda: flight.place()[0] >= 4)  # at 3 m to one side, after 5 s
    flight.declare(WALL, lifted=True)
    assert flight.run(200).replayed_makespan == pytest.approx(5 + 96 + 20, abs=1)
    assert "zone 'wall' is lifted" in flight.plans[1].reason


@pytest.mark.parametrize("horizon", [0, 500])
def test_a_covered_task_is_left_by_the_nearest_way_and_taken_up_when_the_zone_is_lifted(horizon):
    smoke = Zone("smoke", centre=(100, 6), radius=10)
    flight = Flight(Scenario([FAR], [base(1)]), replace(QUICK, horizon=horizon))
    flight.until(lambda: flight.robots["r1"].report.state == RobotState.WORKING)
    flight.declare(smoke)
    flight.wait(60)
    advice = "check its position, or open a way to it"
    assert flight.shortfalls == [f"task 'far' is inside the no-fly zone 'smoke': {advice}"]
    assert flight.place() == pytest.approx((100, -5), abs=0.7)
    flight.declare(smoke, lifted=True)
    assert flight.run(30).ok


def test_no_order_is_blamed_for_a_task_that_a_zone_covers():
    flight = Flight(Scenario([FAR], [base(2)]))
    flight.wait(2)
    flight.declare(Zone("smoke", centre=(100, 6), radius=10))
    flight.mission.order(RobotOrder.parse("r2", "recall", ""))
    flight.wait(3)
    assert flight.shortfalls[0].endswith("'smoke': check its position, or open a way to it")


@pytest.mark.parametrize("by_order", [False, True])
def test_a_robot_that_the_operator_has_stopped_stays_in_a_zone_until_it_is_let_go(by_order):
    flight = Flight(Scenario([FAR], [base(1)]))
    flight.until(lambda: flight.place()[0] >= 45)
    flight.mission.order(RobotOrder.parse("r1", "hold", "")) if by_order else flight.mission.pause()
    flight.wait(8)
    flight.declare(WALL)
    flight.wait(40)
    assert len(set(flight.trails["r1"])) == 1
    flight.mission.order(RobotOrder.parse("r1", "release", ""))
    flight.mission.resume()
    assert flight.run(200).ok
    assert flight.metres_in(WALL)[0] < 6


def test_robots_return_to_the_edge_of_a_zone_over_their_depot_and_home_once_it_is_lifted():
    ramp = box_zone("ramp", -50, -50, 10, 50)
    flight = Flight(Scenario([FAR], [base(1, returns=True, endurance=400)]))
    flight.until(lambda: flight.place()[0] >= 50)
    flight.declare(ramp)
    assert flight.run(300).ok
    assert flight.place() == pytest.approx((12, 0), abs=0.7)
    assert flight.metres_in(ramp) == [0]
    assert flight.alerts[0].startswith("depot 'base' is inside the no-fly zone 'ramp': its robots")
    flight.declare(ramp, lifted=True)
    flight.until(lambda: flight.place() == (0, 0), 30)


def test_a_robot_that_a_zone_cuts_off_from_home_works_on_and_returns_once_it_is_lifted():
    moat = box_zone("moat", -20, -20, 20, 20, holes=[box_zone("keep", -9, -9, 9, 9).polygon])
    flight = Flight(Scenario([FAR], [base(1, returns=True)]))
    flight.until(lambda: flight.place()[0] >= 90)
    flight.declare(moat)
    flight.wait(8)
    assert (flight.mission.failure, flight.routes()) == ("", {"r1": ["far"]})
    flight.until(lambda: not flight.site.open, 40)
    flight.declare(moat, lifted=True)
    assert flight.run(120).ok


def test_a_robot_refills_elsewhere_while_a_zone_covers_the_nearest_station():
    stations = [Station("pond", (90, 0)), Station("lake", (100, 40))]
    cover = Zone("cover", centre=(88, 0), radius=5)
    flight = Flight(Scenario([FAR], [base(1, capacity=10)], stations=stations))
    flight.until(lambda: flight.robots["r1"].report.state == RobotState.WORKING)
    flight.declare(cover)
    assert flight.run(200).ok
    assert (100, 40) in [tuple(round(part) for part in place) for place in flight.trails["r1"]]
    assert flight.metres_in(cover) == [0]
    assert flight.alerts == [
        "station 'pond' is inside the no-fly zone 'cover', and is not used. "
        "Lift or move the zone when that is safe"
    ]


def test_a_dry_run_passes_a_plan_from_a_depot_that_a_zone_covers():
    flight = Flight(among(Scenario([FAR], [base(1, position=(45, 0), returns=True)]), WALL))
    flight.until(lambda: flight.plans)
    dry_run = DryRun(flight.fleet._announcements, 0)
    dry_run.take(flight.plans[0], 1, 0)
    assert dry_run.step(10)[1][1].ok


def test_zones_beside_travel_times_raise_an_alarm():
    scenario = Scenario([FAR], [base(1)])
    matrix = TravelMatrix([*scenario.depots, FAR], [[0, 5], [5, 0]], 1)
    flight = Flight(replace(scenario, travel=matrix))
    flight.declare(WALL)
    assert flight.run(100).ok
    assert "do not keep out of no-fly zones while there are travel_times" in flight.alerts[0]


def test_a_restarted_planner_knows_the_zones_and_what_was_lifted(tmp_path):
    pond = Zone("pond", centre=(0, 50), radius=5)
    flight = Flight(among(Scenario([FAR], [base(1)]), pond), folder=tmp_path)
    flight.declare(WALL)
    flight.declare(pond, lifted=True)
    flight.wait(4)
    flight.restart()
    flight.announce(flight.scenario)
    assert flight.mission.observations.zone_tracker.zones == (WALL,)
    flight.wait(4)
    flight.mission.close()
    history = load_history(tmp_path / "history-1.sqlite")
    changes = [(e.data["zone"], bool(e.data["shape"])) for e in history.events if "zone" in e.data]
    assert changes == [("pond", True), ("wall", True), ("pond", False)]
    assert [zone["id"] for zone in history.facts["fleet"]["zones"]] == ["wall"]


@pytest.mark.parametrize("traffic", [True, False])
def test_robots_on_a_floor_stop_short_of_a_new_zone_and_go_round(traffic):
    spill = box_zone("spill", 9, 2, 12, 10)
    flight = Flight(IN_THE_HALL, replace(QUICK, traffic=traffic))
    flight.until(lambda: any(flight.place(robot)[0] > 8 for robot in flight.robots))
    flight.declare(spill)
    assert flight.run(100).ok
    assert flight.metres_in(spill) == [0, 0]


def test_robots_on_a_floor_get_tracks_out_of_a_zone_and_then_go_on():
    spill = box_zone("spill", 5, 3, 15, 11)
    flight = Flight(IN_THE_HALL)
    flight.until(lambda: all(flight.place(robot)[0] > 8 for robot in flight.robots))
    flight.declare(spill)
    flight.until(lambda: not flight.is_inside(spill), 12)
    assert flight.plans[-1].reason == "the others wait, while r1 and r2 must leave a no-fly zone"
    flight.trails = {}
    assert flight.run(100).ok  # so they touched neither each other nor a wall
    assert flight.metres_in(spill) == [0, 0]


def test_a_crowd_on_a_floor_leaves_a_zone_over_its_depot():
    tasks = [Task("near", (10, 6), 3, 0), Task("far", (18, 6), 90, 0, max_crew=1)]
    flight = Flight(Scenario(tasks, [base(6, position=(3, 6), returns=True)], travel=HALL))
    flight.until(lambda: "near" not in flight.site.open)
    flight.wait(60)
    flight.declare(dock := box_zone("dock", 0, 0, 6, 12))
    flight.until(lambda: not flight.is_inside(dock), 40)
    flight.trails = {}
    assert flight.run(200).ok
    assert flight.metres_in(dock) == [0] * 6


def test_a_robot_on_a_floor_passes_over_a_nearer_way_out_that_has_no_room():
    flight = Flight(
        Scenario([Task("far", (18, 6), 20, 0)], [base(1, position=(2, 6))], travel=HALL)
    )
    flight.wait(4)
    flight.declare(spill := box_zone("spill", 1, 0, 7, 12))  # it leaves a strip of 0.8 m
    assert flight.run(60).ok and not flight.is_inside(spill)


def test_a_robot_with_no_way_out_is_named_and_the_others_work_on():
    floor = floor_of(20, 7, (0.2, 0.2, 5, 6), (8, 0.2, 19.8, 6))
    depots = [base(["shut"], position=(2, 3), name="cell"), base(["free"], position=(10, 3))]
    flight = Flight(Scenario([Task("far", (18, 3), 20, 0)], depots, travel=floor))
    flight.wait(8)
    flight.declare(box_zone("all", 0, 0, 6, 7))
    assert flight.run(100).ok
    assert any(a.startswith("shut found no way out of a no-fly zone") for a in flight.alerts)
