"""Other computers' clocks, which may be hours off, or be set back."""

from dataclasses import dataclass
from typing import NamedTuple

TOLERANCE = 15.0  # seconds; more than a network delays a message, or a synchronised clock is off
MAX_AGE = 600.0  # seconds; a wrong time zone is off by more, and a slow sensor by less

_MOST_SENDERS = 10_000
_NAMED_FOR = 4  # tolerances, so that one bad stamp is shown for long enough to be read


class WrongClock(NamedTuple):
    sender: str
    ahead: float  # seconds; negative if it is behind
    still: bool  # whether that was only just seen


@dataclass
class _Sender:
    offset: float = 0.0  # seconds that are taken off its stamps
    last_wrong: tuple[float, float] | None = None  # a stamp, and when it was heard


class SenderClocks:
    """Knows which senders' clocks are far off, and by how much.

    While our own clock reads zero, as a simulated one does until it is heard, none is judged.
    """

    def __init__(self) -> None:
        self.tolerance, self.max_age = TOLERANCE, MAX_AGE
        self._senders: dict[str, _Sender] = {}

    def is_ahead(self, stamp: float, now: float) -> bool:
        return now > 0 and stamp > now + self.tolerance

    def is_too_old(self, stamp: float, now: float) -> bool:
        return stamp < now - max(self.max_age, self.tolerance)

    def is_wrong(self, stamp: float, now: float, replayed: bool) -> bool:
        """Return whether no right clock gives a stamp. A replayed message may have any age."""
        return self.is_ahead(stamp, now) or (self.is_too_old(stamp, now) and not replayed)

    def read(self, sender: str, stamp: float, now: float) -> float:
        """Return a stamp less its sender's known offset, unless it is nearer to now without."""
        if sender not in self._senders or abs(stamp - now) <= self.tolerance:
            return stamp
        corrected = stamp - self._senders[sender].offset
        if self.is_ahead(corrected, now) or abs(corrected - now) >= abs(stamp - now):
            return stamp
        self.note(sender, stamp, now)
        return corrected

    def correct(self, sender: str, stamp: float, now: float) -> float:
        """Take a stamp to mean now, and the sender's later ones likewise. Return now."""
        self.note(sender, stamp, now)
        self._senders[sender].offset = stamp - now
        return now

    def note(self, sender: str, stamp: float, now: float) -> None:
        """Record a stamp that cannot be right."""
        self._senders.setdefault(sender, _Sender()).last_wrong = stamp, now
        if len(self._senders) > _MOST_SENDERS:
            del self._senders[next(iter(self._senders))]

    def keeps_wrong_time(self, sender: str, stamp: float, now: float) -> bool:
        """Return whether a stamp follows the sender's last wrong one as a running clock's would."""
        known = self._senders.get(sender)
        if known is None or known.last_wrong is None:
            return False
        before, heard = known.last_wrong
        return stamp > before and abs((stamp - before) - (now - heard)) <= self.tolerance

    def wrong(self, now: float) -> list[WrongClock]:
        """Return the clocks that were far off lately."""
        clocks = []
        for name, sender in self._senders.items():
            if sender.last_wrong:
                stamp, heard = sender.last_wrong
                if now - heard <= _NAMED_FOR * self.tolerance:
                    clocks.append(WrongClock(name, stamp - heard, now - heard <= self.tolerance))
        return clocks

    def forget(self) -> None:
        self._senders.clear()


def is_overtaken(stamp: float | None, newest: float | None, longest_delay: float) -> bool:
    """Return whether a message came late. One that seems later still has a clock set back."""
    return stamp is not None and newest is not None and 0 < newest - stamp <= longest_delay
