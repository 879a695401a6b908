"""Publishes a scenario, latched."""

from dataclasses import dataclass
from typing import Any

from rclpy.node import Node

from .. import msg
from ..formats.scenarios.scenario_file import load_scenario
from ..installation import path_or_example
from ..model.errors import counted
from ..model.scenario import Scenario
from ..model.settings import setting
from ..model.task import have_weights
from ..model.travel.map_paths import MapTravel
from ..model.travel.matrix import TravelMatrix
from ..tracking.scenario_reports import depot_reports, reports_of_zones
from .support import to_ros
from .support.clock import NodeClock
from .support.map_topics import MapPublisher
from .support.parameters import Parameters
from .support.subscriptions import DEPTH, latched
from .support.zone_topic import zone_array


@dataclass(frozen=True)
class AnnouncerSettings:
    scenario: str = setting("wildfire", "A scenario file, or the name of a bundled example.")
    frame_id: str = setting("map", "The frame of every position.")


class Announcer(Node):  # type: ignore[misc]
    """It announces as soon as it knows the time, or if not `automatic` when it is told to."""

    def __init__(
        self,
        scenario: Scenario | None = None,
        *,
        with_depots: bool = True,
        automatic: bool = True,
        node_name: str = "announcer",
        **options: Any,
    ) -> None:
        super().__init__(node_name, **options)
        settings = Parameters(self, AnnouncerSettings).value
        self._scenario = scenario or load_scenario(path_or_example(settings.scenario))
        self._frame, self._time = settings.frame_id, NodeClock(self)
        self.topics = {"tasks": self.create_publisher(msg.TaskArray, "tasks", latched())}
        if with_depots:
            self.topics["depots"] = self.create_publisher(msg.Depot, "depots", latched(DEPTH))
        if with_depots and self._scenario.stations:
            self.topics["stations"] = self.create_publisher(msg.Station, "stations", latched(DEPTH))
        if self._scenario.travel.zones:
            self.topics["zones"] = self.create_publisher(msg.ZoneArray, "zones", latched())
        self.map: MapPublisher | None = None
        if isinstance(self._scenario.travel, MapTravel):
            self.map = MapPublisher(self, self._time)
            self.topics |= self.map.publishers
        if isinstance(self._scenario.travel, TravelMatrix):
            self.topics["travel_times"] = self.create_publisher(
                msg.TravelTimes, "travel_times", latched()
            )
        self._waiting = self._time.every(0.02, self._announce_when_time_is_known)
        if not automatic:
            self._waiting.cancel()

    def _announce_when_time_is_known(self) -> None:
        if self._time.mission() > 0 or self._time.trouble:
            self.announce(self._time.mission())

    def announce(self, stamp: float | None) -> None:
        self._waiting.cancel()
        scenario, frame, travel = self._scenario, self._frame, self._scenario.travel
        travel = travel.without_zones()  # in a map, they could not be lifted
        if "zones" in self.topics:
            self.topics["zones"].publish(zone_array(reports_of_zones(scenario), frame))
        if self.map and isinstance(travel, MapTravel):
            self.map.publish(travel, frame)
        if isinstance(travel, TravelMatrix):
            self.topics["travel_times"].publish(to_ros.travel_times(travel, frame))
        for station in scenario.stations if "stations" in self.topics else ():
            self.topics["stations"].publish(to_ros.station(station, stamp, frame))
        for report in depot_reports(scenario) if "depots" in self.topics else ():
            self.topics["depots"].publish(
                to_ros.depot(report.depot, report.robot_radius, stamp, frame, report.traffic)
            )
        tasks = [to_ros.task(task) for task in scenario.tasks]
        if not have_weights(scenario.tasks):
            for task in tasks:
                task.weight = 0.0  # so a task that is known keeps its own
        self.topics["tasks"].publish(
            msg.TaskArray(header=to_ros.header(stamp, frame), tasks=tasks, by_operator=True)
        )
        self.get_logger().info(
            f"announced {scenario.name or 'the scenario'}: {counted(len(tasks), 'task')}"
        )
