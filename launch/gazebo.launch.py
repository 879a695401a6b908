"""A scenario in Gazebo Harmonic: the simulator, the bridge and all of our nodes."""

import shutil
import tempfile
from pathlib import Path

from ament_index_python.packages import get_packages_with_prefixes
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    OpaqueFunction,
    RegisterEventHandler,
    Shutdown,
)
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node

from launch import LaunchDescription
from mompda_planner import InputError, load_scenario
from mompda_planner.agent.defaults import agent_defaults
from mompda_planner.installation import path_or_example
from mompda_planner.mission.settings import scenario_parameters
from mompda_planner.nodes.bringup.launching import (
    Arguments,
    agent_arguments,
    common_arguments,
    planner_arguments,
    viewer_arguments,
)
from mompda_planner.simulation.gazebo.world import save_gazebo_files


def gz_sim(part, *options):
    return ExecuteProcess(
        cmd=["gz", "sim", *options],
        name=f"gazebo_{part}",
        output="screen",
        on_exit=Shutdown(reason=f"Gazebo's {part} ended"),
    )


def nodes(context):
    if "ros_gz_bridge" not in get_packages_with_prefixes() or not shutil.which("gz"):
        raise InputError("Gazebo or its bridge is missing: sudo apt install ros-$ROS_DISTRO-ros-gz")
    context.launch_configurations["use_sim_time"] = "true"
    arguments = Arguments(context)
    scenario = load_scenario(path_or_example(arguments.text("scenario")))
    folder = tempfile.TemporaryDirectory(prefix="mompda-gazebo-")
    world, bridge, *_ = save_gazebo_files(
        scenario, Path(folder.name), arguments.text("frame_id") or "map"
    )
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: folder.cleanup())),
        # One `gz sim` for both would have the server wait for a message that the window sends only
        # once. If that is lost, the server hangs, and outlives the launch.
        gz_sim("server", "-s", "-r", str(world)),
        *([] if arguments.flag("headless") else [gz_sim("window", "-g")]),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            namespace=arguments.text("namespace") or None,
            parameters=[{"config_file": str(bridge)}],
        ),
        arguments.node(
            "planner",
            arguments.planner_parameters(),
            defaults={"require_heartbeat": True, "choose": "fastest"}
            | scenario_parameters(scenario),
        ),
        arguments.node("announcer", arguments.given(scenario=str)),
        arguments.node("sim_tasks", {}),
        *arguments.agents({"driver": "cmd_vel"}, agent_defaults(scenario)),
        *arguments.console(arguments.given(scenario=str)),
        *arguments.rviz(),
    ]


def generate_launch_description():
    return LaunchDescription(
        [
            *common_arguments(scenario="warehouse"),
            *planner_arguments(),
            DeclareLaunchArgument(
                "headless", default_value="false", description="true for the server alone."
            ),
            *agent_arguments(),
            *viewer_arguments(),
            OpaqueFunction(function=nodes),
        ]
    )
