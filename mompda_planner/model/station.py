"""Where robots refill and recharge."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from . import checks
from .errors import InputError, located, quoted, suggestion

SUPPLIES = ("energy", "payload")


@dataclass(frozen=True)
class Station:
    """A robot leaves it with all of whatever it gives."""

    id: str
    position: Sequence[float]  # metres; stored as (x, y, z)
    _: KW_ONLY
    service_time: float = 0.0  # seconds
    bays: int | None = None  # robots that it serves at once; None for any number
    gives: Sequence[str] = SUPPLIES

    def __post_init__(self) -> None:
        with located(f"station {quoted(self.id)}"):
            checks.set_fields(
                self,
                id=checks.identifier(self.id),
                position=checks.position(self.position),
                service_time=checks.amount("service_time", self.service_time),
                bays=None if self.bays is None else checks.whole("bays", self.bays, 1, 2**31 - 1),
                gives=checks.words("gives", self.gives),
            )
            if not self.gives:
                raise InputError("gives is empty: list energy, payload or both")
            for word in (word for word in self.gives if word not in SUPPLIES):
                raise InputError(f"gives has {quoted(word)}: {suggestion(word, SUPPLIES)}")

    @property
    def refills(self) -> bool:
        return "payload" in self.gives

    @property
    def charges(self) -> bool:
        return "energy" in self.gives
