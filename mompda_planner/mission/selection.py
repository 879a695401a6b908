"""A plan that the operator picks from the front, made ready to send at once."""

from dataclasses import replace

from ..model.plan import Plan
from .live_floor import AT_ONCE, LiveFloor
from .observations import Observations
from .planner_state import PlannerState
from .proposal import Proposal, TimedFront
from .settings import Settings
from .stops import stops_of
from .tracked_proposal import with_tracks


def proposal_of(
    plan: Plan,
    timed_front: TimedFront,
    state: PlannerState,
    observations: Observations,
    floor: LiveFloor,
    settings: Settings,
) -> Proposal:
    proposal = Proposal(timed_front, plan, {}, "")
    if floor_state := floor.state(settings):
        return with_tracks(proposal, floor_state, state.choice.policy, AT_ONCE)
    scenario, radius = timed_front.scenario, settings.work_radius
    errands = observations.standby(settings).errands(plan.routes)
    stops = stops_of(scenario, plan, radius, state.stops, errands)
    return replace(proposal, stops=stops, errands=errands)
