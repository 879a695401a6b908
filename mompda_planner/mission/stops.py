"""A plan as robots need it: a way to each task, and a spot of their own to stand on."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence

from ..model.map_travel import MapTravel
from ..model.messages import Stop
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..model.task import Task
from ..model.travel import Place, Point, Travel

# Spots lie this far out, so that a robot that stops a little short is still within the radius.
_RING = 0.7
_LEAST_SPOTS = 6


class _Ring:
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


def itineraries(
    scenario: Scenario, plan: Plan, work_radius: float, standing: Mapping[str, Sequence[Stop]]
) -> dict[str, list[Stop]]:
    """Return each robot's stops. At its first task it keeps the spot that `standing` gave it."""
    routes, travel = tuple(plan.routes), scenario.travel
    tasks = {task.id: task for task in scenario.tasks}
    robots = scenario.robots_named(route.robot for route in routes)
    crews = Counter(task for route in routes for task in route.tasks)
    kept: dict[str, dict[str, Point]] = {}
    for route in routes:
        for stop in standing.get(route.robot, ()):
            if (
                stop.spot
                and (stop.task,) == route.tasks[:1]
                and stop.position == tasks[stop.task].position
            ):
                kept.setdefault(stop.task, {})[route.robot] = stop.spot
    rings = {
        name: _Ring(tasks[name], crew, work_radius, travel, list(kept.get(name, {}).values()))
        for name, crew in crews.items()
    }
    stops: dict[str, list[Stop]] = {}
    for route in routes:
        place: Place = robots[route.robot].depot
        stops[route.robot] = []
        for name, arrival, completion in route.visits():
            task = tasks[name]
            path = tuple(travel.path(place, task)) if isinstance(travel, MapTravel) else ()
            outside = (
                point for point in reversed(path) if math.dist(point, task.position) > work_radius
            )
            spot = kept.get(name, {}).get(route.robot) or rings[name].take(
                next(outside, place.position)
            )
            stops[route.robot].append(Stop(name, task.position, arrival, completion, spot, path))
            place = task
    return stops
