"""Where Nav2 takes the robot to be: by tf, by AMCL, and by a goal's feedback."""

import math
from functools import partial
from typing import Any

from geometry_msgs.msg import Point, PoseWithCovarianceStamped
from geometry_msgs.msg import Pose as PoseMessage
from rclpy.qos import QoSProfile, ReliabilityPolicy

from ...agent.nav2_frames import Frames
from ...model.errors import InputError
from ..support import from_ros
from ..support.subscriptions import latched
from .port import AgentParts

_TRANSFORMS_KEPT = 100  # as tf's own listener


class PoseListener:
    """Keeps the locator corrected."""

    def __init__(self, parts: AgentParts) -> None:
        node, self._locator, self._frame = parts.node, parts.locator, parts.settings.frame_id
        self._log = node.get_logger()
        self._frames = Frames(self._frame, node.get_namespace().rpartition("/")[2])
        # AMCL latches its pose, and sends no other until the robot moves.
        node.create_subscription(PoseWithCovarianceStamped, "amcl_pose", self._hear_amcl, latched())
        try:
            from tf2_msgs.msg import TFMessage  # the ROS wheels lack it
        except ImportError:
            self._log.warning("there is no tf2_msgs, so only amcl_pose and goals correct odom")
            return
        streamed = QoSProfile(depth=_TRANSFORMS_KEPT, reliability=ReliabilityPolicy.BEST_EFFORT)
        for topic, qos in (("tf", streamed), ("tf_static", latched(_TRANSFORMS_KEPT))):
            node.create_subscription(TFMessage, topic, partial(self._hear_tf, topic != "tf"), qos)

    def hear_feedback(self, message: Any) -> None:
        self._hear_fix(message.feedback.current_pose.header, message.feedback.current_pose.pose)

    def _hear_amcl(self, message: Any) -> None:
        self._hear_fix(message.header, message.pose.pose)

    def _hear_fix(self, header: Any, pose: Any) -> None:
        if header.frame_id != self._frame:
            return
        try:
            self._locator.hear_fix(from_ros.pose(pose), _stamp(header))
        except InputError as error:
            self._log.error(f"refused a pose: {error}", throttle_duration_sec=5.0)

    def _hear_tf(self, is_static: bool, message: Any) -> None:
        for link in message.transforms:
            shift, turn = link.transform.translation, link.transform.rotation
            try:
                pose = from_ros.pose(
                    PoseMessage(position=Point(x=shift.x, y=shift.y), orientation=turn)
                )
            except InputError as error:
                self._log.error(f"refused a transform: {error}", throttle_duration_sec=5.0)
                continue
            stamp = math.inf if is_static else _stamp(link.header)
            self._frames.hear(link.header.frame_id, link.child_frame_id, pose, stamp)
        if fix := self._frames.locate():
            self._locator.hear_fix(*fix)


def _stamp(header: Any) -> float:
    return from_ros.stamp(header, header.frame_id) or math.inf
