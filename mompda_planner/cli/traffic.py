"""The chosen plan's traffic, as the commands need it."""

from threading import Event

from ..model.errors import InfeasibleError
from ..model.front import Front, every_plan
from ..model.plan import Plan
from ..model.policy import Policy
from ..model.scenario import Scenario
from ..search.traffic.planning import Effort, from_parking


def with_traffic(
    scenario: Scenario, front: Front, chosen: Plan, policy: str, stop: Event | None = None
) -> Plan:
    """Return the chosen plan as it will be driven, for an effort in keeping with the search's."""
    effort = Effort.after(front.run)
    return from_parking(scenario, chosen, every_plan(front), Policy.parse(policy), effort, stop)


def missed_deadline(plan: Plan, policy: str) -> InfeasibleError | None:
    """Return the refusal of a policy that a plan met until traffic was added."""
    chosen = Policy.parse(policy)
    if not plan.traffic or chosen.kind != "deadline" or plan.makespan <= chosen.limit:
        return None
    return InfeasibleError(
        f"no plan was found that ends within {chosen.limit:g} s in traffic: the fastest takes "
        f"{plan.makespan:.6g} s. Allow longer, or search for longer"
    )
