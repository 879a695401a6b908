"""Everything that is known about a mission before it is planned."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import datetime
from functools import cached_property
from itertools import count, cycle, islice, pairwise

from . import checks
from .arguments import check_fields, checked, with_checked_arguments
from .depot import Depot, Robot
from .drivers import DepotDriver, check_vehicles
from .errors import InputError, located, quoted, suggestion
from .event import Event, GrowthChanges, RobotFails, RobotReturns, TaskAppears
from .namespaces import check_distinct
from .objective import DAMAGE, MAKESPAN, checked_objective
from .origin import LatLon
from .plan import Route
from .station import Station
from .task import Task, least_crew
from .travel.base import Place, Point, StraightLines, Travel


def useful_robots(tasks: Iterable[Task], depot: Depot, stations: Sequence[Station] = ()) -> int:
    """Return the paper's K_ub: the fleet that could start on every task at once.

    A robot that must leave to refill counts as a weaker one that stays. No task counts for more
    than its max_crew.
    """
    total = 0
    for task in tasks:
        crew = _useful_crew(task, depot, stations)
        total += min(crew, task.max_crew or crew)
    return total


def _useful_crew(task: Task, depot: Depot, stations: Sequence[Station]) -> int:
    if not (depot.capacity or depot.endurance):
        return least_crew(task.growth_rate, depot.ability)
    lasting, burst = depot.ability, min(depot.full[0], depot.ability * depot.full[1])
    for seconds, giving in (
        (depot.capacity and depot.capacity / depot.ability, [s for s in stations if s.refills]),
        (depot.endurance, [s for s in stations if s.charges]),
    ):
        away = (
            2 * math.dist(task.position, s.position) / depot.speed + s.service_time for s in giving
        )
        if seconds:
            lasting = min(
                lasting, depot.ability * seconds / (seconds + min(away, default=math.inf))
            )
    if lasting >= checks.SMALLEST:
        return least_crew(task.growth_rate, lasting)
    # It must be done in one wave.
    backlog = (
        task.demand + task.growth_rate * math.dist(task.position, depot.position) / depot.speed
    )
    return 2 * (
        least_crew(task.growth_rate, depot.ability) + int(min(backlog / burst, checks.MAX_ROBOTS))
    )


def names_in_use(depots: Iterable[Depot]) -> Iterator[str]:
    """Yield the robots' names and their namespaces, neither of which a new robot may have."""
    for depot in depots:
        for name in depot.names:
            yield from (name, depot.namespace_of(name))


def unused_names(taken: Iterable[str]) -> Iterator[str]:
    """Yield r1, r2 and so on, less the names that are taken."""
    used = set(taken)
    return (name for number in count(1) if (name := f"r{number}") not in used)


