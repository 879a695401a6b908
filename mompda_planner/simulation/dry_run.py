"""A dry run of each plan against the announcements, which changes nothing in the mission."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..model.errors import InputError
from ..model.scenario import Scenario
from ..replay.plans import stage
from ..replay.verification import Verification, verify
from ..replay.world import World
from ..tracking.announcements import Announcements
from ..tracking.dispatch import Dispatch
from ..tracking.messages import RobotReport

# A plan can arrive before the announcements behind it, so a failure waits for news. Until a plan
# has passed, their publishers may be undiscovered, and DDS repeats its offers only every 3 s.
_GRACE, _FIRST_GRACE = 1.0, 5.0  # real seconds
_MOST_REPORTS = 50  # for one step, so that a run at once does not flood the topic


@dataclass
class _Run:
    dispatch: Dispatch
    robots_used: int
    heard: float
    world: World | None = None
    verdict: Verification | None = None
    told: Verification | None = None


class DryRun:
    """`time_scale` is mission seconds per real second, or 0 for at once.

    A pass is final. A plan that failed is judged again on news, and a changed verdict is told.
    """

    def __init__(self, announcements: Announcements, time_scale: float) -> None:
        self._announcements, self._time_scale = announcements, time_scale
        self._run: _Run | None = None
        self._grace = _FIRST_GRACE

    def take(self, dispatch: Dispatch, robots_used: int, steady: float) -> None:
        self._run = (
            None if dispatch.provisional or dispatch.held else _Run(dispatch, robots_used, steady)
        )

    def hear_news(self) -> None:
        if self._run and self._run.verdict and not self._run.verdict.ok:
            self._run.verdict = None

    def step(self, steady: float) -> tuple[list[RobotReport], tuple[int, Verification] | None]:
        """Return the robots' reports, and at the end the plan's revision with its verdict."""
        run = self._run
        if run is None:
            return [], None
        if run.verdict is None:
            run.verdict = self._judge(run)
        elapsed = steady - run.heard
        if not run.verdict.ok and (elapsed < self._grace or run.verdict == run.told):
            return [], None
        reports: list[RobotReport] = []
        if run.verdict.ok and run.world:
            until = elapsed * self._time_scale if self._time_scale else math.inf
            reports = _play(run.world, until, run.dispatch.revision)
            if run.world.next_event < math.inf:
                return reports, None
            self._run, self._grace = None, _GRACE
        run.told = run.verdict
        return reports, (run.dispatch.revision, run.verdict)

    def _judge(self, run: _Run) -> Verification:
        plan = replace(run.dispatch.plan, robots_used=run.robots_used)
        try:
            scenario: Scenario = self._announcements.scenario_for(run.dispatch)
        except InputError as error:
            return Verification(False, plan.makespan, math.inf, str(error))
        run.world = stage(scenario, plan.routes)
        return verify(scenario, plan)


def _play(world: World, until: float, revision: int) -> list[RobotReport]:
    """Run up to a time, and return a report for each change in what a robot does."""
    reports = _statuses(world, world.robots, revision) if world.now == 0 else []
    doing = {name: (robot.state, robot.target) for name, robot in world.robots.items()}
    while (
        world.next_event <= until and world.next_event < math.inf and len(reports) < _MOST_REPORTS
    ):
        world.advance(world.next_event)
        before, doing = doing, {name: (r.state, r.target) for name, r in world.robots.items()}
        changed = [name for name in doing if doing[name] != before[name]]
        reports += _statuses(world, changed, revision)
    world.advance(until)
    return reports + _statuses(world, world.robots, revision)


def _statuses(world: World, names: Iterable[str], revision: int) -> list[RobotReport]:
    reports = []
    for robot in (world.robots[name] for name in names):
        payload, energy = robot.levels(world.now)
        reports.append(
            RobotReport(
                robot.id,
                world.position(robot.id),
                robot.state,
                robot.target.id if robot.target else "",
                revision,
                world.now,
                payload=payload if robot.depot.capacity else None,
                energy=energy if robot.depot.endurance else None,
                queueing=robot.queueing,
            )
        )
    return reports
