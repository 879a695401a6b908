"""A scenario's fleet and zones, as they are announced."""

from dataclasses import replace

from ..model.scenario import Scenario
from ..model.travel.awaited_map import AwaitedMap
from ..model.travel.map_paths import MapTravel
from .messages import DepotReport, ZoneReport


def depot_reports(scenario: Scenario) -> list[DepotReport]:
    """Return each depot that has robots. They are named, unless its size is left open."""
    names: dict[str, list[str]] = {}
    for robot in scenario.robots:
        names.setdefault(robot.depot.id, []).append(robot.id)
    reports = [
        DepotReport(depot if depot.robots is None else replace(depot, robots=names[depot.id]))
        for depot in scenario.depots
        if depot.robots is None or depot.stated_size
    ]
    travel = scenario.travel.without_zones()
    if not isinstance(travel, MapTravel | AwaitedMap):
        return reports
    return [replace(r, robot_radius=travel.robot_radius, traffic=travel.rules) for r in reports]


def reports_of_zones(scenario: Scenario) -> list[ZoneReport]:
    return [ZoneReport(zone.id, zone) for zone in scenario.travel.zones]
