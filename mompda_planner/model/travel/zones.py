"""Laying zones over any way of travelling."""

from collections.abc import Iterable

from .. import checks
from ..errors import InputError
from ..zone import Zone, check_zone_limits
from .base import StraightLines, Travel
from .map_paths import MapTravel
from .open_ground import OpenGround


def with_zones(travel: Travel, zones: Iterable[Zone]) -> Travel:
    """Return a travel that goes round these zones, and not round those that it had.

    With a map it is a MapTravel. With none it is OpenGround, or the plain travel for no zones.
    """
    zones = tuple(zones)
    if zones == tuple(travel.zones):
        return travel
    check_zone_limits(zones)
    checks.distinct("zone id", (zone.id for zone in zones))
    plain = travel.without_zones()
    if not zones:
        return plain
    if isinstance(plain, MapTravel):
        return MapTravel(plain.grid, plain.robot_radius, plain.keepout, plain.rules, zones)
    if isinstance(plain, StraightLines):
        return OpenGround(plain, zones)
    raise InputError(
        "no-fly zones cannot be used with travel_times, which say nothing of the way that a robot "
        "takes: give the zones to the router that makes the times, or leave travel_times out"
    )
