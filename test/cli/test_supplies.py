"""The commands, on missions with limits."""

import csv

from builders import ROOT
from processes import mompda

from mompda_planner import load_front, load_scenario, save_scenario, verify

FLEET = [
    "--depot",
    "0,0",
    "--ability",
    "2",
    "--speed",
    "1",
    "--robots",
    "1",
    "--evaluations",
    "200",
]


def test_a_tables_fleet_refills_at_its_depot_and_the_schedule_has_its_levels(tmp_path):
    (tmp_path / "t.csv").write_text(
        "id,x,y,demand,growth_rate,Deadline (s),needs\nmill,10,0,12,0,,foam; water\n"
    )
    flags = [
        "--capacity",
        8,
        "--endurance",
        100,
        "--service-time",
        3,
        "--returns",
        "--skills",
        "foam,water",
    ]
    assert mompda("plan", "t.csv", *FLEET, *flags, "--out", "out", cwd=tmp_path).returncode == 0
    rows = list(csv.reader((tmp_path / "out/schedule.csv").read_text("utf-8-sig").splitlines()))
    assert [row[2:] for row in rows[1:]] == [
        ["mill", "10.0", "39.0", "task", "14.0", "8.0", "0.0", "90.0", "86.0"],
        ["depot station", "24.0", "", "station", "27.0", "0.0", "8.0", "76.0", "100.0"],
        ["mill", "37.0", "39.0", "task", "39.0", "8.0", "4.0", "90.0", "88.0"],
        ["depot", "49.0", "", "depot", "49.0", "4.0", "4.0", "78.0", "78.0"],
    ]
    assert (
        mompda(
            "verify",
            "t.csv",
            *FLEET[:8],
            *flags,
            "out/front.json",
            "--stress",
            0.1,
            "--runs",
            20,
            cwd=tmp_path,
        ).stdout.count("runs flat")
        == 1
    )


def test_a_missed_deadline_gives_the_least_late_plan_and_status_1(tmp_path):
    (tmp_path / "t.csv").write_text("id,x,y,demand,growth_rate,deadline\nmill,10,0,12,0,15\n")
    done = mompda("plan", "t.csv", *FLEET, "--out", "out", cwd=tmp_path)
    assert (done.returncode, "'mill' is late: it is done at 16 s" in done.stderr) == (1, True)
    assert load_front(tmp_path / "out/front.json")[0].makespan == 16


def test_stored_files_with_limits_open_whole(tmp_path):
    scenario = load_scenario(ROOT / "test/stored/scenario-1-supplies.yaml")
    (plan,) = load_front(ROOT / "test/stored/front-1-supplies.json")
    assert (scenario.stations[0].bays, scenario.depots[0].levels, scenario.tasks[0].needs) == (
        1,
        (8, 90),
        ("foam",),
    )
    assert (verify(scenario, plan).ok, plan.routes[0].stops[1]) == (True, ("pad", 19, 21))
    save_scenario(scenario, tmp_path / "again.yaml")
    assert load_scenario(tmp_path / "again.yaml") == scenario