@dataclass(frozen=True)
class Scenario:
    """Tasks, the depots of the robots that may serve them, and how those travel."""

    tasks: Sequence[Task]
    depots: Sequence[Depot]
    _: KW_ONLY
    name: str = ""
    travel: Travel = field(default_factory=StraightLines)
    events: Sequence[Event] = ()
    origin: LatLon | None = None
    stations: Sequence[Station] = ()
    objective: str = MAKESPAN  # or "damage"
    horizon: float | None = None  # seconds up to which damage is counted
    drivers: Sequence[DepotDriver] = ()  # of the depots that name one
    start: datetime | None = None  # the moment of time zero; with no zone, on a local clock

    def __post_init__(self) -> None:
        if isinstance(self.origin, tuple | list) and len(self.origin) == 2:
            with located("origin"):
                checks.set_fields(self, origin=LatLon(*self.origin))
        check_fields(self)
        checks.set_fields(
            self,
            tasks=tuple(self.tasks),
            depots=tuple(self.depots),
            stations=tuple(self.stations),
            drivers=tuple(self.drivers),
            name=checks.text("name", self.name),
            events=tuple(sorted(self.events, key=lambda event: event.at)),
            objective=checked_objective(self.objective),
            horizon=checks.limit("horizon", self.horizon),
        )
        if not self.depots:
            raise InputError("there is no depot: add one, with its robots' ability and speed")
        checks.within_limit("tasks", len(self.tasks), checks.MAX_TASKS)
        checks.within_limit("depots", len(self.depots), checks.MAX_ROBOTS)
        checks.within_limit("robots", self._stated_robots, checks.MAX_ROBOTS)
        checks.distinct("task id", (task.id for task in self.eventual_tasks))
        checks.distinct("depot id", (depot.id for depot in self.depots))
        checks.distinct("robot name", (name for depot in self.depots for name in depot.names))
        check_distinct((n, depot.namespace_of(n)) for depot in self.depots for n in depot.names)
        check_vehicles(self.drivers, self.depots)
        checks.within_limit("stations", len(self.stations), checks.MAX_STATIONS)
        checks.distinct("station id", (station.id for station in self.stations))
        self._check_stop_names()
        self._check_events()

    @cached_property
    def limited(self) -> bool:
        """Whether any robot can run out or must return, or any task has a deadline."""
        return any(depot.limited for depot in self.depots) or any(t.deadline for t in self.tasks)

    @property
    def by_damage(self) -> bool:
        return self.objective == DAMAGE

    @property
    def allows_holding(self) -> bool:
        """Whether a plan may leave tasks by choice, or hold them back without finishing them."""
        return self.by_damage and self.horizon is not None

    def may_leave(self, task: Task) -> bool:
        """Return whether a plan is sound without finishing a task."""
        if type(task) is not Task:
            checked("task", task, Task)
        return self.horizon is not None and task.deadline is None

    def is_optional(self, task: Task) -> bool:
        """Return whether it is for the search to decide if a task is worth finishing."""
        return self.may_leave(task) and self.by_damage

    @with_checked_arguments
    def with_objective(self, objective: str | None, horizon: float | None) -> "Scenario":
        """Return this scenario with those of the two that are given. A horizon may be infinite."""
        if objective in (None, self.objective) and horizon in (None, self.horizon or math.inf):
            return self
        return replace(
            self,
            objective=self.objective if objective is None else objective,
            horizon=self.horizon if horizon is None else horizon,
        )

    @cached_property
    def goals(self) -> tuple[Place, ...]:
        """Every place that a robot may be sent to."""
        bases = {depot.base: None for depot in self.depots if depot.returns or depot.endurance}
        return (*self.tasks, *self.stations, *bases)

    def place(self, name: str, depot: Depot) -> Place | None:
        """Return the task or station of this id, or else the depot's base if it has it."""
        if type(name) is not str or type(depot) is not Depot:
            name, depot = checked("name", name, str), checked("depot", depot, Depot)
        return self._places.get(name) or (depot.base if name == depot.base.id else None)

    @with_checked_arguments
    def path_of(self, route: Route, depot: Depot) -> list[Point]:
        """Return the corners of a robot's whole way."""
        names = [stop.at for stop in route.stops] or route.tasks
        places: list[Place] = [depot, *filter(None, (self.place(name, depot) for name in names))]
        return [
            depot.position,
            *(point for leg in pairwise(places) for point in self.travel.path(*leg)[1:]),
        ]

    @cached_property
    def _places(self) -> dict[str, Place]:
        places: list[Place] = [*self.tasks, *self.stations]
        return {place.id: place for place in places}

    @cached_property
    def eventual_tasks(self) -> tuple[Task, ...]:
        """The tasks, and those that the events will add."""
        return (*self.tasks, *(e.task for e in self.events if isinstance(e, TaskAppears)))

    @cached_property
    def robots(self) -> tuple[Robot, ...]:
        """The robots in file order. A depot of open size has as many as are useful."""
        names = unused_names(names_in_use(self.depots))
        room = (checks.MAX_ROBOTS - self._stated_robots) // max(1, len(self._open_depots))
        robots: list[Robot] = []
        for depot in self.depots:
            size = depot.stated_size
            if depot.robots is None:
                size = min(room, useful_robots(self.tasks, depot, self.stations))
            robots += (Robot(name, depot) for name in depot.names or islice(names, size))
        return tuple(robots)

    @cached_property
    def largest_fleet(self) -> int:
        """The fleet size that a front reaches up to, unless it is told otherwise."""
        useful = (useful_robots(self.tasks, depot, self.stations) for depot in self._open_depots)
        return min(len(self.robots), self._stated_robots + max(useful, default=0))

    @with_checked_arguments
    def roster(self, size: int) -> tuple[Robot, ...]:
        """Return the robots, with more from any depots of open size until there are `size`."""
        names = unused_names([*(robot.id for robot in self.robots), *names_in_use(self.depots)])
        extra = map(Robot, names, cycle(self._open_depots))
        return (*self.robots, *islice(extra, max(0, size - len(self.robots))))

    @with_checked_arguments
    def robots_named(self, names: Iterable[str]) -> dict[str, Robot]:
        """Return those of the named robots that this scenario can have."""
        wanted = set(names)
        found = {robot.id: robot for robot in self.robots if robot.id in wanted}
        if len(found) < len(wanted):
            return {r.id: r for r in self.roster(checks.MAX_ROBOTS) if r.id in wanted}
        return found

    @with_checked_arguments
    def without_tasks(self, names: Iterable[str]) -> "Scenario":
        gone = set(names)
        return replace(self, tasks=[t for t in self.tasks if t.id not in gone]) if gone else self

    def with_margin(self, margin: float) -> "Scenario":
        """Return this scenario with every growth rate higher by a share."""
        if checks.amount("margin", margin) == 0:
            return self
        tasks = [replace(task, growth_rate=task.growth_rate * (1 + margin)) for task in self.tasks]
        return replace(self, tasks=tasks)

    def with_reserve(self, reserve: float) -> "Scenario":
        """Return this scenario without a share of each battery.

        A robot that is into its reserve already keeps what it needs to reach a charger.
        """
        if checks.share("reserve", reserve) == 0:
            return self
        chargers = [station for station in self.stations if station.charges]

        def held_back(depot: Depot) -> Depot:
            if depot.endurance is None:
                return depot
            usable, energy = depot.endurance * (1 - reserve), depot.energy
            if energy is not None:
                way = min((self.travel.length(depot, charger) for charger in chargers), default=0.0)
                needed = way * self.travel.pace(depot.speed) * (1 + 1e-9)
                energy = min(usable, max(energy - depot.endurance * reserve, min(energy, needed)))
            return replace(depot, endurance=usable, energy=energy)

        return replace(self, depots=[held_back(depot) for depot in self.depots])

    def _check_stop_names(self) -> None:
        """A stop names its place by id alone."""
        tasks, stations = {task.id for task in self.eventual_tasks}, {s.id for s in self.stations}
        for first, second, shared in (
            ("task", "station", tasks & stations),
            ("depot", "station", stations & {depot.base.id for depot in self.depots}),
            ("task", "depot", tasks & {depot.base.id for depot in self.depots if depot.returns}),
        ):
            if shared:
                raise InputError(
                    f"a {first} and a {second} share the id {quoted(min(shared))}: rename one"
                )

    @property
    def _stated_robots(self) -> int:
        return sum(depot.stated_size for depot in self.depots)

    @property
    def _open_depots(self) -> list[Depot]:
        return [depot for depot in self.depots if depot.robots is None]

    def _check_events(self) -> None:
        if not self.events:
            return
        tasks, robots = {task.id for task in self.tasks}, {robot.id for robot in self.robots}
        for event in self.events:
            if isinstance(event, TaskAppears):
                tasks.add(event.task.id)
            elif isinstance(event, GrowthChanges) and event.task not in tasks:
                if any(task.id == event.task for task in self.eventual_tasks):
                    raise InputError(
                        f"event at {event.at:g} s: task {quoted(event.task)} appears only later"
                    )
                raise _unknown(event, "task", event.task, tasks)
            elif isinstance(event, RobotFails | RobotReturns) and event.robot not in robots:
                raise _unknown(event, "robot", event.robot, robots)


def _unknown(event: Event, what: str, name: str, known: set[str]) -> InputError:
    return InputError(
        f"event at {event.at:g} s: there is no {what} {quoted(name)}: "
        + suggestion(name, sorted(known))
    )
