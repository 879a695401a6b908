"""The history on disk: bounded, and whole after a kill."""

import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from mompda_planner import InputError
from mompda_planner.formats.results.history_file import SqliteHistory, find_history, load_history

WRITER = """
import itertools, pathlib, sys
from mompda_planner.formats.results.history_file import SqliteHistory
history = SqliteHistory(pathlib.Path(sys.argv[1]), 2**30)
for number in itertools.count():
    history.add(number, "fleet", {"text": "x" * 100})
    history.commit()
    print(number, flush=True)
"""


def write(folder, times, size=2**20):
    with closing(SqliteHistory(folder, size)) as history:
        for time in times:
            history.add(time, "fleet", {"text": "x" * 157})  # 200 bytes with its row
            history.commit()
    return history


def times(folder):
    return [event.time for event in load_history(find_history(folder)).events]


def test_all_that_was_committed_outlasts_kill_9(tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", WRITER, tmp_path], stdout=subprocess.PIPE
    ) as child:
        for _ in range(500):
            child.stdout.readline()
        child.send_signal(signal.SIGKILL)
        committed = 500 + len(child.stdout.read().split())
    assert times(tmp_path)[:committed] == list(range(committed))
    assert write(tmp_path, [-1]).damage == ""
    assert (times(tmp_path)[0], times(tmp_path)[-1]) == (0, -1)


def test_the_oldest_events_make_room_and_the_file_stops_growing(tmp_path):
    history = SqliteHistory(tmp_path, 20_000)
    history.put("fleet", {"depots": []})
    history.close()
    write(tmp_path, range(500), size=20_000)
    size = history.path.stat().st_size
    write(tmp_path, range(500, 3000), size=20_000)
    kept, stored = times(tmp_path), load_history(history.path)
    assert 90 <= len(kept) <= 100 and kept == list(range(3000 - len(kept), 3000))
    assert (stored.is_whole, stored.facts) == (False, {"fleet": {"depots": []}})
    assert history.path.stat().st_size <= size + 4096


def set_newer_format(path):
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 2")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda path: path.write_bytes(b"junk" * 999), "no history, or a damaged one"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "no history, or a damaged one"),
        (set_newer_format, "it has format 2, and this release reads format 1"),
    ],
)
def test_a_damaged_history_is_reported_and_kept_and_the_next_is_begun(tmp_path, damage, words):
    damage(path := write(tmp_path, range(100)).path)
    before = path.read_bytes()
    with pytest.raises(InputError, match=f"history-1.sqlite: .*{words}"):
        load_history(path)
    assert "goes on in history-2.sqlite" in write(tmp_path, [7]).damage
    assert (times(tmp_path), path.read_bytes()) == ([7], before)


def test_what_a_full_disk_refused_is_written_once_there_is_room(tmp_path):
    history = SqliteHistory(tmp_path, 2**20)
    history.add(0, "fleet", {})
    history.commit()
    history._database.execute("PRAGMA max_page_count = 1")  # SQLite's own SQLITE_FULL
    history.add(1, "fleet", {"text": "x" * 50_000})
    history.commit()
    assert "disk is full" in history.failure
    history.close()
    assert (history.failure, times(tmp_path)) == ("", [0, 1])
