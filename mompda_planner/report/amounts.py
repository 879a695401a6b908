"""Damage and shares as people say them."""

import math

from ..model.objective import DAMAGE
from ..model.plan import Plan
from .durations import spoken

_SCALES = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"))
_MOST_TICKS = 7


def amount(value: float | None) -> str:
    """Return three digits, as in '38.8 million' or '4,210'."""
    if value is None or value == math.inf:
        return "too large to count"
    value = float(f"{value:.3g}")
    if value >= 1e15:
        return f"{value:.3g}".replace("e+", "e")
    size, name = next((scale for scale in _SCALES if value >= scale[0]), (1.0, ""))
    return f"{value / size:,g}{name}"


def objective_in_words(plan: Plan) -> str:
    """Return what a plan was made to keep low, as in 'damage 4,210', or else its makespan."""
    return f"damage {amount(plan.damage)}" if plan.objective == DAMAGE else spoken(plan.makespan)


def percent(share: float) -> str:
    """Return a share that is never rounded to all or nothing."""
    if 0.995 <= share < 1:
        return "over 99%"
    if 0 < share < 1e-4:
        return "under 0.01%"
    return f"{100 * share:.0f}%" if share >= 0.095 else f"{100 * share:.2g}%"


def change(new: float, old: float) -> str:
    """Return, for example, '12% less'."""
    if not 0 < old < math.inf or math.isclose(new, old, rel_tol=5e-4):
        return "the same" if new == old or 0 < old < math.inf else ""
    return f"{percent(abs(new - old) / old)} {'less' if new < old else 'more'}"


def log_ticks(low: float, high: float) -> list[float]:
    """Return a few round amounts between two powers of ten, as such powers."""
    powers = range(math.floor(low), math.ceil(high) + 1)
    for factors in ((1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8), (1, 2, 5), (1,)):
        ticks = [t for p in powers for f in factors if low <= (t := p + math.log10(f)) <= high]
        if len(ticks) <= _MOST_TICKS:
            break
    ticks = ticks[:: math.ceil(len(ticks) / _MOST_TICKS) or 1]
    return ticks if len(ticks) > 1 else [low + (high - low) * third / 3 for third in (1, 2)]
