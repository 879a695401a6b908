"""What the agent has of Nav2: two actions, and the robot's pose on the map."""

import math
from collections.abc import Sequence
from typing import Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path

from ...agent import nav2_errors
from ...agent.nav2_driver import Nav2Driver
from ...agent.pose import Pose
from ...model.errors import InputError
from ...model.travel.base import Point
from ...tracking.messages import Visit
from ..support import to_ros
from ..support.goal_client import PolledClient
from .nav2_pose import PoseListener
from .port import AgentParts, Connection
from .ros_sensors import listen_to_sensors


class _Client(PolledClient):
    @property
    def error_code(self) -> int:
        return int(self.result.error_code) if self.result else 0


def connect(parts: AgentParts) -> Connection:
    listen_to_sensors(parts)
    clients = _clients(parts)
    warn, is_free = parts.node.get_logger().warning, parts.announcements.travel_tracker.is_free
    driver = Nav2Driver(
        parts.settings,
        parts.body,
        parts.locator,
        *clients,
        warn,
        is_free,
        lambda: parts.announcements.travel,
    )

    def ask_again(_: float) -> None:
        for client in clients:
            client.ask_again()

    def close() -> None:
        for client in clients:
            client.destroy()

    return Connection(driver, lambda: parts.locator.position, ask_again, close)


def _clients(parts: AgentParts) -> tuple[_Client, _Client]:
    """Return the clients of NavigateToPose and FollowPath, and keep the locator corrected."""
    try:
        from nav2_msgs.action import FollowPath, NavigateToPose  # only this driver needs Nav2
    except ImportError:
        raise InputError(
            "the nav2 driver needs nav2_msgs: sudo apt install ros-$ROS_DISTRO-nav2-msgs, or "
            "set driver:=cmd_vel"
        ) from None
    node, settings = parts.node, parts.settings
    header = to_ros.header(None, settings.frame_id)  # with no stamp, tf takes the latest

    def stamped(position: Point, yaw: float) -> Any:
        return PoseStamped(header=header, pose=to_ros.pose(position, yaw))

    def pose_goal(stop: Visit) -> Any:
        spot = stop.spot or stop.position
        facing = math.atan2(stop.position[1] - spot[1], stop.position[0] - spot[0])
        return NavigateToPose.Goal(pose=stamped(spot, facing))

    def path_goal(poses: Sequence[Pose]) -> Any:
        return FollowPath.Goal(
            path=Path(header=header, poses=[stamped(pose[:2], pose.yaw) for pose in poses]),
            controller_id=settings.controller_id,
            goal_checker_id=settings.goal_checker_id,
            progress_checker_id=settings.progress_checker_id,
        )

    hear_feedback = PoseListener(parts).hear_feedback
    timeout = settings.response_timeout
    return (
        _Client(
            node, NavigateToPose, "navigate_to_pose", timeout, pose_goal, hear_feedback, _explain
        ),
        _Client(node, FollowPath, "follow_path", timeout, path_goal, explain=_explain),
    )


def _explain(result: Any) -> str:
    return nav2_errors.describe(result.error_code, getattr(result, "error_msg", ""))
