"""A mission's history on disk, in SQLite. docs/account.md has the format."""

import json
import re
import sqlite3
import tempfile
from collections import deque
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from shutil import copyfile
from typing import Any, NamedTuple

from ...model.errors import InputError, located

FORMAT = 1
MOST_STOPS = 20  # of one route, which is recorded again whenever it changes
_APPLICATION = 0x4D504441  # "MPDA", by which a history is told from other databases
_SCHEMA = f"""
BEGIN;
CREATE TABLE IF NOT EXISTS events (id INTEGER PRIMARY KEY, time REAL, kind TEXT, data TEXT);
CREATE TABLE IF NOT EXISTS facts (name TEXT PRIMARY KEY, data TEXT);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT};
COMMIT;
"""
_ROW_BYTES = 32  # about what a row takes besides its data
_KEPT_WHEN_FULL = 0.9  # of the size, so that dropping events is rare
_MOST_STAGED = 20_000  # events that wait for a disk that is full
_WAL_PAGES = 256  # of 4 kB, after which the log is folded into the file
_ERRORS = (sqlite3.Error, OSError, ValueError, TypeError, RecursionError)


class Event(NamedTuple):
    time: float
    kind: str
    data: dict[str, Any]


class StoredHistory(NamedTuple):
    facts: dict[str, Any]  # the newest of each, which are never dropped
    events: list[Event]
    is_whole: bool  # no event has been dropped to make room


class History:
    """What has happened, the oldest first. This base class keeps nothing."""

    is_kept = False
    damage = ""  # what was wrong with an earlier history
    failure = ""  # why the last commit failed

    def add(self, time: float, kind: str, data: dict[str, Any]) -> None:
        """Stage an event."""

    def put(self, name: str, fact: object) -> None:
        """Stage a fact, in the place of any other of that name."""

    def fact(self, name: str) -> Any:
        """Return a fact that was stored before this history was opened, or None."""

    def commit(self) -> None:
        """Store what is staged. After a failure it stays staged."""

    def close(self) -> None:
        """Store what is staged, and let the file go."""


class SqliteHistory(History):
    """The files are history-1.sqlite and so on. After a damaged one, the next is begun.

    Once the events take `size` bytes, the oldest make room. There must be one writer a folder.
    """

    is_kept = True

    def __init__(self, folder: Path, size: float) -> None:
        self._size, self._bytes = size, 0
        self._events: deque[tuple[float, str, str]] = deque(maxlen=_MOST_STAGED)
        self._facts: dict[str, str] = {}
        self._stored_facts: dict[str, Any] = {}
        self._database: sqlite3.Connection | None = None
        number = _newest_number(folder) or 1
        self.path = _path(folder, number)
        try:
            if self.path.exists():
                self._take_stock()
        except _ERRORS as error:
            damaged, self.path = self.path, _path(folder, number + 1)
            self.damage = (
                f"the history {damaged} is damaged ({error}); it is kept, and the history goes "
                f"on in {self.path.name}"
            )

    def add(self, time: float, kind: str, data: dict[str, Any]) -> None:
        self._events.append((time, kind, _encoded(data)))

    def put(self, name: str, fact: object) -> None:
        self._facts[name] = _encoded(fact)

    def fact(self, name: str) -> Any:
        return self._stored_facts.get(name)

    def commit(self) -> None:
        if not (self._events or self._facts):
            return
        size = self._bytes + sum(_ROW_BYTES + len(data) for _, _, data in self._events)
        try:
            with self._open() as database:
                database.executemany("INSERT INTO events VALUES (NULL, ?, ?, ?)", self._events)
                database.executemany("REPLACE INTO facts VALUES (?, ?)", self._facts.items())
                if size > self._size:
                    size -= _drop_oldest(database, size - _KEPT_WHEN_FULL * self._size)
        except sqlite3.Error as error:
            self.failure = (
                f"the history {self.path} cannot be written ({error}); the mission goes on, and "
                "writing is retried"
            )
            self._disconnect()
        else:
            self._events.clear()
            self._facts.clear()
            self._bytes, self.failure = size, ""

    def close(self) -> None:
        self.commit()
        if self._database is not None:
            with suppress(sqlite3.Error):  # so that one file holds it all, also for readers
                self._database.execute("PRAGMA journal_mode = DELETE")
        self._disconnect()

    def _take_stock(self) -> None:
        with _opened_copy(self.path) as database:
            if database.execute("SELECT 1 FROM sqlite_master").fetchone():  # or nothing was stored
                self._stored_facts, self._bytes = _facts_of(database), _bytes_of(database)

    def _open(self) -> sqlite3.Connection:
        if self._database is None:
            self._database = sqlite3.connect(self.path, timeout=0.1)
            self._database.execute("PRAGMA journal_mode = WAL")
            # A commit then outlasts the process without waiting for the disk.
            self._database.execute("PRAGMA synchronous = NORMAL")
            self._database.execute(f"PRAGMA wal_autocheckpoint = {_WAL_PAGES}")
            self._database.execute(f"PRAGMA journal_size_limit = {4096 * _WAL_PAGES}")
            self._database.executescript(_SCHEMA)
        return self._database

    def _disconnect(self) -> None:
        if self._database is not None:
            with suppress(sqlite3.Error):
                self._database.close()
            self._database = None


