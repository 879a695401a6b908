"""Fronts, plans and verdicts as text for a terminal."""

from collections.abc import Sequence

from ..model.errors import counted
from ..model.plan import Plan
from ..replay.stress import Stress
from ..replay.verification import Verification
from .durations import spoken

_MOST_PLANS, _MOST_ROUTES, _MOST_STOPS = 40, 40, 12


def front_table(plans: Sequence[Plan], chosen: Plan | None) -> str:
    """Return one line a plan; of a long front, an even sample with the chosen plan."""
    step = -(-len(plans) // _MOST_PLANS)
    lines = [f"  {'robots':>6}  {'makespan':>14}  {'in seconds':>12}  {'floor':>14}"]
    for index, plan in enumerate(plans):
        marked = chosen is not None and plan.robots_used == chosen.robots_used
        if marked or index % step == 0 or index == len(plans) - 1:
            row = (
                f"  {plan.robots_used:>6}  {spoken(plan.makespan):>14}  {plan.makespan:>12.6g}  "
                f"{spoken(plan.floor):>14}"
            )
            lines.append(row + "  <- chosen" * marked)
    sample = f", of which {len(lines) - 1} are shown" * (step > 1)
    return "\n".join([f"Front: {counted(len(plans), 'plan')}{sample}", *lines])


def routes_table(plan: Plan, policy: str) -> str:
    lines = [
        f"Plan ({policy}): {counted(plan.robots_used, 'robot')}, makespan {spoken(plan.makespan)}"
    ]
    routes = tuple(plan.routes)
    width = max((len(route.robot) for route in routes[:_MOST_ROUTES]), default=0)
    for route in routes[:_MOST_ROUTES]:
        tasks = set(route.tasks)
        stops = [at if at in tasks else f"[{at}]" for at, _, _ in route.stops] or route.tasks
        more = len(stops) - _MOST_STOPS
        lines.append(
            f"  {route.robot:<{width}}  {' -> '.join(stops[:_MOST_STOPS])}"
            + f" -> ({more} more)" * (more > 0)
        )
    if len(routes) > _MOST_ROUTES:
        lines.append(f"  and {counted(len(routes) - _MOST_ROUTES, 'more route')}")
    return "\n".join(lines)


def verdict_line(verdict: Verification) -> str:
    if not verdict.ok:
        return f"Verification FAILED: {verdict.detail}"
    return (
        f"Verification passed: {verdict.detail} (planned {verdict.planned_makespan:.6g} s, "
        f"replayed {verdict.replayed_makespan:.6g} s)"
    )


def stress_table(result: Stress, plan: Plan, error: float, *, limited: bool = False) -> str:
    at_fault = [f"{task} ({share:.1%} of runs)" for task, share in result.at_fault.items()]

    drains = ", drains" * limited

    def time(seconds: float) -> str:
        return spoken(seconds) + f" ({seconds:.6g} s)" * (seconds < float("inf"))

    return "\n".join(
        [
            f"Stress: {counted(result.runs, 'run')} of the plan for "
            f"{counted(plan.robots_used, 'robot')}, with rates{drains} and speeds off by up to "
            f"{100 * error:g}%",
            f"  planned makespan  {time(plan.makespan)}",
            f"  median            {time(result.median)}",
            f"  95th percentile   {time(result.percentile_95)}",
            f"  never finish      {result.never_finished:.1%}",
            *[
                f"  a robot runs flat {result.stranded:.1%}",
                f"  a task is late    {result.late:.1%}",
            ]
            * limited,
            f"  tasks at fault    {', '.join(at_fault[:10]) or 'none'}"
            + ", ..." * (len(at_fault) > 10),
        ]
    )
