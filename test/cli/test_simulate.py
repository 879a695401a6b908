"""`mompda simulate`, and `mompda report` on a history."""

import json
import subprocess
import sys
from dataclasses import replace

import pytest
from builders import ROOT, base, two_fires
from processes import mompda

from mompda_planner import Scenario, Task, save_scenario
from mompda_planner.cli.main import main
from mompda_planner.model.event import RobotFails, TaskAppears

# Worked by hand. Each task is 10 s away and takes 5 s, and the robot drives home in between.
TWO_SPILLS = Scenario(
    [Task("s0", (10, 0), 5, 0)],
    [base(["AGV-01"], endurance=100)],
    events=[TaskAppears(60, Task("s1", (0, 10), 5, 0))],
)


@pytest.fixture
def simulate(tmp_path, capsys):
    def simulate(scenario, *flags):
        save_scenario(scenario, path := tmp_path / "day.yaml")
        status = main(["simulate", str(path), "--out", str(tmp_path / "out"), *map(str, flags)])
        said, summary = capsys.readouterr(), tmp_path / "out/summary.json"
        return status, said.out + said.err, summary.exists() and json.loads(summary.read_text())

    return simulate


def test_the_summary_has_the_true_times_and_the_lowest_battery(simulate):
    status, said, summary = simulate(TWO_SPILLS)
    assert (status, summary["format"], summary["failure"]) == (0, 1, None)
    assert [(task["id"], task["announced"], task["done"]) for task in summary["tasks"]] == [
        ("s0", 0, pytest.approx(16, abs=1)),
        ("s1", 60, pytest.approx(76, abs=1)),
    ]
    (robot,) = summary["robots"]
    assert (robot["id"], robot["least_energy"]) == ("AGV-01", pytest.approx(100 - 40, abs=4))
    assert "2 of 2 tasks were done" in said
    stored = json.loads((ROOT / "test/stored/summary-1.json").read_text())
    for part, old in ((summary, stored), (robot, stored["robots"][0])):
        assert part.keys() >= old.keys()


def test_a_seed_gives_the_same_files_in_any_process_and_another_seed_does_not(tmp_path):
    def files(name, seed, hash_seed):
        noise = "--speed-noise", 0.1, "--message-loss", 0.2, "--until", 300
        flags = "--seed", seed, "--out", tmp_path / name, *noise
        done = mompda("simulate", "night_shift", *flags, PYTHONHASHSEED=hash_seed)
        assert done.returncode == 0, done.stderr
        return [(tmp_path / name / file).read_bytes() for file in ("summary.json", "account.html")]

    first = files("a", 1, "1")
    assert files("b", 1, "2") == first
    assert json.loads(files("c", 2, "1")[0])["tasks"] != json.loads(first[0])["tasks"]


def test_it_needs_no_ros(tmp_path):
    program = (
        "import sys; sys.modules['rclpy'] = sys.modules['mompda_planner.msg'] = None\n"
        "from mompda_planner.cli.main import main\n"
        "sys.exit(main(['simulate', 'night_shift', '--until', '20', '--out', '.']))"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    assert (tmp_path / "account.html").exists()


def test_the_size_of_the_fleet_can_be_tried(simulate):
    """two_fires has the times by hand. Here the robots set out a second later."""
    ends = [simulate(two_fires(), "--robots", k, "--choose", "fastest")[2] for k in (2, 3)]
    assert [max(task["done"] for task in end["tasks"]) for end in ends] == pytest.approx(
        [82.67, 41.6], rel=0.12
    )


def test_a_mission_that_fails_has_status_1_and_its_files(simulate):
    status, said, summary = simulate(replace(TWO_SPILLS, events=[RobotFails(5, "AGV-01")]))
    assert (status, summary["tasks"][0]["done"]) == (1, None)
    assert summary["failure"] in said and "Still open at the end: 's0'" in said


def test_past_the_horizon_the_tasks_that_can_be_finished_still_are(simulate):
    """The robot holds the fire back until the school, 10 m from it, is announced."""
    late = TaskAppears(400, Task("school", (40, 0), 5, 0, weight=1000))
    scenario = Scenario([Task("fire", (50, 0), 100, 3)], [base(1)], events=[late])
    status, _, summary = simulate(scenario, "--objective", "damage", "--horizon", 300)
    assert (status, summary["tasks"][1]["done"]) == (0, pytest.approx(415, abs=2))


def test_the_damage_is_told_if_it_is_the_objective(simulate):
    """A demand of 5 waits for 10.5 s, and falls to nothing in 5 s."""
    _, said, summary = simulate(replace(TWO_SPILLS, events=[]), "--objective", "damage")
    assert summary["damage"] == pytest.approx(5 * 10.5 + 12.5, abs=3)
    assert f"The damage in that time was {summary['damage']:.3g}." in said


def test_a_run_that_is_cut_short_says_so(simulate):
    assert not simulate(TWO_SPILLS)[2]["cut_short"]
    _, said, summary = simulate(TWO_SPILLS, "--until", 40)
    assert summary["cut_short"] and "cut short: 1 task had yet to come" in said


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--idle", "prak"], "did you mean 'park'"),
        (["--message-loss", 2], "--message-loss must be from 0"),
        (["--evaluations", 0], "--evaluations"),
        (["--robots", "1,2"], "--robots needs one number for each of 1 depot"),
        (["--robots", 0], "--robots"),
        (["--until", -1], "--until"),
    ],
)
def test_a_bad_flag_is_named_and_nothing_is_written(simulate, flags, words):
    status, said, summary = simulate(TWO_SPILLS, *flags)
    assert (status, words in said, summary) == (2, True, False), said


def test_a_planners_history_is_never_overwritten(simulate, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/journal-1.sqlite").touch()
    status, said, _ = simulate(TWO_SPILLS)
    assert (status, "is a planner's state_dir" in said) == (2, True)


def test_report_makes_the_same_page_from_the_history(simulate, tmp_path):
    simulate(TWO_SPILLS)
    assert main(["report", str(tmp_path / "out"), "--out", str(tmp_path / "again")]) == 0
    pages = [(tmp_path / name / "account.html").read_bytes() for name in ("out", "again")]
    assert pages[0] == pages[1]
    assert main(["report", str(tmp_path / "out/summary.json")]) == 0


def test_report_on_a_folder_with_nothing_names_both_files(tmp_path, capsys):
    assert main(["report", str(tmp_path)]) == 2
    assert "holds no front.json and no history-N.sqlite" in capsys.readouterr().err
