"""The `cmd_vel` driver's ROS side: it publishes in the type that the robot takes."""

from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.duration import Duration

from ...agent.cmd_vel_driver import CmdVelDriver
from ..support import to_ros
from ..support.clock import NodeClock
from .port import AgentParts, Connection
from .ros_sensors import listen_to_sensors

_LOOK_PERIOD = 0.2  # real seconds
_DISCOVERY_TIMEOUT = 5.0  # real seconds


def connect(parts: AgentParts) -> Connection:
    listen_to_sensors(parts)
    commands = VelocityPublisher(parts.node, parts.clock, parts.settings.stamped)
    # The robot's own size may close a gap that the planner takes for open.
    parts.announcements.robot_radius = parts.body.radius
    driver = CmdVelDriver(
        parts.settings,
        parts.body,
        parts.locator,
        parts.peers,
        parts.announcements,
        commands.send,
        lambda: commands.trouble,
    )
    return Connection(
        driver, lambda: parts.locator.position, close=commands.flush, heeds_peers=True
    )


class VelocityPublisher:
    """A publisher of the wrong type moves nothing, and ROS gives no error.

    So unless `stamped` says which, this one follows the subscribers. Twist wins if both are heard.
    """

    def __init__(self, node: Any, clock: NodeClock, stamped: bool | None) -> None:
        self.trouble = ""
        self._node, self._clock = node, clock
        self._kinds = {None: (Twist, TwistStamped), False: (Twist,), True: (TwistStamped,)}[stamped]
        self._publisher = node.create_publisher(self._kinds[0], "cmd_vel", 10)
        self._heard = clock.steady()
        clock.every(_LOOK_PERIOD, self._look)

    def send(self, speed: float, turn_rate: float) -> None:
        message = Twist()
        message.linear.x, message.angular.z = speed, turn_rate
        if self._publisher.msg_type is TwistStamped:
            header = to_ros.header(self._clock.mission(), "base_link")
            message = TwistStamped(header=header, twist=message)
        self._publisher.publish(message)

    def flush(self) -> None:
        self._publisher.wait_for_all_acked(Duration(seconds=1))

    def _look(self) -> None:
        topic = self._publisher.topic_name
        listeners = self._node.get_subscriptions_info_by_topic(topic)
        taken = {listener.topic_type.rpartition("/")[2] for listener in listeners}
        kind = next((kind for kind in self._kinds if kind.__name__ in taken), None)
        if kind:
            self.trouble, self._heard = "", self._clock.steady()
        elif self._clock.steady() - self._heard > _DISCOVERY_TIMEOUT:
            self.trouble = (
                f"{topic} takes {min(taken)}, not {self._publisher.msg_type.__name__}: check the "
                "parameter stamped"
                if taken
                else f"nobody listens on {topic}"
            )
        if kind and kind is not self._publisher.msg_type:
            self._node.destroy_publisher(self._publisher)
            self._publisher = self._node.create_publisher(kind, "cmd_vel", 10)
            self._node.get_logger().info(f"{topic} takes {kind.__name__}")
