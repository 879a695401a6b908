"""One robot_agent for each of a scenario's robots, in that robot's namespace."""

from launch.actions import DeclareLaunchArgument, OpaqueFunction

from launch import LaunchDescription
from mompda_planner import load_scenario
from mompda_planner.agent.defaults import agent_defaults
from mompda_planner.installation import path_or_example
from mompda_planner.nodes.bringup.launching import Arguments, common_arguments


def nodes(context):
    arguments = Arguments(context)
    scenario = load_scenario(path_or_example(arguments.text("scenario")))
    parameters = arguments.given(driver=str, stamped=bool)
    return [
        arguments.node("robot_agent", parameters, robot=robot, defaults=defaults)
        for robot, defaults in agent_defaults(scenario).items()
    ]


def generate_launch_description():
    return LaunchDescription(
        [
            *common_arguments(scenario="warehouse"),
            DeclareLaunchArgument(
                "driver", default_value="", description="nav2 (the default) or cmd_vel."
            ),
            DeclareLaunchArgument(
                "stamped",
                default_value="",
                description="true for TwistStamped, false for Twist; by default found out.",
            ),
            OpaqueFunction(function=nodes),
        ]
    )
