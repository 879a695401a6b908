"""Which robots need attention."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..model.errors import counted, quoted
from ..tracking.batteries import NEARLY_FLAT, Battery, battery_of
from ..tracking.findings import Finding, Level
from ..tracking.robot_orders import OrderKind
from ..tracking.status import Alert
from .mission import Mission

NAMES_SHOWN = 50


class _Trouble(NamedTuple):
    level: Level
    label: str  # in the diagnostic
    alert: str  # for the operator, with a place for the robots


_FLAT = _Trouble(
    Level.ERROR,
    "with a flat battery",
    "flat battery: {}. Send someone to charge or swap it",
)
_UNPLACED = _Trouble(
    Level.ERROR,
    "that may be anywhere, as the planner restarted with no journal (state_dir). All wait until "
    "these report, are reported as FAILED where they stand, or are taken off the floor and out of "
    "their depot",
    "the planner restarted with no journal, and the whole fleet waits to hear from {}. Switch "
    "them on, report them as FAILED where they stand, or take them off the floor and out of their "
    "depot",
)
_NEARLY_FLAT = _Trouble(
    Level.WARN,
    f"nearly flat, under {NEARLY_FLAT:.0%}",
    f"battery under {NEARLY_FLAT:.0%}: {{}}. Check that a charger is free and within reach",
)
_SILENT = _Trouble(
    Level.WARN,
    "silent",
    "contact lost with {}. Check power and radio: a robot gets no work until it reports again",
)
_FAILED = _Trouble(
    Level.WARN,
    "failed",
    "failed: {}. Clear the fault, or give the order 'out of service'",
)
_THWARTED = _Trouble(
    Level.WARN,
    "cannot reach a task",
    "cannot reach a task: {}. Clear the way, or correct the task's position",
)
_UNHEARD = _Trouble(
    Level.WARN,
    "given work but never heard",
    "given work but never heard: {}. Check power and radio, or give the order 'out of service'",
)
_STRANGERS = _Trouble(
    Level.WARN,
    "in no depot",
    "in no depot, and so given no work: {}. Add each to a depot, or correct its name",
)


class FleetHealth:
    def __init__(self, mission: Mission) -> None:
        observations = mission.observations
        homes, orders = observations.depot_tracker.homes, observations.orders.standing
        contacts = {  # one that is out of service may well be switched off
            robot: contact
            for robot, contact in observations.heartbeats.contacts.items()
            if contact.available
            or robot not in orders
            or orders[robot].kind != OrderKind.OUT_OF_SERVICE
        }
        stations = observations.station_tracker.stations
        batteries = {
            robot: battery_of(contact.report, homes[robot].report.depot, stations)
            for robot, contact in contacts.items()
        }
        self.lost = [robot for robot, contact in contacts.items() if contact.silent]
        self.flat = [robot for robot in contacts if batteries[robot] == Battery.FLAT]
        self.nearly_flat = [robot for robot in contacts if batteries[robot] == Battery.NEARLY_FLAT]
        speaking = {robot: c for robot, c in contacts.items() if not c.silent}
        failed = {
            robot: f"{robot} ({contact.report.detail or 'no reason given'})"
            for robot, contact in speaking.items()
            if not contact.available
        }
        thwarted = {
            robot: f"{robot} ({contact.report.detail})"
            for robot, contact in speaking.items()
            if contact.available and contact.report.unreachable and contact.report.detail
        }
        strangers = {
            robot: quoted(robot)
            for robot in observations.heartbeats.strangers
            if robot not in homes
            and not observations.depot_tracker.is_former_name(
                robot, observations.heartbeats.contacts
            )
        }
        unconfirmed = mission.route_sender.unconfirmed
        awaited = [
            robot
            for robot in unconfirmed
            if contacts and robot not in observations.heartbeats.contacts
        ]
        unreached = {task for robot in thwarted for task in contacts[robot].report.unreachable}
        found: list[tuple[_Trouble, Mapping[str, str]]] = [
            (_FLAT, _by_name(self.flat)),
            (_UNPLACED, _by_name(mission.floor.control.unplaced)),
            (_NEARLY_FLAT, _by_name(self.nearly_flat)),
            (_SILENT, _by_name(self.lost)),
            (_FAILED, failed),
            (_THWARTED, thwarted),
            (_UNHEARD, _by_name(awaited)),
            (_STRANGERS, strangers),
        ]
        troubles = [(trouble, robots) for trouble, robots in found if robots]
        self.alerts = [
            Alert(
                trouble.level,
                trouble.alert.format(listed(list(robots.values()))),
                sorted(unreached) if trouble is _THWARTED else (),
                list(robots),
            )
            for trouble, robots in troubles
        ]
        values = {
            "robots": str(len(homes)),
            "silent": listed(self.lost),
            "failed": listed(list(failed.values())),
            "flat": listed(self.flat),
            "nearly flat": listed(self.nearly_flat),
            "queueing": listed([robot for robot, c in speaking.items() if c.report.queueing]),
            "never heard": listed(
                [robot for robot in homes if robot not in observations.heartbeats.contacts]
            ),
            "under orders": listed([f"{robot} ({order.state})" for robot, order in orders.items()]),
            "unconfirmed": listed(unconfirmed),
        }
        self.finding = Finding(
            "fleet",
            max((trouble.level for trouble, _ in troubles), default=Level.OK),
            "; ".join(f"{t.label}: {listed(list(robots.values()))}" for t, robots in troubles)
            or f"{len(contacts)} of {counted(len(homes), 'robot')} reporting",
            values,
        )


def _by_name(robots: Iterable[str]) -> dict[str, str]:
    return {robot: robot for robot in robots}


def listed(names: Sequence[str]) -> str:
    more = len(names) - NAMES_SHOWN
    return ", ".join(names[:NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")
