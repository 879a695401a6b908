"""Any bytes give a value or our own error, and all that we write reads back equal."""

import json
import re
import shutil
from contextlib import suppress

import pytest
from builders import EXAMPLES, ROOT
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mompda_planner import (
    Depot,
    InputError,
    Scenario,
    Task,
    load_front,
    load_scenario,
    save_scenario,
)
from mompda_planner.formats.scenarios.nav2_map import load_map
from mompda_planner.formats.tables.options import TableOptions
from mompda_planner.formats.tables.task_table import load_tasks
from mompda_planner.model.origin import LatLon
from mompda_planner.study.design import load_study

seeded = settings(
    max_examples=200,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

POINT = {
    "type": "Feature",
    "geometry": {"type": "Point", "coordinates": [-121, 39.2]},
    "properties": {"demand": 1, "rate": 0},
}
AUTHORS = (
    b"robNum 1\ntaskNum 1\nrob_x 0\nrob_y 0\nrob_abi 1\nrob_vel 1\n"
    b"task_x 3\ntask_y 4\ntask_rate 0\ntask_init_demand 1\nrob2taskDisMat 5\n"
)


def read_table(path):
    return load_tasks(path, TableOptions(), LatLon(39.25, -121))


def read_image(path):
    (path.parent / "map").write_text(
        (EXAMPLES / "warehouse_map.yaml").read_text().replace("warehouse_map.png", path.name)
    )
    return load_map(path.parent / "map")


READERS = {
    "yaml": (load_scenario, (ROOT / "test/stored/scenario-1.yaml").read_bytes()),
    "json": (
        load_scenario,
        json.dumps(
            json.loads((ROOT / "test/stored/front-1.json").read_text())["scenario"]
        ).encode(),
    ),
    "authors": (load_scenario, AUTHORS),
    "csv": (read_table, (EXAMPLES / "spots.csv").read_bytes()),
    "geojson": (
        read_table,
        json.dumps({"type": "FeatureCollection", "features": [POINT]}).encode(),
    ),
    "front": (load_front, (ROOT / "test/stored/front-1.json").read_bytes()),
    "map": (load_map, (EXAMPLES / "warehouse_map.yaml").read_bytes()),
    "png": (read_image, (EXAMPLES / "warehouse_map.png").read_bytes()),
    "pgm": (read_image, b"P2\n# a comment\n2 2\n255\n0 254 205 254\n"),
    "study": (
        load_study,
        b"instances: [{generate: {tasks: 3, ratio: 1}}]\n"
        b"algorithms: [dmoea-ec]\nseeds: [1, 2]\nevaluations: 9\n",
    ),
}
TOKENS = [
    b"",
    b"null",
    b"[]",
    b"{}",
    b"[[]]",
    b"true",
    b"-1",
    b"0",
    b"1e999",
    b"NaN",
    b"9" * 5000,
    b'"',
    b'""',
    b'"\\ud800"',
    b"*a",
    b"&a",
    b"<<",
    b"\n",
    b",",
    b":",
    b"\0",
    b"\xff",
    b"\xef\xbb\xbf",
    b"1,5",
    b"? ",
    b"!!python/name:os.system",
]


@pytest.mark.parametrize("name", READERS)
@seeded
@given(data=st.data())
def test_a_damaged_file_gives_a_value_or_our_error(name, data, tmp_path):
    read, sample = READERS[name]
    shutil.copy(EXAMPLES / "warehouse_map.png", tmp_path)
    (tmp_path / "file").write_bytes(sample)
    assert read(tmp_path / "file") is not None
    pieces = re.findall(rb'"[^"\n]*"|[\w.-]+|\[[^\[\]{}]*\]|.', sample, re.S)
    for _ in range(data.draw(st.integers(1, 3))):
        pieces[data.draw(st.integers(0, len(pieces) - 1))] = data.draw(
            st.sampled_from(TOKENS) | st.sampled_from(pieces) | st.binary(max_size=4)
        )
    for content in (b"".join(pieces), data.draw(st.binary(max_size=60))):
        (tmp_path / "file").write_bytes(content)
        with suppress(InputError):
            read(tmp_path / "file")


letters = st.characters(exclude_categories=["Cc", "Cs"], exclude_characters="\ufffe\uffff")
ids = (
    st.sampled_from(["007", "no", "null", "~", "1e3", "<<", "a: b", "#", "taskNum 3"])
    | st.text(letters, min_size=1, max_size=8)
).filter(str.strip)
positions = st.tuples(*[st.floats(-1e100, 1e100)] * 3)
amounts, rates = st.floats(0, 1e100), st.floats(1e-100, 1e100)
tasks = st.lists(
    st.builds(Task, ids, positions, amounts, amounts), max_size=3, unique_by=lambda task: task.id
)
robots = st.none() | st.integers(0, 9) | st.just(["null", "no"])
depots = st.builds(
    Depot,
    ids,
    positions,
    ability=rates,
    speed=rates,
    robots=robots,
    ready_time=amounts,
    barred=st.lists(ids, max_size=2),
)


@pytest.mark.parametrize("suffix", ["yaml", "json"])
@settings(seeded, max_examples=80)
@given(tasks=tasks, depot=depots, name=ids | st.just(""))
def test_a_scenario_reads_back_equal(suffix, tasks, depot, name, tmp_path):
    scenario = Scenario(tasks, [depot], name=name)
    save_scenario(scenario, tmp_path / f"file.{suffix}")
    assert load_scenario(tmp_path / f"file.{suffix}") == scenario
