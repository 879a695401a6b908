"""Which fleet sizes a front covers."""

import numpy as np

from ..model import checks
from ..model.errors import InputError

EVERY_SIZE_UP_TO = 256
_MOST_GRID_POINTS = 48
# Every robot of a small fleet visits every task. These keep a front small enough to write and read.
_MOST_VISITS = 25_000_000
_TASKS_TIMES_POINTS = 80_000


def checked_range(robots: int | tuple[int, int] | None) -> tuple[int, int] | None:
    if robots is None:
        return None
    ends = robots if isinstance(robots, tuple | list) else (robots, robots)
    if len(ends) != 2:
        raise InputError("robots must be a number or a pair of them")
    least, most = (checks.whole("robots", end, 1, checks.MAX_ROBOTS) for end in ends)
    if least > most:
        raise InputError(f"robots runs from {least} down to {most}: put the smaller first")
    return least, most


def fleet_sizes(least: int, most: int, tasks: int, *, limited: bool = False) -> list[int]:
    """Return every size from `least` to `most`, or a geometric grid if those are too many."""
    every = range(least, most + 1)
    # A plan with limits names every robot's stops, where one without has a leg for a whole crew.
    if len(every) <= EVERY_SIZE_UP_TO and tasks * sum(every) <= _MOST_VISITS // (
        25 if limited else 1
    ):
        return list(every)
    points = min(_MOST_GRID_POINTS, _TASKS_TIMES_POINTS // tasks // (3 if limited else 1))
    return sorted({round(size) for size in np.geomspace(least, most, points).tolist()})
