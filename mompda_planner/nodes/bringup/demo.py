"""The three nodes on one executor, apart from any other ROS system, talking over DDS."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from rclpy.node import Node
from rclpy.parameter import Parameter

from ... import msg
from ...mission.proposal import TimedFront
from ...mission.settings import scaled_parameters, scenario_parameters
from ...model.errors import InfeasibleError
from ...model.front import Front
from ...model.scenario import Scenario
from ...replay.verification import Verification
from ...tracking.dispatch import Dispatch
from ..announcer import Announcer
from ..planner import Planner
from ..sim_fleet import SimFleet
from ..support import from_ros
from ..support.running import ros_runtime
from ..support.subscriptions import latched

_VERDICT_TIMEOUT = 120.0  # real seconds without a new plan or a verdict


@dataclass(frozen=True)
class Outcome:
    scenario: Scenario  # as it was when the first plan started
    front: Front
    verdict: Verification | None  # none if a mission with a console was ended early


@dataclass(frozen=True)
class Watching:
    """How to serve the console."""

    port: int
    on_link: Callable[[str], None]
    on_verdict: Callable[[Verification], None]


def run_demo(
    scenario: Scenario,
    policy: str,
    seconds: float,
    time_scale: float,
    on_plan: Callable[[Dispatch, Front], None],
    interrupted: Callable[[], bool],
    console: Watching | None = None,
) -> Outcome:
    """Run a mission to its verdict, or with a console until it is interrupted.

    At a time scale of 0 the clock stands still.
    """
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
                **scenario_parameters(scenario),
                **scaled_parameters(time_scale),
            )
        )
        observer = Node("observer")
        for node in (
            planner,
            observer,
            SimFleet(
                scenario,
                **options(time_scale=time_scale, publish_clock=True, wait_for_planner=True),
            ),
            Announcer(scenario, **options(use_sim_time=True)),
        ):
            runtime.add(node)
        if console:
            from ..console import Console  # the plain demo need not load a web server

            runtime.add(page := Console(scenario, **options(use_sim_time=True, port=console.port)))
            console.on_link(page.server.link)
        mission = planner.mission
        assert mission is not None
        timed_fronts: list[TimedFront] = []  # the first and the latest
        verdicts: list[Verification] = []

        def hear_plan(message: Any) -> None:
            if mission.timed_front and (time_scale or not message.provisional):
                timed_fronts[1:] = [mission.timed_front]
                on_plan(
                    from_ros.dispatch(message, message.header.frame_id), mission.timed_front.front
                )

        def hear_verdict(message: Any) -> None:
            verdicts[:] = [from_ros.verification(message)]
            if console:
                console.on_verdict(verdicts[0])

        observer.create_subscription(msg.Plan, "plan", hear_plan, latched(10))
        observer.create_subscription(msg.Verification, "verification", hear_verdict, latched())

        def moved_on(seen: int) -> bool:
            return bool(
                (verdicts and timed_fronts) or mission.state.revision > seen or mission.failure
            )

        if console:
            runtime.spin_until(lambda: False)
        while not (timed_fronts and (verdicts or console)):
            if not runtime.spin_until(partial(moved_on, mission.state.revision), _VERDICT_TIMEOUT):
                if interrupted():
                    raise KeyboardInterrupt
                raise InfeasibleError(
                    f"no verdict came within {_VERDICT_TIMEOUT:g} s: "
                    "can DDS use the loopback interface?"
                )
            if mission.failure:
                raise InfeasibleError(mission.failure)
    first = timed_fronts[0]
    planned = replace(first.scenario, name=scenario.name, origin=scenario.origin)
    return Outcome(planned, first.front, next(iter(verdicts), None))
