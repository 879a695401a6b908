"""A scenario on a floor as the kernel sees it, and the way back to tracks and routes."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ... import _kernel
from ...model.deadlines import without_deadlines
from ...model.depot import Robot
from ...model.errand import Errand
from ...model.errors import Shortfall, quoted
from ...model.outcome import completions_of, scored
from ...model.plan import Plan, Route, Stop, Traffic
from ...model.scenario import Scenario
from ...model.score import Score
from ...model.task import Task
from ...model.traffic.parking import home_radius, park
from ...model.traffic.polyline import Polyline
from ...model.traffic.shared_floor import Fleet, SharedFloor
from ...model.traffic.track import Track
from ...model.traffic.words import place_in_words
from ...model.travel.base import Point, Spot
from ..problem import Problem
from .faults import why_left
from .task_order import task_order

# See cpp/traffic/fleet.h.
_Vehicle = tuple[int, int, float, float, float, int, float, float, float, float, Sequence[float]]
_NO_LIMIT = 2**31 - 2
# A robot that follows another hears of its progress late, and in steps of its radius.
_RELEASE_DELAY = 0.4  # seconds
_STEPS_OF_HEADWAY = 1.2


@dataclass(frozen=True)
class Start:
    """Where a robot is: anywhere on a path that it drives to its end, unless it is stranded."""

    released: Polyline
    stranded: bool = False
    last_energy: float = math.inf  # all its seconds, if it must charge before anything else
    spare_energy: float = 0.0  # seconds of its reserve that may take it to a charger, or home
    worked: float = 0.0  # seconds so far
    parks: bool = False  # at its depot once it has no more to do, though it need not


@dataclass(frozen=True)
class Tracked:
    """A plan with traffic, and what is wrong with it."""

    plan: Plan
    left: Sequence[Shortfall]  # the tasks that traffic keeps it from finishing, though it must
    faults: Sequence[str]  # of robots that cannot get home, or run flat
    likely_end: float  # the makespan, with what tanks that only just suffice are likely to add
    errands: Mapping[str, Errand] = field(default_factory=dict)
    standby: Mapping[str, Sequence[Stop]] = field(default_factory=dict)  # after any in the plan

    @property
    def score(self) -> Score:
        return self.plan.score._replace(makespan=self.likely_end)


class TrafficProblem:
    """`starts` has every robot on the floor. Those that the scenario lacks do no work, and
    stranded ones get no track. `errands` says what the robots do that a plan has no task for.
    """

    def __init__(
        self,
        scenario: Scenario,
        starts: Mapping[str, Start],
        errands: Callable[[Plan], Mapping[str, Errand]] = lambda _: {},
    ) -> None:
        floor = SharedFloor.of(scenario.travel)
        assert floor is not None
        self.scenario, self.floor, self.starts = scenario, floor, starts
        self._names, self._errands = list(starts), errands
        self._robots = scenario.robots_named(n for n, s in starts.items() if not s.stranded)
        self._homes = self._home_circles()
        travel, fleet = floor.travel, Fleet.of(scenario)

        def circle(position: Point, reach: float) -> tuple[tuple[float, float], float]:
            return travel.grid.coordinates(position), travel.in_cells(reach)

        self._site = travel.roadmap.site(
            [circle(task.position, floor.reach(task, fleet)) for task in scenario.tasks],
            [circle(station.position, floor.usual_reach) for station in scenario.stations],
            [min(station.bays or _NO_LIMIT, _NO_LIMIT) for station in scenario.stations],
            [
                (list(map(travel.grid.coordinates, start.released.corners)), start.stranded)
                for start in starts.values()
            ],
            [circle(base.position, reach) for base, reach in self._homes.items()],
        )

    def out_of_reach(self) -> dict[str, set[str]]:
        """Return the tasks and stations that each robot cannot get to, whoever makes way."""
        ids = [task.id for task in self.scenario.tasks] + [s.id for s in self.scenario.stations]
        return {
            name: {ids[index] for index in places}
            for name, places in zip(self._names, self._site.out_of_reach(), strict=True)
        }

    def solve(
        self, plan: Plan, steps: int, seed: int, halt: _kernel.Halt, poll: Callable[[], bool]
    ) -> Tracked:
        """Return the best tracks for a timed plan that about so many steps find."""
        scenario, robots = self.scenario, list(self._robots.values())
        if not robots:
            return self._standing_still(plan)
        # The kernel's problem needs a task, even if robots are only sent home.
        stand_in = Task("\N{BULLET}", robots[0].depot.position, 0, 0)
        given_up = {
            *plan.left,
            *(t for t, done in completions_of(plan).items() if done == math.inf),
        }
        tasks = without_deadlines(scenario, given_up).tasks
        problem = Problem(replace(scenario, tasks=tasks or [stand_in]), robots)
        numbers = {name: number for number, name in enumerate(self._names)}
        depots = dict(zip(self._robots, problem.fleet.tolist(), strict=True))
        routes = [route for route in plan.routes if route.robot in depots and route.tasks]
        errands = self._errands(plan)
        tracks, stops, standby, completions, blockers, lost, shortage, likely_end = self._site.plan(
            problem.kernel,
            self._vehicles(depots, errands, problem.stop_index),
            [min(task.max_crew or _NO_LIMIT, _NO_LIMIT) for task in scenario.tasks],
            [(numbers[route.robot], _places_of(route, problem.stop_index)) for route in routes],
            task_order(scenario.tasks, routes),
            [number for number, task in enumerate(tasks) if task.id in given_up],
            self._headway,
            steps,
            seed,
            halt,
            poll,
        )
        grid, ids = self.floor.travel.grid, {n: name for name, n in problem.stop_index.items()}
        driven = {
            name: Track([(time, *grid.point(row, column)) for time, row, column in points])
            for name, points in zip(self._names, tracks, strict=True)
            if not self.starts[name].stranded
        }

        def named(lists: Sequence[Sequence[tuple[int, float, float]]]) -> dict[str, list[Stop]]:
            return {
                name: [Stop(ids.get(at) or self._robots[name].depot.base.id, *t) for at, *t in rows]
                for name, rows in zip(self._names, lists, strict=True)
                if rows
            }

        done = {task.id: time for task, time in zip(scenario.tasks, completions, strict=True)}
        ends = {name: track.points[-1][1:] for name, track in driven.items()}
        starts = [(name, start.released.corners[-1]) for name, start in self.starts.items()]
        left = [
            why_left(self.floor, scenario, task, dict(starts[number] for number in by))
            for task, by in zip(scenario.tasks, blockers, strict=True)
            if done[task.id] == math.inf and not (task.id in given_up or scenario.is_optional(task))
        ]
        faults = [
            f"robot {quoted(name)} cannot get home from {place_in_words(ends[name])}: other robots "
            "block its way, or its battery does not last"
            for name in (self._names[number] for number in lost)
        ]
        if shortage:
            faults.append(
                f"batteries lack {shortage:.3g} s for the waits in traffic: add a charger or a "
                "bay, or use fewer robots"
            )
        as_driven = self._plan_of(plan, driven, named(stops), done)
        return Tracked(as_driven, left, faults, likely_end, errands, named(standby))

    @property
    def _headway(self) -> float:
        slowest = min(robot.depot.speed for robot in self._robots.values())
        return _RELEASE_DELAY + _STEPS_OF_HEADWAY * self.floor.radius / slowest

    def _ends_at_home(self, robot: Robot) -> bool:
        """A robot with a battery would run flat anywhere else."""
        return bool(robot.depot.returns or robot.depot.endurance or self.starts[robot.id].parks)

    def _home_circles(self) -> dict[Spot, float]:
        """Return the depots that robots end at, and the metres within which they park there."""
        homing = [
            Robot(robot.id, replace(robot.depot, position=robot.depot.base.position))
            for robot in self._robots.values()
            if self._ends_at_home(robot)
        ]
        places = park(self.floor, homing, self.scenario.stations)
        near: dict[Spot, list[Point]] = {}
        for robot in homing:
            base = self._robots[robot.id].depot.base
            near.setdefault(base, []).append(places.get(robot.id, base.position))
        return {base: home_radius(self.floor, base.position, near[base]) for base in near}

    def _vehicles(
        self, depots: Mapping[str, int], errands: Mapping[str, Errand], places: Mapping[str, int]
    ) -> list[_Vehicle]:
        rules, homes = self.floor.rules, {base: number for number, base in enumerate(self._homes)}
        speeds = {name: robot.depot.speed for name, robot in self._robots.items()}
        slowest = min(speeds.values())
        corners = {
            speed: [
                rules.corner_seconds(math.radians(angle), speed, self.floor.radius)
                for angle in range(181)
            ]
            for speed in set(speeds.values())
        }
        vehicles: list[_Vehicle] = []
        for name in self._names:
            robot, speed = self._robots.get(name), speeds.get(name, slowest)
            home = homes[robot.depot.base] if robot and self._ends_at_home(robot) else -1
            pace = self.floor.travel.grid.resolution / speed
            turning = math.radians(1) / rules.turn_rate
            motion = pace, rules.start_seconds(speed), turning, corners[speed]
            start = self.starts[name]
            last = start.last_energy if robot and robot.depot.endurance else math.inf
            errand, standby = errands.get(name), (-1, 0.0)
            if robot and errand and errand.goal:
                standby = places.get(errand.goal.id, -1), errand.seconds
            levels = last, start.spare_energy, start.worked
            vehicles.append((depots.get(name, -1), home, *levels, *standby, *motion))
        return vehicles

    def _plan_of(
        self,
        basis: Plan,
        tracks: Mapping[str, Track],
        timetables: Mapping[str, Sequence[Stop]],
        done: Mapping[str, float],
    ) -> Plan:
        routes = []
        for name, stops in timetables.items():
            at_tasks = [stop for stop in stops if stop.at in done]
            tasks, arrivals = [stop.at for stop in at_tasks], [stop.arrival for stop in at_tasks]
            routes.append(Route(name, tasks, arrivals, [done[task] for task in tasks], stops))
        returns = (tracks[n].times[-1] for n in timetables if self._robots[n].depot.returns)
        work = (
            stop.departure for stops in timetables.values() for stop in stops if stop.at in done
        )
        makespan = max([0.0, *returns, *work])
        used = sum(bool(route.tasks) for route in routes)
        traffic = Traffic(tracks, self.floor.rules.work_radius, basis)
        # The search's bound is for robots that drive to a task's centre, which these need not do.
        return scored(self.scenario, Plan(used, makespan, routes, traffic=traffic))

    def _standing_still(self, plan: Plan) -> Tracked:
        tracks = {
            n: Track([(0.0, *s.released.corners[0])])
            for n, s in self.starts.items()
            if not s.stranded
        }
        left = [
            why_left(self.floor, self.scenario, task, {})
            for task in self.scenario.tasks
            if task.id not in plan.left
        ]
        return Tracked(self._plan_of(plan, tracks, {}, {}), left, [], 0.0)


def _places_of(route: Route, index: Mapping[str, int]) -> list[int]:
    names = [stop.at for stop in route.stops] or route.tasks
    return [index[name] for name in names if name in index]
