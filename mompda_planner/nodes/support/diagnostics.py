"""Findings on /diagnostics."""

from collections.abc import Callable, Sequence
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from ...tracking.findings import Finding, Level
from . import to_ros
from .clock import NodeClock

_HARDWARE_ID = "mompda_planner"
_PERIOD = 1.0  # seconds, unless something changes sooner


class Diagnostics:
    """Statuses are named like '/fleet/planner: mission'. New troubles are also logged."""

    def __init__(self, node: Any, clock: NodeClock) -> None:
        self._node, self._clock = node, clock
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._last: dict[str, Finding] = {}
        self._due = 0.0

    def update(self, findings: Sequence[Finding]) -> None:
        before, self._last = self._last, {finding.name: finding for finding in findings}
        changed = [
            f
            for f in findings
            if f.name not in before
            or (f.level, f.message) != (before[f.name].level, before[f.name].message)
        ]
        for finding in changed:
            if finding.level == Level.ERROR and finding.name != "input":  # refusals log themselves
                self._node.get_logger().error(finding.message)
            elif finding.level == Level.WARN and finding.name != "clock":
                self._node.get_logger().warning(finding.message)
        if self._last != before or self._clock.steady() >= self._due:
            self._due = self._clock.steady() + _PERIOD
            header = to_ros.header(self._clock.mission(), "")
            self._publisher.publish(
                DiagnosticArray(
                    header=header, status=[self._status(finding) for finding in findings]
                )
            )

    def _status(self, finding: Finding) -> Any:
        return DiagnosticStatus(
            level=bytes([finding.level]),
            name=f"{self._node.get_fully_qualified_name()}: {finding.name}",
            message=finding.message,
            hardware_id=_HARDWARE_ID,
            values=[KeyValue(key=key, value=value) for key, value in finding.values.items()],
        )


def watch_planner(node: Any, on_findings: Callable[[dict[str, Finding]], object]) -> None:
    """Pass on the findings, by name, of the planner in a node's namespace."""

    def hear(message: Any) -> None:
        findings = {}
        for status in message.status:
            planner, _, name = status.name.rpartition(": ")
            namespace = planner.rpartition("/")[0] or "/"
            if status.hardware_id == _HARDWARE_ID and namespace == node.get_namespace():
                values = {pair.key: pair.value for pair in status.values}
                findings[name] = Finding(name, Level(status.level[0]), status.message, values)
        if findings:
            on_findings(findings)

    node.create_subscription(DiagnosticArray, "/diagnostics", hear, 100)
