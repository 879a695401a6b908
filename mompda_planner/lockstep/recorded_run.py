"""A simulation from its start to its end, with the planner's history and the true outcome."""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..formats.results.history_file import History, SqliteHistory
from ..formats.text.files import write_text
from ..mission.journal import HISTORY_SIZE
from ..mission.settings import Settings
from ..model.errors import counted
from ..model.event import TaskAppears
from ..model.objective import DAMAGE
from ..model.scenario import Scenario
from ..simulation.conditions import PATIENCE, Conditions
from ..tracking.store import Journal
from .planner import START
from .simulation import Simulation

FORMAT = 1  # of summary.json
EVALUATIONS = 20_000  # for a search, in the place of a time limit
_SEARCH_SECONDS = 0.25  # of the mission: what a replan takes by default
_MISSED_REPORTS = 4  # after which a robot is lost, if it reports less often than is usual


class RecordedRun(Simulation):
    """The events count from the announcement. The history is written in `folder`, if any."""

    def __init__(
        self,
        scenario: Scenario,
        settings: Settings,
        conditions: Conditions,
        folder: Path | None = None,
    ) -> None:
        self._history = SqliteHistory(folder, HISTORY_SIZE * 2**20) if folder else History()
        silence = _MISSED_REPORTS * conditions.status_period
        settings = replace(
            settings,
            time_limit=0,
            evaluations=settings.evaluations or EVALUATIONS,
            threads=1,
            robot_timeout=max(settings.robot_timeout, silence),
            drift_threshold=max(settings.drift_threshold, silence),
        )
        patience = max(PATIENCE, 3 * silence)
        super().__init__(scenario, settings, conditions, None, _SEARCH_SECONDS, patience)
        self.fleet.script_start = START
        self.failure = ""  # the first that the verdicts have told of
        self._done: dict[str, float] = {}
        self.site.on_done = self._done.__setitem__

    @property
    def elapsed(self) -> float:
        return self.clock.now - START

    @property
    def _damage(self) -> float | None:
        damage = self.site.damage(self.clock.now)
        return damage if damage < math.inf else None

    def open_files(self) -> tuple[Journal, History]:
        return Journal(), self._history

    def advance(self) -> bool:
        """Take one step, and return whether the mission goes on."""
        self.step(self.conditions.status_period)
        if self.verdict and not self.verdict.ok:
            self.failure = self.failure or self.verdict.detail
        return not self.is_over

    @property
    def is_over(self) -> bool:
        if not self.fleet.is_over or self.fleet.has_tasks_in_hand:
            return False
        # The planner has yet to hear of the last task's end, or of a first one that has no demand.
        unheard = self.mission.observations.task_tracker.open.keys() - self.site.open.keys()
        return not unheard or self.clock.now >= self.site.last_completion + PATIENCE

    def close(self, terms: str) -> None:
        """End the history, and note in it under which terms it was simulated."""
        facts: dict[str, Any] = {
            "name": self.scenario.name,
            "terms": terms,
            "failure": self.failure,
        }
        if not self.is_over:
            appearances = (e.at for e in self.scenario.events if isinstance(e, TaskAppears))
            to_come = sum(time > self.elapsed for time in appearances)
            facts["cut_short"] = (
                f"{counted(to_come, 'task')} had yet to come"
                if to_come
                else "the fleet was not done"
            )
        if self.scenario.objective == DAMAGE:
            facts["damage"] = self._damage
        self._history.put("simulation", facts)
        self.mission.close()

    def summary(self) -> dict[str, Any]:
        """Return what truly happened, which the planner may have heard late or not at all."""
        announced = dict.fromkeys((task.id for task in self.scenario.tasks), 0.0)
        for event in self.scenario.events:
            if isinstance(event, TaskAppears) and event.at <= self.elapsed:
                announced[event.task.id] = event.at
        tasks = [
            {
                "id": name,
                "announced": time,
                "done": round(self._done[name] - START, 3) if name in self._done else None,
            }
            for name, time in announced.items()
        ]
        robots = [
            {
                "id": name,
                "least_energy": round(robot.least_energy, 3) if robot.depot.endurance else None,
                "ran_flat": robot.flat,
            }
            for name, robot in self.robots.items()
        ]
        return {
            "format": FORMAT,
            "seed": self.conditions.seed,
            "duration": round(self.elapsed, 3),
            "failure": self.failure or None,
            "cut_short": not self.is_over,
            "damage": self._damage,
            "tasks": tasks,
            "robots": robots,
        }

    def save_summary(self, path: Path) -> None:
        write_text(path, json.dumps(self.summary(), indent=1) + "\n")
