"""Orders to vda-5050-lib's virtual vehicle, through Mosquitto. The track is 4 m east, 3 m north."""

import random

import pytest
import shapely
from builders import base
from processes import Processes
from vda5050_agent import assert_each_update_joins_the_last, metres_released, points
from virtual_vehicles import Mosquitto, Vehicles
from zone_paths import box_zone

from mompda_planner.model.depot import RobotState
from mompda_planner.model.traffic.track import Track
from mompda_planner.tracking.messages import RouteOrder, Tracking, Visit, ZoneReport

SLOW = base(1, speed=0.5)
OFTEN = {"controller": {"publishVisualizationInterval": 20}}


def route(revision=1, corners=((0, 0), (4, 0), (4, 3))):
    track = Track([(float(time), x, y) for time, (x, y) in enumerate(corners)])
    stop = Visit("spill", (*corners[-1], 0), along=track.path.length)
    return RouteOrder("r1", revision, [stop], robot_radius=0.3, track=track)


def trackless(revision=1):
    return RouteOrder("r1", revision, [Visit("spill", (4, 3, 0))])


def is_working(report):
    return report.state == RobotState.WORKING


def has_failed(report):
    return report.state == RobotState.FAILED


def place(state):
    return state["agvPosition"]["x"], state["agvPosition"]["y"]


def test_the_release_is_the_base_and_the_rest_the_horizon(start, vehicles, serial):
    agent = start()
    agent.take(route(), released=2.5)
    report = agent.until(lambda report: report.driven == 2.5)
    assert (report.state, report.position) == (RobotState.MOVING, (2.5, 0, 0))
    assert not vehicles.look(serial)["driving"]
    agent.release(route(), 7)
    assert agent.until(is_working).position == (4, 3, 0)
    first, update = agent.orders
    assert (points(first, True), points(first, False)) == ([(0, 0), (2.5, 0)], [(4, 0), (4, 3)])
    assert (points(update, True), points(update, False)) == ([(2.5, 0), (4, 0), (4, 3)], [])
    assert {edge["maxSpeed"] for edge in update["edges"]} == {8}
    assert_each_update_joins_the_last(agent.orders)
    assert (agent.instant_actions, vehicles.look(serial)["errors"]) == ([], [])


def test_with_no_track_the_whole_way_is_released(start):
    agent = start()
    agent.take(trackless())
    assert agent.until(is_working).position == (4, 3, 0)
    assert [points(order, True) for order in agent.orders] == [[(0, 0), (4, 3)]]


def test_with_no_track_the_order_goes_round_a_zone(start):
    agent, zone = start(), box_zone("spill", 1, 1, 3, 4)
    agent.announcements.zone_tracker.hear([ZoneReport(zone.id, zone)])
    agent.take(trackless())
    assert agent.until(is_working).position == (4, 3, 0)
    way = shapely.LineString(points(agent.orders[0], True))
    assert not way.intersects(zone.shape)
    assert way.length == pytest.approx(10**0.5 + 5**0.5, abs=0.1)


def test_the_order_goes_on_across_a_replan_that_begins_with_its_base(start):
    agent = start()
    agent.take(route(), released=3)
    agent.until(lambda _: agent.orders)
    turned = route(2, [(0, 0), (3, 0), (3, -2)])
    agent.take(turned, released=3)
    agent.until(lambda _: points(agent.orders[-1], False) == [(3, -2)])
    agent.release(turned, 5)
    assert agent.until(is_working).position == (3, -2, 0)
    assert len({order["orderId"] for order in agent.orders}) == 1
    assert (metres_released(agent.orders), agent.instant_actions) == (5, [])


def test_where_a_track_turns_back_it_is_never_reported_ahead_of_the_vehicle(
    start, vehicles, serial
):
    agent = start(OFTEN, depot=base(1, speed=4))
    agent.take(route(corners=[(0, 0), (2, 0), (0, 0), (0, 1)]), released=5)

    def is_honest(report):
        assert report.driven <= vehicles.look(serial)["odometer"] + 1e-6
        return is_working(report)

    agent.until(is_honest)
    assert any(2.5 < report.driven < 4 for report in agent.reports)


