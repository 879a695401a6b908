"""What a listener knows of traffic: each robot's released stretch, and whom it waits for."""

from collections.abc import Iterable
from typing import NamedTuple

from ..model import checks
from ..model.depot import RobotState
from ..tracking.dispatch import Dispatch
from ..tracking.messages import Release, RobotReport

_AT_THE_END = 0.25  # metres short of the end of its stretch, within which a robot is held up
_NOT_DRIVING = (RobotState.WORKING, RobotState.FAILED)


class Progress(NamedTuple):
    """A robot on its track, in metres along it."""

    driven: float
    released: float  # how far it may drive
    waits_for: str  # empty unless another robot holds it up now


class FleetTraffic:
    def __init__(self) -> None:
        self.robot_radius = 0.0  # 0 if robots pass through each other
        self._releases: dict[str, Release] = {}

    def hear_plan(self, dispatch: Dispatch) -> None:
        """A plan that sends no robot, as in a pause, leaves the robots their bodies."""
        if dispatch.tracks or dispatch.stops:
            self.robot_radius = dispatch.robot_radius if dispatch.tracks else 0.0
        self._releases = {
            robot: release
            for robot, release in self._releases.items()
            if release.revision >= dispatch.revision
        }

    def hear_releases(self, releases: Iterable[Release]) -> None:
        """They may come before their plan does."""
        for release in releases:
            old = self._releases.get(release.robot)
            if release.revision >= old.revision if old else self._has_room():
                self._releases[release.robot] = release

    def progress(self, robot: str, revision: int, report: RobotReport | None) -> Progress:
        """Return where a robot is on its track of a revision. Figures for another do not count."""
        driven = report.driven if report and report.revision == revision else 0.0
        release = self._releases.get(robot)
        if release is None or release.revision != revision:
            return Progress(driven, driven, "")
        driven = max(driven, release.start)
        held_up = release.end - driven <= _AT_THE_END and not (report and _is_busy(report))
        return Progress(driven, max(driven, release.end), release.waits_for if held_up else "")

    def _has_room(self) -> bool:
        return len(self._releases) < checks.MAX_ROBOTS


def _is_busy(report: RobotReport) -> bool:
    """Return whether a robot would stand even if its way were clear."""
    served = report.state == RobotState.REFILLING and not report.queueing
    return served or report.state in _NOT_DRIVING
