"""A huge or deep value, at any key of any file that we read, gets a short message."""

import json
import random
import shutil
import sqlite3
import zlib
from contextlib import closing

import pytest
import yaml
from builders import EXAMPLES, ROOT
from closed_loop import QUICK, Desk

from mompda_planner import InputError, load_front, load_scenario
from mompda_planner.console import bodies
from mompda_planner.formats.scenarios import scenario_tree
from mompda_planner.formats.scenarios.nav2_map import load_map
from mompda_planner.formats.text.tree import parse_json, parse_tree
from mompda_planner.mission.journal import SqliteJournal
from mompda_planner.mission.mission import Mission
from mompda_planner.model.errors import LONGEST_MESSAGE
from mompda_planner.report.account.reading import load_account
from mompda_planner.study.design import load_study

STORED = ROOT / "test/stored"
SHORT = 700  # characters; under the length at which any message is cut
MARK = "HERE"

_rng = random.Random(0)
LONG_TEXT = json.dumps("".join(_rng.choices("abc ", k=20_000)))
# These reach the code that reads the key.
WITHIN_LIMITS = {
    "long text": LONG_TEXT,
    "nested": "[" * 8 + f'{{"a": {LONG_TEXT}}}' + "]" * 8,
    "long key": f"{{{LONG_TEXT}: [1]}}",
}
# These must not.
BOMB = f"[&s {'x' * 1000}, &a [{'*s,' * 50}], &b [{'*a,' * 50}], [{'*b,' * 50}]]"
ALIAS_CHAIN = "[&a0 [x], " + ", ".join(f"&a{n + 1} [*a{n}]" for n in range(30)) + "]"
DEEP = "[" * 500 + "]" * 500
PAST_LIMITS = {"bomb": BOMB, "alias chain": ALIAS_CHAIN, "deep": DEEP}


def places_in(tree, path=()):
    """Yield the path to each value."""
    yield path
    if isinstance(tree, dict):
        for key, value in tree.items():
            yield from places_in(value, (*path, key))
    elif isinstance(tree, list):
        for index, value in enumerate(tree):
            yield from places_in(value, (*path, index))


def marked(tree, path):
    if not path:
        return MARK
    copy = tree.copy()
    copy[path[0]] = marked(tree[path[0]], path[1:])
    return copy


def variants(tree, values, seen):
    """Yield the tree as text, with each value in turn at each key that has not been seen."""
    for path in places_in(tree):
        keys = tuple(step if isinstance(step, str) else 0 for step in path)
        if keys not in seen:
            seen.add(keys)
            text = json.dumps(marked(tree, path))
            for kind, value in values.items():
                yield (path, kind), text.replace(f'"{MARK}"', value)


def stored(pattern):
    return [yaml.safe_load(path.read_text()) for path in sorted(STORED.glob(pattern))]


def with_every_key(tree, keys):
    """Yield the tree with each key that it lacks, so that no new key goes untried."""
    return (tree | {key: 1} for key in keys if key not in tree)


def scenarios():
    task = {"id": "a", "position": [0, 0], "demand": 1, "growth_rate": 0}
    depot = {"id": "b", "position": [0, 0], "ability": 1, "speed": 1}
    plain = {"depots": [depot], "tasks": [task]}
    table = {"file": "spots.csv"}
    yield from stored("scenario-*.yaml")
    yield from (front["scenario"] for front in fronts())
    yield from with_every_key(plain, scenario_tree._KEYS)
    yield from (plain | {"tasks": [t]} for t in with_every_key(task, scenario_tree.TASK_KEYS))
    yield from (plain | {"depots": [d]} for d in with_every_key(depot, scenario_tree._DEPOT_KEYS))
    yield from (plain | {"tasks": t} for t in with_every_key(table, scenario_tree._TABLE_KEYS))


def fronts():
    return [json.loads(path.read_text()) for path in sorted(STORED.glob("front-*.json"))]


def studies():
    recipe = {"tasks": 2, "robots": 2, "seed": 1, "layout": "random", "depot": "central"}
    instances = [{"generate": recipe | {"ratio": 0.1}, "name": "a"}, {"file": "wildfire.yaml"}]
    budget = {"seeds": [1], "evaluations": 9, "time_limit": 1}
    algorithms = {"algorithms": ["dmoea-ec"], "reference": "dmoea-ec"}
    return [{"format": 1, "name": "a", "instances": instances, **algorithms, **budget}]


def maps():
    return [yaml.safe_load((EXAMPLES / "warehouse_map.yaml").read_text()) | {"mode": "trinary"}]


def task_bodies():
    task = {"id": "a", "position": [0, 0], "demand": 1, "growth_rate": 0, "status": "open"}
    return [[each] for each in with_every_key(task, scenario_tree.TASK_KEYS)]


def request(service, body):
    return lambda path: bodies.request(service, path.read_bytes()), lambda: [body]


