"""Which of the robots' reports a history needs, to replay them."""

import math
from dataclasses import dataclass

from ..tracking.messages import RobotReport

_OFF_COURSE = 0.2  # metres from where a robot would be at an even pace
_SHARE_OF_STEP = 0.2  # of the way between two reports, which a fast robot may be off besides
_LEAST_PERIOD = 1.0  # seconds between the points of a winding way
_LEVEL_PERIOD = 60.0  # seconds between readings of a level that changes

Sample = tuple[float, RobotReport]  # with when it was heard


@dataclass
class _Trail:
    kept: Sample
    latest: Sample
    velocity: tuple[float, float] | None = None  # at the sample that was last kept


class Trails:
    """Between two samples that are kept, a robot does one thing, and keeps an even course."""

    def __init__(self) -> None:
        self._trails: dict[str, _Trail] = {}

    def hear(self, report: RobotReport, now: float) -> list[Sample]:
        """Return the samples to keep. One may be the report before, where the robot turned."""
        sample, trail = (now, report), self._trails.get(report.robot)
        if trail is None:
            samples = [sample]
        elif _doing(report) != _doing(trail.latest[1]) or _is_level_due(trail.kept, sample):
            samples = [*_unsaved(trail), sample] if _is_off_course(trail, sample) else [sample]
        else:
            samples = _unsaved(trail) if _is_off_course(trail, sample) else []
            if samples:
                trail.kept, trail.velocity = trail.latest, None
            trail.velocity, trail.latest = trail.velocity or _velocity(trail.kept, sample), sample
            return samples
        self._trails[report.robot] = _Trail(sample, sample)
        return samples

    def end(self, robot: str) -> list[Sample]:
        """Return a robot's last sample, unless it has been kept, and forget the robot."""
        trail = self._trails.pop(robot, None)
        return _unsaved(trail) if trail else []

    def end_all(self) -> list[Sample]:
        return [sample for robot in list(self._trails) for sample in self.end(robot)]


def _doing(report: RobotReport) -> object:
    return report.state, report.task, report.queueing, report.standby


def _unsaved(trail: _Trail) -> list[Sample]:
    return [] if trail.latest is trail.kept else [trail.latest]


def _is_level_due(kept: Sample, sample: Sample) -> bool:
    (then, old), (now, new) = kept, sample
    return now - then >= _LEVEL_PERIOD and (old.energy, old.payload) != (new.energy, new.payload)


def _velocity(start: Sample, end: Sample) -> tuple[float, float] | None:
    seconds, a, b = end[0] - start[0], start[1].position, end[1].position
    if seconds <= 0 or a is None or b is None:
        return None
    return (b[0] - a[0]) / seconds, (b[1] - a[1]) / seconds


def _is_off_course(trail: _Trail, sample: Sample) -> bool:
    start, before, here = (each[1].position for each in (trail.kept, trail.latest, sample))
    seconds = sample[0] - trail.kept[0]
    if not (start and before and here and trail.velocity) or seconds < _LEAST_PERIOD:
        return False
    expected = start[0] + trail.velocity[0] * seconds, start[1] + trail.velocity[1] * seconds
    return math.dist(expected, here[:2]) > _OFF_COURSE + _SHARE_OF_STEP * math.dist(before, here)
