"""Findings on /diagnostics."""

from collections.abc import Callable, Mapping
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from ...tracking.findings import Finding, Level
from . import to_ros
from .clock import NodeClock

_HARDWARE_ID = "mompda_planner"
_PERIOD = 1.0  # seconds, unless something changes sooner


class Diagnostics:
    """Statuses are named like '/fleet/planner: mission'. Troubles, and their ends, are logged."""

    def __init__(
        self,
        node: Any,
        clock: NodeClock,
        hardware_id: str = _HARDWARE_ID,
        *,
        logs_troubles: bool = True,
    ) -> None:
        self._node, self._clock = node, clock
        self._hardware_id, self._logs_troubles = hardware_id, logs_troubles
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._last: Mapping[str, Finding] = {}
        self._due = 0.0

    def update(self, findings: Mapping[str, Finding]) -> None:
        before, self._last = self._last, findings
        for name, finding in findings.items():
            old = before.get(name)
            if old is None or (finding.level, finding.message) != (old.level, old.message):
                self._log(finding, old.level if old else Level.OK)
        if self._last != before or self._clock.steady() >= self._due:
            self._due = self._clock.steady() + _PERIOD
            header = to_ros.header(self._clock.mission(), "")
            self._publisher.publish(
                DiagnosticArray(
                    header=header, status=[self._status(finding) for finding in findings.values()]
                )
            )

    def _log(self, finding: Finding, before: Level) -> None:
        log = self._node.get_logger()
        if not self._logs_troubles:
            return
        if finding.name == "input" or finding.message == self._clock.trouble:
            return  # these log themselves
        if finding.level == Level.ERROR:
            log.error(finding.message)
        elif finding.level == Level.WARN:
            log.warning(finding.message)
        elif before != Level.OK and finding.name != "mission":
            log.info(f"{finding.name}: {finding.message}")

    def _status(self, finding: Finding) -> Any:
        return DiagnosticStatus(
            level=bytes([finding.level]),
            name=f"{self._node.get_fully_qualified_name()}: {finding.name}",
            message=finding.message,
            hardware_id=self._hardware_id,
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
