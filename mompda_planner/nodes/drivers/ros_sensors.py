"""The `odom` and `battery_state` of a robot that runs ROS."""

import math
from typing import Any

from nav_msgs.msg import Odometry
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import BatteryState

from ...model.errors import InputError
from ..support import from_ros
from .port import AgentParts


def listen_to_sensors(parts: AgentParts) -> None:
    sensors, subscribe = _Sensors(parts), parts.node.create_subscription
    subscribe(Odometry, "odom", sensors.hear_odometry, qos_profile_sensor_data)
    subscribe(BatteryState, "battery_state", sensors.hear_battery, qos_profile_sensor_data)


class _Sensors:
    def __init__(self, parts: AgentParts) -> None:
        self._parts = parts
        self._battery_scale = 1

    def hear_odometry(self, message: Any) -> None:
        parts = self._parts
        try:
            pose = from_ros.pose(message.pose.pose)
        except InputError as error:
            parts.node.get_logger().error(f"refused odom: {error}", throttle_duration_sec=5.0)
            return
        parts.locator.hear_odometry(
            pose,
            parts.clock.unbroken(),
            in_planner_frame=message.header.frame_id == parts.settings.frame_id,
            stamp=from_ros.stamp(message.header, message.header.frame_id) or 0.0,
        )

    def hear_battery(self, message: Any) -> None:
        share = message.percentage
        if math.isnan(share) and message.capacity > 0:
            share = message.charge / message.capacity
        # The message asks for 0 to 1, but some drivers, such as TurtleBot3's, send 0 to 100.
        self._battery_scale = 100 if share > 1.5 else self._battery_scale
        if not math.isnan(share):
            self._parts.gauges.hear_battery(
                min(1.0, share / self._battery_scale), self._parts.clock.unbroken()
            )
