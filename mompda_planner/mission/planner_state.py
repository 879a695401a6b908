"""The decisions that stand, which a restart must not lose."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..model.plan import Route
from ..model.policy import Policy
from ..tracking.dispatch import Dispatch, route_of
from ..tracking.messages import Visit
from ..tracking.status import Mode
from ..tracking.store import Records
from .decision import Choice


@dataclass
class PlannerState:
    choice: Choice
    default_policy: str  # the `choose` setting at the time of that choice
    revision: int = 0  # the last that was used
    mode: Mode = Mode.RUNNING
    approved: bool = False  # whether the operator has selected a plan in this mission
    routes: list[Route] = field(default_factory=list)  # the plan; it outlives a pause
    dispatch: Dispatch | None = None  # what the robots were last told

    @property
    def stops(self) -> Mapping[str, Sequence[Visit]]:
        return self.dispatch.stops if self.dispatch else {}

    def adopt(self, dispatch: Dispatch, *, under_way: bool) -> Dispatch:
        """Return the dispatch under the next revision, and let it stand."""
        self.revision += 1
        self.dispatch = dispatch = replace(dispatch, revision=self.revision)
        if not dispatch.held:
            choice, routes = self.choice, dispatch.stops.items()
            self.routes = [Route(robot, route_of(robot, stops).tasks) for robot, stops in routes]
            since = dispatch.stamp if choice.since is None and routes else choice.since
            sent = max(dispatch.robots_used, choice.fleet_size if under_way else 0)
            self.choice = Choice(choice.policy, since, sent)
        return dispatch

    def to_record(self) -> dict[str, Any]:
        return {
            **vars(self),
            "choice": {**vars(self.choice), "policy": str(self.choice.policy)},
            "mode": self.mode.value,
            "routes": {route.robot: route.tasks for route in self.routes},
            "dispatch": self.dispatch and self.dispatch.to_record(),
        }

    @classmethod
    def from_records(cls, records: Records, default_policy: str) -> "PlannerState":
        """Return what stood. A `choose` setting that has changed since wins over it."""
        choice = Choice(Policy.parse(default_policy))
        record = records.get("mission", {}).get("standing")
        if record is None:
            return cls(choice, default_policy)
        if record["default_policy"] == default_policy:
            choice = Choice(
                **{**record["choice"], "policy": Policy.parse(record["choice"]["policy"])}
            )
        return cls(
            choice,
            default_policy,
            int(record["revision"]),
            Mode(record["mode"]),
            record["approved"],
            [Route(robot, tasks) for robot, tasks in record["routes"].items()],
            record["dispatch"] and Dispatch.from_record(record["dispatch"]),
        )
