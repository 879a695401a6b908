"""What an operator can set. Each field is also a parameter of the planner node."""

import math
from dataclasses import dataclass
from typing import Any

from ..model.errors import InputError, Shortfall, quoted, suggestion
from ..model.front import Front, Run
from ..model.objective import MAKESPAN, Aim
from ..model.policy import Policy
from ..model.scenario import Scenario
from ..model.settings import check_ranges, setting
from ..search.algorithms import DEFAULT, check_suits
from ..search.solver import MAX_THREADS
from ..tracking.clocks import MAX_AGE, TOLERANCE
from .searching import plan_what_can_be_finished
from .standby import AUTO, IDLE_POLICIES


@dataclass(frozen=True)
class Settings:
    time_limit: float = setting(1.0, "Seconds for a search; 0 for no limit of time.", 0, 86_400)
    evaluations: int = setting(0, "Evaluations for a search; 0 for no such limit.", 0, 2**53)
    replan_share: float = setting(
        0.25, "The share of those limits that a replan in mid-mission gets.", 0.001, 1
    )
    seed: int = setting(0, "Seed of the search.", 0, 2**53)
    threads: int = setting(0, "Threads for a search; 0 for all cores.", 0, MAX_THREADS)
    algorithm: str = setting(DEFAULT, "The search algorithm, such as dmoea-ec-ls or dmoea-ec.")
    choose: str = setting("knee", "knee, fastest, fewest, robots:K or deadline:SECONDS.")
    margin: float = setting(0.0, "Plan for growth rates that are higher by this share.", 0, 100)
    reserve: float = setting(0.0, "The share of each battery that no plan counts on.", 0, 0.99)
    auto_dispatch: bool = setting(True, "If false, no route is sent until select_plan is called.")
    settle_time: float = setting(
        0.25, "Real seconds of quiet that end a burst of announcements.", 0, 3_600
    )
    switch_margin: float = setting(
        0.05, "The share by which a new plan must be better to replace a sound one.", 0, 1
    )
    drift_threshold: float = setting(
        10.0, "Seconds behind the plan at which a robot causes a replan.", 0.001, 1e9
    )
    robot_timeout: float = setting(
        5.0, "Seconds of silence after which a robot is lost.", 0.001, 1e9
    )
    clock_tolerance: float = setting(
        TOLERANCE, "Seconds by which a sender's clock may differ from the planner's.", 0.001, 1e9
    )
    max_measurement_age: float = setting(
        MAX_AGE,
        "Seconds of age beyond which a measurement's stamp is taken for wrong.",
        0.001,
        1e12,
    )
    require_heartbeat: bool = setting(False, "If true, a robot that has never spoken gets no work.")
    resend_period: float = setting(
        1.0, "Seconds between sendings of a route that is not confirmed.", 0.001, 3_600
    )
    work_radius: float = setting(1.5, "Metres from a task within which its crew stands.", 0, 1e6)
    robot_radius: float = setting(
        0.0, "Metres that paths keep from walls, unless a depot asks for more.", 0, 1e3
    )
    traffic: bool = setting(True, "If false, robots on a map get no tracks, and may meet.")
    release_ahead: float = setting(
        3.0, "Seconds of driving that a robot on a track is released ahead, at first.", 0.1, 3_600
    )
    objective: str = setting(MAKESPAN, "What plans minimise: makespan or damage.")
    horizon: float = setting(
        0.0, "Seconds from each replan up to which damage is counted; 0 for none.", 0, 1e12
    )
    idle: str = setting(AUTO, "What a robot with no task does: auto, stay, park or charge.")

    def __post_init__(self) -> None:
        check_ranges(self)
        if self.idle not in IDLE_POLICIES:
            advice = suggestion(self.idle, IDLE_POLICIES)
            raise InputError(f"unknown idle policy {quoted(self.idle)}: {advice}")
        self.check(Policy.parse(self.choose), self.aim)

    @property
    def aim(self) -> Aim:
        return Aim(self.objective, self.horizon or None)

    def check(self, policy: Policy, aim: Aim) -> None:
        """Raise InputError unless a search with these settings can serve both."""
        policy.check(aim.objective)
        check_suits(self.algorithm, aim)

    def search(
        self,
        scenario: Scenario,
        share: float = 1.0,
        *,
        choose: str,
        robots: int = 0,
        **options: Any,
    ) -> tuple[Front, list[Shortfall]]:
        """Return the front that a share of these limits finds, and the tasks that it leaves."""
        run = Run(
            algorithm=self.algorithm,
            seed=self.seed,
            time_limit=self.time_limit * share or None,
            evaluation_limit=math.ceil(self.evaluations * share) or None,
            robots=(robots, robots) if robots else None,
            margin=self.margin,
            reserve=self.reserve,
            choose=str(Policy.parse(choose)),
        )
        return plan_what_can_be_finished(scenario, run, self.threads, **options)


_HICCUP = 1.0  # real seconds for which a busy computer may hold up a node


def scenario_parameters(scenario: Scenario) -> dict[str, Any]:
    """Return the planner's parameters that a scenario states."""
    return {"objective": scenario.objective, "horizon": scenario.horizon or 0.0}


def scaled_parameters(time_scale: float) -> dict[str, float]:
    """Return the planner's timeouts, long enough that a hiccup is no lost robot or wrong clock."""
    least = min(_HICCUP * time_scale, 1e9)
    names = "robot_timeout", "drift_threshold", "clock_tolerance"
    return {name: max(getattr(Settings, name), least) for name in names}
