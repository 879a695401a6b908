"""Running one trial, and keeping its result."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import __version__
from ..formats.text.fields import Fields
from ..formats.text.files import read_text, write_text
from ..formats.text.tree import parse_json
from ..model.errors import InputError, located
from ..model.scenario import Scenario
from ..search.search import Progress
from ..search.solver import solve
from .design import Trial
from .objectives import Points

FORMAT = 1


@dataclass(frozen=True)
class Result:
    front: Points
    evaluations_used: int
    seconds: float
    history: Sequence[tuple[int, float, Points]]  # evaluations, seconds and the front then


def run_trial(trial: Trial, scenario: Scenario) -> Result:
    recipe = trial.recipe
    if recipe["version"] != __version__:
        raise InputError(
            f"the worker has mompda_planner {__version__}, and the client {recipe['version']}"
        )
    history: list[tuple[int, float, Points]] = []

    def record(progress: Progress) -> None:
        if progress.milestone:
            history.append((progress.evaluations, progress.seconds, progress.points))

    front = solve(
        scenario,
        algorithm=trial.algorithm,
        seed=trial.seed,
        evaluations=recipe["evaluations"],
        time_limit=recipe["time_limit"],
        threads=1,
        on_progress=record,
    )
    return Result(
        [(plan.robots_used, plan.makespan) for plan in front],
        front.run.evaluations,
        front.run.seconds,
        history,
    )


class Store:
    """One file a run, named by its recipe, so that a changed study finds what it can reuse."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def path(self, trial: Trial) -> Path:
        return self._folder / f"{trial.key}.json"

    def save(self, trial: Trial, result: Result) -> None:
        write_text(
            self.path(trial),
            json.dumps(
                {"format": FORMAT, "instance": trial.instance, **trial.recipe, **vars(result)}
            )
            + "\n",
        )

    def load(self, trial: Trial) -> Result | None:
        """Return a stored result, or None if there is none. One of a newer format is an error."""
        path = self.path(trial)
        if not path.exists():
            return None
        try:
            tree = parse_json(read_text(path))
            fields = Fields("run", tree, None)
        except InputError:
            return self._set_aside(path)
        with located(path):
            fields.check_format(FORMAT)
        try:
            history = [
                (int(count), float(seconds), _points(front))
                for count, seconds, front in tree["history"]
            ]
            return Result(
                _points(tree["front"]),
                int(tree["evaluations_used"]),
                float(tree["seconds"]),
                history,
            )
        except (KeyError, TypeError, ValueError, OverflowError):
            return self._set_aside(path)

    def _set_aside(self, path: Path) -> Result | None:
        path.replace(path.with_suffix(".damaged"))
        return None


def _points(tree: Any) -> Points:
    points = [(int(robots), float(makespan)) for robots, makespan in tree]
    if not points or not all(0 <= makespan < math.inf for _, makespan in points):
        raise ValueError("not a front")
    return points
