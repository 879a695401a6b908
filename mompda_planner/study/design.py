"""A study file: instances by algorithms by seeds, under one budget."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import __version__
from ..formats.scenarios.scenario_file import load_scenario, name_from
from ..formats.scenarios.scenario_tree import scenario_to_tree
from ..formats.text.fields import Fields, as_list, as_number, as_text, as_texts, as_whole
from ..formats.text.files import read_text
from ..formats.text.tree import parse_tree
from ..model import checks
from ..model.errors import InputError, located, quoted
from ..model.scenario import Scenario
from ..search.algorithms import find_algorithm
from .generator import generate

FORMAT = 1
MOST_RUNS = 100_000

_KEYS = (
    "instances",
    "algorithms",
    "seeds",
    "evaluations",
    "time_limit",
    "reference",
    "name",
    "format",
)
_GENERATE_KEYS = ("tasks", "robots", "seed", "layout", "depot", "ratio")


@dataclass(frozen=True)
class Trial:
    """One run. `recipe` is all that its result depends on."""

    instance: str
    algorithm: str
    seed: int
    recipe: Mapping[str, Any]

    @property
    def key(self) -> str:
        return _digest(self.recipe)


@dataclass(frozen=True)
class Study:
    name: str
    instances: Mapping[str, Scenario]
    algorithms: Sequence[str]
    reference: str  # the algorithm that the others are tested against
    seeds: Sequence[int]
    evaluations: int | None
    time_limit: float | None

    def trials(self) -> Iterator[Trial]:
        for instance, scenario in self.instances.items():
            mission = _digest({**scenario_to_tree(scenario), "name": ""})
            common = {
                "scenario": mission,
                "evaluations": self.evaluations,
                "time_limit": self.time_limit,
                "version": __version__,
            }
            for seed in self.seeds:
                for algorithm in self.algorithms:
                    yield Trial(
                        instance, algorithm, seed, {"algorithm": algorithm, "seed": seed, **common}
                    )


def _digest(tree: object) -> str:
    return hashlib.sha256(json.dumps(tree, sort_keys=True).encode()).hexdigest()[:24]


def load_study(path: Path) -> Study:
    with located(path):
        fields = Fields("study", parse_tree(read_text(path)), _KEYS)
        fields.check_format(FORMAT)
        algorithms, seeds = fields.get("algorithms", as_texts), fields.get("seeds", _seeds)
        entries = fields.get("instances", as_list)
        if not (algorithms and seeds and entries):
            raise InputError("instances, algorithms and seeds must not be empty")
        checks.within_limit("runs", len(entries) * len(algorithms) * len(seeds), MOST_RUNS)
        checks.distinct("algorithm", algorithms)
        checks.distinct("seed", map(str, seeds))
        for name in algorithms:
            find_algorithm(name)
        reference = fields.optional(
            "reference", as_text, "dmoea-ec" if "dmoea-ec" in algorithms else algorithms[0]
        )
        if reference not in algorithms:
            with located("reference"):
                find_algorithm(reference)
            raise InputError(
                f"the reference {quoted(reference)} is not among the algorithms: add it to them"
            )
        evaluations = (
            checks.whole("evaluations", fields.get("evaluations", as_whole), 1, 2**53)
            if "evaluations" in fields
            else None
        )
        time_limit = (
            checks.positive("time_limit", fields.get("time_limit", as_number))
            if "time_limit" in fields
            else None
        )
        if evaluations is None and time_limit is None:
            raise InputError("a study needs a budget: evaluations, time_limit or both")
        instances = _instances(entries, path.parent)
        name = checks.text("name", fields.optional("name", as_text, name_from(path)))
        return Study(name, instances, algorithms, reference, seeds, evaluations, time_limit)


def _seeds(field: str, value: Any) -> list[int]:
    if isinstance(value, list):
        return [checks.whole(field, as_whole(field, seed)) for seed in value]
    return list(range(1, checks.whole(field, as_whole(field, value), 1, MOST_RUNS) + 1))


def _instances(entries: Sequence[Any], folder: Path) -> dict[str, Scenario]:
    """A repeat is refused at once, as a few aliases can ask for millions of tasks."""
    instances: dict[str, Scenario] = {}
    for entry in entries:
        name, scenario = _instance(entry, folder)
        if name in instances:
            raise InputError(
                f"duplicate instance name {quoted(name)}: remove one, or give it another name"
            )
        instances[name] = scenario
    return instances


def _instance(tree: Any, folder: Path) -> tuple[str, Scenario]:
    fields = Fields(
        "instance", {"file": tree} if isinstance(tree, str) else tree, ("file", "generate", "name")
    )
    if ("file" in fields) == ("generate" in fields):
        raise InputError("an instance needs either file or generate, and not both")
    if "file" in fields:
        path = folder / fields.get("file", as_text)
        scenario, name = load_scenario(path), name_from(path)
        if scenario.by_damage:
            raise InputError(
                f"{path}: a study compares fronts of makespan by the paper's indicators, and this "
                "scenario's objective is damage: remove objective from it"
            )
    else:
        given = Fields("generate", fields.raw("generate"), _GENERATE_KEYS)
        scenario = generate(
            given.get("tasks", as_whole),
            robots=given.get("robots", as_whole) if "robots" in given else None,
            seed=given.optional("seed", as_whole, 0),
            layout=given.optional("layout", as_text, "random"),
            depot=given.optional("depot", as_text, "central"),
            ratio=given.get("ratio", as_number) if "ratio" in given else None,
        )
        name = scenario.name
    if not scenario.tasks:
        raise InputError(f"instance {quoted(name)} has no tasks")
    return checks.identifier(fields.optional("name", as_text, name)), scenario
