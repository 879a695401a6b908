import shutil
import sqlite3
from contextlib import closing

import pytest
from builders import ROOT, two_fires
from closed_loop import Desk

from mompda_planner import InputError, Task
from mompda_planner.mission.health import health_of
from mompda_planner.mission.journal import SqliteJournal
from mompda_planner.model.depot import RobotState
from mompda_planner.tracking.findings import Level
from mompda_planner.tracking.messages import RobotReport, TaskReport, TaskStatus


def under_way(folder):
    desk = Desk(folder=folder)
    desk.announce(two_fires())
    desk.step()
    desk.mission.select("robots:2")
    desk.mission.hear_robot(RobotReport("r1", (10, 0, 0), RobotState.WORKING, "a", 2))
    desk.mission.hear_tasks([TaskReport(Task("gone", (1, 1), 1, 0), TaskStatus.DONE)])
    desk.step()
    return desk


def test_a_restart_carries_on_the_same_mission(tmp_path):
    desk = under_way(tmp_path)
    before, tasks = desk.mission.state, desk.mission.observations.task_tracker.tasks(2000)
    desk.restart()
    assert desk.mission.state == before
    assert desk.mission.observations.task_tracker.tasks(2000) == tasks
    assert list(desk.mission.observations.task_tracker.closed) == ["gone"]
    desk.mission.pause()
    assert desk.mission.state.revision == before.revision + 1


def stored(name, folder):
    with closing(sqlite3.connect(folder / "journal-1.sqlite")) as database:
        database.executescript((ROOT / "test/stored" / name).read_text())
    return Desk(folder=folder)


def test_a_journal_of_format_1_with_its_optional_keys_opens_whole(tmp_path):
    desk = stored("journal-1-orders.sql", tmp_path)
    observations = desk.mission.observations
    desk.mission.hear_tasks([TaskReport(Task("b", (5, 1), 9, 0), stamp=1005, source="camera")])
    assert (list(desk.open_tasks), desk.finding("fleet").values["queueing"]) == (["a"], "r2")
    assert observations.travel_tracker.grid.free.sum() == 4 * 8 - 8 - 1
    assert desk.mission.state.stops["r1"][0].first_revision == 1


def test_a_journal_of_format_1_with_damage_opens_whole(tmp_path):
    desk = stored("journal-1-damage.sql", tmp_path)
    plan = desk.mission.state.dispatch
    assert (str(desk.status.aim), desk.open_tasks["inferno"].weight) == (
        "damage with a horizon of 110 s",
        2,
    )
    assert (plan.given_up, plan.stops["r1"][0].stay) == (["inferno"], 100)
    assert [left.task for left in desk.mission.state.left_out] == ["inferno"]


def test_a_journal_of_format_1_with_orders_to_robots_and_a_log_opens_whole(tmp_path):
    desk = stored("journal-1-standing.sql", tmp_path)
    mission, observations = desk.mission, desk.mission.observations
    assert [str(order) for order in desk.status.orders] == [
        "robot AGV-01 is pinned to task 'b'",
        "robot AGV-02 is out of service",
    ]
    (log,) = mission.recorder.logbook.take_news()
    assert ([plan.revision for plan in log.plans], log.summary.done) == ([1, 2, 3], 1)
    assert observations.heartbeats.contacts["AGV-03"].worked == 2
    assert (
        observations.depot_tracker.homes["AGV-02"].report.depot.namespace_of("AGV-02") == "mir_17"
    )
    assert mission.state.dispatch.stops["AGV-02"][0].standby


def test_a_journal_of_format_1_with_zones_opens_whole(tmp_path):
    mission = stored("journal-1-zones.sql", tmp_path).mission
    tracker = mission.observations.zone_tracker
    assert [(word.id, word.lifted) for word in tracker.standing] == [
        ("pond", True),
        ("yard", False),
    ]
    assert (tracker.zones[0].shape.area, tracker.standing[0].zone.radius) == (96, 5)
    assert mission.state.dispatch.order("r2").held


def test_a_journal_of_format_1_opens_whole(tmp_path):
    mission = stored("journal-1.sql", tmp_path).mission
    assert mission.journal.damage == ""
    assert (
        list(mission.observations.task_tracker.open),
        list(mission.observations.depot_tracker.homes),
    ) == (
        ["a", "b"],
        ["r1", "r2", "r3"],
    )
    assert (str(mission.state.choice.policy), len(mission.state.dispatch.stops)) == (
        "robots:2",
        2,
    )


def flip_a_digit(path):
    path.write_bytes(path.read_bytes().replace(b'"growth_rate": 1.5', b'"growth_rate": 1.6'))


def set_newer_format(path):
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 2")


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(b"junk" * 999),
        lambda path: path.write_bytes(path.read_bytes()[:5000]),
        flip_a_digit,
        set_newer_format,
    ],
)
def test_a_damaged_journal_is_reported_and_kept(tmp_path, damage):
    under_way(tmp_path).mission.journal.close()
    damage(tmp_path / "journal-1.sqlite")
    damaged = (tmp_path / "journal-1.sqlite").read_bytes()
    desk = under_way(tmp_path)
    assert health_of(desk.mission).findings[2].level == Level.ERROR
    assert "journal-1.sqlite is damaged" in health_of(desk.mission).findings[2].message
    desk.restart()
    assert list(desk.mission.observations.task_tracker.open) == ["a", "b"]
    assert (tmp_path / "journal-1.sqlite").read_bytes() == damaged


def test_a_full_disk_is_a_diagnostic_and_nothing_is_lost_once_there_is_room(tmp_path):
    desk = under_way(tmp_path / "live")
    desk.mission.journal._database.execute("PRAGMA max_page_count = 1")  # SQLite's own SQLITE_FULL
    desk.mission.hear_tasks([TaskReport(Task(f"n{n}", (n, 0), 1, 0)) for n in range(60)])
    assert "disk is full" in health_of(desk.mission).findings[2].message
    desk.step()
    assert health_of(desk.mission).findings[2].level == Level.OK
    shutil.copytree(tmp_path / "live", tmp_path / "copy")
    assert len(Desk(folder=tmp_path / "copy").mission.observations.task_tracker.open) == 62


def test_two_planners_cannot_share_a_journal(tmp_path):
    with (
        closing(SqliteJournal(tmp_path)),
        pytest.raises(InputError, match="in use by another planner"),
    ):
        SqliteJournal(tmp_path)


def test_a_journal_of_format_1_with_tracks_opens_whole(tmp_path):
    mission = stored("journal-1-traffic.sql", tmp_path).mission
    contacts = mission.observations.heartbeats.contacts
    held = mission.floor.control.starts(contacts, {"r1", "r2"})
    assert (mission.journal.damage, list(mission.state.dispatch.tracks)) == ("", ["r1", "r2"])
    assert max(start.released.length for start in held.values()) == pytest.approx(3)
    assert mission.observations.depot_tracker.traffic.turn_rate == 1
