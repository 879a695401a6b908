"""Places of their own, for robots that have no tracks to keep them apart."""

import math
from bisect import bisect_left
from collections.abc import Sequence

from ..model.task import Task
from ..model.travel.base import Point, Travel

# Spots lie this far out, so that a robot that stops a little short is still within the radius.
_RING = 0.7
_LEAST_SPOTS = 6


class Ring:
    """The spots around one task that are still free."""

    def __init__(
        self, task: Task, crew: int, radius: float, travel: Travel, taken: Sequence[Point]
    ) -> None:
        self._task = task
        x, y, z = task.position
        free: list[tuple[float, Point]] = []
        for crowding in (1, 2, 4):  # walls may take much of the ring
            count = max(_LEAST_SPOTS, crew) * crowding
            gap = _RING * radius * math.sin(math.pi / count)
            angles = (math.tau * index / count for index in range(count))
            ring = (
                (a, (x + _RING * radius * math.cos(a), y + _RING * radius * math.sin(a), z))
                for a in angles
            )
            free = [
                (a, spot)
                for a, spot in ring
                if travel.has_room(task, spot)
                and all(math.dist(spot, other) >= gap for other in taken)
            ]
            if len(free) + len(taken) >= crew:
                break
        self._angles, self._spots = [angle for angle, _ in free], [spot for _, spot in free]

    def take(self, coming_from: Point) -> Point:
        """Return the free spot on the side that a robot comes from."""
        if not self._spots:
            return self._task.position
        x, y, _ = self._task.position
        angle = math.atan2(coming_from[1] - y, coming_from[0] - x) % math.tau
        after = bisect_left(self._angles, angle)
        index = min(
            (after % len(self._spots), after - 1),
            key=lambda i: abs(math.remainder(self._angles[i] - angle, math.tau)),
        )
        del self._angles[index]
        return self._spots.pop(index)
