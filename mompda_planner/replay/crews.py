"""A plan's stops, checked against each task's max_crew."""

import heapq
import math
from collections.abc import Iterable, Iterator, Mapping

from ..model.errors import quoted
from ..model.plan import Stop
from ..model.task import Task

_ROUNDING = 1e-9  # relative; a robot may come at the moment that another leaves


def crowded_tasks(
    tasks: Iterable[Task], stops: Mapping[str, Iterable[Stop]], completions: Mapping[str, float]
) -> Iterator[str]:
    """Yield a fault for each task that has more robots at work at once than its max_crew.

    `stops` is by robot. A robot is at work from its arrival until it leaves or the task is done.
    """
    limits = {task.id: task.max_crew for task in tasks if task.max_crew}
    if not limits:
        return
    shifts: dict[str, list[tuple[float, float]]] = {name: [] for name in limits}
    for route in stops.values():
        for at, arrival, departure in route:
            if at in limits:
                shifts[at].append((arrival, min(departure, completions.get(at, math.inf))))
    for name, limit in limits.items():
        for time, crew in _crew_sizes(shifts[name]):
            if crew > limit:
                yield (
                    f"task {quoted(name)} has {crew} robots at work at {time:.6g} s, and its "
                    f"max_crew is {limit}"
                )
                break


def _crew_sizes(shifts: Iterable[tuple[float, float]]) -> Iterable[tuple[float, int]]:
    """Return each time at which robots start work, in order, with how many are then at work."""
    sizes: dict[float, int] = {}
    ends: list[float] = []  # a heap, of those at work
    for start, end in sorted(shifts):
        heapq.heappush(ends, end)
        while ends and ends[0] <= start + _ROUNDING * max(1.0, start):
            heapq.heappop(ends)
        sizes[start] = len(ends)
    return sizes.items()
