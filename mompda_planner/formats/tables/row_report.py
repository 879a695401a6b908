"""The account of a table's rows: each one that does not become a task of its own is counted."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from ...model.errors import InputError, counted
from ..readers.table import Row
from ..text.unclear import UnclearError

T = TypeVar("T")
_MOST_LISTED = 20


class NoPlaceError(InputError):
    """A row that says nothing of where it is. Only such a row may as well be skipped."""


class RowReport:
    def __init__(self, skip_bad_rows: bool) -> None:
        self.notes: list[str] = []
        self.rows: Sequence[Row] = ()
        self.units: dict[str, str] = {}  # how each field was read
        self.paired: dict[str, Sequence[int]] = {}  # for the fields read from several columns
        self.tested: set[int] = set()  # the columns that conditions are on
        self._skips, self._skipped = skip_bad_rows, 0
        self._counts: list[str] = []

    def each(self, numbers: Iterable[int], read: Callable[[int], T]) -> Iterator[tuple[int, T]]:
        """Yield what `read` makes of each row. A bad row is refused, or else listed."""
        remaining = iter(numbers)
        for number in remaining:
            try:
                yield number, read(number)
            except InputError as error:
                fault = f"{self.rows[number].place}: {error}"
                if isinstance(error, UnclearError):
                    raise InputError(fault) from None
                if not self._skips:
                    raise InputError(fault + _extent(error, remaining, read)) from None
                self._skipped += 1
                if self._skipped <= _MOST_LISTED:
                    self.notes.append(f"skipped {fault}")

    def note(self, text: str) -> None:
        """Add a note, unless it is there."""
        if text not in self.notes:
            self.notes.append(text)

    def left_out(self, count: int, reason: str) -> None:
        self.count(count, f"left out as {reason}")

    def count(self, count: int, fate: str) -> None:
        if count:
            self._counts.append(f"{count:,} {fate}")

    def conclude(self, tasks: int) -> list[str]:
        self.count(self._skipped, "skipped as bad")
        if self._skipped and not tasks:
            first = next(note for note in self.notes if note.startswith("skipped"))
            raise InputError(f"no row can be used: {first}")
        if not self._counts:
            return list(self.notes)
        outcome = f"{counted(len(self.rows), 'row')} gave {counted(tasks, 'task')}"
        return [*self.notes, f"{outcome}: {'; '.join(self._counts)}"]


def _extent(error: InputError, remaining: Iterable[int], read: Callable[[int], object]) -> str:
    """Return how many more rows are bad, and what skipping them would cost if it is advisable."""
    faults = [isinstance(error, NoPlaceError)]
    for number in remaining:
        try:
            read(number)
        except InputError as other:
            faults.append(isinstance(other, NoPlaceError))
    stop = "" if str(error).endswith("?") else "."
    if all(faults):
        rows = "this row" if len(faults) == 1 else f"the {len(faults):,} such rows"
        return f"{stop} With --skip-bad-rows, no robot goes to {rows}"
    more = counted(len(faults) - 1, "more row")
    return f"{stop} {more} cannot be used either" if len(faults) > 1 else ""
