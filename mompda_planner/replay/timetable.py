"""A plan's stops, checked against the tanks, batteries, bays, skills and deadlines."""

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ..model.depot import Depot
from ..model.errors import quoted
from ..model.plan import Plan, Route, Stop, Traffic
from ..model.scenario import Scenario
from ..model.station import Station
from ..model.task import Task
from ..model.travel.base import Place
from .demand import Shift, area_under, demand_over_time
from .plans import timed

_ROUNDING = 1e-9  # relative


@dataclass(frozen=True)
class Stay:
    """A stop, with what the robot has left. A level is infinite where there is no limit."""

    stop: Stop
    origin: Place
    place: Place
    set_out: float
    payload: tuple[float, float]  # on arrival, and on leaving
    energy: tuple[float, float]


class Timetable:
    """What comes of timed routes. Their robots and places must be the scenario's.

    With `traffic`, it is the tracks that say how long the ways take.
    """

    def __init__(
        self, scenario: Scenario, routes: Sequence[Route], traffic: Traffic | None = None
    ) -> None:
        self.scenario, self._tracks = scenario, traffic.tracks if traffic else {}
        robots = scenario.robots_named(route.robot for route in routes)
        self.depots = {route.robot: robots[route.robot].depot for route in routes}
        self._stops = {route.robot: route.timetable for route in routes}
        shifts: dict[str, list[Shift]] = defaultdict(list)
        for robot, stops in self._stops.items():
            for at, arrival, departure in stops:
                shifts[at].append(Shift(arrival, departure, self.depots[robot].ability))
        self.demands = {task.id: demand_over_time(task, shifts[task.id]) for task in scenario.tasks}
        self.completions: Mapping[str, float] = {
            name: corners[-1][0] for name, corners in self.demands.items()
        }
        self.stays = {
            robot: list(self._stays(self.depots[robot], stops))
            for robot, stops in self._stops.items()
        }

    @property
    def makespan(self) -> float:
        """When the last work ends and the last robot that returns is home, whatever is left."""
        home = (
            self._tracks[robot].times[-1] if robot in self._tracks else stops[-1].departure
            for robot, stops in self._stops.items()
            if stops and self.depots[robot].returns
        )
        done = (time for time in self.completions.values() if time < math.inf)
        holds = (
            stop.departure
            for stops in self._stops.values()
            for stop in stops
            if self.completions.get(stop.at) == math.inf
        )
        return max([0.0, *done, *home, *holds])

    @property
    def damages(self) -> dict[str, float]:
        """By task. With no horizon, one that is never finished does not count."""
        horizon = self.scenario.horizon or math.inf
        return {
            task.id: task.weight * area_under(self.demands[task.id], task.growth_rate, horizon)
            if min(self.completions[task.id], horizon) < math.inf
            else 0.0
            for task in self.scenario.tasks
        }

    @classmethod
    def of(cls, scenario: Scenario, plan: Plan) -> "Timetable":
        """Return a plan's timetable, which is worked out if the plan has no times."""
        scenario.travel.prepare(scenario.depots, scenario.goals)
        return cls(scenario, timed(scenario, plan.routes), plan.traffic)

    def faults(self, left: Container[str] = ()) -> Iterator[str]:
        """Yield each rule that is broken, the deadlines last. Some tasks are meant to be `left`."""
        for robot, stays in self.stays.items():
            yield from (
                f"robot {quoted(robot)} {fault}"
                for fault in self._faults_of(self.depots[robot], stays)
            )
        for station in (station for station in self.scenario.stations if station.bays):
            ends = sorted(
                s.departure for stops in self._stops.values() for s in stops if s.at == station.id
            )
            for earlier, later in zip(ends, ends[station.bays :], strict=False):
                if _after(earlier + station.service_time, later):
                    yield (
                        f"station {quoted(station.id)} serves more robots than it has bays at "
                        f"{earlier:.6g} s"
                    )
        for name, done in self.completions.items():
            if done == math.inf and name not in left:
                yield f"task {quoted(name)} is never finished: its robots leave too soon"
        yield from late_tasks(
            self.scenario, {n: t for n, t in self.completions.items() if n not in left}
        )

    def _stays(self, depot: Depot, stops: Sequence[Stop]) -> Iterator[Stay]:
        origin: Place = depot
        now, (payload, energy) = depot.ready_time, depot.levels
        for stop in stops:
            place = self.scenario.place(stop.at, depot)
            assert place is not None
            energy -= stop.arrival - now
            left, charge = payload, energy - (stop.departure - stop.arrival)
            if isinstance(place, Task):
                left -= depot.ability * max(
                    0.0, min(stop.departure, self.completions[stop.at]) - stop.arrival
                )
            elif isinstance(place, Station):
                left = depot.full[0] if place.refills else left
                charge = depot.full[1] if place.charges else charge
            yield Stay(stop, origin, place, now, (payload, left), (energy, charge))
            origin, now, payload, energy = place, stop.departure, left, charge

    def _faults_of(self, depot: Depot, stays: Sequence[Stay]) -> Iterator[str]:
        travel = self.scenario.travel
        pace = travel.pace(depot.speed)
        for stay in stays:
            place, (at, arrival, departure) = stay.place, stay.stop
            way = 0.0 if self._tracks else travel.length(stay.origin, place) * pace
            if _after(stay.set_out + way, arrival):
                yield f"cannot reach {quoted(at)} by {arrival:.9g} s: a false time"
            served = arrival + (place.service_time if isinstance(place, Station) else 0.0)
            if _after(served, departure):
                yield f"leaves {quoted(at)} too soon, at {departure:.9g} s"
            if _after(departure, departure + min(stay.energy)):
                yield f"runs flat {'on its way to' if stay.energy[0] < 0 else 'at'} {quoted(at)}"
            if isinstance(place, Task) and not depot.may_serve(place):
                yield f"is barred from task {quoted(at)}, or lacks a skill for it"
            if _after(departure, departure + stay.payload[1] / depot.ability):
                yield f"runs dry at {quoted(at)}: it spends {-stay.payload[1]:.6g} more than it has"
        if not stays:
            return
        last = stays[-1]
        if depot.returns and last.place != depot.base:
            yield f"does not return to {quoted(depot.base.id)}"
        if depot.endurance:
            refuges: list[Place] = [depot.base, *(s for s in self.scenario.stations if s.charges)]
            way = min(travel.length(last.place, refuge) for refuge in refuges) * pace
            if _after(last.stop.departure + way, last.stop.departure + last.energy[1]):
                yield (
                    f"ends stranded at {quoted(last.stop.at)}, out of reach of a charger or "
                    "its depot"
                )


def late_tasks(scenario: Scenario, completions: Mapping[str, float]) -> Iterator[str]:
    for task in scenario.tasks:
        if task.deadline and _after(done := completions.get(task.id, 0.0), task.deadline):
            yield (
                f"task {quoted(task.id)} is late: it is done at {done:.6g} s, and is due at "
                f"{task.deadline:.6g} s"
            )


def _after(time: float, limit: float) -> bool:
    return time > limit + _ROUNDING * max(1.0, abs(limit))
