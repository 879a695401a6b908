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
