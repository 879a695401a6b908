"""The chosen plan as it will be driven."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from threading import Event

from ... import _kernel
from ...model import checks
from ...model.chosen import forbidden_to_leave
from ...model.errors import InfeasibleError
from ...model.feasibility import refusal
from ...model.front import Front, Run
from ...model.outcome import as_planned_for
from ...model.plan import Plan
from ...model.policy import Policy
from ...model.scenario import Scenario
from ...model.traffic.parking import parking_places
from ...model.traffic.polyline import Polyline
from ...model.traffic.shared_floor import SharedFloor
from .problem import Start, Tracked, TrafficProblem

STEPS_PER_SECOND = 400_000  # about what the kernel takes on one core
DEFAULT_SECONDS = 1.0
SHARE_OF_SEARCH = 0.4  # of its seconds or evaluations, on top of them
_OVERRUN = 1.5  # times its seconds, after which a slow computer stops short of its steps
_MOST_OTHERS = 3  # plans of the front that are tried besides the chosen one
_MUCH_WORSE = 1.5  # times the plan's objective, from which fewer robots are tried
_SHARE_FOR_OTHERS = 0.3  # of the steps, for each


@dataclass(frozen=True)
class Effort:
    """With no limit of seconds, a seed always gives the same tracks."""

    steps: int
    seconds: float = math.inf
    seed: int = 0

    @classmethod
    def lasting(cls, seconds: float, seed: int) -> "Effort":
        return cls(math.ceil(min(seconds, 1e9) * STEPS_PER_SECOND), _OVERRUN * seconds, seed)

    @classmethod
    def after(cls, run: Run) -> "Effort":
        """Return the effort that goes with a search's limits."""
        if run.time_limit:
            return cls.lasting(SHARE_OF_SEARCH * run.time_limit, run.seed)
        if run.evaluation_limit:
            return cls(math.ceil(SHARE_OF_SEARCH * run.evaluation_limit), seed=run.seed)
        return cls.lasting(DEFAULT_SECONDS, run.seed)


def plan_traffic(
    scenario: Scenario,
    plan: Plan,
    *,
    time_limit: float = DEFAULT_SECONDS,
    seed: int = 0,
    stop: Event | None = None,
) -> Plan:
    """Return a plan as it will be driven, with `traffic`. Where there is none, it is the same plan.

    Its routes may differ, where that is quicker. Raises InfeasibleError, which names the robots and
    the place, if the floor cannot be driven. Its `makespan` and `late_tasks` may miss a deadline
    that the plan met: then try a plan with more robots. If tracks were found for some of the
    tasks, the error's `front` has that plan.

    Args:
        scenario: The mission. Robots start parked around their depots.
        plan: One of its front.
        time_limit: About the seconds to spend. The first tracks are found however long they take.
        seed: Of the random choices.
        stop: Set it from any thread to get the best tracks so far.
    """
    effort = Effort.lasting(checks.positive("time_limit", time_limit), checks.whole("seed", seed))
    return from_parking(scenario, plan, (), Policy("fastest"), effort, stop)


def from_parking(
    scenario: Scenario,
    chosen: Plan,
    front: Sequence[Plan],
    policy: Policy,
    effort: Effort,
    stop: Event | None = None,
) -> Plan:
    """As `plan_traffic`, and with the other plans of the front to fall back on."""
    if SharedFloor.of(scenario.travel) is None:
        return chosen
    scenario = as_planned_for(scenario, chosen)
    scenario.travel.prepare(scenario.depots, scenario.goals, stop)
    sent = scenario.robots_named(route.robot for route in chosen.routes)
    # A depot of open size has only the robots that the plan asks for.
    robots = {r.id: r for r in scenario.robots if r.depot.robots is not None or r.id in sent} | sent
    places = parking_places(scenario, list(robots.values()))
    problem = TrafficProblem(scenario, {n: Start(Polyline([places[n]])) for n in robots})
    tracked = best_tracks(problem, chosen, front, policy, effort, stop)
    if forbidden_to_leave(scenario, tracked.left):
        error = refusal(scenario, tracked.left)
        if not tracked.faults:
            error.front = Front([tracked.plan], left=tracked.left)
        raise error
    if tracked.faults:
        raise InfeasibleError("; ".join(tracked.faults))
    return tracked.plan


def best_tracks(
    problem: TrafficProblem,
    chosen: Plan,
    front: Sequence[Plan],
    policy: Policy,
    effort: Effort,
    stop: Event | None = None,
) -> Tracked:
    """Return the chosen plan's tracks, or another's if traffic makes that the better choice.

    Fewer robots are tried where traffic costs much, and more where it breaks a deadline.
    """
    stop = stop or Event()
    due = policy.limit if policy.kind == "deadline" else math.inf

    def solve(plan: Plan, share: float) -> Tracked:
        halt = _kernel.halt(share * effort.seconds)
        return problem.solve(plan, int(share * effort.steps), effort.seed, halt, stop.is_set)

    def faults(tracked: Tracked) -> tuple[int, int, float, float]:
        plan = tracked.plan
        return len(tracked.left), len(tracked.faults), plan.lateness, max(0.0, plan.makespan - due)

    best = solve(chosen, 1.0)
    smaller = [plan for plan in front if plan.robots_used < chosen.robots_used]
    larger = [plan for plan in front if plan.robots_used > chosen.robots_used]
    others: list[Plan] = []
    if any(faults(best)) and policy.kind != "robots":
        others += _spread(larger)
    if any(faults(best)[:2]):
        others += _spread(smaller[::-1])
    elif _is_much_better(chosen, best.plan):
        hopeful = [plan for plan in smaller if _is_much_better(plan, best.plan)]
        others += _spread(hopeful[::-1])
    for plan in others:
        if stop.is_set():
            break
        is_larger = plan.robots_used > chosen.robots_used
        if is_larger and not any(faults(best)):
            continue
        tracked = solve(plan, _SHARE_FOR_OTHERS)
        gains = not is_larger and tracked.score.beats(best.score)
        if faults(tracked) < faults(best) or (faults(tracked) == faults(best) and gains):
            best = tracked
    return best


def _is_much_better(plan: Plan, driven: Plan) -> bool:
    return _MUCH_WORSE * plan.score.objective < driven.score.objective


def _spread(plans: Sequence[Plan]) -> list[Plan]:
    """Return a few of some plans, evenly from the first to the last."""
    if len(plans) <= _MOST_OTHERS:
        return list(plans)
    last = len(plans) - 1
    return [plans[round(last * step / (_MOST_OTHERS - 1))] for step in range(_MOST_OTHERS)]
