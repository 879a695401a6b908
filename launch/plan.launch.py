"""The planner, with a scenario announced and a simulated fleet to verify the plan."""

from launch.actions import DeclareLaunchArgument, OpaqueFunction

from launch import LaunchDescription
from mompda_planner.mission.settings import scaled_parameters
from mompda_planner.nodes.bringup.launching import (
    Arguments,
    common_arguments,
    planner_arguments,
    viewer_arguments,
)


def nodes(context):
    arguments = Arguments(context)
    scenario = {} if arguments.text("scenario").lower() == "none" else arguments.given(scenario=str)
    fleet = arguments.given(time_scale=float) if arguments.flag("sim_fleet") else {}
    # At any pace but real time, the simulated fleet must own the clock.
    own_clock = fleet.get("time_scale", 0) not in (0, 1)
    clock = {"use_sim_time": True} if own_clock else {}
    timeouts = scaled_parameters(fleet["time_scale"]) if own_clock else {}

    defaults = timeouts | (arguments.scenario_parameters() if scenario else {})
    actions = [arguments.node("planner", arguments.planner_parameters() | clock, defaults=defaults)]
    if scenario:
        actions.append(arguments.node("announcer", scenario | clock))
    if arguments.flag("sim_fleet"):
        owner = {"publish_clock": True, "use_sim_time": False} if own_clock else {}
        patient = {"wait_for_planner": True} if own_clock else {}
        actions.append(arguments.node("sim_fleet", scenario | fleet | owner, defaults=patient))
    return actions + arguments.console(scenario | clock) + arguments.rviz()


def generate_launch_description():
    return LaunchDescription(
        [
            *common_arguments(scenario="wildfire"),
            *planner_arguments(),
            DeclareLaunchArgument(
                "sim_fleet", default_value="true", description="false for a fleet of your own."
            ),
            DeclareLaunchArgument(
                "time_scale",
                default_value="",
                description="Above 0, the simulated fleet lives the mission at this pace.",
            ),
            *viewer_arguments(),
            OpaqueFunction(function=nodes),
        ]
    )
