"""A decision as the fleet gets it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..model.errors import Shortfall
from ..model.objective import Aim
from ..model.plan import Plan, Route, Stop, Traffic
from ..model.task import Task
from ..model.traffic.track import Track
from .messages import RouteOrder, Visit, VisitKind


@dataclass(frozen=True)
class Dispatch:
    revision: int
    stamp: float  # the moment from which its times count
    reason: str
    stops: Mapping[str, Sequence[Visit]] = field(default_factory=dict)  # of the robots with work
    depots: Mapping[str, str] = field(default_factory=dict)  # of those, and of any with a track
    makespan: float = 0.0
    floor: float = 0.0
    margin: float = 0.0
    work_radius: float = 0.0
    tasks: Sequence[Task] = ()  # with the demands that were assumed at the stamp
    shortfalls: Sequence[Shortfall] = ()
    warning: str = ""
    provisional: bool = False  # news came during the search, so another revision will follow
    held: bool = False  # no task is served: the operator has stopped the fleet, or it leaves a zone
    reserve: float = 0.0
    robot_radius: float = 0.0
    tasks_cleared: bool = False  # by an abort or a reset
    awaited: tuple[str, ...] = ()  # robots that are left out until they report
    tracks: Mapping[str, Track] = field(default_factory=dict)  # on a floor, of every robot
    aim: Aim = field(default_factory=Aim)
    damage: float | None = None  # of `tasks`, from the stamp on
    changes: Sequence[str] = ()  # each task that it gives up or takes up again, and why
    errands: Mapping[str, str] = field(default_factory=dict)  # by robot: why it is on standby
    held_robots: tuple[str, ...] = ()  # that an order keeps where they are
    moves: Sequence[str] = ()  # a few sentences on the robots whose next task it changes

    def order(self, robot: str) -> RouteOrder:
        return RouteOrder(
            robot,
            self.revision,
            self.stops.get(robot, ()),
            self.stamp,
            self.depots.get(robot, ""),
            self.work_radius,
            self.reserve,
            self.robot_radius,
            self.tracks.get(robot),
            self.held or robot in self.held_robots,
        )

    @property
    def caveats(self) -> object:
        """What listeners must hear about even if no route has changed."""
        hopeless = [(shortfall.task, shortfall.awaits_robots) for shortfall in self.shortfalls]
        radii = self.work_radius, self.robot_radius
        return hopeless, bool(self.warning), self.margin, radii, self.awaited, self.aim

    @property
    def routed_tasks(self) -> set[str]:
        visits = (visit for visits in self.stops.values() for visit in visits)
        return {visit.task for visit in visits if visit.is_work}

    @property
    def known_tasks(self) -> set[str]:
        """The tasks that it plans or leaves out."""
        return {task.id for task in self.tasks} | {shortfall.task for shortfall in self.shortfalls}

    @property
    def robots_used(self) -> int:
        """The robots that have a task, as the front counts them. Others may only be sent home."""
        routes = self.stops.values()
        return sum(any(visit.is_work for visit in visits) for visits in routes)

    @property
    def left_out(self) -> list[str]:
        """The tasks that it does not finish. The other shortfalls are only late."""
        planned = {task.id for task in self.tasks}
        return [s.task for s in self.shortfalls if s.given_up or s.task not in planned]

    @property
    def late(self) -> list[str]:
        """The tasks that it finishes after their deadlines."""
        left_out = set(self.left_out)
        return [shortfall.task for shortfall in self.shortfalls if shortfall.task not in left_out]

    @property
    def given_up(self) -> list[str]:
        """Those of its `tasks` that it leaves or only holds back, as the horizon allows."""
        return [shortfall.task for shortfall in self.shortfalls if shortfall.given_up]

    @property
    def plan(self) -> Plan:
        routes = tuple(
            route_of(robot, stops)
            for robot, stops in self.stops.items()
            if not all(stop.standby for stop in stops)
        )
        traffic = Traffic(self.tracks, self.work_radius) if self.tracks else None
        return Plan(
            self.robots_used,
            self.makespan,
            routes,
            self.floor,
            traffic=traffic,
            objective=self.aim.objective,
            horizon=self.aim.horizon,
            damage=self.damage,
            left=self.given_up,
        )

    def to_record(self) -> dict[str, Any]:
        return {
            **vars(self),
            "stops": {robot: [vars(stop) for stop in stops] for robot, stops in self.stops.items()},
            "tasks": [vars(task) for task in self.tasks],
            "shortfalls": [vars(shortfall) for shortfall in self.shortfalls],
            "tracks": {robot: track.points for robot, track in self.tracks.items()},
            "aim": vars(self.aim),
        }

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Dispatch":
        def stop(fields: dict[str, Any]) -> Visit:
            points = {key: fields[key] and tuple(fields[key]) for key in ("position", "spot")}
            return Visit(
                **{
                    **fields,
                    **points,
                    "path": tuple(map(tuple, fields["path"])),
                    "kind": VisitKind(fields.get("kind", 0)),
                }
            )

        nested = {
            "stops": {
                robot: [stop(fields) for fields in stops]
                for robot, stops in record["stops"].items()
            },
            "tasks": tuple(Task(**fields) for fields in record["tasks"]),
            "shortfalls": tuple(Shortfall(**fields) for fields in record["shortfalls"]),
            "tracks": {robot: Track(points) for robot, points in record.get("tracks", {}).items()},
            "aim": Aim(**record.get("aim", {})),
            "changes": tuple(record.get("changes", ())),
            "moves": tuple(record.get("moves", ())),
            "awaited": tuple(record.get("awaited", ())),
            "held_robots": tuple(record.get("held_robots", ())),
            # A record without the key tells only by its reason.
            "tasks_cleared": record.get("tasks_cleared", record["reason"] in ("aborted", "reset")),
        }
        return cls(**{**record, **nested})


def route_of(robot: str, visits: Sequence[Visit]) -> Route:
    """Return the visits that are part of a plan."""
    tasks = [visit for visit in visits if visit.is_work]
    return Route(
        robot,
        [visit.task for visit in tasks],
        [visit.arrival for visit in tasks],
        [visit.completion for visit in tasks],
        [Stop(visit.task, visit.arrival, visit.leaving) for visit in visits if not visit.standby],
    )
