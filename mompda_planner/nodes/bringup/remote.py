"""Short visits to a running planner."""

import os
from collections.abc import Callable
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.duration import Duration
from rclpy.exceptions import InvalidNamespaceException
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.validate_namespace import validate_namespace

from .. import msg
from ..mission.dispatch import Dispatch
from ..mission.health import Finding, Level
from ..model.errors import InfeasibleError, InputError, quoted
from ..model.scenario import Scenario
from . import from_ros
from .announcer import Announcer
from .diagnostics import HARDWARE_ID
from .inbox import latched
from .running import ros_runtime

_LINGER = 0.5  # seconds for listeners to fetch latched messages and for the planner to object


def announce(
    scenario: Scenario,
    with_depots: bool,
    namespace: str,
    frame: str,
    timeout: float,
    interrupted: Callable[[], bool],
) -> None:
    """Return once the planner has the scenario. Leaving sooner might lose it."""
    namespace = _absolute(namespace)
    with ros_runtime(interrupted, ["--ros-args", "--log-level", "warn"]) as runtime:
        node = Announcer(
            scenario,
            with_depots=with_depots,
            automatic=False,
            node_name=f"mompda_announce_{os.getpid()}",
            namespace=namespace,
            parameter_overrides=[Parameter("frame_id", value=frame)],
        )
        runtime.add(node)
        findings = _watch(node, namespace)
        outlets = node.outlets.values()
        if not runtime.spin_until(
            lambda: findings and all(outlet.get_subscription_count() for outlet in outlets), timeout
        ):
            raise _absent(namespace, timeout)
        refused = findings["input"].values["refused"]
        node.announce(None)
        if not all(outlet.wait_for_all_acked(Duration(seconds=timeout)) for outlet in outlets):
            raise InfeasibleError(
                f"not every listener confirmed the announcement within {timeout:g} s"
            )
        if runtime.spin_until(lambda: findings["input"].values["refused"] != refused, _LINGER):
            raise InputError(f"the planner {findings['input'].message}")


def status(
    namespace: str, timeout: float, interrupted: Callable[[], bool]
) -> tuple[list[Finding], Dispatch | None]:
    namespace = _absolute(namespace)
    with ros_runtime(interrupted) as runtime:
        node = Node(f"mompda_status_{os.getpid()}", namespace=namespace)
        runtime.add(node)
        findings = _watch(node, namespace)
        plans: list[Any] = []
        node.create_subscription(msg.Plan, "plan", plans.append, latched())
        if not runtime.spin_until(lambda: findings, timeout):
            raise _absent(namespace, timeout)
        runtime.spin_until(lambda: plans or "revision" not in findings["mission"].values, timeout)
        dispatch = from_ros.dispatch(plans[-1], plans[-1].header.frame_id) if plans else None
        return list(findings.values()), dispatch


def _watch(node: Any, namespace: str) -> dict[str, Finding]:
    """Return the latest findings of the planner in a namespace, kept up to date."""
    findings: dict[str, Finding] = {}

    def hear(message: Any) -> None:
        for status in message.status:
            planner, _, name = status.name.rpartition(": ")
            its_namespace = planner.rpartition("/")[0] or "/"
            if status.hardware_id == HARDWARE_ID and its_namespace == namespace:
                values = {pair.key: pair.value for pair in status.values}
                findings[name] = Finding(name, Level(status.level[0]), status.message, values)

    node.create_subscription(DiagnosticArray, "/diagnostics", hear, 100)
    return findings


def _absolute(namespace: str) -> str:
    name = "/" + namespace.strip("/")
    try:
        validate_namespace(name)
    except InvalidNamespaceException:
        raise InputError(
            f"{quoted(namespace)} is not a ROS namespace: use letters, digits, underscores and "
            "slashes"
        ) from None
    return name


def _absent(namespace: str, timeout: float) -> InfeasibleError:
    return InfeasibleError(
        f"no planner answered in the namespace {namespace} within {timeout:g} s: start one with "
        "'ros2 launch mompda_planner plan.launch.py scenario:=none', and check --namespace and "
        "ROS_DOMAIN_ID"
    )