def find_history(path: Path) -> Path | None:
    """Return the history that a path names: a folder's newest, or the file itself."""
    if path.is_dir():
        number = _newest_number(path)
        return _path(path, number) if number else None
    return path if path.suffix.lower() == ".sqlite" else None


def load_history(path: Path) -> StoredHistory:
    """Return all that a history holds. Its planner may still be writing it."""
    with located(path):
        if not path.is_file():
            raise InputError("cannot be read: there is no such file")
        try:
            try:
                address = f"{path.resolve().as_uri()}?mode=ro"
                with closing(sqlite3.connect(address, uri=True)) as database:
                    return _history_of(database)
            except sqlite3.OperationalError:  # as in a folder that cannot be written to
                with _opened_copy(path) as database:
                    return _history_of(database)
        except InputError:
            raise
        except _ERRORS as error:
            raise InputError(f"this is no history, or a damaged one: {error}") from None


def _path(folder: Path, number: int) -> Path:
    return folder / f"history-{number}.sqlite"


def _newest_number(folder: Path) -> int:
    names = (re.fullmatch(r"history-(\d+)\.sqlite", path.name) for path in folder.glob("history-*"))
    return max((int(name[1]) for name in names if name), default=0)


@contextmanager
def _opened_copy(path: Path) -> Iterator[sqlite3.Connection]:
    """Yield a copy, as SQLite may repair, and so change, what it opens."""
    with tempfile.TemporaryDirectory() as scratch:
        for source in (path, path.with_name(f"{path.name}-wal")):
            if source.exists():
                copyfile(source, Path(scratch, source.name))
        with closing(sqlite3.connect(Path(scratch, path.name))) as database:
            (verdict,) = database.execute("PRAGMA quick_check").fetchone()
            if verdict != "ok":
                raise ValueError(verdict)
            yield database


def _facts_of(database: sqlite3.Connection) -> dict[str, Any]:
    if database.execute("PRAGMA application_id").fetchone() != (_APPLICATION,):
        raise InputError("this is no history: give a state_dir, or its history-N.sqlite")
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version != FORMAT:
        raise InputError(f"it has format {version}, and this release reads format {FORMAT}")
    return {name: json.loads(data) for name, data in database.execute("SELECT * FROM facts")}


def _bytes_of(database: sqlite3.Connection) -> int:
    query = "SELECT total(length(data) + ?) FROM events"
    return int(database.execute(query, (_ROW_BYTES,)).fetchone()[0])


def _history_of(database: sqlite3.Connection) -> StoredHistory:
    database.execute("BEGIN")  # so that the facts and the events are of one moment
    facts = _facts_of(database)
    rows = database.execute("SELECT * FROM events ORDER BY id").fetchall()
    events = [Event(float(time), kind, json.loads(data)) for _, time, kind, data in rows]
    return StoredHistory(facts, events, not rows or rows[0][0] == 1)


def _drop_oldest(database: sqlite3.Connection, size: float) -> int:
    """Drop events of at least so many bytes, but not the newest, and return how many bytes."""
    dropped = last = 0
    (newest,) = database.execute("SELECT max(id) FROM events").fetchone()
    query = "SELECT id, length(data) FROM events WHERE id < ? ORDER BY id"
    with closing(database.execute(query, (newest,))) as rows:
        for number, length in rows:
            if dropped >= size:
                break
            dropped, last = dropped + _ROW_BYTES + length, number
    database.execute("DELETE FROM events WHERE id <= ?", (last,))
    return dropped


def _encoded(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))
