"""The decisions that stand, which a restart must not lose."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..model.errors import InputError, Shortfall
from ..model.objective import Aim
from ..model.plan import Route
from ..model.policy import Policy
from ..tracking.dispatch import Dispatch, route_of
from ..tracking.messages import Visit
from ..tracking.status import Mode
from ..tracking.store import Records
from .decision import Choice
from .drift import visits_ahead
from .giving_up import left_out_by
from .observations import Observations
from .settings import Settings


@dataclass
class PlannerState:
    choice: Choice
    default_policy: str  # the `choose` setting at the time of that choice
    revision: int = 0  # the last that was used
    mode: Mode = Mode.RUNNING
    approved: bool = False  # whether the operator has selected a plan in this mission
    routes: list[Route] = field(default_factory=list)  # the plan; it outlives a pause
    dispatch: Dispatch | None = None  # what the robots were last told
    default_aim: Aim = field(default_factory=Aim)  # that of the settings, at the time of the choice
    left_out: Sequence[Shortfall] = ()  # what the plan does not finish; it outlives a pause too

    @property
    def stops(self) -> Mapping[str, Sequence[Visit]]:
        return self.dispatch.stops if self.dispatch else {}

    def routes_ahead(self, observations: Observations) -> list[Route]:
        """Return what is left of the routes that have tasks."""
        dispatch, contacts = self.dispatch, observations.heartbeats.contacts
        if not dispatch or dispatch.held:
            return self.routes
        if not (observations.limited or dispatch.tracks or dispatch.given_up):
            return self.routes
        routes = (
            route_of(
                robot,
                visits_ahead(dispatch, contacts[robot].report) if robot in contacts else visits,
            )
            for robot, visits in dispatch.stops.items()
        )
        return [route for route in routes if route.tasks]

    def adopt(self, dispatch: Dispatch, *, under_way: bool) -> Dispatch:
        """Return the dispatch under the next revision, and let it stand."""
        self.revision += 1
        self.dispatch = dispatch = replace(dispatch, revision=self.revision)
        if not dispatch.held:
            choice, routes = self.choice, [r for r in dispatch.plan.routes if r.tasks]
            self.routes = [Route(route.robot, route.tasks) for route in routes]
            since = dispatch.stamp if choice.since is None and routes else choice.since
            sent = max(dispatch.robots_used, choice.fleet_size if under_way else 0)
            self.choice = replace(choice, since=since, fleet_size=sent)
            self.left_out = left_out_by(dispatch)
        return dispatch

    def choice_under(self, settings: Settings) -> Choice:
        """Return the choice that stands, or another if the settings have changed since."""
        choice = self.choice
        if settings.choose != self.default_policy:
            choice = Choice(Policy.parse(settings.choose), aim=choice.aim)
        if settings.aim != self.default_aim:
            choice = Choice(choice.policy, aim=settings.aim)
        try:
            settings.check(choice.policy, choice.aim)
        except InputError:
            return default_choice(settings)
        return choice

    def to_record(self) -> dict[str, Any]:
        return {
            **vars(self),
            "choice": {
                **vars(self.choice),
                "policy": str(self.choice.policy),
                "aim": vars(self.choice.aim),
            },
            "default_aim": vars(self.default_aim),
            "left_out": [vars(shortfall) for shortfall in self.left_out],
            "mode": self.mode.value,
            "routes": {route.robot: route.tasks for route in self.routes},
            "dispatch": self.dispatch and self.dispatch.to_record(),
        }

    @classmethod
    def from_records(cls, records: Records, settings: Settings) -> "PlannerState":
        """Return what stood, or else the choice that the settings make."""
        record = records.get("mission", {}).get("standing")
        if record is None:
            return cls(default_choice(settings), settings.choose, default_aim=settings.aim)
        chosen = record["choice"]
        policy, aim = Policy.parse(chosen["policy"]), Aim(**chosen.get("aim", {}))
        return cls(
            Choice(**{**chosen, "policy": policy, "aim": aim}),
            record["default_policy"],
            int(record["revision"]),
            Mode(record["mode"]),
            record["approved"],
            [Route(robot, tasks) for robot, tasks in record["routes"].items()],
            record["dispatch"] and Dispatch.from_record(record["dispatch"]),
            Aim(**record.get("default_aim", {})),
            [Shortfall(**fields) for fields in record.get("left_out", ())],
        )


def default_choice(settings: Settings) -> Choice:
    return Choice(Policy.parse(settings.choose), aim=settings.aim)
