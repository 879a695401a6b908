"""What the agent has of Nav2: two actions, and the robot's pose on the map."""

import math
from collections.abc import Sequence
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Path

from ...agent import nav2_errors
from ...agent.nav2_driver import Nav2Driver
from ...agent.pose import Locator, Pose
from ...agent.settings import AgentSettings
from ...model.errors import InputError
from ...model.travel.base import Point
from ...tracking.messages import Visit
from ..support import from_ros, to_ros
from ..support.goal_client import PolledClient
from ..support.subscriptions import latched
from .port import AgentParts, Connection
from .ros_sensors import listen_to_sensors


class _Client(PolledClient):
    @property
    def error_code(self) -> int:
        return int(self.result.error_code) if self.result else 0


def connect(parts: AgentParts) -> Connection:
    def is_free(position: Point) -> bool:
        grid = parts.announcements.travel_tracker.grid
        return grid is None or grid.is_free(position)

    listen_to_sensors(parts)
    clients = _clients(parts.node, parts.settings, parts.locator)
    warn = parts.node.get_logger().warning
    driver = Nav2Driver(parts.settings, parts.body, parts.locator, *clients, warn, is_free)

    def ask_again(_: float) -> None:
        for client in clients:
            client.ask_again()

    def close() -> None:
        for client in clients:
            client.destroy()

    return Connection(driver, lambda: parts.locator.position, ask_again, close)


def _clients(
    node: Any, settings: AgentSettings, locator: Locator
) -> tuple[_Client, _Client]:
    """Return the clients of NavigateToPose and FollowPath, and keep `locator` corrected."""
    try:
        from nav2_msgs.action import FollowPath, NavigateToPose  # only this driver needs Nav2
    except ImportError:
        raise InputError(
            "the nav2 driver needs nav2_msgs: sudo apt install ros-$ROS_DISTRO-nav2-msgs, or "
            "set driver:=cmd_vel"
        ) from None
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

    def hear_fix(fix_header: Any, pose: Any) -> None:
        if fix_header.frame_id != settings.frame_id:
            return
        stamp = from_ros.stamp(fix_header, settings.frame_id) or math.inf
        try:
            locator.hear_fix(from_ros.pose(pose), stamp)
        except InputError as error:
            node.get_logger().error(f"refused a pose: {error}", throttle_duration_sec=5.0)

    def hear_feedback(message: Any) -> None:
        hear_fix(message.feedback.current_pose.header, message.feedback.current_pose.pose)

    def hear_amcl(message: Any) -> None:
        hear_fix(message.header, message.pose.pose)

    # AMCL latches its pose, and sends no other until the robot moves.
    node.create_subscription(PoseWithCovarianceStamped, "amcl_pose", hear_amcl, latched())
    timeout = settings.response_timeout
    return (
        _Client(
            node, NavigateToPose, "navigate_to_pose", timeout, pose_goal, hear_feedback, _explain
        ),
        _Client(node, FollowPath, "follow_path", timeout, path_goal, explain=_explain),
    )


def _explain(result: Any) -> str:
    return nav2_errors.describe(result.error_code, getattr(result, "error_msg", ""))
