"""The account of a table's rows: each one that does not become a task of its own is counted."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from ...model.errors import InputError, counted
from ..readers.table import Row

T = TypeVar("T")
_MOST_LISTED = 20


class RowReport:
    def __init__(self, skip_bad_rows: bool) -> None:
        self.notes: list[str] = []
        self.rows: Sequence[Row] = ()
        self._skips, self._skipped = skip_bad_rows, 0
        self._counts: list[str] = []

    def each(self, numbers: Iterable[int], read: Callable[[int], T]) -> Iterator[tuple[int, T]]:
        """Yield what `read` makes of each row. A bad row is refused, or else listed."""
        for number in numbers:
            try:
                yield number, read(number)
            except InputError as error:
                fault = f"{self.rows[number].place}: {error}"
                if not self._skips:
                    stop = "" if fault.endswith("?") else "."
                    raise InputError(
                        f"{fault}{stop} To go on without such rows, give --skip-bad-rows"
                    ) from None
                self._skipped += 1
                if self._skipped <= _MOST_LISTED:
                    self.notes.append(f"skipped {fault}")

    def left_out(self, count: int, reason: str) -> None:
        self.count(count, f"left out as {reason}")

    def count(self, count: int, fate: str) -> None:
        if count:
            self._counts.append(f"{count:,} {fate}")

    def conclude(self, tasks: int) -> list[str]:
        self.count(self._skipped, "skipped as bad")
        if self._skipped and not tasks:
            raise InputError(f"no row can be used: {self.notes[-1]}")
        if not self._counts:
            return list(self.notes)
        outcome = f"{counted(len(self.rows), 'row')} gave {counted(tasks, 'task')}"
        return [*self.notes, f"{outcome}: {'; '.join(self._counts)}"]
