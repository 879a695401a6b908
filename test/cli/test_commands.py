import json
import math
import os
import pty
import select
import signal
import subprocess
import sys

import pytest
from builders import EXAMPLES, ROOT, two_fires
from processes import MOMPDA, wait_until
from processes import mompda as run_mompda

from mompda_planner import load_front, load_scenario, save_scenario
from mompda_planner.cli.main import COMMANDS, build_parser, main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_scenario(two_fires(), "two.yaml")

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return run


def test_plan_writes_a_front_that_verify_accepts_until_it_is_tampered_with(run, tmp_path):
    status, out, err = run("plan two.yaml --choose fewest --out out --figures svg")
    assert (status, "r1  a -> b" in out, "82.6667" in out, "stopped by plateau" in err) == (
        0,
        True,
        True,
        True,
    )
    assert {"front.json", "report.html", "schedule.csv", "plan.png", "timeline.svg"} <= {
        path.name for path in (tmp_path / "out").iterdir()
    }
    assert run("verify two.yaml out/front.json")[0] == 0
    front = json.loads((tmp_path / "out/front.json").read_text())
    front["plans"][1]["makespan"] *= 0.9
    (tmp_path / "out/front.json").write_text(json.dumps(front))
    status, out, _ = run("verify two.yaml out/front.json")
    assert (status, "3 robots: false time" in out) == (1, True)
    assert run("report out/front.json")[0] == 1


def test_report_makes_the_same_page_again_from_the_front_alone(run, tmp_path):
    run("plan warehouse --out out")
    assert run("report out/front.json --out again")[0] == 0
    for name in ("report.html", "schedule.csv"):
        assert (tmp_path / "again" / name).read_bytes() == (tmp_path / "out" / name).read_bytes()


def test_a_margin_is_remembered_by_verify_and_removes_the_risk(run):
    run("plan two.yaml --margin 0.4 --choose fewest --out out")
    status, out, _ = run("verify two.yaml out/front.json --stress 0.4 --runs 50")
    assert (status, "40% higher" in out, "never finish      0.0%" in out) == (0, True, True)


def test_a_table_is_planned_with_the_fleet_in_flags(run, tmp_path):
    (tmp_path / "t.csv").write_text("name;x;y;frp\na;7;4;5\n")
    status, out, _ = run(
        "plan t.csv --depot -3,4 --ability 1 --speed 1 --robots 2 --column demand=frp "
        "--growth-rate 1.5"
    )
    assert (status, "planned 50 s" in out) == (0, True)
    assert (
        run(
            f"plan {EXAMPLES}/spots.csv --depot lon=-121,lat=39.25 --ability 0.7 --speed 14 --out "
            "out"
        )[0]
        == 0
    )
    assert (tmp_path / "out/routes.geojson").exists()


@pytest.mark.parametrize(("tasks", "robots"), [(0, 1), (12, 1), (300, 2), (30, 20)])
def test_a_generated_scenario_can_be_planned(run, tasks, robots):
    assert run(f"generate --tasks {tasks} --robots {robots} --out g.yaml")[0] == 0
    assert (len(load_scenario("g.yaml").tasks), len(load_scenario("g.yaml").robots)) == (
        tasks,
        robots,
    )
    assert run("plan g.yaml --evaluations 500 --out out")[0] == 0
    assert run("plan g.yaml --evaluations 500 --warm-start out/front.json")[0] == 0


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("plan missing.yaml", 2, "missing.yaml: cannot be read"),
        ("plan two.yaml --robots 1", 1, "add 1 robot"),
        ("plan two.yaml --robots many", 2, "a number or a range"),
        ("plan two.yaml --choose deadline:1", 1, "proved impossible"),
        ("plan two.yaml --choose quickest", 2, "unknown policy"),
        ("plan two.yaml --time -1", 2, "must not be negative"),
        ("plan two.yaml --out two.yaml", 2, "cannot be written"),
        ("plan two.yaml --depot 0,0", 2, "a scenario has its own depots"),
        (f"plan {EXAMPLES}/spots.csv", 2, "--depot X,Y --ability A --speed V"),
        (
            f"plan {EXAMPLES}/spots.csv --depot 39.25,-121 --ability 1 --speed 1",
            2,
            "lat=LAT,lon=LON",
        ),
        ("verify two.yaml two.yaml", 2, "not JSON"),
        ("generate --tasks 5001 --out g.yaml", 2, "past the limit of 5,000"),
    ],
)
def test_a_failure_has_its_status_and_cause(run, line, status, message):
    result = run(line)
    assert (result[0], message in result[2]) == (status, True), result


def test_every_help_has_examples_that_parse():
    for command in COMMANDS:
        for example in command.EXAMPLES:
            assert build_parser().parse_args(example.split()[1:]).run is command.run


def test_help_imports_nothing_heavy(tmp_path):
    code = (
        "import sys; from mompda_planner.cli.main import build_parser; "
        "build_parser().format_help(); print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=tmp_path
    ).stdout.split()
    assert not {"matplotlib", "rclpy", "numpy", "scipy"} & set(loaded)


def test_a_terminal_gets_a_progress_bar_and_ctrl_c_keeps_the_best_so_far(tmp_path):
    screen, terminal = pty.openpty()
    shown = bytearray()

    def bar_is_shown():
        if select.select([screen], [], [], 0.1)[0]:
            shown.extend(os.read(screen, 4096))
        return b"plans, fastest" in shown

    with subprocess.Popen(
        [*MOMPDA, "plan", "wildfire", "--time", "600", "--out", tmp_path],
        stdout=subprocess.PIPE,
        stderr=terminal,
    ) as plan:
        try:
            wait_until(bar_is_shown)
        finally:
            plan.send_signal(signal.SIGINT)
        assert (b"Verification passed" in plan.communicate(timeout=60)[0], plan.returncode) == (
            True,
            0,
        )
    assert load_front(tmp_path / "front.json").run.stopped_by == "request"


def test_a_front_that_was_timed_on_stepped_map_paths_still_verifies_and_reports(tmp_path):
    stored = ROOT / "test/stored/front-1-map.json"
    checked, drawn = (
        run_mompda("verify", "warehouse", stored),
        run_mompda("report", stored, "--out", tmp_path),
    )
    assert (checked.returncode, drawn.returncode) == (0, 0), checked.stdout + drawn.stderr
    assert "timed again on paths at any angle" in checked.stderr


def test_a_table_takes_zones_and_a_clearance_in_flags(tmp_path):
    """Round a circle of 300 m, from 500 m on each side: two tangents of 400 m, and an arc."""
    (tmp_path / "t.csv").write_text("x,y,demand,rate\n1000,0,0,0\n")
    (tmp_path / "z.csv").write_text("x,y,radius_m\n500,0,250\n")
    flags = "--depot 0,0 --ability 1 --speed 1 --keepout z.csv --robot-radius 50 --evaluations 9"
    done = run_mompda("plan", "t.csv", *flags.split(), cwd=tmp_path)
    seconds = float(done.stdout.rpartition("replayed ")[2].split()[0])
    assert 1 <= seconds / (800 + 600 * math.asin(0.6)) < 1.01
