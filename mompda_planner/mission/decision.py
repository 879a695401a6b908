"""The operator's choice, and the rules that keep a fleet from changing its mind for nothing."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..model.errors import InfeasibleError
from ..model.front import Front, every_plan
from ..model.objective import MAKESPAN, Aim
from ..model.outcome import scored
from ..model.plan import Plan, Route
from ..model.policy import Policy, without_needless_lateness
from ..model.scenario import Scenario
from ..model.score import ROUNDING
from ..replay.plans import replay
from .plan_words import exceeded_limit, missed_deadline

_MOST_VISITS_TO_REPLAY = 200_000
_KNEE_GAIN = 1.5  # how much faster a new knee must be to call for more robots


@dataclass(frozen=True)
class Choice:
    policy: Policy
    since: float | None = None  # the moment from which a deadline counts
    fleet_size: int = 0  # the most robots with tasks in one plan so far; a mission keeps as many
    aim: Aim = field(default_factory=Aim)

    def at(self, time: float) -> Policy:
        """Return the policy for plans that start at a time."""
        if self.policy.kind != "deadline" or self.since is None:
            return self.policy
        return Policy("deadline", self.policy.limit - (time - self.since))

    def pick(self, front: Front, time: float) -> tuple[Plan, str]:
        """Return the policy's plan, or the nearest to it with a warning."""
        policy, plans = self.at(time), every_plan(front)
        try:
            return policy.choose(plans, front.floor), ""
        except InfeasibleError:  # only a deadline or a limit on the robots can be missed
            if policy.kind == "deadline":
                return plans[-1], missed_deadline(policy.limit, plans[-1], front.floor)
            return plans[0], exceeded_limit(int(policy.limit), plans[0])

    def focus(self, current: Plan, time: float) -> Policy:
        """Return the policy whose plan deserves most of a search, which `steady_pick` will take."""
        policy = self.at(time)
        settled = policy.kind in ("knee", "fewest") or (
            policy.kind == "deadline" and self.allows(current, time)
        )
        if settled and self.fleet_size:
            return Policy("robots", self.fleet_size)
        return Policy("fastest") if policy.limit < 0 else policy

    def allows(self, plan: Plan, time: float) -> bool:
        return plan.makespan < math.inf and self.at(time).is_met_by(plan)


def steady_pick(choice: Choice, front: Front, picked: Plan, time: float) -> Plan:
    """Return the best plan for the robots already sent, or for more if the policy asks."""
    if choice.policy.kind == "robots":
        return picked
    plans = without_needless_lateness(front.plans)
    steady = Policy("robots", max(choice.fleet_size, plans[0].robots_used)).choose(plans)
    # The knee wanders as tasks end, and chasing it would call robots out for little.
    wanders = choice.policy.kind == "knee" and choice.aim.objective == MAKESPAN
    margin = 1 - 1 / _KNEE_GAIN if wanders else 0.0
    if picked.score.beats(steady.score, margin) or not choice.allows(steady, time):
        return picked
    return steady


def keep_at_work(
    scenario: Scenario, plan: Plan, at_work: Mapping[str, str], most_robots: int
) -> Plan:
    """Return the plan with each working crew left to finish first, unless moving it is better."""
    visits = sum(len(route.tasks) for route in plan.routes)
    tasks = sorted(set(at_work.values()) & {task.id for task in scenario.tasks})
    max_crews = {task.id: task.max_crew for task in scenario.tasks}
    for task in tasks[: _MOST_VISITS_TO_REPLAY // max(visits, 1)]:
        routes: dict[str, Sequence[str]] = {route.robot: route.tasks for route in plan.routes}
        moved = [
            robot
            for robot, at in at_work.items()
            if at == task and tuple(routes.get(robot, ())[:1]) != (task,)
        ]
        for robot in moved:
            if robot in routes or len(routes) < most_robots:
                routes[robot] = [task, *(other for other in routes.get(robot, ()) if other != task)]
        if moved:
            if max_crew := max_crews[task]:
                for robot in _crew_in_turn(plan, routes, at_work, task)[max_crew:]:
                    routes[robot] = [other for other in routes[robot] if other != task]
            stayed = replay(scenario, (Route(robot, stops) for robot, stops in routes.items()))
            stayed = scored(scenario, stayed)
            if not plan.score.beats(stayed.score, ROUNDING):
                plan = replace(
                    stayed, floor=plan.floor if stayed.robots_used <= plan.robots_used else 0.0
                )
    return plan


def _crew_in_turn(
    plan: Plan, routes: Mapping[str, Sequence[str]], at_work: Mapping[str, str], task: str
) -> list[str]:
    """Return the robots routed to a task: those at work on it, then the rest as they come."""
    arrivals = {
        route.robot: arrival
        for route in plan.routes
        for at, arrival, _ in route.visits()
        if at == task
    }
    crew = [robot for robot, tasks in routes.items() if task in tasks]
    return sorted(
        crew, key=lambda robot: (at_work.get(robot) != task, arrivals.get(robot, math.inf))
    )
