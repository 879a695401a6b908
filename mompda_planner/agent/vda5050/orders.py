"""What a vehicle is told, and its JSON in VDA 5050 2.0 and 2.1."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any
from uuid import uuid4

from ...model.traffic.polyline import Corner

_FIRST_NODE_DEVIATION = 0.25  # metres; it is where the vehicle last said that it stood


def new_id() -> str:
    """Return an id that no earlier agent has used, and that is short enough for any vehicle."""
    return uuid4().hex[:12]


@dataclass(frozen=True)
class Action:
    kind: str
    parameters: Mapping[str, Any] = field(default_factory=dict)
    description: str = ""
    id: str = field(default_factory=new_id)


@dataclass(frozen=True)
class Node:
    id: str
    sequence: int
    point: Corner
    released: bool
    actions: Sequence[Action] = ()


@dataclass(frozen=True)
class Order:
    """One message of an order. Straight edges join its nodes."""

    id: str
    update: int
    map_id: str
    speed: float  # metres per second, at most
    nodes: Sequence[Node]

    @classmethod
    def starting(
        cls,
        point: Corner,
        map_id: str,
        *,
        base: Sequence[Corner] = (),
        horizon: Sequence[Corner] = (),
        speed: float = 0.0,
        actions: Sequence[Action] = (),
    ) -> "Order":
        """Return a new order for a vehicle that stands at a point, where it does the actions."""
        identity = new_id()
        first = Node(f"{identity}.0.0", 0, point, True, actions)
        return cls(identity, 0, map_id, speed, [first])._with(base, horizon)

    def continued(self, base: Sequence[Corner], horizon: Sequence[Corner]) -> "Order":
        """Return the update that adds to the base, and replaces the horizon."""
        return replace(self, update=self.update + 1, nodes=[self.base[-1]])._with(base, horizon)

    @property
    def base(self) -> list[Node]:
        return [node for node in self.nodes if node.released]

    @property
    def horizon(self) -> list[Corner]:
        return [node.point for node in self.nodes if not node.released]

    def _with(self, base: Sequence[Corner], horizon: Sequence[Corner]) -> "Order":
        nodes = list(self.nodes)
        for number, point in enumerate([*base, *horizon]):
            sequence = nodes[-1].sequence + 2
            identity = f"{self.id}.{self.update}.{sequence}"
            nodes.append(Node(identity, sequence, point, number < len(base)))
        return replace(self, nodes=nodes)


def order_tree(order: Order, version: str) -> dict[str, Any]:
    return {
        "orderId": order.id,
        "orderUpdateId": order.update,
        "nodes": [_node_tree(node, order.map_id, version) for node in order.nodes],
        "edges": [_edge_tree(start, end, order.speed) for start, end in pairwise(order.nodes)],
    }


def instant_action_tree(action: Action, version: str) -> dict[str, Any]:
    tree = _action_tree(action, "NONE")
    if not _is_2_0(version):
        return {"actions": [tree]}
    # The text of 2.0 has actionType, and its schema actionName. vda-5050-lib keeps the name that
    # the list had in 1.1. A vehicle may follow any of the three.
    tree["actionName"] = action.kind
    return {"actions": [tree], "instantActions": [tree]}


def _is_2_0(version: str) -> bool:
    return version.split(".")[1:2] in ([], ["0"])


def _node_tree(node: Node, map_id: str, version: str) -> dict[str, Any]:
    position: dict[str, Any] = {"x": node.point[0], "y": node.point[1], "mapId": map_id}
    if node.sequence == 0:
        position["allowedDeviationXY"] = _FIRST_NODE_DEVIATION
        if _is_2_0(version):  # as its schema spells it
            position["allowedDeviationXy"] = _FIRST_NODE_DEVIATION
    return {
        "nodeId": node.id,
        "sequenceId": node.sequence,
        "released": node.released,
        "nodePosition": position,
        "actions": [_action_tree(action, "HARD") for action in node.actions],
    }


def _edge_tree(start: Node, end: Node, speed: float) -> dict[str, Any]:
    return {
        "edgeId": f"{end.id}.e",
        "sequenceId": start.sequence + 1,
        "released": end.released,
        "startNodeId": start.id,
        "endNodeId": end.id,
        "maxSpeed": speed,
        "actions": [],
    }


def _action_tree(action: Action, blocking: str) -> dict[str, Any]:
    tree: dict[str, Any] = {
        "actionType": action.kind,
        "actionId": action.id,
        "blockingType": blocking,
        "actionParameters": [{"key": k, "value": v} for k, v in action.parameters.items()],
    }
    if action.description:
        tree["actionDescription"] = action.description
    return tree
