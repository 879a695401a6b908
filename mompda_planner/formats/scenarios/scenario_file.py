"""Scenario files, in any of the formats that we read."""

import json
from pathlib import Path

import yaml

from ..model.errors import InputError, located
from ..model.scenario import Scenario
from .benchmark_text import is_benchmark_text, parse_benchmark_text
from .geojson import is_geojson
from .scenario_tree import scenario_from_tree, scenario_to_tree
from .task_table import TableOptions
from .text import PathLike, read_text, write_text
from .tree import parse_tree

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".geojson")
_NEEDS_A_FLEET = (
    "this is a table of tasks, with no fleet: name it under tasks: in a scenario, "
    "or give the fleet with --depot X,Y --ability A --speed V"
)


def load_scenario(path: PathLike) -> Scenario:
    """Return the scenario in a YAML or JSON file, or in the benchmark authors' text format."""
    return load_with_options(Path(path), TableOptions())


def load_with_options(path: Path, options: TableOptions) -> Scenario:
    """Return a scenario, with `options` laid over those that it gives for its table of tasks."""
    with located(path):
        text = read_text(path, options.encoding)
        if path.suffix.lower() in TABLE_SUFFIXES:
            raise InputError(_NEEDS_A_FLEET)
        if is_benchmark_text(text):
            return parse_benchmark_text(text, name_from(path))
        tree = parse_tree(text)
        if is_geojson(tree):
            raise InputError(_NEEDS_A_FLEET)
        return scenario_from_tree(tree, path.parent, options)


def name_from(path: Path) -> str:
    """Return a name for a scenario whose file gives none."""
    return "".join(filter(str.isprintable, path.stem))[:200].strip()


def save_scenario(scenario: Scenario, path: PathLike) -> None:
    """Write a scenario as YAML, or as JSON if the name ends in .json."""
    tree = scenario_to_tree(scenario)
    if Path(path).suffix.lower() == ".json":
        write_text(path, json.dumps(tree, ensure_ascii=False) + "\n")
        return
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    write_text(
        path,
        yaml.dump(
            tree,
            Dumper=dumper,
            sort_keys=False,
            default_flow_style=None,
            allow_unicode=True,
            width=100,
        ),
    )
