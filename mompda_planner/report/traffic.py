"""What the tables, the figures and the page all say of a plan with traffic."""

from typing import Any

from ..model.errors import counted
from ..model.front import Front, every_plan
from ..model.objective import DAMAGE
from ..model.plan import Plan
from ..model.traffic.track import Track
from ..replay.waits import Wait
from .amounts import amount, change, objective_in_words
from .durations import spoken

_NOTICEABLE = 0.005  # of the makespan


def basis_of(front: Front, chosen: Plan) -> Plan:
    """Return the plan of the front that the chosen one stands for.

    A dispatched plan does not name it. Traffic may have left robots out, but has added none.
    """
    if not chosen.traffic:
        return chosen
    plans = every_plan(front)
    large_enough = (plan for plan in plans if plan.robots_used >= chosen.robots_used)
    return chosen.traffic.basis or next(large_enough, plans[-1])


def time_with_traffic(chosen: Plan, basis: Plan) -> str:
    """Return, for example, '32 s with traffic', and the robots if those are not the basis's."""
    fleet = f" and {counted(chosen.robots_used, 'robot')}"
    same_fleet = chosen.robots_used == basis.robots_used
    return f"{objective_in_words(chosen)} with traffic{'' if same_fleet else fleet}"


def cost_of_traffic(chosen: Plan, basis: Plan) -> str:
    """Return a sentence that sets the promise against the figure that ignores traffic."""
    if chosen.objective == DAMAGE:
        return (
            f"With traffic, the damage is {change(chosen.score.damage, basis.score.damage)}: "
            f"ignoring it, and driving right onto each task, {counted(basis.robots_used, 'robot')} "
            f"would let it come to {amount(basis.damage)}."
        )
    added = chosen.makespan - basis.makespan
    ignoring = f"{counted(basis.robots_used, 'robot')} would take {spoken(basis.makespan)}"
    if added <= _NOTICEABLE * basis.makespan:
        # Robots work from beside a task, and a plan may have been improved since.
        return f"Traffic costs no time: ignoring it, and driving right onto each task, {ignoring}."
    share = f" ({added / basis.makespan:.0%})" if basis.makespan else ""
    return f"Traffic adds {spoken(added)}{share}: ignoring it, {ignoring}."


def track_data(track: Track) -> list[list[float]]:
    """Return a track for a page, to the millisecond and the millimetre."""
    return [[round(value, 3) for value in point] for point in track.points]


def wait_data(wait: Wait) -> dict[str, Any]:
    return {
        "robot": wait.robot,
        "start": round(wait.start, 3),
        "end": round(wait.end, 3),
        "waits_for": wait.waits_for or None,
    }
