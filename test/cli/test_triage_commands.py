"""The commands, their files and the report, on a day with too few robots."""

import csv
import json
import math
from dataclasses import replace

import pytest
from builders import ROOT, base, inferno, read_table, school_and_shed
from processes import mompda

from mompda_planner import (
    InputError,
    Scenario,
    Task,
    load_scenario,
    save_front,
    save_scenario,
    solve,
    verify,
)
from mompda_planner.console.task_files import file_tasks
from mompda_planner.formats.results.front_file import load_stored_front
from mompda_planner.report.brief import Brief
from mompda_planner.search.what_if import what_ifs

HOSTILE = "=</td><b>x"


def test_a_mission_that_cannot_be_finished_is_written_whole_and_exits_with_1(tmp_path, browser):
    scenario = school_and_shed()
    fire = Task(HOSTILE, (0, 30), 100, 2)
    save_scenario(replace(scenario, tasks=[*scenario.tasks, fire]), tmp_path / "s.yaml")
    done = mompda("plan", "s.yaml", "--evaluations", 500, "--out", "out", cwd=tmp_path)
    assert (done.returncode, f"task '{HOSTILE}' grows at 2/s" in done.stdout) == (1, True)
    assert "--objective damage --horizon" in done.stderr
    stored = json.loads((tmp_path / "out/front.json").read_text())
    assert (stored["left"], stored["plans"][0]["damage"]) == ([HOSTILE], 5650)
    with (tmp_path / "out/damage.csv").open(encoding="utf-8-sig") as file:
        outcomes = {row["task"]: row["outcome"] for row in csv.DictReader(file)}
    assert outcomes == {"shed": "done", "school": "done", f"'{HOSTILE}": "left"}
    browser.get((tmp_path / "out/report.html").as_uri())
    assert f"1 is left to grow: {HOSTILE}." in browser.find_element("tag name", "body").text
    assert not browser.get_log("browser")
    verified = mompda("verify", "s.yaml", "out/front.json", cwd=tmp_path)
    assert (verified.returncode, "it leaves" in verified.stdout) == (1, True)
    allowed = mompda("plan", "s.yaml", "--evaluations", 500, "--horizon", 100, cwd=tmp_path)
    assert (allowed.returncode, "damage 25,600" in allowed.stdout) == (0, True)  # 5,650 + 20,000


def test_the_brief_says_what_a_robot_more_would_buy_and_what_a_task_left_would_cost():
    """Nobody goes: 400 + 4,000. The shed first: 150 + 4,000. Two robots: 150 + 2,500."""
    scenario = school_and_shed(objective="damage", horizon=40)
    front = solve(scenario, evaluations=500)
    brief, answers = Brief(scenario, front, front[0]), what_ifs(scenario, front, front[0])
    assert brief.sentences()[1] == "1 is left to grow: shed."
    assert "2,900, against 4,400 in the same 40 s if nobody goes: 34% is" in brief.damage()
    assert "With 2, the damage would be 8.6% less" in brief.more_robots(answers)
    (row,) = brief.left_table(answers).rows
    assert row[-1] == "About 1,500 more damage, to save 250. Left instead: school."


def test_the_brief_says_when_a_hopeless_task_hides_what_more_robots_gain():
    """Four robots bring the shed from 100 + 50 to 100 + 12.5."""
    tasks = [Task("shed", (10, 0), 10, 0), Task("far", (1e5, 0), 1e4, 0)]
    scenario = Scenario(tasks, [base(4)], objective="damage", horizon=100)
    front = solve(scenario, evaluations=2000)
    *_, last = Brief(scenario, front, front.choose("knee")).sentences()
    assert last.startswith("With 4 robots, the tasks that can be saved would do 25% less damage")
    assert "no robot can reach it before the horizon" in front.left[0].reason


def test_two_fronts_are_set_side_by_side(tmp_path):
    """From the task itself the robot has 110 s, and takes 6,050 off the 23,100."""
    forward = replace(inferno(name="<b>Forward"), depots=[base(1, position=(10, 0))])
    for name, scenario in {
        "a": inferno(name="Today"),
        "b": forward,
        "c": inferno(horizon=50),
    }.items():
        front = solve(scenario, evaluations=100)
        save_front(scenario, front, tmp_path / f"{name}.json", front[0], "knee")
    done = mompda("report", "b.json", "--against", "a.json", cwd=tmp_path)
    assert "With '<b>Forward', the damage is 5.8% less." in done.stdout
    page = (tmp_path / "comparison.html").read_text()
    assert ("&lt;b&gt;Forward" in page, "<b>Forward" in page) == (True, False)
    refused = mompda("report", "c.json", "--against", "a.json", cwd=tmp_path)
    assert (refused.returncode, "horizon" in refused.stderr) == (2, True)


def test_a_stored_front_of_damage_opens_whole():
    stored = load_stored_front(ROOT / "test/stored/front-1-damage.json")
    assert (stored.scenario, stored.chosen.damage) == (inferno(), 18_100)
    assert (stored.chosen.routes[0].completions, stored.front.left[0].hopeless) == (
        (math.inf,),
        True,
    )
    assert verify(stored.scenario, stored.chosen).ok


def test_a_scenario_keeps_its_weights_objective_and_horizon(tmp_path):
    scenario = school_and_shed(objective="damage", horizon=40)
    save_scenario(scenario, tmp_path / "s.yaml")
    assert load_scenario(tmp_path / "s.yaml") == scenario


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Task("a", (0, 0), 1, 0, weight=0), "task 'a': weight"),
        (lambda: Task("a", (0, 0), 1, 0, weight=math.nan), "task 'a': weight"),
        (lambda: Scenario([], [base()], objective="damge"), "damage"),
        (lambda: Scenario([], [base()], horizon=-1), "horizon"),
    ],
)
def test_a_bad_value_is_refused_by_name(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_a_file_with_no_weights_states_none_in_the_console():
    def read(text):
        return file_tasks(text.encode(), {"name": ["t.csv"]}, None, [])["tasks"][0]

    assert "weight" not in read("x,y,demand,growth\n0,0,1,0\n")
    assert read("x,y,demand,growth,weight\n0,0,1,0,1\n5,0,1,0,2\n")["weight"] == 1


def test_a_table_gives_weights_but_a_priority_or_a_mass_does_not():
    def read(header, **options):
        reading = read_table(f"x,y,demand,growth,{header}\n0,0,1,0,5\n9,0,3,0,\n", **options)
        return [task.weight for task in reading.tasks], reading.summary

    assert read("Weight")[0] == [5, 1]
    assert read("weight (kg)")[0] == [1, 1]
    assert read("weight", merge=20)[0] == [(5 * 1 + 1 * 3) / 4]
    weights, notes = read("priority")
    assert (weights, "--column weight=priority" in notes) == ([1, 1], True)
    assert read("priority", columns={"weight": "priority"})[0] == [5, 1]
