import json
import tracemalloc
from dataclasses import replace

import pytest
from builders import EXAMPLES, ROOT, base, two_fires

from mompda_planner import (
    InputError,
    Scenario,
    Task,
    load_front,
    load_scenario,
    save_front,
    save_scenario,
    solve,
    verify,
)
from mompda_planner.formats.results.front_file import load_stored_front
from mompda_planner.formats.text.files import replacing

CLEAN = """\
name: Zürich
depots:
  - {id: base, position: [0, 0], robots: 2, ability: 0.7, speed: 14}
tasks:
  - {id: 007, position: [800, 120], demand: 150, growth_rate: 1e-3}
  - {id: no, position: [1, 2, 3], demand: 1_000, growth_rate: .5}
"""
MEANT = Scenario(
    [Task("007", (800, 120), 150, 0.001), Task("no", (1, 2, 3), 1000, 0.5)],
    [base(2, 0.7, 14)],
    name="Zürich",
)
AUTHORS = """time 2020-12-08 11:16:35
taskNum  2
comp_threshold  0
taskDisMat  0.0 10.0 10.0 0.0

depot_x  0
depot_y  0
rob_abi  1
rob_vel  1
task_x  10.0 20.0
task_y  0 0
task_rate  1.5 0.5
task_init_demand  5 4
"""


@pytest.fixture
def load(tmp_path):
    def load(content, name="mission.yaml"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return load_scenario(tmp_path / name)

    return load


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_usual_encoding_reads_alike(load, encoding):
    assert load(CLEAN.replace("\n", "\r\n").encode(encoding)) == MEANT


def test_keys_may_differ_in_case_and_spacing(load):
    assert (
        load(
            CLEAN.replace("growth_rate", "Growth Rate")
            .replace("tasks", "Tasks")
            .replace("name: ", "name:\xa0")
        )
        == MEANT
    )


def test_anchors_and_merges_work(load):
    text = (
        "depots:\n- &d {id: a, position: [0, 0], ability: 1, speed: 2}\n- {<<: *d, id: b}\ntasks: "
        "[]"
    )
    assert [(depot.id, depot.speed) for depot in load(text).depots] == [("a", 2), ("b", 2)]


def test_the_authors_format_loads(load):
    scenario = load(AUTHORS, "two.txt")
    assert [
        replace(task, id=name) for task, name in zip(scenario.tasks, "ab", strict=True)
    ] == list(two_fires().tasks)
    assert [robot.id for robot in scenario.robots] == ["r1", "r2", "r3"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            CLEAN.replace("demand: 150", "demnad: 150"),
            "line 5: task '007': unknown key 'demnad': did you mean 'demand'",
        ),
        (CLEAN.replace(", demand: 150", ""), "line 5: task '007': demand is missing"),
        (
            CLEAN.replace("150", ".nan"),
            "line 5: task '007': demand must be a finite number, not NaN",
        ),
        (CLEAN.replace("150", "-1"), "line 5: task '007': demand must not be negative"),
        (CLEAN.replace("150", "1,5"), "line 5: .* write decimals with a point"),
        (CLEAN.replace("150", "150, demand: 3"), "line 5: the key 'demand' appears twice"),
        (CLEAN.replace("id: no", "id: 007"), "duplicate task id '007'"),
        (
            CLEAN.replace("robots: 2", "robots: [{name: a, namespace: a-b}]"),
            "line 3: .*'a-b' cannot be part of a topic",
        ),
        (CLEAN.replace("  - {id: no", "\t- {id: no"), "line 6: not YAML: .* not tabs"),
        (CLEAN + "format: 2", "format 2 is unknown to this release"),
        (CLEAN + "map: nowhere.yaml", "nowhere.yaml: cannot be read"),
        (CLEAN + "travel_times: [[0]]", "needs 3 rows of 3 times"),
        (CLEAN + "events: [{at: 1, robot_fails: r9}]", "no robot 'r9'"),
        (CLEAN.replace("Zürich", "Москва").encode("cp1251"), "line 1: byte 0xCC is not UTF-8"),
        (CLEAN.encode() + b"# \xe9", "line 7: byte 0xE9 is not UTF-8"),
        ("tasks: []", "there is no depot"),
        ("", "must be a mapping"),
        ('{"tasks": [}', "line 1, column 12: not JSON"),
        (AUTHORS.replace("0.0 10.0 10.0", "0.0 11.0 10.0"), "differs from the straight lines"),
        (AUTHORS.replace("1.5 0.5", "1.5"), "line 12: task_rate needs 2 values"),
    ],
    ids=lambda value: "" if len(value) > 90 else None,
)
def test_a_bad_file_is_named_with_its_line_and_cause(load, content, message):
    with pytest.raises(InputError, match=f"mission.yaml: .*{message}"):
        load(content)


