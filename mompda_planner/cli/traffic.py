"""Choosing a plan, with its traffic if it has any."""

from dataclasses import replace
from threading import Event

from ..model.chosen import for_chosen
from ..model.errors import InfeasibleError
from ..model.front import Front, every_plan
from ..model.plan import Plan
from ..model.policy import Policy
from ..model.scenario import Scenario
from ..model.traffic.shared_floor import SharedFloor
from ..search.traffic.planning import Effort, from_parking

NO_TRACKS = "this front has no tracks, so its times ignore traffic: `mompda plan` makes them"


def has_traffic(scenario: Scenario) -> bool:
    return SharedFloor.of(scenario.travel) is not None


def choose(
    scenario: Scenario, front: Front, text: str, stop: Event | None = None
) -> tuple[Front, Plan, InfeasibleError | None]:
    """Return the policy's plan as it will be driven, or else the fastest and why there is none.

    The front that is returned tells of that plan. Raises InfeasibleError if the floor cannot be
    driven at all.
    """
    policy = Policy.parse(text)
    try:
        chosen, refusal = front.choose(text), None
    except InfeasibleError as error:
        chosen, refusal = front[-1], error
    if not has_traffic(scenario):
        return for_chosen(scenario, front, chosen), chosen, refusal
    planned = scenario.with_margin(front.run.margin).with_reserve(front.run.reserve)
    try:
        driven = from_parking(
            planned, chosen, every_plan(front), policy, Effort.after(front.run), stop
        )
    except InfeasibleError as error:
        if error.front is None:
            raise
        (driven,) = error.front
        blocked = [replace(shortfall, hopeless=True) for shortfall in error.front.left]
        front = replace(front, left=[*front.left, *blocked])
    if policy.kind == "deadline":  # tracks may be slower than the front, or a little faster
        missed = policy.missed_in_traffic(driven)
        refusal = InfeasibleError(missed) if missed else None
    return for_chosen(scenario, front, driven), driven, refusal
