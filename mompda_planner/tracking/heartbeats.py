"""What each robot last said, and which have fallen silent."""

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from ..model.depot import RobotState
from .clocks import is_overtaken
from .messages import RobotReport, Tracking
from .store import Journal


@dataclass
class Heartbeat:
    report: RobotReport
    heard: float
    silent: bool = False
    since: float = 0.0  # when it was first heard to be doing what it does
    spoke: float = -math.inf  # when a report last came that was stale, but a sign of life
    worked: float = 0.0  # seconds at tasks, since the planner first heard of it
    position_unknown: bool = False  # the report then has the last position that was known

    @property
    def own_report(self) -> RobotReport:
        """As the robot sent it, so that an old position cannot pass for where it has stopped."""
        return replace(self.report, position=None) if self.position_unknown else self.report

    @property
    def available(self) -> bool:
        return not self.silent and self.report.state != RobotState.FAILED

    @property
    def at_work_on(self) -> str:
        return (
            self.report.task if self.available and self.report.state == RobotState.WORKING else ""
        )


class Heartbeats:
    """A robot that has never spoken has no contact here."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self.contacts: dict[str, Heartbeat] = {}
        self._awaited: dict[str, float] = {}
        self.strangers: deque[str] = deque(maxlen=20)  # they spoke while no depot had them

    def hear(self, report: RobotReport, now: float, timeout: float) -> bool:
        """Take in a report, and return whether it was fresh."""
        old = self.contacts.get(report.robot)
        if old and report.stamp is not None:
            repeat = report == old.own_report and not old.silent
            if repeat or is_overtaken(report.stamp, old.report.stamp, timeout):
                old.spoke = now
                return False
        unknown = report.position is None
        if old and unknown:
            report = replace(report, position=old.report.position)
        same = old and (old.report.state, old.report.task) == (report.state, report.task)
        contact = Heartbeat(report, now, since=old.since if old and same else now)
        contact.position_unknown = unknown
        if old:
            contact.worked = old.worked + (max(0.0, now - old.heard) if old.at_work_on else 0.0)
        self.contacts[report.robot] = contact
        if not old or old.silent or _gist(contact) != _gist(old):
            self.save(contact)
        return True

    def note_stranger(self, robot: str) -> None:
        if robot not in self.strangers:
            self.strangers.append(robot)

    def absentees(self, busy: Iterable[str], now: float, timeout: float) -> list[Heartbeat]:
        """Return contacts for robots that have long had work and never spoken, while others do."""
        attached = any(contact.available for contact in self.contacts.values())
        unheard = (robot for robot in busy if attached and robot not in self.contacts)
        self._awaited = {robot: self._awaited.get(robot, now) for robot in unheard}
        absent = [robot for robot, since in self._awaited.items() if now - since > timeout]
        self.contacts |= {robot: Heartbeat(RobotReport(robot, None), now) for robot in absent}
        return [self.contacts[robot] for robot in absent]

    def overdue(self, now: float, timeout: float) -> list[Heartbeat]:
        return [
            contact
            for contact in self.contacts.values()
            if not contact.silent and now - max(contact.heard, contact.spoke) > timeout
        ]

    def forget(self, robot: str) -> None:
        del self.contacts[robot]
        self._journal.put("robot", robot, None)

    def save(self, contact: Heartbeat) -> None:
        report = {**vars(contact.report), "unreachable": sorted(contact.report.unreachable)}
        self._journal.put(
            "robot",
            contact.report.robot,
            {
                "report": report,
                "silent": contact.silent,
                "worked": contact.worked,
                "position_unknown": contact.position_unknown,
            },
        )

    def restore(self, records: dict[str, Any], now: float) -> None:
        """Bring back the last reports. Each robot gets a whole timeout in which to speak again."""
        for robot, record in records.items():
            fields = record["report"]
            fields = fields | {
                "position": fields["position"] and tuple(fields["position"]),
                "state": RobotState(fields["state"]),
                "tracking": Tracking(fields.get("tracking", 0)),
                "unreachable": frozenset(fields["unreachable"]),
            }
            self.contacts[robot] = Heartbeat(
                RobotReport(**fields),
                now,
                record["silent"],
                now,
                worked=record.get("worked", 0.0),
                position_unknown=record.get("position_unknown", False),
            )


def _gist(contact: Heartbeat) -> object:
    report = contact.report
    doing = report.state, report.task, report.revision, report.unreachable, report.queueing
    return doing, contact.position_unknown
