"""Which robots need attention."""

from collections.abc import Sequence

from ..model.errors import counted, quoted
from ..tracking.batteries import NEARLY_FLAT, Battery, battery_of
from ..tracking.findings import Finding, Level
from ..tracking.robot_orders import OrderKind
from ..tracking.status import Alert
from .mission import Mission

NAMES_SHOWN = 50
_UNPLACED = (
    "that may be anywhere, as the planner restarted with no journal (state_dir). All wait until "
    "these report, are reported as FAILED where they stand, or are taken off the floor and out of "
    "their depot"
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
        failed = [
            f"{robot} ({contact.report.detail or 'no reason given'})"
            for robot, contact in speaking.items()
            if not contact.available
        ]
        thwarted = [
            f"{robot} ({contact.report.detail})"
            for robot, contact in speaking.items()
            if contact.available and contact.report.unreachable and contact.report.detail
        ]
        strangers = [
            quoted(robot)
            for robot in observations.heartbeats.strangers
            if robot not in homes
            and not observations.depot_tracker.is_former_name(
                robot, observations.heartbeats.contacts
            )
        ]
        unconfirmed = mission.route_sender.unconfirmed
        awaited = [
            robot
            for robot in unconfirmed
            if contacts and robot not in observations.heartbeats.contacts
        ]
        self.troubles = [
            Alert(level, f"{label}: {listed(names)}")
            for level, label, names in (
                (Level.ERROR, "with a flat battery", self.flat),
                (Level.ERROR, _UNPLACED, mission.floor.control.unplaced),
                (Level.WARN, f"nearly flat, under {NEARLY_FLAT:.0%}", self.nearly_flat),
                (Level.WARN, "silent", self.lost),
                (Level.WARN, "failed", failed),
                (Level.WARN, "cannot reach a task", thwarted),
                (Level.WARN, "given work but never heard", awaited),
                (Level.WARN, "in no depot", strangers),
            )
            if names
        ]
        values = {
            "robots": str(len(homes)),
            "silent": listed(self.lost),
            "failed": listed(failed),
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
            max((trouble.level for trouble in self.troubles), default=Level.OK),
            "; ".join(trouble.text for trouble in self.troubles)
            or f"{len(contacts)} of {counted(len(homes), 'robot')} reporting",
            values,
        )


def listed(names: Sequence[str]) -> str:
    more = len(names) - NAMES_SHOWN
    return ", ".join(names[:NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")
