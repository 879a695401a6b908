"""Whether robots are where the plan wants them."""

import math
from collections.abc import Container, Mapping, Sequence

from ..model.depot import RobotState
from ..tracking.dispatch import Dispatch
from ..tracking.messages import RobotReport, Visit, VisitKind


def visits_ahead(dispatch: Dispatch, report: RobotReport) -> Sequence[Visit]:
    """Return what is left of a robot's route. With limits, it may have one task several times."""
    visits = dispatch.stops.get(report.robot, ())
    return visits[report.visits_done :] if report.revision == dispatch.revision else visits


def lateness(
    report: RobotReport,
    stops: Sequence[Visit],
    open_tasks: Container[str],
    elapsed: float,
    speed: float,
) -> float:
    """Return the least number of seconds by which a robot is behind its route."""
    ahead = [stop for stop in stops if stop.is_wanted(open_tasks) and not stop.standby]
    if not ahead:
        return 0.0
    stop = next((stop for stop in ahead if stop.task == report.task), ahead[0])
    if report.state in (RobotState.WORKING, RobotState.REFILLING) and stop.task == report.task:
        return elapsed - stop.leaving
    distance = math.dist(report.position, stop.position) if report.position else 0.0
    # At a station, the plan may have it wait for a bay.
    return (
        elapsed
        + distance / speed
        - (stop.leaving if stop.kind == VisitKind.STATION else stop.arrival)
    )


def largest_shift(
    old: Mapping[str, Sequence[Visit]], new: Mapping[str, Sequence[Visit]], offset: float
) -> float:
    """Return how far any task's completion has moved; infinite if any route has changed.

    The new times count from `offset` seconds after the old.
    """

    def places(routes: Mapping[str, Sequence[Visit]]) -> object:
        return {
            robot: [(stop.task, stop.position) for stop in stops] for robot, stops in routes.items()
        }

    if places(old) != places(new):
        return math.inf
    pairs = (pair for robot in old for pair in zip(old[robot], new[robot], strict=True))
    return max((abs(_end(after) + offset - _end(before)) for before, after in pairs), default=0.0)


def _end(visit: Visit) -> float:
    return visit.completion if visit.completion < math.inf else visit.leaving
