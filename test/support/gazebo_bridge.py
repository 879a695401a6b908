"""In place of ros_gz_bridge: carries the topics of bridge.yaml between a node and `Gazebo`."""

from functools import partial

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock

from mompda_planner.nodes.support import to_ros

_TYPES = {
    ("geometry_msgs/msg/Twist", "gz.msgs.Twist", "ROS_TO_GZ"): Twist,
    ("nav_msgs/msg/Odometry", "gz.msgs.Odometry", "GZ_TO_ROS"): Odometry,
    ("rosgraph_msgs/msg/Clock", "gz.msgs.Clock", "GZ_TO_ROS"): Clock,
}


class Bridge:
    def __init__(self, node, gazebo):
        self._gazebo = gazebo
        self._subscriptions, self._odometers, self._clocks = [], {}, []
        for row in gazebo.rows:
            kind = _TYPES[row["ros_type_name"], row["gz_type_name"], row["direction"]]
            topic = row["ros_topic_name"]
            if kind is Twist:
                drive = partial(self._drive, topic)
                self._subscriptions.append(node.create_subscription(kind, topic, drive, 1))
            elif kind is Odometry:
                self._odometers[topic] = node.create_publisher(kind, topic, 1)
            else:
                self._clocks.append(node.create_publisher(kind, topic, 1))

    def is_connected(self):
        """Return whether every bridged topic has a node at its ROS end."""
        return all(each.get_publisher_count() for each in self._subscriptions) and all(
            each.get_subscription_count() for each in [*self._odometers.values(), *self._clocks]
        )

    def publish(self):
        """Send the latest poses, and then the time, which is what makes the agents act."""
        for topic, (frame, stamp, position, orientation) in self._gazebo.odometry.items():
            message = Odometry(header=to_ros.header(stamp, frame))
            message.pose.pose.position = to_ros.point(position)
            turn = message.pose.pose.orientation
            turn.x, turn.y, turn.z, turn.w = orientation
            self._odometers[topic].publish(message)
        for publisher in self._clocks:
            clock = Clock()
            clock.clock.sec, clock.clock.nanosec = divmod(round(self._gazebo.time * 1e9), 10**9)
            publisher.publish(clock)

    def _drive(self, topic, twist):
        self._gazebo.drive(topic, twist.linear.x, twist.angular.z)
