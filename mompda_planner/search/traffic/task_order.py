"""The order in which tasks get their tracks, which is then each robot's order too."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from ...model.plan import Route
from ...model.task import Task


def task_order(tasks: Sequence[Task], routes: Sequence[Route]) -> list[int]:
    """Return the tasks' numbers, by when their whole crew has set out. Of equals, the farthest is
    first. No task comes before one that a robot of its crew serves earlier.
    """
    numbers = {task.id: number for number, task in enumerate(tasks)}
    set_outs: dict[int, tuple[float, float]] = {}
    followers: dict[int, list[int]] = defaultdict(list)
    for route in routes:
        served: list[int] = []
        free = 0.0
        for name, arrival, departure in route.timetable:
            if (task := numbers.get(name)) is None:
                continue
            if task not in served:
                served.append(task)
                set_outs[task] = max(set_outs.get(task, (0.0, -math.inf)), (free, -arrival))
            free = departure
        for earlier, later in pairwise(served):
            followers[earlier].append(later)

    def entry(task: int) -> tuple[bool, tuple[float, float], int]:
        """A task that still waits for another is taken only if routes contradict each other."""
        return waits_for[task] > 0, set_outs.get(task, (math.inf, 0.0)), task

    waits_for = Counter(task for later_ones in followers.values() for task in later_ones)
    queue, order = sorted(map(entry, numbers.values())), dict[int, None]()
    while queue:
        task = heapq.heappop(queue)[-1]
        if task in order:
            continue
        order[task] = None
        for later in followers[task]:
            waits_for[later] -= 1
            heapq.heappush(queue, entry(later))
    return list(order)
