"""A live proposal as it will be driven on a floor."""

import math
from dataclasses import replace
from threading import Event

from ..model.front import every_plan
from ..model.outcome import scored
from ..model.plan import Plan
from ..model.policy import Policy
from ..model.scenario import Scenario
from ..search.traffic.planning import Effort, best_tracks
from ..search.traffic.problem import Tracked, TrafficProblem
from .floor_state import FloorState
from .plan_words import KEPT, MENDED, missed_deadline
from .proposal import Proposal
from .stops import stops_on_tracks


def with_tracks(
    proposal: Proposal,
    state: FloorState,
    policy: Policy,
    effort: Effort,
    under_way: Plan | None = None,
    switch_margin: float = 0.0,
    stop: Event | None = None,
) -> Proposal:
    """Return a proposal with its tracks, less the tasks that no tracks finish.

    The search that proposed it knew nothing of traffic, so the timed routes of the plan
    `under_way` get tracks too. They stay, unless the proposal's are better by the margin.
    """
    timed_front, run = proposal.timed_front, proposal.timed_front.front.run
    planned = timed_front.scenario.with_margin(run.margin).with_reserve(run.reserve)
    starts = state.starts(planned, proposal.plan)
    for robot, spare in _spare_energies(timed_front.scenario, planned, state).items():
        starts[robot] = replace(starts[robot], spare_energy=spare)
    problem = TrafficProblem(planned, starts, lambda plan: state.standby.errands(plan.routes))
    tasks = {task.id for task in planned.tasks}
    busy = [r for r in under_way.routes if tasks.intersection(r.tasks)] if under_way else []
    if busy:
        effort = replace(effort, steps=effort.steps // 2, seconds=effort.seconds / 2)
    tracked = best_tracks(
        problem, proposal.plan, every_plan(timed_front.front), policy, effort, stop
    )
    if under_way and busy:
        given_up = [
            t.id for t in planned.tasks if t.id in under_way.left and planned.is_optional(t)
        ]
        old = Plan(len(busy), math.inf, busy, left=given_up)
        kept = best_tracks(problem, old, (), policy, effort, stop)
        most_robots = max(len(busy), tracked.plan.robots_used)
        if kept.plan.robots_used <= most_robots and not _beats(tracked, kept, switch_margin):
            same = tasks - set(given_up) <= {task for route in busy for task in route.tasks}
            reason = KEPT if same else MENDED
            tracked, proposal = kept, replace(proposal, reason=reason)
    plan = scored(planned.without_tasks(left.task for left in tracked.left), tracked.plan)
    missed = proposal.warning
    if policy.kind == "deadline":
        missed = missed_deadline(policy.limit, plan) if policy.missed_in_traffic(plan) else ""
    timed_front = replace(
        timed_front,
        scenario=timed_front.scenario.without_tasks(left.task for left in tracked.left),
        left_out=[*timed_front.left_out, *tracked.left],
    )
    return replace(
        proposal,
        timed_front=timed_front.with_chosen(plan),
        plan=plan,
        stops=stops_on_tracks(planned, plan, tracked.standby),
        errands=tracked.errands,
        warning="; ".join(filter(None, [missed, *tracked.faults])),
        released={robot: start.released.length for robot, start in starts.items()},
    )


def _spare_energies(true: Scenario, planned: Scenario, state: FloorState) -> dict[str, float]:
    """Return the seconds of each robot's reserve that it may use, as far as it still has them."""
    spares: dict[str, float] = {}
    for depot, held_back in zip(true.depots, planned.depots, strict=True):
        if depot.endurance:
            reserve = depot.levels[1] - held_back.levels[1]
            spare = max(0.0, min(state.usable_reserve * depot.endurance, reserve))
            spares |= {robot: spare for robot in depot.names if robot in state.known}
    return spares


def _beats(one: Tracked, other: Tracked, margin: float) -> bool:
    faults, other_faults = ((len(each.left), len(each.faults)) for each in (one, other))
    if faults != other_faults:
        return faults < other_faults
    return one.score.beats(other.score, margin)
