"""When to search again."""

from .clock import Clock

_CAUSES_NAMED = 3
_LONGEST_WAIT = 4  # settle times; a storm of announcements has no end to wait for


class Triggers:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._first: float | None = None
        self._last = 0.0
        self._causes: dict[str, None] = {}
        self._notable: dict[str, None] = {}
        self.are_routine = True  # whether every cause is

    def __bool__(self) -> bool:
        return self._first is not None

    @property
    def must_tell(self) -> bool:
        return bool(self._notable)

    def add(self, cause: str, *, notable: bool = False, routine: bool = False) -> None:
        """Note a cause. A notable one is named first, and told even if it changes no route."""
        self._last = self._clock.steady()
        self.are_routine &= routine
        if self._first is None:
            self._first = self._last
        causes = self._notable if notable else self._causes
        if len(causes) <= _CAUSES_NAMED:
            causes[cause] = None

    def discard(self, cause: str) -> None:
        """Stop naming a cause that is no longer true."""
        self._causes.pop(cause, None)

    def due(self, settle_time: float) -> bool:
        now = self._clock.steady()
        return self._first is not None and (
            now - self._last >= settle_time or now - self._first >= _LONGEST_WAIT * settle_time
        )

    def take(self) -> str:
        """Return what has happened, and start afresh."""
        causes = [*self._notable, *self._causes]
        self._notable, self._causes, self._first = {}, {}, None
        self.are_routine = True
        named = ", ".join(causes[:_CAUSES_NAMED])
        return f"{named} and more" if len(causes) > _CAUSES_NAMED else named