def alias_bomb():
    return "a0: &a0 [x, x]\n" + "".join(
        f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}x]\n" for n in range(12)
    )


@pytest.mark.parametrize(
    "make",
    [
        alias_bomb,
        lambda: "tasks: " + "[" * 100_000,
        lambda: '{"tasks": ' + "[" * 100_000,
        lambda: "tasks:\n" + "- 1\n" * 1_000_000,
        lambda: '{"tasks": [' + "[]," * 3_000_000 + "1]}",
        lambda: json.dumps({"depots": [], "tasks": [{}] * 5001}),
        lambda: b" " * (64 * 2**20 + 1),
    ],
)
def test_a_file_past_the_limits_is_refused_in_bounded_memory(tmp_path, make):
    content = make()
    (tmp_path / "big").write_bytes(content.encode() if isinstance(content, str) else content)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"past the limit|nesting depth"):
            load_scenario(tmp_path / "big")
        assert tracemalloc.get_traced_memory()[1] < 60e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", ["wildfire", "wildfire_live", "warehouse"])
@pytest.mark.parametrize("suffix", ["yaml", "json"])
def test_an_example_reads_back_equal(tmp_path, name, suffix):
    scenario = load_scenario(EXAMPLES / f"{name}.yaml")
    save_scenario(scenario, tmp_path / f"copy.{suffix}")
    assert load_scenario(tmp_path / f"copy.{suffix}") == scenario


def test_a_front_reads_back_with_its_scenario_run_and_chosen_schedule(tmp_path):
    front = solve(two_fires(), evaluations=500, seed=3, robots=(2, 3))
    save_front(two_fires(), front, tmp_path / "front.json", front[1], "fastest")
    stored = load_stored_front(tmp_path / "front.json")
    assert (stored.scenario, stored.chosen, stored.policy, stored.front.run) == (
        two_fires(),
        front[1],
        "fastest",
        front.run,
    )
    assert [route.tasks for route in stored.front[0].routes] == [
        route.tasks for route in front[0].routes
    ]


def test_files_of_format_1_open_whole():
    scenario = load_scenario(ROOT / "test/stored/scenario-1.yaml")
    assert (len(scenario.events), scenario.origin.latitude, scenario.depots[1].barred) == (
        4,
        39.25,
        {"b"},
    )
    assert scenario.travel.length(scenario.tasks[0], scenario.tasks[1]) == 7
    stored = load_stored_front(ROOT / "test/stored/front-1.json")
    assert [plan.makespan for plan in stored.front] == pytest.approx([124 / 1.5, 104 / 2.5])
    assert verify(stored.scenario, stored.chosen).ok


def test_the_least_front_of_the_contract_loads(tmp_path):
    routes = [{"robot": robot, "tasks": ["a", "b"]} for robot in ("r1", "r2")]
    (tmp_path / "f").write_text(
        json.dumps(
            {"format": 1, "plans": [{"robots_used": 2, "makespan": 124 / 1.5, "routes": routes}]}
        )
    )
    assert verify(two_fires(), load_front(tmp_path / "f")[0]).ok


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    (tmp_path / "plan").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "plan") as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan", "old")]


def test_a_bundled_example_loads_by_name_unless_a_file_has_that_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert load_scenario("wildfire").tasks
    save_scenario(two_fires(), "wildfire")
    assert load_scenario("wildfire") == two_fires()


@pytest.mark.parametrize("wrong", [None, 3, b"a.yaml", {"tasks": []}])
def test_an_argument_of_a_wrong_type_is_named(wrong, tmp_path):
    with pytest.raises(InputError, match="path must be"):
        load_scenario(wrong)
    with pytest.raises(InputError, match="path must be"):
        save_scenario(two_fires(), wrong)
    with pytest.raises(InputError, match="scenario must be a Scenario"):
        save_scenario(wrong, tmp_path / "s.yaml")