@pytest.mark.parametrize("seed", range(3))
def test_lost_and_repeated_messages_release_no_stretch_twice(start, vehicles, serial, seed):
    agent, rng = start(response_timeout=40, server_timeout=40), random.Random(seed)
    first_copies = set()

    def copies(topic, text):
        if topic == "order" and len(agent.orders) not in first_copies:
            first_copies.add(len(agent.orders))
            return 0
        return rng.choice([0, 1, 3])

    agent.radio.copies = copies
    agent.take(route(), released=0)
    for end in (2, 5, 7):
        agent.release(route(), end)
        agent.until(lambda report, end=end: report.driven == end)
    assert len(agent.orders) == 3
    assert_each_update_joins_the_last(agent.orders)
    assert metres_released(agent.orders) == 7
    assert vehicles.look(serial)["odometer"] == pytest.approx(7)
    assert not any(report.detail for report in agent.reports)


def test_a_rejected_update_is_followed_by_a_new_order_from_where_it_stands(start, vehicles, serial):
    agent = start()
    agent.take(route(), released=2)
    agent.until(lambda report: report.driven == 2)
    agent.radio.copies = lambda topic, _: topic != "state"  # so that the agent is taken by surprise
    vehicles.set(serial, safetyState={"eStop": "NONE", "fieldViolation": True})
    agent.release(route(), 7)
    agent.until(lambda _: vehicles.look(serial)["errors"])
    vehicles.set(serial, safetyState={"eStop": "NONE", "fieldViolation": False})
    agent.radio.copies = lambda topic, text: topic != "order" or '"orderUpdateId": 0' in text
    report = agent.until(is_working)
    assert points(agent.orders[-1], True) == [(2, 0), (4, 0), (4, 3)]
    assert (agent.orders[-1]["orderUpdateId"], report.unreachable) == (0, frozenset())
    assert vehicles.look(serial)["odometer"] == pytest.approx(7)


def test_a_vehicle_that_never_gets_an_order_has_failed_for_a_while_and_blames_no_task(start):
    agent = start(response_timeout=0.3, retries=1)
    agent.radio.copies = lambda topic, _: topic != "order"
    agent.take(trackless())
    report = agent.until(has_failed)
    assert report.detail == "it has not confirmed an order within 0.3 s"
    assert (len(agent.orders), report.unreachable) == (2, frozenset())
    agent.radio.copies = lambda *_: 1
    assert agent.until(is_working).position == (4, 3, 0)


def test_an_empty_route_cancels_and_the_position_is_withheld_until_it_stands(
    start, vehicles, serial
):
    agent = start(OFTEN, depot=SLOW)
    agent.take(route(), released=7)
    agent.until(lambda report: report.driven > 0.05)
    agent.radio.copies = lambda _, text: "cancelOrder" not in str(text)
    agent.take(RouteOrder("r1", 2))
    report = agent.until(lambda _: len([t for _, t in agent.radio.sent if "cancel" in str(t)]) > 1)
    assert vehicles.look(serial)["driving"]
    assert (report.position, report.tracking) == (None, Tracking.OFF_TRACK)
    agent.radio.copies = lambda *_: 1
    report, state = agent.until(lambda report: report.position), vehicles.look(serial)
    assert (state["driving"], state["nodeStates"]) == (False, [])
    assert (report.position[:2], report.state) == (place(state), RobotState.IDLE)


def test_a_new_agent_cancels_the_last_ones_order_and_drives_on(start, new_agent, vehicles, serial):
    first = start(OFTEN, depot=SLOW)
    first.take(route(), released=7)
    first.until(lambda report: report.driven > 0.05)
    first.control.vehicle.close()  # as a kill would, with no cancel
    second = new_agent()
    second.take(route(), released=7)
    report = second.until(lambda report: report.position)
    assert not vehicles.look(serial)["driving"]
    second.release(route(), 7)
    assert second.until(is_working).position == (4, 3, 0)
    assert second.instant_actions == ["cancelOrder"]
    assert metres_released(second.orders) == pytest.approx(7 - report.position[0])
    assert vehicles.look(serial)["odometer"] == pytest.approx(7)


