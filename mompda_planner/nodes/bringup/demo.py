"""The three nodes on one executor, apart from any other ROS system, talking over DDS."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from rclpy.node import Node
from rclpy.parameter import Parameter

from .. import msg
from ..fleet.verification import Verification
from ..mission.dispatch import Dispatch
from ..mission.replanning import Outlook
from ..model.errors import InfeasibleError
from ..model.front import Front
from ..model.scenario import Scenario
from . import from_ros
from .announcer import Announcer
from .inbox import latched
from .planner import Planner
from .running import ros_runtime
from .scaling import scaled_parameters
from .sim_fleet import SimFleet

_PATIENCE = 120.0  # real seconds without a new plan or a verdict


@dataclass(frozen=True)
class Outcome:
    scenario: Scenario  # as it was when the first plan started
    front: Front
    verdict: Verification


def run_demo(
    scenario: Scenario,
    policy: str,
    seconds: float,
    time_scale: float,
    on_plan: Callable[[Dispatch, Front], None],
    interrupted: Callable[[], bool],
) -> Outcome:
    """Run a mission to its verdict. At a time scale of 0 the clock stands still."""
    os.environ.setdefault("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    namespace = f"/mompda_demo_{os.getpid()}"
    arguments = ["--ros-args", "--log-level", "fatal"]
    for remap in (
        f"__ns:={namespace}",
        f"/clock:={namespace}/clock",
        f"/diagnostics:={namespace}/diagnostics",
    ):
        arguments += ["--remap", remap]

    def options(**values: object) -> dict[str, Any]:
        return {
            "parameter_overrides": [Parameter(name, value=value) for name, value in values.items()]
        }

    with ros_runtime(interrupted, arguments) as runtime:
        planner = Planner(
            **options(
                use_sim_time=True,
                choose=policy,
                time_limit=seconds,
                **scaled_parameters(time_scale),
            )
        )
        observer = Node("observer")
        for node in (
            planner,
            observer,
            SimFleet(scenario, **options(time_scale=time_scale, publish_clock=True)),
            Announcer(scenario, **options(use_sim_time=True)),
        ):
            runtime.add(node)
        mission = planner.mission
        assert mission is not None
        outlooks: list[Outlook] = []
        verdicts: list[Any] = []

        def hear_plan(message: Any) -> None:
            if mission.outlook and (time_scale or not message.provisional):
                outlooks.append(mission.outlook)
                on_plan(from_ros.dispatch(message, message.header.frame_id), mission.outlook.front)

        observer.create_subscription(msg.Plan, "plan", hear_plan, latched(10))
        observer.create_subscription(msg.Verification, "verification", verdicts.append, latched())

        def moved_on(seen: int) -> bool:
            return bool((verdicts and outlooks) or len(outlooks) > seen or mission.failure)

        while not (verdicts and outlooks):
            if not runtime.spin_until(partial(moved_on, len(outlooks)), _PATIENCE):
                if interrupted():
                    raise KeyboardInterrupt
                raise InfeasibleError(
                    f"no verdict came within {_PATIENCE:g} s: can DDS use the loopback interface?"
                )
            if mission.failure:
                raise InfeasibleError(mission.failure)
    last, first = verdicts[-1], outlooks[0]
    planned = replace(first.scenario, name=scenario.name, origin=scenario.origin)
    return Outcome(
        planned,
        first.front,
        Verification(last.ok, last.planned_makespan, last.replayed_makespan, last.detail),
    )
