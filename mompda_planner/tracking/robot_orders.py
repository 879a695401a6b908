"""The operator's word on a robot. It stands until it is lifted."""

from dataclasses import dataclass
from enum import Enum

from ..model import checks
from ..model.errors import InputError, quoted, suggestion


class OrderKind(Enum):
    PIN = "pin"  # it serves one task and no other, until that ends
    RECALL = "recall"  # it goes home and stays there
    HOLD = "hold"  # it stays where it is
    OUT_OF_SERVICE = "out_of_service"  # it takes no task, and may be switched off
    RELEASE = "release"  # lifts any of those


@dataclass(frozen=True)
class RobotOrder:
    robot: str
    kind: OrderKind
    task: str = ""  # of a pin
    since: float = 0.0
    bent: bool = False  # a robot that was held has had to leave for a charger

    @classmethod
    def parse(cls, robot: str, kind: str, task: str = "") -> "RobotOrder":
        known, word = [each.value for each in OrderKind], kind.strip().lower()
        if word not in known:
            raise InputError(f"unknown order {quoted(kind)}: {suggestion(kind, known)}")
        order = cls(checks.robot_name(robot), OrderKind(word), checks.text("task", task))
        if order.kind == OrderKind.PIN and not task:
            raise InputError("pin needs the task to pin the robot to")
        if order.kind != OrderKind.PIN and task:
            raise InputError(f"{word} takes no task: only pin does")
        return order

    @property
    def keeps_in_place(self) -> bool:
        return self.kind == OrderKind.HOLD and not self.bent

    @property
    def sends_home(self) -> bool:
        return self.kind == OrderKind.RECALL or self.bent

    @property
    def state(self) -> str:
        """What the robot is under it, as in 'r1 is recalled'."""
        if self.bent:
            return (
                "sent to charge and wait at its depot, as it would have run flat where it was held"
            )
        return {
            OrderKind.PIN: f"pinned to task {quoted(self.task)}",
            OrderKind.RECALL: "recalled",
            OrderKind.HOLD: "held",
            OrderKind.OUT_OF_SERVICE: "out of service",
            OrderKind.RELEASE: "released",
        }[self.kind]

    def __str__(self) -> str:
        return f"robot {self.robot} is {self.state}"
