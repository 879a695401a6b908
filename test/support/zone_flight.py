"""A live mission in which zones are declared, with the robots' trails for Shapely to judge."""

import shapely
from closed_loop import QUICK, Loop
from zone_paths import area_of

from mompda_planner.simulation.conditions import Conditions
from mompda_planner.tracking.messages import ZoneReport

STEP = 0.25


class Flight(Loop):
    """Keeps each robot's trail since the zones last changed."""

    def __init__(self, scenario, settings=QUICK, **options):
        super().__init__(scenario, settings, Conditions(status_period=STEP), **options)
        self.trails = {}

    def step(self, seconds=STEP):
        super().step(seconds)
        for robot in self.robots:
            self.trails.setdefault(robot, []).append(self.place(robot))

    def place(self, robot="r1"):
        return self.robots[robot].driver.position[:2]

    def declare(self, zone, *, lifted=False):
        reports = [ZoneReport(zone.id, zone, lifted, by_operator=True)]
        if self.planner_is_up:
            self.mission.hear_zones(reports)
        self.fleet.hear_zones(reports)
        self.trails = {robot: [self.place(robot)] for robot in self.robots}

    def metres_in(self, zone):
        """Return each robot's, where a chord between two samples may cut a corner a little."""
        area = area_of([zone]).buffer(-STEP / 2)
        lines = (shapely.LineString(trail) for trail in self.trails.values())
        return [line.intersection(area).length if line.length else 0 for line in lines]

    def is_inside(self, zone):
        return any(zone.holds(self.place(robot)) for robot in self.robots)

    @property
    def shortfalls(self):
        return [shortfall.reason for shortfall in self.plans[-1].shortfalls]

    @property
    def alerts(self):
        return [alert.text for alert in self.status.alerts]