def test_an_agent_that_ends_stops_its_vehicle(start, vehicles, serial):
    agent = start(depot=SLOW)
    agent.take(trackless())
    agent.until(lambda _: vehicles.look(serial)["driving"])
    agent.follower.halt()
    agent.control.close()
    agent.until(lambda _: not vehicles.look(serial)["driving"])
    assert vehicles.look(serial)["odometer"] < 4


def test_a_vehicle_that_restarts_has_failed_and_then_goes_on(mosquitto, new_agent, serial):
    with Vehicles(mosquitto) as before, Vehicles(mosquitto) as after:
        before.start(serial)
        agent = new_agent(depot=base(1, speed=4))
        agent.take(trackless())
        agent.until(lambda _: before.look(serial)["odometer"] > 0.1)
        stands = place(before.look(serial))
        before.kill()
        report = agent.until(has_failed)
        assert report.detail == "its connection to the broker is down (CONNECTIONBROKEN)"
        assert report.position is None
        after.start(serial, stands)
        assert agent.until(is_working).position == (4, 3, 0)
        assert points(agent.orders[-1], True) == [stands, (4, 3)]


@pytest.mark.parametrize(("again", "goes_on"), [((2, 0), True), ((2, 1), False)])
def test_after_a_restart_that_went_unheard_it_goes_on_only_from_its_track(
    start, vehicles, serial, again, goes_on
):
    agent = start()
    agent.radio.copies = lambda topic, _: topic != "connection"
    agent.take(route(), released=2)
    agent.until(lambda report: report.driven == 2)
    vehicles.stop(serial)
    vehicles.start(serial, again)
    agent.until(lambda _: agent.control.vehicle.state.order_id == "")
    agent.release(route(), 7)
    report = agent.until(lambda report: report.state != RobotState.MOVING)
    assert report.unreachable == frozenset()
    assert vehicles.look(serial)["odometer"] == pytest.approx(5 if goes_on else 0)
    assert report.tracking == (Tracking.ON_TRACK if goes_on else Tracking.OFF_TRACK)


def test_the_order_outlasts_the_broker(new_agent, serial, tmp_path):
    with Processes(tmp_path) as processes, Vehicles(broker := Mosquitto(processes)) as vehicles:
        vehicles.start(serial)
        agent = new_agent(broker.url, base(1, speed=4))
        agent.take(trackless())
        agent.until(lambda _: vehicles.look(serial)["driving"])
        broker.kill()
        report = agent.until(has_failed)
        assert report.detail.startswith(f"there is no connection to the broker {broker.url}")
        assert report.position is None
        broker.start()
        assert agent.until(is_working).position == (4, 3, 0)
        assert (len(agent.orders), agent.instant_actions) == (1, [])


def test_a_vehicle_that_gets_no_further_gives_its_task_up(start):
    agent = start(depot=base(1, speed=1e-4), goal_timeout=0.3)
    agent.take(trackless())
    report = agent.until(lambda report: report.unreachable)
    assert report.detail == "gave up on 'spill': it made no progress for 0.3 s"
    agent.until(lambda _: agent.instant_actions == ["cancelOrder"])


def test_a_paused_mission_pauses_the_vehicle_until_it_is_resumed(start, vehicles, serial):
    agent = start(depot=base(1, speed=4))
    agent.pause(False)
    agent.take(trackless())
    agent.until(lambda _: vehicles.look(serial)["driving"])
    agent.pause(True)
    agent.take(RouteOrder("r1", 2))
    agent.until(lambda report: report.position and agent.control.vehicle.state.paused)
    assert vehicles.look(serial)["nodeStates"] == []
    agent.pause(False)
    agent.take(trackless(3))
    agent.until(is_working)
    assert (agent.instant_actions[0], agent.instant_actions[-1]) == ("startPause", "stopPause")
    assert not any(map(has_failed, agent.reports))


def test_a_pause_by_hand_is_not_ended_by_the_missions(start, vehicles, serial):
    agent = start()
    agent.pause(False)
    vehicles.set(serial, paused=True)
    assert "paused on the vehicle" in agent.until(has_failed).detail
    for paused in (True, False):
        agent.pause(paused)
        agent.step()
    assert (has_failed(agent.reports[-1]), agent.instant_actions) == (True, [])