YAML_FILES = {
    "scenario": (load_scenario, scenarios),
    "map": (load_map, maps),
    "study": (load_study, studies),
}
JSON_FILES = {
    "front": (load_front, fronts),
    "tasks": (lambda path: bodies.task_reports(path.read_bytes(), None), task_bodies),
    "policy": request("select_plan", {"policy": "knee"}),
    "objective": request("set_objective", {"objective": "damage", "horizon": 1}),
    "order": request("order_robot", {"robot": "r", "order": "pin", "task": "a", "preview": True}),
}


def message_of(read, path):
    try:
        read(path)
    except InputError as error:
        return str(error)
    return ""


@pytest.mark.parametrize("name", YAML_FILES | JSON_FILES)
def test_a_file_gets_a_short_message(name, tmp_path, caplog):
    read, trees = (YAML_FILES | JSON_FILES)[name]
    for example in ("warehouse_map.png", "wildfire.yaml", "spots.csv"):
        shutil.copy(EXAMPLES / example, tmp_path)
    values = WITHIN_LIMITS | (PAST_LIMITS if name in YAML_FILES else {"deep": DEEP})
    path, seen, faults = tmp_path / "file.yaml", {("scenario",)}, []
    for tree in trees():
        for (place, kind), text in variants(tree, values, seen):
            path.write_text(text)
            message = message_of(read, path)
            is_let_through = kind in PAST_LIMITS and "past the limit" not in message
            if is_let_through or len(message) > SHORT:
                faults.append((place, kind, message[:200]))
    assert faults == []
    assert all(len(message) <= SHORT for message in caplog.messages)


def damaged_databases(script, path, table, column):
    """Yield once for each change to the JSON in a row, while the database holds that change."""
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(script.read_text())
        database.create_function("crc", 3, lambda *row: zlib.crc32("\0".join(row).encode()))
        seen = {}
        label = "name" if table == "facts" else "kind"
        query = f"SELECT rowid, {label}, {column} FROM {table}"
        for row, kind, sound in database.execute(query).fetchall():
            values = {"long text": LONG_TEXT, "deep": f"[{LONG_TEXT}, {DEEP}]"}
            changes = variants(json.loads(sound), values, seen.setdefault(kind, set()))
            for place, text in [*changes, (None, sound)]:
                database.execute(f"UPDATE {table} SET {column} = ? WHERE rowid = ?", (text, row))
                if table == "state":
                    database.execute("UPDATE state SET checksum = crc(kind, key, value)")
                database.commit()
                path.write_bytes(database.serialize())
                yield kind, place


@pytest.mark.parametrize("table", ["events", "facts"])
def test_a_history_gets_a_short_message(table, tmp_path):
    path = tmp_path / "history-1.sqlite"
    changes = damaged_databases(STORED / "history-1.sql", path, table, "data")
    too_long = [place for place in changes if len(message_of(load_account, path)) > LONGEST_MESSAGE]
    assert too_long == []


def test_a_journal_opens_or_is_set_aside(tmp_path):
    path, clock = tmp_path / "journal-1.sqlite", Desk().mission.clock
    damages = set()
    for _ in damaged_databases(STORED / "journal-1.sql", path, "state", "value"):
        with closing(SqliteJournal(tmp_path)) as journal:
            Mission(QUICK, clock, journal)
            damages.add(journal.damage)
    assert "" in damages
    assert all("it is kept" in damage and len(damage) < SHORT for damage in damages - {""})


@pytest.mark.parametrize(
    "text",
    [
        f"a: *{'x' * 5000}",
        f"a: !{'x' * 5000}! b",
        f"? {'x' * 5000}\n: 1\n? {'x' * 5000}\n: 2",
        f"? [{'x' * 5000}]\n: 1",
    ],
    ids=["alias", "tag", "key twice", "list as key"],
)
def test_a_long_name_in_yaml_gets_a_short_message(text):
    assert 0 < len(message_of(parse_tree, text)) < 200


def test_merges_count_what_they_bring_in():
    large = f"a: &a {{text: {'x' * 100_000}}}\nb: [{'{<<: *a},' * 700}]"
    assert message_of(parse_tree, large).endswith("past the limit of 64 MB")
    chain = "- &a0 {b: 1}\n" + "".join(f"- &a{n + 1} {{b: {{<<: *a{n}}}}}\n" for n in range(30))
    assert message_of(parse_tree, chain).endswith("past the limit of 20 levels")


@pytest.mark.parametrize("form", ["*a{}", "[*a{}]"])
def test_a_long_chain_of_merges_is_no_deeper_than_its_first(form):
    links = (f"- &a{n + 1} {{<<: {form.format(n)}, id: {n + 1}}}\n" for n in range(100))
    tree = parse_tree("- &a0 {id: 0, position: [1, 2]}\n" + "".join(links))
    assert tree[-1] == {"id": "100", "position": ["1", "2"]}


@pytest.mark.parametrize("parse", [parse_json, lambda text: parse_tree(f"# YAML\n{text}")])
def test_twenty_levels_are_read_and_no_more(parse):
    assert message_of(parse, "[" * 20 + "]" * 20) == ""
    assert message_of(parse, "[" * 21 + "]" * 21).endswith("past the limit of 20 levels")
