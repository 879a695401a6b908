"""One robot_agent for each of a scenario's robots, in that robot's namespace."""

from dataclasses import fields

from launch.actions import DeclareLaunchArgument, OpaqueFunction

from launch import LaunchDescription
from mompda_planner import load_scenario
from mompda_planner.agent.defaults import agent_defaults, agent_drivers
from mompda_planner.agent.settings import AgentSettings
from mompda_planner.installation import path_or_example
from mompda_planner.nodes.bringup.launching import Arguments, agent_arguments, common_arguments

# Parameters of robot_agent that are arguments too. What a depot says of its driver beats them.
KINDS = {"driver": str, "stamped": bool} | dict.fromkeys(
    ("broker", "manufacturer", "username", "password_file", "ca_file", "cert_file", "key_file"), str
)


def nodes(context):
    arguments = Arguments(context)
    scenario = load_scenario(path_or_example(arguments.text("scenario")))
    parameters = arguments.given(**KINDS)
    AgentSettings(**parameters)  # so that a password in the broker's address reaches no file
    return arguments.agents(parameters, agent_defaults(scenario), agent_drivers(scenario))


def generate_launch_description():
    return LaunchDescription(
        [
            *common_arguments(scenario="warehouse"),
            *(
                DeclareLaunchArgument(
                    spec.name, default_value="", description=spec.metadata["description"]
                )
                for spec in fields(AgentSettings)
                if spec.name in KINDS
            ),
            *agent_arguments(),
            OpaqueFunction(function=nodes),
        ]
    )
