"""The parameters of robot_agent."""

import math
from dataclasses import dataclass

from ..model.drivers import checked_driver
from ..model.errors import InputError
from ..model.settings import check_ranges, setting

PASSWORD_VARIABLE = "MOMPDA_MQTT_PASSWORD"


@dataclass(frozen=True)
class AgentSettings:
    driver: str = setting("nav2", "What moves the robot: nav2, cmd_vel or vda5050.")
    robot_id: str = setting(
        "", "The robot's name; empty takes the one that its depot has for this namespace."
    )
    fleet_namespace: str = setting(
        "", "The planner's namespace; empty takes the parent of this one."
    )
    frame_id: str = setting("map", "The planner's frame.")
    odom_origin: tuple[float, ...] = setting(
        (),
        "x, y and yaw of the odometry's origin in that frame; unset takes the robot to start at "
        "its depot.",
    )
    status_period: float = setting(0.1, "Seconds between reports.", 0.01, 3_600)
    retry_after: float = setting(
        60.0, "Seconds after which a task that was given up may be tried again.", 0, 1e9
    )
    energy_margin: float = setting(
        1.25, "Times the expected energy that the robot keeps for its way to a charger.", 1, 100
    )
    server_timeout: float = setting(
        10.0,
        "nav2, vda5050: seconds without a server or an answer after which the robot has failed.",
        0,
        1e6,
    )
    response_timeout: float = setting(
        5.0, "Seconds to wait for Nav2, a vehicle or a hook to answer a goal.", 0.01, 1e6
    )
    goal_timeout: float = setting(
        60.0,
        "nav2, vda5050: seconds without progress on a track or an order; for any other goal, "
        "beyond four times the plan.",
        0.01,
        1e9,
    )
    retry_delay: float = setting(1.0, "nav2, vda5050: seconds between tries.", 0, 1e6)
    retries: int = setting(
        2, "nav2, vda5050: further tries after a goal or an order has failed.", 0, 1_000
    )
    controller_id: str = setting("", "nav2: the controller for tracks, if Nav2 has several.")
    goal_checker_id: str = setting("", "nav2: the goal checker for tracks, if Nav2 has several.")
    progress_checker_id: str = setting(
        "", "nav2: the progress checker for tracks, if Nav2 has several."
    )
    stamped: bool | None = setting(
        None, "cmd_vel: true for TwistStamped, false for Twist; unset takes what the robot does."
    )
    max_speed: float = setting(
        0.0, "cmd_vel, vda5050: metres per second; 0 takes the depot's speed.", 0, 1e3
    )
    max_turn_rate: float = setting(2.0, "cmd_vel: radians per second.", 0.01, 100)
    max_acceleration: float = setting(
        1.5, "cmd_vel: metres per second squared, to speed up and to brake.", 0.01, 1e3
    )
    robot_radius: float = setting(
        0.25, "cmd_vel, and all among no-fly zones: metres, unless the depot gives more.", 0, 1e3
    )
    goal_tolerance: float = setting(
        0.15,
        "cmd_vel: metres from its spot at which a robot with no track has arrived.",
        0.001,
        1e3,
    )
    odom_timeout: float = setting(
        0.5, "cmd_vel: seconds without odometry after which the robot stops.", 0.01, 1e3
    )
    stuck_timeout: float = setting(
        30.0, "cmd_vel: seconds without progress after which a task is given up.", 0.01, 1e6
    )
    broker: str = setting("", "vda5050: mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS.")
    manufacturer: str = setting("", "vda5050: as in the vehicle's topics.")
    serial_number: str = setting(
        "", "vda5050: as in the vehicle's topics; empty takes robot_id, or else the namespace."
    )
    interface_name: str = setting("uagv", "vda5050: the first level of the vehicle's topics.")
    map_id: str = setting(
        "", "vda5050: the vehicle's name for the planner's map; empty takes any that it is on."
    )
    work_action: str = setting(
        "", "vda5050: the action at a task, and its parameters; empty leaves that to the work hook."
    )
    work_ends_task: bool = setting(
        False, "vda5050: true if a task is done once that action is; otherwise it is repeated."
    )
    refill_action: str = setting(
        "", "vda5050: the action that fills the tank; empty waits for the service time."
    )
    state_period: float = setting(
        1.0, "vda5050: seconds without a state after which a busy vehicle is asked.", 0.01, 30
    )
    username: str = setting("", "vda5050: the name for the broker.")
    password_file: str = setting(
        "", f"vda5050: a file with its password; empty takes {PASSWORD_VARIABLE}."
    )
    ca_file: str = setting(
        "", "vda5050: the certificates by which to trust the broker; empty takes the system's."
    )
    cert_file: str = setting("", "vda5050: our own certificate, if the broker asks for one.")
    key_file: str = setting("", "vda5050: its key, unless that is in the same file.")

    def __post_init__(self) -> None:
        check_ranges(self)
        checked_driver(self.driver)
        if "@" in self.broker:
            raise InputError(
                "broker must hold no name or password, as anyone can read a parameter: set "
                f"username, and password_file or {PASSWORD_VARIABLE}"
            )
        if len(self.odom_origin) not in (0, 3) or not all(map(math.isfinite, self.odom_origin)):
            raise InputError("odom_origin must be [x, y, yaw]")
