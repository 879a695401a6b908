"""The --choose flag, whose deadline may be a moment."""

from datetime import datetime

from ...model.errors import located
from ...model.policy import Policy
from ..terminal import say


def read(text: str, start: datetime | None) -> str:
    """Return the policy, with any deadline in seconds from the start."""
    from ...formats.times.deadlines import Deadlines

    kind, _, argument = (part.strip() for part in text.partition(":"))
    if kind.lower() == "deadline" and argument[:1].isalnum():
        deadlines = Deadlines(start)
        with located("--choose"):
            text = f"deadline:{deadlines.of_field('deadline', argument)}"
        for note in deadlines.notes():
            say(f"warning: --choose: {note}")
    return str(Policy.parse(text))
