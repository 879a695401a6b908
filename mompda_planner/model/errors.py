"""The errors that users see."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum
from numbers import Number
from os import PathLike
from typing import TYPE_CHECKING

from .spelling import likely_meant as likely_meant

if TYPE_CHECKING:
    from .front import Front

LONGEST_MESSAGE = 1000  # characters
_LONGEST_QUOTE = 60
_LONGEST_PLACE = 300
_MOST_OPTIONS = 20


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause."""

    def __str__(self) -> str:
        """Return the message, less its middle if another library's words have made it too long."""
        text, half = super().__str__(), LONGEST_MESSAGE // 2 - 3
        return text if len(text) <= LONGEST_MESSAGE else f"{text[:half]} ... {text[-half:]}"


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
        raise InputError(f"{shortened(str(place), _LONGEST_PLACE)}: {error}") from None


def shortened(text: str, most: int = _LONGEST_QUOTE) -> str:
    """Return text whose length is not ours to choose, cut to fit in a message."""
    return text if len(text) <= most else text[: most - 3] + "..."


def quoted(value: object) -> str:
    """Return a user's value as it should appear in a message: escaped, and not too long.

    What holds other values is described and never spelt out, as it may be of any size and depth.
    """
    if isinstance(value, str):
        return shortened(repr(value[:_LONGEST_QUOTE]))
    if isinstance(value, int) and value.bit_length() > 128:
        return "a huge number"
    if value is None or isinstance(value, Number | Enum | PathLike | Exception):
        return shortened(str(value))
    if isinstance(value, Mapping):
        return "a mapping"
    if isinstance(value, list | tuple | Set):
        return f"a {'set' if isinstance(value, Set) else 'list'} of {len(value)}"
    if isinstance(value, type):
        return f"the class {shortened(value.__name__)}"
    if isinstance(shape := getattr(value, "shape", None), tuple):  # NumPy's, and their like
        return f"an array of {' by '.join(map(str, shape))}" if shape else shortened(str(value))
    return "bytes" if isinstance(value, bytes) else with_article(shortened(type(value).__name__))


def with_article(noun: str) -> str:
    return f"{'an' if noun[:1].lower() in 'aeio' else 'a'} {noun}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return the advice that follows the report of an unknown word."""
    options = list(known)
    if (meant := likely_meant(word, options)) is not None:
        return f"did you mean {quoted(meant)}?"
    if not options:
        return "there are none"
    shown = ", ".join(map(shortened, options[:_MOST_OPTIONS]))
    return f"expected one of {shown}{', ...' if len(options) > _MOST_OPTIONS else ''}"


def counted(count: int, noun: str) -> str:
    """Return, for example, '1 robot' or '3 robots'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 8) -> str:
    """Return, for example, 'a, b and 3 more'."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
