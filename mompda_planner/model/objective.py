"""What a plan is to minimise, beside the robots that it uses."""

from dataclasses import dataclass

from . import checks
from .errors import InputError, quoted, suggestion

MAKESPAN, DAMAGE = "makespan", "damage"
OBJECTIVES = (MAKESPAN, DAMAGE)


def checked_objective(value: object) -> str:
    name = value.strip().lower() if isinstance(value, str) else ""
    if name not in OBJECTIVES:
        raise InputError(f"unknown objective {quoted(value)}: {suggestion(name, OBJECTIVES)}")
    return name


@dataclass(frozen=True)
class Aim:
    """An objective with its horizon, as a live mission keeps them."""

    objective: str = MAKESPAN
    horizon: float | None = None  # seconds from each plan's start

    def __post_init__(self) -> None:
        checks.set_fields(
            self,
            objective=checked_objective(self.objective),
            horizon=checks.limit("horizon", self.horizon),
        )

    @property
    def allows_holding(self) -> bool:
        """Whether a plan may leave tasks by choice, or hold them back without finishing them."""
        return self.objective == DAMAGE and self.horizon is not None

    def __str__(self) -> str:
        return self.objective + (f" with a horizon of {self.horizon:g} s" if self.horizon else "")
