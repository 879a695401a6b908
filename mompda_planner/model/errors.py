"""The errors that users see."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .front import Front


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause."""


@dataclass(frozen=True)
class Shortfall:
    """A task that the fleet cannot finish, or not in time."""

    task: str
    missing_ability: float  # demand per second; the crew needs more than this on top
    reason: str
    awaits_robots: bool = False  # robots that have yet to report would be enough
    first_revision: int = 0  # in a live mission: of the first plan since the task was last opened
    hopeless: bool = False  # every plan for this fleet leaves it, for this reason
    given_up: bool = False  # in a live mission: the plan counts its damage, and does not finish it


class InfeasibleError(Exception):
    """Sound input for which no plan exists, or none was found."""

    shortfalls: Sequence[Shortfall] = ()  # the tasks at fault, if they are known
    front: "Front | None" = None  # the best plans for the other tasks, if any was found


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file, topic or field in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(value: object) -> str:
    """Return a user's value as it should appear in a message: escaped, and not too long."""
    if isinstance(value, list | tuple | dict):
        return "a mapping" if isinstance(value, dict) else f"a list of {len(value)}"
    if isinstance(value, int) and value.bit_length() > 128:
        return "a huge number"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return the advice that follows the report of an unknown word."""
    options = list(known)
    in_lower_case = {option.lower(): option for option in options}
    close = get_close_matches(word[:100].lower(), in_lower_case, n=1)
    if close:
        return f"did you mean {in_lower_case[close[0]]!r}?"
    return "expected one of " + ", ".join(options[:20]) + (", ..." if len(options) > 20 else "")


def counted(count: int, noun: str) -> str:
    """Return, for example, '1 robot' or '3 robots'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 8) -> str:
    """Return, for example, 'a, b and 3 more'."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
