"""Where what is tracked gets recorded."""

from collections.abc import Callable
from typing import Any

Records = dict[str, dict[str, Any]]  # by kind, then by key


class Journal:
    """The newest record under each key. This base class keeps nothing."""

    damage = ""  # what was wrong with an earlier journal
    failure = ""  # why the last commit failed

    def load(self, check: Callable[[Records], object]) -> Records:
        """Return what was stored, if `check` can read it without an error."""
        return {}

    def put(self, kind: str, key: str, record: object) -> None:
        """Stage a record, or with None its removal."""

    def commit(self) -> None:
        """Store what is staged, all or nothing. After a failure it stays staged."""

    def close(self) -> None:
        """Let another planner use the journal."""
