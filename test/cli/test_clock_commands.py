"""Clock times from the command line."""

from builders import one_task_due
from processes import mompda

from mompda_planner import save_scenario


def test_a_plan_and_a_later_report_of_it_are_on_the_clock(tmp_path):
    """The one robot arrives after 10 s and is done after 70 s, just as the clocks skip an hour."""
    save_scenario(one_task_due(90), tmp_path / "mill.yaml")
    start = "--start", "2026-03-29 01:59 Europe/Berlin"
    flags = "--robots", 1, "--evaluations", 100, "--out", "first"
    lines = mompda("plan", "mill.yaml", *start, *flags, cwd=tmp_path).stdout.splitlines()
    assert {
        "The mission starts on Sun 29 Mar 2026 at 01:59:00 CET (UTC+01:00), "
        "and ends at 03:00:10 CEST.",
        "r1 mill (01:59:10)",
        "mill 03:00:30 CEST 03:00:10 CEST 20 s to spare",
    } <= {" ".join(line.split()) for line in lines}
    mompda("report", "first", "--out", "again", cwd=tmp_path)
    schedule = (tmp_path / "again/schedule.csv").read_text()
    assert '"2026-03-29 01:59:10","2026-03-29 03:00:10"' in schedule


def test_the_deadline_to_choose_by_may_be_a_clock_time(tmp_path):
    """After 10 s on the way, one robot needs 120 s, two 60 s and three 40 s."""
    (tmp_path / "t.csv").write_text("x,y,demand,rate\n10,0,120,0\n")
    plan = "plan t.csv --depot 0,0 --ability 1 --speed 1 --robots 3 --evaluations 100 --choose"
    done = mompda(*plan.split(), "deadline:14:01:15", "--start", "14:00", cwd=tmp_path)
    assert "Plan (deadline:75): 2 robots" in done.stdout
    assert done.stderr.startswith("t.csv: read x from 'x' in metres")
    refused = mompda(*plan.split(), "deadline:14:01:15", cwd=tmp_path)
    assert refused.returncode == 2 and "--choose: the deadline '14:01:15' is a" in refused.stderr
