"""When robots that keep to their visits will finish each task, with what their tanks hold."""

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ..model.depot import Depot
from ..model.task import Task
from ..replay.demand import Shift, demand_over_time
from ..tracking.messages import Visit, VisitKind

_MOST_PASSES = 8


@dataclass(frozen=True)
class WorkAhead:
    """A robot's visits, whose times are all off by `delay` seconds from those that start now."""

    depot: Depot
    payload: float
    visits: Sequence[Visit]
    delay: float
    worked: float | None = None  # seconds so far, if it is at work on the first visit

    def shifts(
        self, ends: Mapping[str, float], refills: Container[str]
    ) -> Iterator[tuple[str, Shift]]:
        """Yield each task with the longest shift there, if the tasks before end as given."""
        ability, payload = self.depot.ability, self.payload
        for number, visit in enumerate(self.visits):
            if visit.kind == VisitKind.STATION and visit.task in refills:
                payload = self.depot.full[0]
            elif visit.kind == VisitKind.TASK and visit.task in ends:
                arrival, stay = max(0.0, visit.arrival + self.delay), visit.stay
                if number == 0 and self.worked is not None:
                    arrival, stay = 0.0, max(0.0, stay - self.worked)
                stay = min(stay, payload / ability)
                yield visit.task, Shift(arrival, arrival + stay, ability)
                if payload < math.inf:
                    worked = min(stay, max(0.0, ends[visit.task] - arrival))
                    payload = max(0.0, payload - ability * worked)


def ends_of(
    tasks: Sequence[Task], robots: Sequence[WorkAhead], refills: Container[str]
) -> dict[str, float]:
    """Return the seconds until each task is done, which may be never.

    What a robot brings to one task depends on when the last one ended, so the ends are found anew
    from each other until they settle. At first, no task takes anything from a tank.
    """
    ends = {task.id: 0.0 for task in tasks}
    for _ in range(_MOST_PASSES):
        shifts: dict[str, list[Shift]] = defaultdict(list)
        for robot in robots:
            for name, shift in robot.shifts(ends, refills):
                shifts[name].append(shift)
        before, ends = ends, {t.id: demand_over_time(t, shifts[t.id])[-1][0] for t in tasks}
        if ends == before:
            break
    return ends
