"""The commands and the stored front, when small fleets miss a deadline."""

import json

import pytest
from builders import ROOT, one_task_due, points
from processes import mompda

from mompda_planner import load_front, save_front, save_scenario, solve
from mompda_planner.formats.results.front_file import load_stored_front


@pytest.fixture
def plan(tmp_path):
    def plan(*options):
        save_scenario(one_task_due(31), tmp_path / "mill.yaml")
        flags = "--evaluations", 3000, "--out", "out"
        done = mompda("plan", "mill.yaml", *flags, *options, cwd=tmp_path)
        verified = mompda("verify", "mill.yaml", "out/front.json", cwd=tmp_path)
        return done, verified, json.loads((tmp_path / "out/front.json").read_text())

    return plan


def test_a_cap_gives_the_late_plan_within_it_and_status_1(plan):
    done, verified, stored = plan("--choose", "robots:2", "--even")
    assert (done.returncode, "'mill' is late: it is done at 40 s" in done.stderr) == (1, True)
    (row,) = (line.split() for line in done.stdout.splitlines() if "chosen" in line)
    assert (row[0], row[-5:-2]) == ("2", ["1", "9", "s"])
    assert [plan["robots_used"] for plan in stored["plans"]] == [3, 4]
    assert (stored["chosen"]["robots_used"], stored["late"][0]["task"]) == (2, "mill")
    assert verified.returncode == 1
    assert verified.stdout.startswith("Verification FAILED for the plan with 2 robots: task 'mill'")


def test_late_plans_that_are_not_chosen_fail_nothing(plan):
    done, verified, stored = plan()
    assert (done.returncode, "late" in done.stdout, "late" in stored) == (0, False, False)
    assert (verified.returncode, "as did 2 late plans" in verified.stdout) == (0, True)


def test_a_stored_front_keeps_its_late_plans(tmp_path):
    path = ROOT / "test/stored/front-1-late.json"
    stored = load_stored_front(path)
    front = stored.front
    assert (points(front), points(front.late_plans)) == ([(3, 30), (4, 25)], [(1, 70), (2, 40)])
    assert stored.chosen is front.choose("robots:2")
    assert (stored.chosen.score[:3], stored.chosen.late_tasks) == ((0, 9, 40), ("mill",))
    assert [shortfall.task for shortfall in front.late] == ["mill"]
    reported = mompda("report", path, "--choose", "robots:1", "--out", tmp_path)
    assert reported.returncode == 0
    assert "warning: task" in reported.stderr and "is late" in reported.stderr


def test_the_stored_notes_are_of_the_plan_that_is_stored_as_chosen(tmp_path):
    scenario = one_task_due(31)
    front = solve(scenario, evaluations=3000, choose="robots:2")
    save_front(scenario, front, tmp_path / "front.json", front.choose("robots:1"))
    _, reason = load_front(tmp_path / "front.json").notes
    assert "it is done at 70 s" in reason
