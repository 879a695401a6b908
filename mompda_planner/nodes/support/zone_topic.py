"""The topic `zones`: its messages, and the publisher that passes on what a node knows of them."""

from collections.abc import Iterable, Sequence
from typing import Any

from ... import msg
from ...model import checks
from ...model.errors import located, quoted
from ...model.zone import Ring, Zone
from ...tracking.messages import ZoneReport
from . import from_ros, to_ros
from .subscriptions import Delivery, latched


def zone_reports(message: Any, frame: str, delivery: Delivery) -> list[ZoneReport]:
    """Return all of a ZoneArray, or refuse all of it."""
    from_ros.stamp(message.header, frame)
    checks.distinct("zone id", (item.id for item in message.zones))
    return [zone_report(item, *delivery) for item in message.zones]


def zone_report(item: Any, sent: int = 0, replayed: bool = False) -> ZoneReport:
    zone = None
    if item.polygon or item.radius or not item.lifted:
        zone = Zone(
            item.id,
            polygon=_ring(item.polygon),
            holes=tuple(_ring(hole.corners) for hole in item.holes),
            centre=from_ros.point(item.centre) if item.radius else None,
            radius=item.radius or None,
        )
    with located(f"zone {quoted(item.id)}"):
        name, first_sent = checks.identifier(item.id), checks.whole("first_sent", item.first_sent)
    is_old = replayed or first_sent > 0
    return ZoneReport(name, zone, item.lifted, item.by_operator, first_sent or sent, is_old)


def zone_array(reports: Iterable[ZoneReport], frame: str) -> Any:
    return msg.ZoneArray(header=to_ros.header(None, frame), zones=list(map(_message, reports)))


class ZonePublisher:
    """Keeps every word that stands latched, so that zones outlive the nodes that announced them."""

    def __init__(self, node: Any, frame: str) -> None:
        self._publisher = node.create_publisher(msg.ZoneArray, "zones", latched())
        self._frame = frame
        self._published: Sequence[ZoneReport] = ()

    def pass_on(self, standing: Sequence[ZoneReport]) -> None:
        if standing != self._published:
            self._published = standing
            self._publisher.publish(zone_array(standing, self._frame))


def _ring(corners: Iterable[Any]) -> Ring:
    return tuple(map(from_ros.point, corners))


def _message(report: ZoneReport) -> Any:
    item = msg.Zone(
        id=report.id, lifted=report.lifted, by_operator=report.by_operator, first_sent=report.sent
    )
    if zone := report.zone:
        item.polygon = list(map(to_ros.point, zone.polygon))
        item.holes = [msg.Ring(corners=list(map(to_ros.point, hole))) for hole in zone.holes]
        item.centre, item.radius = to_ros.point(zone.centre or (0, 0)), zone.radius or 0.0
    return item
