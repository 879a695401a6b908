"""Fronts, plans and verdicts as text for a terminal."""

import math
from dataclasses import replace

from ..model.errors import counted
from ..model.front import Front, plans_to_show
from ..model.objective import DAMAGE
from ..model.plan import Plan
from ..replay.stress import Stress
from ..replay.verification import Verification
from ..tracking.dispatch import Dispatch
from ..tracking.log import Summary
from .amounts import amount
from .clock import Clock
from .durations import spoken
from .markup import Table
from .traffic import basis_of, cost_of_traffic, time_with_traffic

_MOST_PLANS, _MOST_ROUTES, _MOST_STOPS = 40, 40, 12
_MOST_AT_FAULT = _MOST_DEADLINES = 10


def front_table(front: Front, chosen: Plan | None) -> str:
    """Return one line a plan; of a long front, an even sample with the chosen plan."""
    basis = chosen and basis_of(front, chosen)
    plans = plans_to_show(front, basis)
    mark, caveat = "<- chosen", ""
    if chosen and basis and chosen.traffic:
        mark += f": {time_with_traffic(chosen, basis)}"
        caveat = ". The columns ignore traffic"
    step = -(-len(plans) // _MOST_PLANS)
    any_late = any(plan.late_tasks for plan in plans)
    by_damage = plans[-1].objective == DAMAGE
    header = f"  {'robots':>6}  {'makespan':>14}  {'in seconds':>12}  {'floor':>14}"
    if by_damage:
        header = f"  {'robots':>6}  {'damage':>14}  {'tasks left':>12}  {'makespan':>14}"
    if any_late:
        header += f"  {'late tasks':>10}  {'lateness':>14}"
    rows = []
    for index, plan in enumerate(plans):
        marked = basis is not None and plan.robots_used == basis.robots_used
        if marked or index % step == 0 or index == len(plans) - 1:
            row = (
                f"  {plan.robots_used:>6}  {spoken(plan.makespan):>14}  {plan.makespan:>12.6g}  "
                f"{spoken(plan.floor):>14}"
            )
            if by_damage:
                row = (
                    f"  {plan.robots_used:>6}  {amount(plan.damage):>14}  {len(plan.left):>12}  "
                    f"{spoken(plan.makespan):>14}"
                )
            if any_late:
                row += f"  {len(plan.late_tasks):>10}  {spoken(plan.lateness):>14}"
            rows.append(f"{row}  {mark}" if marked else row)
    sample = f", of which {len(rows)} are shown" if step > 1 else ""
    return "\n".join([f"Front: {counted(len(plans), 'plan')}{sample}{caveat}", header, *rows])


def routes_table(plan: Plan, policy: str, clock: Clock | None = None) -> str:
    lines = [
        f"Plan ({policy}): {counted(plan.robots_used, 'robot')}, makespan {spoken(plan.makespan)}"
    ]
    if plan.traffic:
        lines[0] += " with traffic"
    if plan.damage:
        lines[0] += f", damage {amount(plan.damage)}"
    if clock:
        lines += [clock.start_and_end(plan.makespan), "Routes, with the times of arrival:"]
    routes = [route for route in plan.routes if route.tasks or route.stops]
    width = max((len(route.robot) for route in routes[:_MOST_ROUTES]), default=0)
    for route in routes[:_MOST_ROUTES]:
        tasks = set(route.tasks)
        stops = [at if at in tasks else f"[{at}]" for at, _, _ in route.stops] or route.tasks
        if clock:
            arrivals = (clock.time(stop.arrival) for stop in route.timetable)
            stops = [f"{at} ({time})" for at, time in zip(stops, arrivals, strict=True)]
        if len(stops) > _MOST_STOPS:
            stops = [*stops[:_MOST_STOPS], f"({len(stops) - _MOST_STOPS} more)"]
        lines.append(f"  {route.robot:<{width}}  {' -> '.join(stops)}")
    if len(routes) > _MOST_ROUTES:
        lines.append(f"  and {counted(len(routes) - _MOST_ROUTES, 'more route')}")
    if plan.traffic and plan.traffic.basis:
        lines.append(cost_of_traffic(plan, plan.traffic.basis))
    return "\n".join(lines)


def deadlines_in_words(deadlines: Table) -> str:
    """Return the first rows of a plan's deadlines."""
    text = replace(deadlines, rows=deadlines.rows[:_MOST_DEADLINES]).as_text()
    more = len(deadlines.rows) - _MOST_DEADLINES
    return f"{text}\n  and {more:,} more, with no less to spare" if more > 0 else text


def plan_in_brief(plan: Dispatch, suffix: str = "") -> str:
    """Return a few words on a live plan. `suffix` follows its makespan."""
    words = [counted(plan.robots_used, "robot"), spoken(plan.makespan) + suffix]
    if plan.aim.objective == DAMAGE:
        words.append(f"damage {amount(plan.damage)}")
    if plan.left_out:
        words.append(f"{counted(len(plan.left_out), 'task')} left out")
    return ", ".join(words)


def summary_in_words(summary: Summary) -> str:
    """Return how a live mission went."""
    tasks = f"{counted(summary.done, 'task')} done"
    if summary.late:
        tasks += f", {summary.late:,} of them late,"
    if summary.cancelled:
        tasks += f" and {summary.cancelled:,} cancelled"
    words = [f"{tasks} in {spoken(summary.duration)}, with {counted(summary.plans, 'plan')}"]
    if summary.done > 1:
        mean, longest = spoken(summary.mean_wait), spoken(summary.longest_wait)
        words.append(f"a task took {mean} on average, and {longest} at most")
    if summary.robot_failures:
        words.append(f"robots were lost or failed {counted(summary.robot_failures, 'time')}")
    return "; ".join(words)


def verdict_line(verdict: Verification, *, by_damage: bool = False) -> str:
    if not verdict.ok:
        return f"Verification FAILED: {verdict.detail}"
    line = (
        f"Verification passed: {verdict.detail} (planned {verdict.planned_makespan:.6g} s, "
        f"replayed {verdict.replayed_makespan:.6g} s)"
    )
    if by_damage and verdict.planned_damage is not None and verdict.replayed_damage is not None:
        line += f", with a damage of {verdict.replayed_damage:.6g}"
        line += f" (planned {verdict.planned_damage:.6g})"
    return line


def left_table(front: Front) -> str:
    """Return why each of the chosen plan's tasks is left."""
    return "\n".join(["Left:", *(f"  {left.reason}" for left in front.left)])


def stress_table(result: Stress, plan: Plan, error: float, *, limited: bool = False) -> str:
    at_fault = [f"{task} ({share:.1%} of runs)" for task, share in result.at_fault.items()]
    if len(at_fault) > _MOST_AT_FAULT:
        at_fault[_MOST_AT_FAULT:] = ["..."]
    varied = "rates, drains and speeds" if limited else "rates and speeds"

    def time(seconds: float) -> str:
        return f"{spoken(seconds)} ({seconds:.6g} s)" if seconds < math.inf else spoken(seconds)

    lines = [
        f"Stress: {counted(result.runs, 'run')} of the plan for "
        f"{counted(plan.robots_used, 'robot')}, with {varied} off by up to {100 * error:g}%",
        f"  planned makespan  {time(plan.makespan)}",
        f"  median            {time(result.median)}",
        f"  95th percentile   {time(result.percentile_95)}",
        f"  never finish      {result.never_finished:.1%}",
    ]
    low, median, high = (amount(d) if d < math.inf else "without end" for d in result.damage)
    if plan.damage is not None:
        lines.append(f"  planned damage    {amount(plan.damage)}")
    lines.append(f"  damage            median {median}; 5th to 95th percentile {low} to {high}")
    if limited:
        lines.append(f"  a robot runs flat {result.stranded:.1%}")
        lines.append(f"  a task is late    {result.late:.1%}")
    lines.append(f"  tasks at fault    {', '.join(at_fault) or 'none'}")
    return "\n".join(lines)
