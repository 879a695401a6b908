"""What the launch files share."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any
from uuid import uuid4

from ament_index_python.packages import get_packages_with_prefixes
from launch.actions import DeclareLaunchArgument, Shutdown
from launch.logging import launch_config
from launch_ros.actions import Node

from ...console.settings import ConsoleSettings
from ...formats.scenarios.scenario_file import load_scenario
from ...formats.text.fields import as_number, as_whole
from ...installation import bundled, path_or_example
from ...mission.settings import Settings, scenario_parameters
from ...model.errors import InputError, quoted
from ...model.scenario import Scenario
from ...report.rviz_config import save_rviz_config

PACKAGE = "mompda_planner"
AGENT_PROCESSES = 16  # half of the processes that Cyclone DDS allows on a host by default

ByRobot = Mapping[str, Mapping[str, Any]]  # parameters, by namespace

_PLANNER_ARGUMENTS = (
    "time_limit",
    "evaluations",
    "seed",
    "threads",
    "algorithm",
    "choose",
    "objective",
    "horizon",
    "margin",
    "reserve",
    "auto_dispatch",
    "idle",
)


def common_arguments(scenario: str) -> list[Any]:
    return [
        DeclareLaunchArgument(
            "scenario",
            default_value=scenario,
            description="A scenario file, or a bundled example's name.",
        ),
        DeclareLaunchArgument(
            "params_file",
            default_value="",
            description="A parameter file for all the nodes, like config/params.yaml.",
        ),
        DeclareLaunchArgument(
            "namespace", default_value="", description="The namespace of the whole system."
        ),
        DeclareLaunchArgument(
            "use_sim_time", default_value="", description="true to take the time from /clock."
        ),
        DeclareLaunchArgument(
            "frame_id", default_value="", description="The frame of every position; by default map."
        ),
    ]


def planner_arguments() -> list[Any]:
    """Return arguments for the main parameters. An empty one leaves the parameter file's value."""
    specs = {spec.name: spec for spec in fields(Settings)}
    described = {
        name: f"{specs[name].metadata['description']} By default {specs[name].default}."
        for name in _PLANNER_ARGUMENTS
    }
    described |= {
        "objective": "makespan or damage. By default the scenario's, or else makespan.",
        "horizon": "Seconds up to which damage is counted; 0 for none. By default the scenario's.",
        "state_dir": "The folder of the mission journal and history.",
        "autostart": "false to wait for a lifecycle manager.",
    }
    return [
        DeclareLaunchArgument(name, default_value="", description=text)
        for name, text in described.items()
    ]


def agent_arguments() -> list[Any]:
    return [
        DeclareLaunchArgument(
            "agent_processes",
            default_value="",
            description=f"How many processes share the agents; by default {AGENT_PROCESSES}.",
        )
    ]


def viewer_arguments() -> list[Any]:
    return [
        DeclareLaunchArgument("rviz", default_value="false", description="true to open RViz."),
        DeclareLaunchArgument(
            "console",
            default_value="false",
            description="true to serve the console, and log its link.",
        ),
        *(
            DeclareLaunchArgument(
                f"console_{spec.name}", default_value="", description=spec.metadata["description"]
            )
            for spec in fields(ConsoleSettings)
            if spec.name in ("host", "port", "token")
        ),
    ]


def require_package(name: str) -> None:
    """Say how to install one of the packages that package.xml leaves optional."""
    if name not in get_packages_with_prefixes():
        raise InputError(
            f"{name} is missing: sudo apt install ros-$ROS_DISTRO-{name.replace('_', '-')}"
        )


