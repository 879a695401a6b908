"""A dry run of each plan against the announcements, which changes nothing in the mission."""

import math
from dataclasses import dataclass, replace

from ..model.deadlines import without_deadlines
from ..model.errors import InputError, listed, quoted
from ..model.scenario import Scenario
from ..replay.verification import Verification, verify
from ..tracking.announcements import Announcements
from ..tracking.dispatch import Dispatch
from ..tracking.messages import RobotReport
from .rehearsal import Rehearsal, rehearsal_of

# A plan can arrive before the announcements behind it, so a failure waits for news. Until a plan
# has passed, their publishers may be undiscovered, and DDS repeats its offers only every 3 s.
_GRACE, _FIRST_GRACE = 1.0, 5.0  # real seconds


@dataclass
class _Run:
    dispatch: Dispatch
    robots_used: int
    heard: float
    rehearsal: Rehearsal | None = None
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
        if run.verdict.ok and run.rehearsal:
            until = elapsed * self._time_scale if self._time_scale else math.inf
            reports = run.rehearsal.play(until)
            if not run.rehearsal.is_over:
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
        run.rehearsal = rehearsal_of(scenario, plan, run.dispatch.revision)
        verdict, late = verify(scenario, plan), run.dispatch.late
        # Lateness that the plan owns up to is no fault to trace, so it needs no exact figures.
        if late and not verdict.ok and verify(without_deadlines(scenario, late), plan).ok:
            names = listed(list(map(quoted, late)))
            tasks = f"task {names} is" if len(late) == 1 else f"tasks {names} are"
            return replace(verdict, detail=f"{tasks} late, as the plan says")
        return verdict
