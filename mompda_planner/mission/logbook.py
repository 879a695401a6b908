"""The recent plans, and the tally of the mission under way. Both outlast a restart."""

from collections import deque
from dataclasses import replace

from ..tracking.dispatch import Dispatch
from ..tracking.log import PLANS_KEPT, Log, Replan, Summary
from ..tracking.store import Journal, Records


class Logbook:
    def __init__(self, journal: Journal, records: Records) -> None:
        self._journal = journal
        plans = sorted(Replan(*fields) for fields in records.get("log", {}).values())
        self._plans = deque(plans)
        tallies = {key: Summary(**fields) for key, fields in records.get("tally", {}).items()}
        self._running, self._last = tallies.get("running"), tallies.get("last")
        self._is_new = bool(plans)

    def take_news(self) -> list[Log]:
        """Return the log, if it has changed since the last call."""
        is_new, self._is_new = self._is_new, False
        return [Log(tuple(self._plans), self._last)] if is_new else []

    def note_plan(self, dispatch: Dispatch) -> None:
        self._plans.append(plan := Replan.of(dispatch))
        self._journal.put("log", str(plan.revision), plan)
        if len(self._plans) > PLANS_KEPT:
            self._journal.put("log", str(self._plans.popleft().revision), None)
        if self._running:
            self._tally(replace(self._running, plans=self._running.plans + 1))
        self._is_new = True

    def note_opening(self, now: float) -> None:
        if self._running is None:
            self._tally(Summary(now))

    def note_done(self, wait: float, *, late: bool) -> None:
        if tally := self._running:
            mean = tally.mean_wait + (wait - tally.mean_wait) / (tally.done + 1)
            waits = replace(tally, mean_wait=mean, longest_wait=max(tally.longest_wait, wait))
            self._tally(replace(waits, done=tally.done + 1, late=tally.late + late))

    def note_cancellation(self) -> None:
        if self._running:
            self._tally(replace(self._running, cancelled=self._running.cancelled + 1))

    def note_failure(self) -> None:
        if self._running:
            self._tally(replace(self._running, robot_failures=self._running.robot_failures + 1))

    def notice_time(self, before: float, now: float) -> None:
        """Allow for a clock that has been set back, or that read zero when the mission began."""
        tally = self._running
        if tally and (now < before or tally.start == before == 0 < now):
            self._tally(replace(tally, start=tally.start + now - before))

    def end_mission(self, now: float) -> Summary | None:
        """Return the summary of the mission under way, if there is one."""
        if self._running is None:
            return None
        self._last = replace(self._running, duration=max(0.0, now - self._running.start))
        self._journal.put("tally", "last", vars(self._last))
        self._tally(None)
        self._is_new = True
        return self._last

    def _tally(self, running: Summary | None) -> None:
        self._running = running
        self._journal.put("tally", "running", running and vars(running))
