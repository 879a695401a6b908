from dataclasses import replace
from datetime import UTC, datetime

import pytest
from builders import base

from mompda_planner import InputError, Scenario, Task, load_scenario, save_scenario

DEPOTS = "depots: [{id: base, position: [0, 0], ability: 1, speed: 1}]\n"


def load(folder, deadline, start=""):
    (folder / "m.yaml").write_text(
        f"{DEPOTS}{start and f'start: {start}'}\n"
        "tasks:\n- id: a\n  position: [1, 0]\n  demand: 1\n  growth_rate: 0\n"
        f"  deadline: {deadline}"
    )
    return load_scenario(folder / "m.yaml")


@pytest.mark.parametrize("deadline", ["1200", "20 min", "15:20", "2025-08-14T14:20Z", "1755181200"])
def test_a_deadline_counts_from_the_start(tmp_path, deadline):
    scenario = load(tmp_path, deadline, "2025-08-14 15:00 Europe/Lisbon")
    assert scenario.start == datetime(2025, 8, 14, 14, tzinfo=UTC)
    assert scenario.tasks[0].deadline == 1200
    save_scenario(scenario, tmp_path / "saved.yaml")
    saved = load_scenario(tmp_path / "saved.yaml")
    assert saved == scenario and saved.start.tzinfo == scenario.start.tzinfo


def test_a_scenarios_start_holds_for_its_table(tmp_path):
    (tmp_path / "t.csv").write_text("x,y,demand,rate,deadline\n1,0,1,0,03/04/2025 10:00\n")
    (tmp_path / "m.yaml").write_text(
        f"{DEPOTS}start: 2025-04-03 09:00\ntasks: {{file: t.csv, dates: day-first}}"
    )
    assert load_scenario(tmp_path / "m.yaml").tasks[0].deadline == 3600


def test_with_no_start_a_clock_time_is_asked_about_and_unix_time_is_named(tmp_path, caplog):
    with pytest.raises(InputError, match=r"m.yaml: line 8: task 'a': .* clock time: .*start:"):
        load(tmp_path, "14:20")
    assert load(tmp_path, "1755181200").tasks[0].deadline == 1755181200
    assert "due in 56 years; for Unix time, say when the mission starts" in caplog.text


def test_seconds_that_look_like_unix_time_are_saved_as_seconds(tmp_path):
    scenario = Scenario([Task("a", (1, 0), 1, 0, deadline=1755181200.5)], [base()])
    for start in (None, datetime(2025, 8, 14, tzinfo=UTC)):
        save_scenario(replace(scenario, start=start), tmp_path / "m.json")
        assert load_scenario(tmp_path / "m.json") == replace(scenario, start=start)


def test_a_start_that_is_no_moment_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"line 2: .*start must be now, or a moment such as"):
        load(tmp_path, 60, "after lunch")
