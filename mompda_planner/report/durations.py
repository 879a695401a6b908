"""Times as people say them."""

import math

_YEAR = 365.25 * 86_400
# Each unit's name and length, and the time up to which it is used.
UNITS = (
    ("s", 1.0, 120.0),
    ("min", 60.0, 7_200.0),
    ("h", 3_600.0, 172_800.0),
    ("days", 86_400.0, 2 * _YEAR),
    ("years", _YEAR, 1e308),
)
_ROUND_TIMES = (
    1,
    2,
    5,
    10,
    30,
    60,
    120,
    300,
    600,
    1200,
    1800,
    3600,
    7200,
    21600,
    43200,
    172800,
    604800,
    2592000,
    7776000,
)


def spoken(seconds: float) -> str:
    """Return, for example, '14 min' or '3.2 years'."""
    if not math.isfinite(seconds):
        return "never"
    name, length, _ = next((unit for unit in UNITS if seconds < unit[2]), UNITS[-1])
    value = seconds / length
    if value >= 1e6:
        return f"{value:.1e} {name}".replace("e+0", "e").replace("e+", "e").replace(".0e", "e")
    return f"{value:,.0f} {name}" if value >= 9.95 else f"{value:.2g} {name}"


def log_time_ticks(low: float, high: float) -> list[float]:
    """Return up to seven round times between two powers of ten."""
    years = [math.log10(UNITS[-1][1]) + power for power in range(300)]
    inside = [
        t for t in [*range(-9, 0), *map(math.log10, _ROUND_TIMES), *years] if low <= t <= high
    ]
    ticks: list[float] = []
    for tick in inside:
        if not ticks or tick - ticks[-1] >= (high - low) / 7:
            ticks.append(tick)
    return ticks if len(ticks) > 1 else [low + (high - low) * third / 3 for third in (1, 2)]
