"""A mission's state on disk, in SQLite."""

import fcntl
import json
import re
import shutil
import sqlite3
import tempfile
import zlib
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from ..formats.results.history_file import History, SqliteHistory
from ..formats.text.tree import parse_json
from ..model.errors import InputError, quoted, shortened
from ..tracking.store import Journal, Records

FORMAT = 1
HISTORY_SIZE = 64.0  # megabytes


_SCHEMA = f"""
BEGIN;
CREATE TABLE IF NOT EXISTS state (
    kind TEXT, key TEXT, value TEXT NOT NULL, checksum INTEGER NOT NULL, UNIQUE (kind, key));
PRAGMA user_version = {FORMAT};
COMMIT;
"""
_UPSERT = """INSERT INTO state VALUES (?, ?, ?, ?) ON CONFLICT (kind, key)
DO UPDATE SET value = excluded.value, checksum = excluded.checksum"""


class SqliteJournal(Journal):
    """The files are journal-1.sqlite and so on. After a damaged one, the next is begun."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._staged: dict[tuple[str, str], str | None] = {}
        self._database: sqlite3.Connection | None = None
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._lock = (folder / "lock").open("a")
        except OSError as error:
            raise InputError(f"state_dir {folder} cannot be used: {error.strerror}") from None
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            self._lock.close()
            raise InputError(f"state_dir {folder} is in use by another planner") from None
        names = (re.fullmatch(r"journal-(\d+)\.sqlite", path.name) for path in folder.iterdir())
        self._number = max((int(name[1]) for name in names if name), default=1)

    @property
    def path(self) -> Path:
        return self._folder / f"journal-{self._number}.sqlite"

    def load(self, check: Callable[[Records], object]) -> Records:
        if not self.path.exists():
            return {}
        try:
            records = self._read()
            check(records)
        except (sqlite3.Error, OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            damaged = self.path
            self._number += 1
            self.damage = (
                f"the journal {damaged} is damaged ({shortened(str(error), 200)}); it is kept, and "
                f"the mission starts afresh in {self.path.name}"
            )
            return {}
        return records

    def put(self, kind: str, key: str, record: object) -> None:
        self._staged[kind, key] = None if record is None else json.dumps(record)

    def commit(self) -> None:
        if not self._staged:
            return
        try:
            with self._open() as database:
                for (kind, key), value in self._staged.items():
                    if value is None:
                        database.execute(
                            "DELETE FROM state WHERE kind = ? AND key = ?", (kind, key)
                        )
                    else:
                        database.execute(_UPSERT, (kind, key, value, _checksum(kind, key, value)))
        except sqlite3.Error as error:
            self.failure = (
                f"the journal {self.path} cannot be written ({error}); the mission goes on, and "
                "writing is retried"
            )
            self._disconnect()
        else:
            self._staged.clear()
            self.failure = ""

    def close(self) -> None:
        self.commit()
        self._disconnect()
        self._lock.close()

    def _open(self) -> sqlite3.Connection:
        if self._database is None:
            self._database = sqlite3.connect(self.path, timeout=0.1)
            self._database.execute("PRAGMA journal_mode = WAL")
            self._database.execute("PRAGMA synchronous = FULL")
            self._database.executescript(_SCHEMA)
        return self._database

    def _disconnect(self) -> None:
        if self._database is not None:
            with suppress(sqlite3.Error):
                self._database.close()
            self._database = None

    def _read(self) -> Records:
        """Read a copy if there is room: SQLite may repair, and so change, what it opens."""
        try:
            with tempfile.TemporaryDirectory() as scratch:
                for source in self._folder.glob(f"{self.path.name}*"):
                    shutil.copyfile(source, Path(scratch, source.name))
                return _records(Path(scratch, self.path.name))
        except OSError:
            return _records(self.path)


def open_state(folder: Path | None, history_size: float) -> tuple[Journal, History]:
    """Return the journal in a state_dir, and the history of so many megabytes beside it."""
    if folder is None:
        return Journal(), History()
    journal = SqliteJournal(folder)  # it locks the folder
    return journal, SqliteHistory(folder, history_size * 2**20) if history_size else History()


def _records(path: Path) -> Records:
    with closing(sqlite3.connect(path)) as database:
        (verdict,) = database.execute("PRAGMA integrity_check").fetchone()
        if verdict != "ok":
            raise ValueError(verdict)
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if version == 0 and not database.execute("SELECT 1 FROM sqlite_master").fetchone():
            return {}  # the planner was killed before its first commit
        if version != FORMAT:
            raise ValueError(f"it has format {version}, and this release reads format {FORMAT}")
        records: Records = {}
        for kind, key, value, checksum in database.execute("SELECT * FROM state ORDER BY rowid"):
            if checksum != _checksum(kind, key, value):
                raise ValueError(f"the record of {kind} {quoted(key)} fails its checksum")
            records.setdefault(kind, {})[key] = parse_json(value, len(value))
        return records


def _checksum(kind: str, key: str, value: str) -> int:
    return zlib.crc32(f"{kind}\0{key}\0{value}".encode())
