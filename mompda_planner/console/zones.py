"""No-fly zones as the console takes and gives them."""

from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import Any

import shapely

from ..formats.text.fields import Fields, as_flag, as_text
from ..formats.text.files import decode_text
from ..formats.text.tree import parse_json
from ..formats.zones.zone_file import read_zones
from ..formats.zones.zone_tree import ZONE_KEYS, zone_from_fields, zone_to_tree
from ..model import checks
from ..model.errors import InputError, located, quoted
from ..model.origin import LatLon
from ..model.travel.base import Place, Point
from ..model.zone import MAX_ZONES, Zone
from ..tracking.messages import ZoneReport
from .queries import Query, query_fields, uploaded_name


def zone_reports(body: bytes, origin: LatLon | None, places: Sequence[Point]) -> list[ZoneReport]:
    """Return all the zones of a JSON list, or refuse all of them."""
    tree = parse_json(decode_text(body))
    if not isinstance(tree, list):
        raise InputError(f"the body must be a JSON list of zones, not {quoted(tree)}")
    checks.within_limit("zones", len(tree), MAX_ZONES)
    reports = []
    for fields in Fields("body", {"zones": tree}, None).each(
        "zones", "zone", (*ZONE_KEYS, "lifted")
    ):
        name, lifted = fields.get("id", as_text), fields.optional("lifted", as_flag, False)
        zone = None if lifted else zone_from_fields(fields, origin, places=places)
        reports.append(ZoneReport(name, zone, lifted, by_operator=True))
    checks.distinct("zone id", (report.id for report in reports))
    return reports


def file_zones(
    body: bytes, query: Query, origin: LatLon | None, places: Sequence[Point]
) -> dict[str, Any]:
    """Return a file's zones as `zone_reports` takes them, and the notes on them."""
    name = uploaded_name(query_fields(query, ("name",)))
    with located(name):
        zones, summary, notes = read_zones({PurePosixPath(name): body}, origin, places)
    return {"zones": list(map(zone_row, zones)), "notes": [summary, *notes]}


def zone_row(zone: Zone) -> dict[str, Any]:
    """Return a zone with a scenario's keys, in metres. Long rings are lists too, for the page."""
    rings = {"polygon": zone.polygon, "holes": zone.holes} if zone.polygon else {}
    return zone_to_tree(zone) | rings


def covered(zones: Sequence[Zone], places: Sequence[Place]) -> list[str]:
    """Return the ids of the places that lie in some zones."""
    if not (zones and places):
        return []
    points = shapely.points([place.position[:2] for place in places])
    pairs = shapely.STRtree([zone.shape for zone in zones]).query(points).T.tolist()
    inside = {place for place, zone in pairs if zones[zone].holds(places[place].position)}
    return [places[number].id for number in sorted(inside)]
