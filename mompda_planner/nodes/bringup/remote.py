"""Short visits to a running planner."""

import logging
import os
from collections.abc import Callable, Sequence
from typing import Any

from rclpy.duration import Duration
from rclpy.exceptions import InvalidNamespaceException
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.validate_namespace import validate_namespace

from ... import msg, srv
from ...model.errors import InfeasibleError, InputError, quoted
from ...model.objective import Aim
from ...model.scenario import Scenario
from ...model.travel.map_paths import MapTravel
from ...tracking.dispatch import Dispatch
from ...tracking.findings import Finding
from ...tracking.status import STATUS_TIMEOUT
from ..announcer import Announcer
from ..support import from_ros, to_ros
from ..support.diagnostics import watch_planner
from ..support.running import Runtime, ros_runtime
from ..support.subscriptions import latched

_LINGER = 0.5  # seconds for listeners to fetch latched messages
# The planner's diagnostics that must come with no refusal. A busy planner may send one before it
# has read what was announced.
_QUIET_REPORTS = 2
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
        inputs: list[Finding] = []  # what the planner has said of its input
        watch_planner(node, lambda findings: inputs.append(findings["input"]))
        topics = node.topics.values()
        if not runtime.spin_until(
            lambda: inputs and all(publisher.get_subscription_count() for publisher in topics),
            timeout,
        ):
            raise _absent(namespace, timeout)
        if (aim := Aim(scenario.objective, scenario.horizon)) != Aim():
            _set_objective(runtime, node, aim, timeout)
        refused = inputs[-1].values["refused"]
        node.announce(None)
        if not all(publisher.wait_for_all_acked(Duration(seconds=timeout)) for publisher in topics):
            raise InfeasibleError(
                f"not every listener confirmed the announcement within {timeout:g} s"
            )
        runtime.spin_until(lambda: node.map is None or node.map.settled, timeout)
        _await_acceptance(runtime, inputs, refused, max(timeout, STATUS_TIMEOUT))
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


def _set_objective(runtime: Runtime, node: Any, aim: Aim, timeout: float) -> None:
    client = node.create_client(srv.SetObjective, "set_objective")
    if runtime.spin_until(client.service_is_ready, timeout):
        answer = client.call_async(srv.SetObjective.Request(**to_ros.aim(aim)))
        if runtime.spin_until(answer.done, timeout):
            if not answer.result().success:
                raise InputError(f"the planner refused the objective: {answer.result().message}")
            return
    raise InfeasibleError(
        f"the planner did not answer set_objective within {timeout:g} s: nothing was announced"
    )


def _await_acceptance(
    runtime: Runtime, inputs: Sequence[Finding], refused_before: str, timeout: float
) -> None:
    """Raise if the planner refuses an announcement that it has received, or falls silent."""

    def has_refused() -> bool:
        return inputs[-1].values["refused"] != refused_before

    runtime.spin_until(has_refused, _LINGER)
    enough = len(inputs) + _QUIET_REPORTS
    answered = runtime.spin_until(lambda: has_refused() or len(inputs) >= enough, timeout)
    if has_refused():
        raise InputError(f"the planner {inputs[-1].message}")
    if not answered and not runtime.interrupted():
        raise InfeasibleError(
            f"the planner received the announcement, but did not answer within {timeout:g} s: "
            "see 'mompda status'"
        )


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
