import json
from dataclasses import replace

import pytest
from builders import ROOT, base
from random_floors import floor_of

from mompda_planner import InputError, Scenario, Task, load_scenario, save_scenario, verify
from mompda_planner.cli.main import main
from mompda_planner.formats.results.front_file import load_stored_front
from mompda_planner.model.traffic.rules import TrafficRules
from mompda_planner.model.travel.map_paths import MapTravel

HALL = floor_of(14, 8, (0.2, 0.2, 13.8, 7.8))
SPILL = Scenario([Task("spill", (11.9, 4), 4, 0)], [base(2, position=(2, 4))], travel=HALL)


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Runs a command in a folder of its own, and returns its status and all that it said."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("mompda_planner.report.folder.save_views", lambda *_: [])

    def command(line, scenario=None):
        if scenario:
            save_scenario(scenario, "s.yaml")
        status = main(line.split())
        return status, "".join(capsys.readouterr())

    return command


def edit(path, change):
    tree = json.loads(path.read_text())
    change(tree)
    path.write_text(json.dumps(tree))


def test_verify_checks_the_stored_tracks_and_says_when_there_are_none(run, tmp_path):
    assert run("plan s.yaml --evaluations 500 --choose fewest --out .", SPILL)[0] == 0
    assert "tracks touch no wall" in run("verify s.yaml front.json")[1]

    def park_in_the_way(tree):
        busy, idle = sorted(tree["traffic"]["routes"], key=lambda route: not route["stops"])
        idle["track"] = [[0, 6, busy["track"][-1][2]]]

    edit(tmp_path / "front.json", park_in_the_way)
    for command in ("verify s.yaml front.json", "report front.json"):
        status, said = run(command)
        assert (status, "collision: robots 'r1' and 'r2'" in said) == (1, True)
    edit(tmp_path / "front.json", lambda tree: tree.pop("traffic"))
    for command in ("verify s.yaml front.json", "report front.json"):
        status, said = run(command)
        assert (status, "has no tracks" in said) == (0, True)


def test_a_deadline_is_judged_by_the_tracks_which_may_be_slower(run):
    """One robot takes 13.9 s with no traffic, and 14.25 s with it."""
    alone = replace(SPILL, depots=[base(1, position=(2, 4))])
    for command in ("plan s.yaml --evaluations 500 --out .", "report front.json"):
        status, said = run(f"{command} --choose deadline:14", alone)
        assert (status, "the fastest take 14.25" in said) == (1, True)


def test_a_deadline_is_judged_by_the_tracks_which_may_be_faster(run):
    """At 0.2 m/s it takes 53.5 s to the task's centre, and saves 5.5 s by stopping short."""
    task = replace(SPILL.tasks[0], deadline=51)
    slow = replace(SPILL, tasks=[task], depots=[base(1, speed=0.2, position=(2, 4))])
    status, said = run("plan s.yaml --evaluations 500 --choose deadline:51 --out .", slow)
    assert (status, "warning" in said) == (0, False)
    assert run("verify s.yaml front.json")[0] == 0


def test_a_task_that_no_track_reaches_is_named_as_left(run, tmp_path):
    lane = floor_of(12, 2, (0.2, 0.5, 11.8, 1.4))
    depots = [base(1, position=(1, 0.95), skills=["x"]), base(3, position=(6, 0.95), name="b")]
    blocked = Scenario([Task("far", (11.6, 0.95), 5, 0, needs=["x"])], depots, travel=lane)
    status, said = run("plan s.yaml --evaluations 500 --out out", blocked)
    assert (status, "cannot be reached past 'r" in said) == (1, True)
    assert json.loads((tmp_path / "out/front.json").read_text())["left"] == ["far"]


@pytest.mark.parametrize("rules", [None, TrafficRules(), TrafficRules(2, 1, 0.5)])
def test_a_scenario_keeps_its_traffic_rules(rules, tmp_path):
    task = replace(SPILL.tasks[0], max_crew=3)
    scenario = replace(SPILL, tasks=[task], travel=MapTravel(HALL.grid, 0.3, rules=rules))
    save_scenario(scenario, tmp_path / "s.yaml")
    assert load_scenario(tmp_path / "s.yaml") == scenario


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"traffic": {"turn_rate": 0}}, "traffic: turn_rate"),
        ({"traffic": {"turnrate": 1}}, "did you mean 'turn_rate'"),
        ({"traffic": {"work_radius": 2}, "robot_radius": 0}, "traffic needs a map, and a robot_r"),
    ],
)
def test_rules_that_cannot_hold_are_refused(change, said, tmp_path):
    save_scenario(SPILL, tmp_path / "s.json")
    edit(tmp_path / "s.json", lambda tree: tree.update(change))
    with pytest.raises(InputError, match=said):
        load_scenario(tmp_path / "s.json")


def test_a_stored_front_with_traffic_opens_whole():
    stored = load_stored_front(ROOT / "test/stored/front-1-traffic.json")
    assert (list(stored.driven.traffic.tracks), stored.driven.traffic.basis) == (
        ["r1", "r2"],
        stored.chosen,
    )
    assert (stored.scenario.travel.rules.turn_rate, stored.scenario.tasks[0].max_crew) == (1, 1)
    assert verify(stored.scenario, stored.driven).ok
