"""A stored front, as the commands that replay one need it."""

from dataclasses import replace
from typing import TYPE_CHECKING

from .terminal import say

if TYPE_CHECKING:
    from ..formats.results.front_file import StoredFront
    from ..model.scenario import Scenario


def with_current_times(stored: "StoredFront", scenario: "Scenario") -> "StoredFront":
    """Return the front, with its routes timed again if they were timed on older paths."""
    from ..model.front import Front
    from ..replay.plans import replay

    if not stored.stepped:
        return stored
    old, planned = stored.front, scenario.with_margin(stored.front.run.margin)
    # Shorter paths can let a crew finish before a helper comes, so the count may change too.
    plans = [replay(planned, plan.routes) for plan in old]
    chosen = next(
        (new for plan, new in zip(old, plans, strict=True) if plan is stored.chosen), None
    )
    say(
        "warning: this front was timed on an older release's paths. Its routes are timed "
        f"again on paths at any angle: the fastest takes {plans[-1].makespan:.6g} s, not "
        f"{old[-1].makespan:.6g} s"
    )
    return replace(stored, front=Front(plans, 0.0, old.notes, old.run), chosen=chosen)
