"""The part of a front that its chart shows.

A fleet that barely outdoes its tasks can need 1e41 years. An axis that took in such a plan would
leave no room for those that are worth sending, so they are marked at its upper edge.
"""

import math
from collections.abc import Iterable, Sequence

from ..model.objective import DAMAGE
from ..model.plan import Plan

Span = tuple[float, float]

_SLOWEST_SHOWN = 30  # times the best plan
_LOWEST_SHOWN = 0.1  # times the best plan, for floors and deadlines


def height_of(value: float) -> float:
    """Return a value's power of ten. A log axis of its own would overflow near 1e308."""
    return math.log10(max(value, 1e-9))


def range_of(plans: Sequence[Plan], marks: Iterable[float] = ()) -> Span:
    """Return the ends of the axis as powers of ten. It takes in any `marks` that are near."""
    values = [plan.score.objective for plan in plans]
    best = min(values)
    others = [*marks, *(plan.floor for plan in plans if plan.floor and plan.objective != DAMAGE)]
    near = (value for value in (*values, *others) if value <= _SLOWEST_SHOWN * best)
    heights = [height_of(max(value, _LOWEST_SHOWN * best)) for value in near]
    padding = max(0.05, 0.06 * (max(heights) - min(heights)))
    return min(heights) - padding, max(heights) + padding
