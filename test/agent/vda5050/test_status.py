"""What a vehicle says, and what the agent reports of it."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mompda_planner import InputError
from mompda_planner.agent.vda5050.state import read_state, read_tree
from mompda_planner.model.depot import RobotState
from mompda_planner.tracking.findings import Level
from mompda_planner.tracking.messages import RouteOrder, Visit

PLACE = {"x": 0, "y": 0, "theta": 0, "mapId": "hall", "positionInitialized": True}
SAFE = {"eStop": "NONE", "fieldViolation": False}
SOUND = {"operatingMode": "AUTOMATIC", "safetyState": SAFE, "errors": [], "agvPosition": PLACE}
STATE = SOUND | {
    "version": "2.1.0",
    "orderId": "",
    "orderUpdateId": 0,
    "lastNodeId": "",
    "driving": False,
    "nodeStates": [],
    "actionStates": [],
    "batteryState": {"batteryCharge": 80, "charging": False},
}
ROUTE = RouteOrder("r1", 1, [Visit("spill", (1, 0, 0))])


def error(level):
    return {"errorType": "lidar", "errorDescription": "dirty\nlens", "errorLevel": level}


def has_failed(report):
    return report.state == RobotState.FAILED


def say(agent, topic, payload):
    """Publish as the vehicle would, once the agent listens."""
    agent.until(lambda _: not agent.radio.trouble)
    agent.radio._client.publish(
        topic, payload if isinstance(payload, bytes) else json.dumps(payload)
    )


@pytest.mark.parametrize(
    ("change", "detail"),
    [
        ({"operatingMode": "MANUAL"}, "it is in MANUAL mode"),
        ({"safetyState": SAFE | {"eStop": "REMOTE"}}, "its emergency stop is on (REMOTE)"),
        ({"errors": [error("FATAL")]}, "it reports lidar: dirty lens"),
        (
            {"agvPosition": PLACE | {"positionInitialized": False}},
            "it is not localised: positionInitialized is false",
        ),
        (
            {"agvPosition": PLACE | {"mapId": "attic"}},
            "it is on the map 'attic', and map_id is 'hall'",
        ),
    ],
)
def test_a_fault_of_the_vehicle_holds_its_orders_back(start, vehicles, serial, change, detail):
    agent = start(map_id="hall")
    vehicles.set(serial, **change)
    assert agent.until(has_failed).detail == detail
    agent.take(ROUTE)
    agent.step()
    assert (agent.orders, agent.control.finding(0).level) == ([], Level.ERROR)
    vehicles.set(serial, **SOUND)
    assert agent.until(lambda report: report.state == RobotState.WORKING).unreachable == frozenset()


def test_a_warning_is_told_and_stops_nothing(start, vehicles, serial):
    agent = start()
    vehicles.set(serial, errors=[error("WARNING")])
    assert agent.until(lambda _: agent.control.warning()).state == RobotState.IDLE
    finding = agent.control.finding(0)
    assert (finding.level, finding.message) == (Level.WARN, "the vehicle warns: lidar: dirty lens")


def test_a_busy_vehicle_that_falls_silent_has_failed(start):
    agent = start(server_timeout=0.3)
    agent.radio.copies = lambda topic, _: topic != "state"
    agent.take(ROUTE)
    report = agent.until(has_failed)
    assert (report.detail, report.position) == ("it has not answered for 0.3 s", None)
    agent.take(RouteOrder("r1", 2))
    assert agent.instant_actions == ["cancelOrder"]


def test_an_idle_vehicle_is_asked_only_when_its_state_is_overdue(start):
    agent = start()
    asked, now = len(agent.radio.sent), agent.reports[-1].stamp
    agent.control.step(now + 25)
    assert len(agent.radio.sent) == asked
    agent.radio.copies = lambda *_: 0
    agent.control.step(now + 60)
    assert agent.radio.sent[-1][1]["actions"][0]["actionType"] == "stateRequest"
    assert len(agent.radio.sent) == asked + 1


@pytest.mark.parametrize(
    ("payload", "cause"),
    [
        (b"{'orderId':", "it is not JSON (Expecting property name"),
        (b"\xff\xfe\x00", "it is not JSON"),
        (b"[" * 100_000, "it is not JSON"),
        (b" " * 2**21, "it has 2,097,152 bytes, and at most 1,048,576 are read"),
        ([], "it must be a JSON object, not a list of 0"),
        (STATE | {"driving": "no"}, "driving must be true or false, not 'no'"),
        (STATE | {"nodeStates": [{}]}, "nodeStates: released is missing"),
        (
            STATE | {"agvPosition": PLACE | {"x": float("nan")}},
            "agvPosition: x must be a finite number, not NaN",
        ),
    ],
    ids=range(8),
)
def test_bad_json_is_named_and_the_last_state_stands(start, serial, payload, cause):
    agent, topic = start(), f"uagv/v2/Acme/{serial}/state"
    say(agent, topic, payload)
    report = agent.until(lambda _: agent.refusals)
    assert agent.refusals[0].startswith(f"{topic}: {cause}")
    assert (report.state, report.position) == (RobotState.IDLE, (0, 0, 0))


def test_what_vehicles_write_loosely_is_read_where_its_meaning_is_plain():
    about = [{"referenceKey": "orderUpdateId", "referenceValue": 3}]
    loose = {"orderId": None, "orderUpdateId": 2.0, "errors": [error("WARNING")]}
    loose["errors"][0]["errorReferences"] = about
    state = read_state(STATE | loose)
    assert (state.order_id, state.order_update) == ("", 2)
    assert state.errors[0].references == {"orderUpdateId": "3"}


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(
            st.sampled_from([*PLACE, *error(""), "errorReferences"]), inner, max_size=4
        )
    ),
    max_leaves=6,
)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(sorted(STATE)), JSON)
def test_any_value_in_a_state_is_read_or_refused_by_its_field(key, value):
    try:
        state = read_state(read_tree(json.dumps(STATE | {key: value}).encode()))
    except InputError as refusal:
        assert str(refusal).startswith(key)
    else:
        assert state.battery == 0.8


@pytest.mark.parametrize(
    ("prefix", "version"), [("vda5050/v3", "3.0.0"), ("uagv/v1", "1.1.0"), ("uagv/v2", "3.0.0")]
)
def test_other_versions_are_refused_by_name(new_agent, serial, prefix, version):
    agent = new_agent(response_timeout=0.01)
    online = {"version": version, "connectionState": "ONLINE"}
    say(agent, f"{prefix}/Acme/{serial}/connection", online)
    report = agent.until(lambda report: "speaks" in report.detail)
    assert report.detail == f"it speaks VDA 5050 {version}, and only 2.0 and 2.1 are served"


def test_a_vehicle_with_no_position_is_refused_as_bound_to_lanes(new_agent, serial):
    agent = new_agent()
    say(agent, f"uagv/v2/Acme/{serial}/state", STATE | {"agvPosition": None})
    assert agent.until(has_failed).detail.endswith("bound to lanes are not served")


def test_a_vehicle_of_2_1_is_spoken_to_in_2_1(new_agent, serial):
    agent = new_agent()
    say(agent, f"uagv/v2/Acme/{serial}/state", STATE)
    agent.take(ROUTE)
    agent.until(lambda _: agent.orders and agent.radio.sent[-1][0] == "instantActions")
    order = next(tree for topic, tree in agent.radio.sent if topic == "order")
    request = agent.radio.sent[-1][1]
    assert (order["version"], order["headerId"], order["serialNumber"]) == ("2.1.0", 0, serial)
    assert set(order["nodes"][0]["nodePosition"]) == {"x", "y", "mapId", "allowedDeviationXY"}
    assert "instantActions" not in request
    assert "actionName" not in request["actions"][0]


def test_a_way_with_no_route_blames_the_task_only_once_another_was_driven(new_agent, serial):
    """A vehicle that is bound to lanes finds no route anywhere, which is no fault of a task."""
    agent, topic = new_agent(retries=0, retry_after=0.2), f"uagv/v2/Acme/{serial}/state"

    def answer(number, change):
        agent.until(lambda _: len(agent.orders) == number)
        say(agent, topic, STATE | change(agent.orders[-1]))

    def no_route(order):
        about = [{"referenceKey": "orderId", "referenceValue": order["orderId"]}]
        refusal = {"errorType": "noRouteError", "errorLevel": "WARNING", "errorReferences": about}
        return {"errors": [refusal]}

    say(agent, topic, STATE)
    agent.take(ROUTE)
    answer(1, no_route)
    assert agent.until(has_failed).unreachable == frozenset()
    answer(
        2, lambda order: {"orderId": order["orderId"], "lastNodeId": order["nodes"][-1]["nodeId"]}
    )
    agent.until(lambda report: report.state == RobotState.WORKING)
    agent.take(RouteOrder("r1", 2, [Visit("leak", (2, 0, 0))]))
    answer(3, no_route)
    report = agent.until(lambda report: report.unreachable)
    assert report.detail == "gave up on 'leak': it finds no route (noRouteError)"
