"""Scenario files, in any of the formats that we read."""

import json
import os
from pathlib import Path

import yaml

from ...installation import example_named_like, path_or_example
from ...model.errors import InputError, located, quoted
from ...model.scenario import Scenario
from ..readers.any_file import TEXT_SUFFIXES
from ..readers.documents import SCENARIO, check_answer, document_kind
from ..readers.file_kinds import kind_of
from ..readers.json.json_file import holds_records
from ..tables.options import TableOptions
from ..text.files import PathLike, decode_text, read_bytes, write_text
from ..text.tree import parse_tree
from .benchmark_text import is_benchmark_text, parse_benchmark_text
from .scenario_tree import scenario_from_tree, scenario_to_tree

_NEEDS_A_FLEET = (
    "this is a table of tasks, with no fleet: name it under tasks: in a scenario, "
    "or give the fleet with --depot X,Y --ability A --speed V"
)


def load_scenario(path: PathLike) -> Scenario:
    """Return the scenario in a YAML or JSON file, or in the benchmark authors' text format.

    A bundled example's name, such as "wildfire", will do where there is no file of that name.
    """
    return load_with_options(path_or_example(os.fspath(path)), TableOptions())


def load_with_options(path: Path, options: TableOptions) -> Scenario:
    """Return a scenario, with `options` laid over those that it gives for its table of tasks."""
    with located(path):
        may_be_example = path.suffix.lower() in ("", ".yaml", ".yml") and not os.path.lexists(path)
        if may_be_example and (name := example_named_like(path)):
            raise InputError(
                "cannot be read: there is no such file. For the bundled example, give just "
                f"{quoted(name)}"
            )
        data = read_bytes(path)
        if kind_of(data, path.suffix) != "text" or path.suffix.lower() in TEXT_SUFFIXES:
            raise InputError(_NEEDS_A_FLEET)
        text = decode_text(data, options.encoding)
        if is_benchmark_text(text):
            return parse_benchmark_text(text, name_from(path))
        if holds_records(text):
            raise InputError(_NEEDS_A_FLEET)
        tree = parse_tree(text)
        if (what := document_kind(tree)) != SCENARIO:
            check_answer(tree)
            if what:
                raise InputError(f"this is {what}, and no scenario, which has depots and tasks")
        return scenario_from_tree(tree, path.parent, options)


def is_table(path: Path) -> bool:
    """Return whether a file is a table of tasks, and so no scenario."""
    if path.suffix.lower() in TEXT_SUFFIXES or not path.is_file():  # a pipe can be read only once
        return path.suffix.lower() in TEXT_SUFFIXES
    with located(path):
        data = read_bytes(path)
        if kind_of(data, path.suffix) != "text":
            return True
    # The keys that tell are ASCII, so the file's encoding does not matter.
    return holds_records(data.replace(b"\0", b"").decode("ascii", "ignore"))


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
