"""A round differential-drive robot for Gazebo, and the topics that ros_gz must bridge."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

import yaml

from .sdf import add, add_plugin, add_shape

_BODY_MASS, _WHEEL_MASS = 8.0, 1.0  # kilograms


def robot_model(name: str, pose: Sequence[float], radius: float, frame: str) -> Element:
    """Return a robot at (x, y, yaw) that fits within `radius`."""
    body_radius, wheel_radius, track = 0.8 * radius, 0.3 * radius, 1.2 * radius
    model = Element("model", name=name)
    add(model, "pose", (pose[0], pose[1], wheel_radius, 0, 0, pose[2]))
    body = _link(model, "base_link", (0, 0, 0), _BODY_MASS, body_radius)
    add_shape(
        body,
        "body",
        "cylinder",
        {"radius": body_radius, "length": wheel_radius},
        (0, 0, 0.25 * wheel_radius, 0, 0, 0),
        (0, 0.45, 0.7),
    )
    for end, side in (("front", 1), ("rear", -1)):
        # A hair above the floor, so that the wheels carry the weight.
        place = (side * 0.6 * radius, 0, -0.49 * wheel_radius, 0, 0, 0)
        add_shape(
            body, f"{end}_caster", "sphere", {"radius": 0.5 * wheel_radius}, place, friction=0
        )
    for wheel, side in (("left", 1), ("right", -1)):
        link = _link(model, f"{wheel}_wheel", (0, side * track / 2, 0), _WHEEL_MASS, wheel_radius)
        add_shape(link, "tyre", "sphere", {"radius": wheel_radius}, friction=1.5)
        joint = add(model, "joint", name=f"{wheel}_joint", type="revolute")
        add(joint, "parent", "base_link")
        add(joint, "child", f"{wheel}_wheel")
        add(add(joint, "axis"), "xyz", (0, 1, 0))
    drive = {
        "left_joint": "left_joint",
        "right_joint": "right_joint",
        "topic": _gazebo_topic(name, "cmd_vel"),
        # Its odometry starts at zero and drifts, and by default shares a topic with the true one.
        "odom_topic": _gazebo_topic(name, "wheel_odometry"),
    }
    add_plugin(
        model,
        "diff-drive",
        "DiffDrive",
        {**drive, "wheel_separation": track, "wheel_radius": wheel_radius},
    )
    odometry = {
        "odom_frame": frame,
        "robot_base_frame": f"{name}/base_link",
        "odom_topic": _gazebo_topic(name, "odometry"),
    }
    add_plugin(
        model, "odometry-publisher", "OdometryPublisher", {**odometry, "odom_publish_frequency": 25}
    )
    return model


def bridge_yaml(robots: Sequence[str]) -> str:
    """Return ros_gz_bridge's config file. Robots' names are relative to its namespace."""
    rows = [("/clock", "/clock", "rosgraph_msgs/msg/Clock", "gz.msgs.Clock", "GZ_TO_ROS")]
    for robot in robots:
        rows += [
            (
                f"{robot}/cmd_vel",
                _gazebo_topic(robot, "cmd_vel"),
                "geometry_msgs/msg/Twist",
                "gz.msgs.Twist",
                "ROS_TO_GZ",
            ),
            (
                f"{robot}/odom",
                _gazebo_topic(robot, "odometry"),
                "nav_msgs/msg/Odometry",
                "gz.msgs.Odometry",
                "GZ_TO_ROS",
            ),
        ]
    keys = "ros_topic_name", "gz_topic_name", "ros_type_name", "gz_type_name", "direction"
    return "# Written by mompda gazebo, format 1\n" + yaml.safe_dump(
        [dict(zip(keys, row, strict=True)) for row in rows], sort_keys=False
    )


def _gazebo_topic(robot: str, name: str) -> str:
    return f"/model/{robot}/{name}"


def _link(
    model: Element, name: str, position: Sequence[float], mass: float, radius: float
) -> Element:
    link = add(model, "link", name=name)
    add(link, "pose", (*position, 0, 0, 0))
    inertial = add(link, "inertial")
    add(inertial, "mass", mass)
    inertia = add(inertial, "inertia")
    for axis in ("ixx", "iyy", "izz"):
        add(inertia, axis, 0.4 * mass * radius**2)
    return link
