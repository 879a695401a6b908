"""The text format of Guanqiang Gao's benchmark instances: a key and its values on each line."""

import io
import re

import numpy as np

from ...model import checks
from ...model.depot import Depot
from ...model.errors import InputError, counted, located, quoted, suggestion
from ...model.scenario import Scenario
from ...model.task import Task
from ...model.travel.base import StraightLines
from ..text.fields import as_number, as_whole

_TASK_KEYS = ("task_x", "task_y", "task_init_demand", "task_rate")
_KEYS = (
    *_TASK_KEYS,
    "taskNum",
    "robNum",
    "depot_x",
    "depot_y",
    "rob_x",
    "rob_y",
    "rob_abi",
    "rob_vel",
    "taskDisMat",
    "rob2taskDisMat",
    "comp_threshold",
    "time",
)
_BY_LOWER_CASE = {key.lower(): key for key in _KEYS}
_SIGNATURE = re.compile(r"^[ \t]*(taskNum|task_x)[ \t]+[-+\d]", re.M | re.I)


def is_benchmark_text(text: str) -> bool:
    return _SIGNATURE.search(text) is not None


def parse_benchmark_text(text: str, name: str) -> Scenario:
    lines = _Lines(text)
    size = lines.count("taskNum", checks.MAX_TASKS)
    columns = zip(*(lines.numbers(key, size) for key in _TASK_KEYS), strict=True)
    tasks = [
        Task(f"t{n}", (x, y), demand, rate) for n, (x, y, demand, rate) in enumerate(columns, 1)
    ]
    if "comp_threshold" in lines and lines.numbers("comp_threshold", 1) != [0]:
        raise InputError("comp_threshold must be 0: a task is done when its demand is gone")
    mixed = "rob_x" in lines or "robNum" in lines
    start, robots = ("rob", lines.count("robNum", checks.MAX_ROBOTS)) if mixed else ("depot", 1)
    rows = zip(
        *(lines.numbers(key, robots) for key in (f"{start}_x", f"{start}_y", "rob_abi", "rob_vel")),
        strict=True,
    )
    depots = [
        Depot(
            f"start{n}" if mixed else "depot",
            (x, y),
            ability=ability,
            speed=speed,
            robots=1 if mixed else None,
        )
        for n, (x, y, ability, speed) in enumerate(rows, 1)
    ]
    for key, origins in (("taskDisMat", tasks), ("rob2taskDisMat", depots)):
        if key in lines:
            given = lines.numbers(key, len(origins) * size)
            if not np.allclose(
                given, StraightLines().lengths(origins, tasks).T.ravel(), 1e-4, 1e-2
            ):
                raise InputError(
                    f"{key} differs from the straight lines between the positions: for other "
                    "distances, use a scenario with travel_times"
                )
    return Scenario(tasks, depots, name=name)


class _Lines:
    def __init__(self, text: str) -> None:
        self._rows: dict[str, tuple[int, str]] = {}
        for number, line in enumerate(io.StringIO(text), 1):
            word, values = [*line.split(None, 1), "", ""][:2]
            if not word or word.startswith("#"):
                continue
            key = _BY_LOWER_CASE.get(word.lower())
            if key is None:
                raise InputError(
                    f"line {number}: unknown key {quoted(word)}: {suggestion(word, _KEYS)}"
                )
            if key in self._rows:
                raise InputError(f"line {number}: {key} appears twice")
            self._rows[key] = number, values

    def __contains__(self, key: str) -> bool:
        return key in self._rows

    def count(self, key: str, limit: int) -> int:
        return checks.whole(key, as_whole(key, self.numbers(key, 1)[0]), most=limit)

    def numbers(self, key: str, size: int) -> list[float]:
        if key not in self._rows:
            raise InputError(f"{key} is missing")
        number, values = self._rows[key]
        with located(f"line {number}"):
            words = values.split(None, size)
            if len(words) != size:
                found = "more" if len(words) > size else len(words)
                raise InputError(f"{key} needs {counted(size, 'value')}, and has {found}")
            return [as_number(key, word) for word in words]
