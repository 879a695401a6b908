"""An action of the user's choosing, from a parameter such as `spray nozzle=2 target={id}`."""

import json
import re
import shlex
from contextlib import suppress
from typing import Any

from ...model.errors import InputError, quoted
from ...tracking.messages import Visit
from .orders import Action

_PLACEHOLDER = re.compile(r"\{(\w*)\}")


class NamedAction:
    """`{id}`, `{x}` and `{y}` in a value stand for those of the task or the station."""

    def __init__(self, name: str, text: str) -> None:
        advice = "write the action's type, and then any parameters, as in 'spray target={id}'"
        try:
            self.kind, *words = shlex.split(text)
        except ValueError:
            raise InputError(f"{name} is {quoted(text)}: {advice}") from None
        if "=" in self.kind or not all(re.match("[^=]+=", word) for word in words):
            raise InputError(f"{name} is {quoted(text)}: {advice}")
        self._parameters = dict(word.split("=", 1) for word in words)
        for word in _PLACEHOLDER.findall(text):
            if word not in ("id", "x", "y"):
                raise InputError(f"{name} has {{{word}}}, and may have {{id}}, {{x}} and {{y}}")

    def at(self, visit: Visit) -> Action:
        facts = {"id": visit.task, "x": visit.position[0], "y": visit.position[1]}
        parameters = {key: _value(text, facts) for key, text in self._parameters.items()}
        return Action(self.kind, parameters, visit.task)


def _value(text: str, facts: dict[str, Any]) -> Any:
    """Return a parameter's value. What reads as JSON is that, and an id always stays text."""
    if whole := _PLACEHOLDER.fullmatch(text):
        return facts[whole[1]]
    if _PLACEHOLDER.search(text):
        return _PLACEHOLDER.sub(lambda found: str(facts[found[1]]), text)
    with suppress(ValueError, RecursionError):
        value = json.loads(text)
        json.dumps(value, allow_nan=False)
        if value is not None:
            return value
    return text
