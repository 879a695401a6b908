"""Short visits to a running planner."""

import logging
import os
from collections.abc import Callable
from typing import Any

from rclpy.duration import Duration
from rclpy.exceptions import InvalidNamespaceException
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.validate_namespace import validate_namespace

from ... import msg
from ...model.errors import InfeasibleError, InputError, quoted
from ...model.scenario import Scenario
from ...model.travel.map_paths import MapTravel
from ...tracking.dispatch import Dispatch
from ...tracking.findings import Finding
from ..announcer import Announcer
from ..support import from_ros
from ..support.diagnostics import watch_planner
from ..support.running import ros_runtime
from ..support.subscriptions import latched

_LINGER = 0.5  # seconds for listeners to fetch latched messages and for the planner to object
_log = logging.getLogger(__name__)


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
        findings: dict[str, Finding] = {}
        watch_planner(node, findings.update)
        topics = node.topics.values()
        if not runtime.spin_until(
            lambda: findings and all(publisher.get_subscription_count() for publisher in topics),
            timeout,
        ):
            raise _absent(namespace, timeout)
        refused = findings["input"].values["refused"]
        node.announce(None)
        if not all(publisher.wait_for_all_acked(Duration(seconds=timeout)) for publisher in topics):
            raise InfeasibleError(
                f"not every listener confirmed the announcement within {timeout:g} s"
            )
        runtime.spin_until(lambda: node.map is None or node.map.settled, timeout)
        if runtime.spin_until(lambda: findings["input"].values["refused"] != refused, _LINGER):
            raise InputError(f"the planner {findings['input'].message}")
    if isinstance(scenario.travel, MapTravel) and scenario.travel.keepout:
        _log.warning(
            "a robot that starts after this, or a planner with no state_dir, will not know the "
            "keep-out: keep the announcer node running with this scenario"
        )


def status(
    namespace: str, timeout: float, interrupted: Callable[[], bool]
) -> tuple[list[Finding], Dispatch | None]:
    namespace = _absolute(namespace)
    with ros_runtime(interrupted) as runtime:
        node = Node(f"mompda_status_{os.getpid()}", namespace=namespace)
        runtime.add(node)
        findings: dict[str, Finding] = {}
        watch_planner(node, findings.update)
        plans: list[Any] = []
        node.create_subscription(msg.Plan, "plan", plans.append, latched())
        if not runtime.spin_until(lambda: findings, timeout):
            raise _absent(namespace, timeout)
        runtime.spin_until(lambda: plans or "revision" not in findings["mission"].values, timeout)
        dispatch = from_ros.dispatch(plans[-1], plans[-1].header.frame_id) if plans else None
        return list(findings.values()), dispatch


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