class Arguments:
    """The launch arguments, typed."""

    def __init__(self, context: Any) -> None:
        self._values: Mapping[str, str] = context.launch_configurations

    def text(self, name: str) -> str:
        return self._values.get(name, "").strip()

    def flag(self, name: str) -> bool:
        word = self.text(name).lower()
        if word not in ("true", "false", "1", "0", ""):
            raise InputError(f"{name} must be true or false, not {quoted(word)}")
        return word in ("true", "1")

    def given(self, **kinds: type) -> dict[str, Any]:
        """Return those of the named arguments that are not empty, as parameters."""
        readers: dict[type, Callable[[str, str], object]] = {
            bool: lambda name, _: self.flag(name),
            int: as_whole,
            float: as_number,
            str: lambda _, text: text,
        }
        return {
            name: readers[kind](name, self.text(name))
            for name, kind in kinds.items()
            if self.text(name)
        }

    def planner_parameters(self) -> dict[str, Any]:
        return self.given(
            state_dir=str,
            autostart=bool,
            **{name: type(getattr(Settings, name)) for name in _PLANNER_ARGUMENTS},
        )

    def scenario_parameters(self) -> dict[str, Any]:
        """Return those that the scenario gives the planner."""
        return scenario_parameters(self._scenario) if self._scenario else {}

    @cached_property
    def _scenario(self) -> Scenario | None:
        """The scenario, if there is a good one. The announcer refuses a bad one."""
        try:
            return load_scenario(path_or_example(self.text("scenario")))
        except InputError:
            return None

    def node(
        self,
        executable: str,
        parameters: Mapping[str, Any],
        *,
        defaults: Mapping[str, Any] | None = None,
    ) -> Any:
        """Return one of our nodes. `parameters` beat the file's, which beat `defaults`."""
        return self._process(executable, [], [dict(defaults or {}), *self._layers(parameters)])

    def agents(
        self,
        parameters: Mapping[str, Any],
        defaults: ByRobot,
        overrides: ByRobot | None = None,
    ) -> list[Any]:
        """Return processes that hold an agent for each namespace in `defaults`.

        A robot's `overrides` beat `parameters`, which beat the file's, which beat its `defaults`.
        """
        count = self.given(agent_processes=int).get("agent_processes", AGENT_PROCESSES)
        if count < 1:
            raise InputError(f"agent_processes must be at least 1, and is {count}")
        robots, processes, overrides = list(defaults), [], overrides or {}
        shared = self._layers(parameters)
        for group in (robots[first::count] for first in range(min(count, len(robots)))):
            layers = [
                _parameter_file({f"/**/{r}/robot_agent/**": defaults[r] for r in group}),
                *shared,
                _parameter_file({f"/**/**/{r}/robot_agent": overrides.get(r, {}) for r in group}),
            ]
            processes.append(self._process("robot_agent", ["--robots", *group], layers))
        return processes

    def _layers(self, parameters: Mapping[str, Any]) -> list[str]:
        file = Path(self.text("params_file") or bundled("params.yaml")).expanduser()
        if not file.is_file():
            raise InputError(f"params_file: there is no file {file}")
        overrides = {**self.given(use_sim_time=bool, frame_id=str), **parameters}
        return [str(file), _parameter_file({"/**/*": overrides})]

    def _process(self, executable: str, arguments: list[str], layers: list[Any]) -> Any:
        def end_on_bad_input(event: Any, _: Any) -> Any:
            return (
                Shutdown(reason=f"{executable} refused its input")
                if event.returncode == 2
                else None
            )

        return Node(
            package=PACKAGE,
            executable=executable,
            namespace=self.text("namespace").rstrip("/") or None,
            arguments=arguments,
            parameters=[layer for layer in layers if layer],
            output="screen",
            on_exit=end_on_bad_input,
        )

    def console(self, parameters: Mapping[str, Any]) -> list[Any]:
        if not self.flag("console"):
            return []
        given = self.given(console_host=str, console_port=int, console_token=str)
        own = {name.removeprefix("console_"): value for name, value in given.items()}
        return [self.node("console", {**parameters, **own})]

    def rviz(self) -> list[Any]:
        if not self.flag("rviz"):
            return []
        require_package("rviz2")
        arguments = ["-d", self._rviz_config(), "-f", self.text("frame_id") or "map"]
        return [
            Node(
                package="rviz2",
                executable="rviz2",
                namespace=self.text("namespace") or None,
                arguments=arguments,
                parameters=[{"use_sim_time": self.flag("use_sim_time")}],
            )
        ]

    def _rviz_config(self) -> str:
        """Return a file that shows the whole scenario or, with none to show, the bundled one."""
        if self._scenario is None:
            return str(bundled("mission.rviz"))
        save_rviz_config(self._scenario, path := Path(launch_config.log_dir, f"{uuid4().hex}.rviz"))
        return str(path)


def _parameter_file(by_pattern: Mapping[str, Mapping[str, Any]]) -> str:
    """Return the path of a file with parameters by node pattern, or nothing if there are none.

    ROS merges files by pattern, in the order in which the patterns first appear. A plain mapping
    would join '/**' and lose to '/**/planner', so our patterns are ones that no user writes.
    """
    if not any(by_pattern.values()):
        return ""
    with NamedTemporaryFile("w", suffix=".yaml", dir=launch_config.log_dir, delete=False) as file:
        file.write("".join(_lines(by_pattern)))
    return file.name


def _lines(by_pattern: Mapping[str, Mapping[str, Any]]) -> Iterator[str]:
    for pattern, parameters in by_pattern.items():
        if parameters:
            yield f"{pattern}:\n  ros__parameters:\n"
        for name, value in parameters.items():
            yield f"    {name}: {json.dumps(value, ensure_ascii=False)}\n"
