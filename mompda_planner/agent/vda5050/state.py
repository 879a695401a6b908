"""What a vehicle reports, read from the JSON of VDA 5050 2.x. Fields we do not use are ignored."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...model import checks
from ...model.errors import InputError, located, quoted

_LARGEST = 2**20  # bytes in a message
_LONGEST_TEXT = 200  # characters of a vehicle's own words that are passed on
_REQUIRED = object()
_KINDS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    list: "a list",
    dict: "an object",
}

Tree = Mapping[str, Any]


@dataclass(frozen=True)
class Position:
    x: float
    y: float
    theta: float
    map_id: str
    is_initialised: bool


@dataclass(frozen=True)
class VehicleError:
    kind: str
    description: str
    is_fatal: bool
    references: Mapping[str, str]

    def __str__(self) -> str:
        return printable(f"{self.kind}: {self.description}" if self.description else self.kind)


@dataclass(frozen=True)
class ActionState:
    kind: str  # a vehicle need not tell
    status: str
    result: str

    @property
    def is_over(self) -> bool:
        return self.status in ("FINISHED", "FAILED")


@dataclass(frozen=True)
class State:
    order_id: str
    order_update: int
    last_node: str
    nodes_left: int
    base_left: int  # how many of those are released
    actions: Mapping[str, ActionState]  # by id
    errors: Sequence[VehicleError]
    position: Position | None
    driving: bool
    paused: bool | None  # None if the vehicle cannot pause
    mode: str
    emergency_stop: str
    field_violation: bool
    battery: float  # from 0 to 1
    charging: bool

    @property
    def is_automatic(self) -> bool:
        return self.mode in ("AUTOMATIC", "SEMIAUTOMATIC")

    def errors_about(self, identity: str) -> list[VehicleError]:
        """Return the errors that refer to an order or an action."""
        return [error for error in self.errors if identity in error.references.values()]


def printable(text: str) -> str:
    """Return a vehicle's words as they may stand in a log or a ROS message."""
    shown = "".join(c if c.isprintable() else " " for c in text[:_LONGEST_TEXT])
    return shown + "..." if len(text) > _LONGEST_TEXT else shown


def read_tree(payload: bytes) -> Tree:
    if len(payload) > _LARGEST:
        raise InputError(f"it has {len(payload):,} bytes, and at most {_LARGEST:,} are read")
    try:
        tree = json.loads(payload)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not JSON ({printable(str(error))})") from None
    if not isinstance(tree, dict):
        raise InputError(f"it must be a JSON object, not {quoted(tree)}")
    return tree


def read_version(tree: Tree) -> str:
    return str(_field(tree, "version", str, ""))


def read_connection(tree: Tree) -> str:
    return str(_field(tree, "connectionState", str))


def read_position(tree: Tree) -> Position | None:
    """Return the position in a state or a visualization, if it has one."""
    position = _field(tree, "agvPosition", dict, None)
    if position is None:
        return None
    with located("agvPosition"):
        return Position(
            _field(position, "x", float),
            _field(position, "y", float),
            _field(position, "theta", float, 0.0),
            _field(position, "mapId", str),
            _field(position, "positionInitialized", bool),
        )


def read_state(tree: Tree) -> State:
    battery, safety = _field(tree, "batteryState", dict), _field(tree, "safetyState", dict)
    with located("batteryState"):
        percent, charging = (
            _field(battery, "batteryCharge", float),
            _field(battery, "charging", bool),
        )
    with located("safetyState"):
        stop, violation = _field(safety, "eStop", str), _field(safety, "fieldViolation", bool)
    nodes, actions, errors = (
        list(_objects(tree, key)) for key in ("nodeStates", "actionStates", "errors")
    )
    with located("nodeStates"):
        base_left = sum(_field(node, "released", bool) for node in nodes)
    with located("actionStates"):
        action_states = {_field(each, "actionId", str): _action_state(each) for each in actions}
    with located("errors"):
        vehicle_errors = [_error(each) for each in errors]
    return State(
        order_id=_field(tree, "orderId", str, ""),
        order_update=_field(tree, "orderUpdateId", int, 0),
        last_node=_field(tree, "lastNodeId", str, ""),
        nodes_left=len(nodes),
        base_left=base_left,
        actions=action_states,
        errors=vehicle_errors,
        position=read_position(tree),
        driving=_field(tree, "driving", bool),
        paused=_field(tree, "paused", bool, None),
        mode=_field(tree, "operatingMode", str),
        emergency_stop=stop,
        field_violation=violation,
        battery=min(max(percent / 100, 0.0), 1.0),
        charging=charging,
    )


def _action_state(tree: Tree) -> ActionState:
    return ActionState(
        _field(tree, "actionType", str, ""),
        _field(tree, "actionStatus", str),
        printable(_field(tree, "resultDescription", str, "")),
    )


def _error(tree: Tree) -> VehicleError:
    references = _objects(tree, "errorReferences", [])
    return VehicleError(
        _field(tree, "errorType", str),
        _field(tree, "errorDescription", str, ""),
        _field(tree, "errorLevel", str) != "WARNING",
        {_field(r, "referenceKey", str): str(r.get("referenceValue")) for r in references},
    )


def _objects(tree: Tree, key: str, default: Any = _REQUIRED) -> Iterator[Tree]:
    for item in _field(tree, key, list, default):
        if not isinstance(item, dict):
            raise InputError(f"{key} must hold objects, not {quoted(item)}")
        yield item


def _field(tree: Tree, key: str, kind: type, default: Any = _REQUIRED) -> Any:
    value = tree.get(key)
    if value is None:
        if default is _REQUIRED:
            raise InputError(f"{key} is missing")
        return default
    if kind is float and type(value) in (int, float):
        return checks.finite(key, value)
    if kind is int and type(value) is float and value.is_integer():
        return int(value)
    if type(value) is not kind:
        raise InputError(f"{key} must be {_KINDS[kind]}, not {quoted(value)}")
    return value
