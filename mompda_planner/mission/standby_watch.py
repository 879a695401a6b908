"""Whether the robots with no task are on the errands that they should be."""

from collections.abc import Iterator

from ..model.errors import quoted
from ..model.station import Station
from ..tracking.dispatch import Dispatch, route_of
from ..tracking.messages import VisitKind
from .drift import visits_ahead
from .standby import Standby

_LOOK_PERIOD = 2.0  # seconds, also for robots to tell of a new route


class StandbyWatch:
    """What a replan has not mended causes no other, as there may be no way for the robot."""

    def __init__(self) -> None:
        self._looked = 0.0
        self._told: set[str] = set()

    def is_due(self, dispatch: Dispatch | None, now: float) -> bool:
        is_new = dispatch is not None and abs(now - dispatch.stamp) < _LOOK_PERIOD
        return not is_new and abs(now - self._looked) >= _LOOK_PERIOD

    def notice(self, standby: Standby, dispatch: Dispatch | None, now: float) -> list[str]:
        """Return why some robots need other errands."""
        causes = list(_causes(standby, dispatch or Dispatch(0, now, ""), now))
        told, self._told, self._looked = self._told, set(causes), now
        return [cause for cause in causes if cause not in told]


def _causes(standby: Standby, dispatch: Dispatch, now: float) -> Iterator[str]:
    ahead = {
        robot: [v for v in visits_ahead(dispatch, member.report) if v.is_wanted(standby.tasks)]
        for robot, member in standby.members.items()
    }
    routes = [route_of(robot, visits) for robot, visits in ahead.items() if visits]
    errands = standby.errands(routes, now - dispatch.stamp)
    for robot, visits in ahead.items():
        errand, first = errands.get(robot), visits[0] if visits else None
        if errand and errand.goal:
            if not first or first.task != errand.goal.id:
                deed = "top up at" if isinstance(errand.goal, Station) else "go on to task"
                yield f"robot {robot} can {deed} {quoted(errand.goal.id)}"
        elif first and first.standby and first.kind == VisitKind.STATION:
            # One that is nearly full has no errand there either, but is about to leave.
            if now - dispatch.stamp < first.leaving - _LOOK_PERIOD or _others_wait(
                first.task, standby
            ):
                yield f"robot {robot} leaves its bay at {quoted(first.task)} to another"
        elif first and first.standby and first.kind == VisitKind.TASK:
            yield f"robot {robot} can no longer help at task {quoted(first.task)}"
        elif errand and errand.parks and not visits and not standby.is_home(robot):
            yield f"robot {robot} can park"


def _others_wait(station: str, standby: Standby) -> bool:
    reports = (member.report for member in standby.members.values())
    return any(report.task == station and not report.standby for report in reports)
