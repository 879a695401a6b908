"""One search of a live mission, from the snapshot to the proposal. It runs beside the executor."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from threading import Event

from ..model.errors import InfeasibleError, Shortfall, counted, quoted
from ..model.feasibility import FleetOrder
from ..model.front import Front
from ..model.plan import Plan, Route
from ..model.scenario import Scenario
from ..replay.plans import replay
from ..search.solver import walled_in
from ..search.warm_start import mend
from ..tracking.messages import Visit
from .decision import Choice, is_clearly_better, keep_at_work, steady_pick
from .reserve import reserve_for
from .settings import Settings
from .snapshot import Snapshot
from .stops import stops_of

_EARLIER_PLANS = 6  # of the last front, to start from


@dataclass(frozen=True)
class TimedFront:
    """A front, and the moment that it is for."""

    start: float
    scenario: Scenario  # the tasks that can be finished, at their announced growth rates
    front: Front
    shortfalls: Sequence[Shortfall] = ()
    awaited: tuple[str, ...] = ()  # robots that are left out until they speak
    walled_in: Sequence[str] = ()  # why some depots' robots cannot set out


@dataclass(frozen=True)
class Proposal:
    timed_front: TimedFront
    plan: Plan
    stops: Mapping[str, Sequence[Visit]]  # by robot
    reason: str
    warning: str = ""
    kept: bool = False  # these are the current routes, timed afresh


@dataclass(frozen=True)
class Job:
    cause: str
    snapshot: Snapshot
    settings: Settings
    choice: Choice
    current_stops: Mapping[str, Sequence[Visit]]  # their spots should stay
    earlier: Front | None
    share: float  # of the search's limits
    may_keep: bool
    must_tell: bool = False  # the cause deserves a new revision, even if the routes stay
    front_only: bool = False  # it brings the front up to date, and leaves the plan alone
    stop: Event = field(default_factory=Event)

    def run(self) -> Proposal:
        snapshot = self.snapshot
        snapshot.travel.prepare(snapshot.depots, [*snapshot.tasks, *snapshot.stations], self.stop)
        scenario = snapshot.forecast()
        margins = {robot: report.energy_margin for robot, report in snapshot.reports.items()}
        reserve = max(self.settings.reserve, reserve_for(scenario, margins))
        job = replace(self, settings=replace(self.settings, reserve=reserve))
        return job._propose(scenario)

    def _propose(self, scenario: Scenario) -> Proposal:
        snapshot, shortfalls = self.snapshot, self._shortfalls(scenario)
        while True:
            hopeless = {shortfall.task for shortfall in shortfalls}
            scenario = replace(scenario, tasks=[t for t in scenario.tasks if t.id not in hopeless])
            planned = self._as_planned(scenario)
            current = _what_is_left(planned, snapshot.routes)
            try:
                front = self._search(scenario, current)
                break
            except InfeasibleError as error:  # with limits, only the search can tell of some
                if not error.shortfalls or self.stop.is_set():
                    raise
                shortfalls += error.shortfalls
        timed_front = TimedFront(
            snapshot.start,
            scenario,
            front,
            (*shortfalls, *front.late),
            snapshot.awaited_robots,
            walled_in(scenario),
        )
        plan, warning = self.choice.pick(front, snapshot.start)
        will_serve = self.choice.allows(current, snapshot.start) and current.routes
        if warning and will_serve and not _is_later(planned, current, plan):
            plan, warning = current, ""  # a search that is short of time can miss what is known
        plan, reason = self._decide(planned, front, plan, current, late=bool(warning))
        stops = stops_of(planned, plan, self.settings.work_radius, self.current_stops)
        return Proposal(
            timed_front,
            replace(plan, routes=tuple(plan.routes)),
            stops,
            reason,
            warning,
            kept=plan is current and not planned.limited,  # timing it afresh may move its refills
        )

    def _shortfalls(self, scenario: Scenario) -> list[Shortfall]:
        """Return what the robots at hand cannot finish. The advice counts the awaited ones too."""
        found = FleetOrder(self._as_planned(scenario), scenario.robots).shortfalls()
        if not found or not self.snapshot.awaited:
            return found
        awaited = [
            replace(d, id=f"\N{BULLET} {d.names[0]}", home=d.base) for d in self.snapshot.awaited
        ]
        whole = replace(scenario, depots=[*(d for d in scenario.depots if d.names), *awaited])
        lasting = {
            s.task: s for s in FleetOrder(self._as_planned(whole), whole.robots).shortfalls()
        }
        first, *others = self.snapshot.awaited_robots
        who = first + (f" and {counted(len(others), 'other robot')}" if others else "")
        return [
            lasting.get(s.task)
            or replace(
                s, reason=f"task {quoted(s.task)} waits for {who} to report", awaits_robots=True
            )
            for s in found
        ]

    def _as_planned(self, scenario: Scenario) -> Scenario:
        return scenario.with_margin(self.settings.margin).with_reserve(self.settings.reserve)

    def _search(self, scenario: Scenario, current: Plan) -> Front:
        earlier = self.earlier or ()
        focus = self.choice.focus(current, self.snapshot.start)
        warm_start = (
            [current, *earlier[:: -max(1, len(earlier) // _EARLIER_PLANS)]]
            if current.routes
            else []
        )
        return self.settings.search(
            scenario, self.share, choose=str(focus), warm_start=warm_start, stop=self.stop
        )

    def _decide(
        self, scenario: Scenario, front: Front, picked: Plan, current: Plan, *, late: bool
    ) -> tuple[Plan, str]:
        """Return the plan to follow, and why."""
        snapshot, choice, margin = self.snapshot, self.choice, self.settings.switch_margin
        if not scenario.tasks:
            return picked, "nothing can be finished" if snapshot.tasks else "nothing to do"
        under_way = bool(snapshot.reports and snapshot.routes)
        best = steady_pick(choice, front, picked) if under_way else picked
        if not self.may_keep or not snapshot.routes:
            return best, f"chosen by {choice.policy}"

        def will_do(plan: Plan | None) -> bool:
            if (
                plan is None
                or is_clearly_better(best, plan, margin)
                or _is_later(scenario, plan, best)
            ):
                return False
            return choice.allows(plan, snapshot.start) or (
                late and plan.robots_used <= best.robots_used
            )

        if not under_way:
            routed = {task for route in snapshot.routes for task in route.tasks}
            whole = routed == {task.id for task in scenario.tasks}
            if whole and len(current.routes) == len(snapshot.routes) and will_do(current):
                return current, _reason_for_keeping(scenario, snapshot.routes, current.routes)
            return best, f"chosen by {choice.policy}"
        if will_do(current):
            return current, _reason_for_keeping(scenario, snapshot.routes, current.routes)
        most = max(best.robots_used, current.robots_used if choice.policy.kind != "robots" else 0)
        broken = current.makespan == math.inf
        mended = mend(scenario, current, most) if broken else None
        if mended and will_do(mended):
            best, reason = mended, "the plan was mended"
        else:
            reason = "the plan was broken" if broken else "a better plan was found"
        if scenario.limited:
            return best, reason
        return keep_at_work(scenario, best, snapshot.at_work(), most), reason


def _reason_for_keeping(scenario: Scenario, old: Sequence[Route], new: Sequence[Route]) -> str:
    """Return what became of a plan that is kept. With limits, timing it afresh also mends it."""
    same_crews = _crews(new, scenario) == _crews(old, scenario)
    more_refills = _station_stops(new, scenario) - _station_stops(old, scenario)
    return "the plan holds" if same_crews and not more_refills else "the plan was mended"


def _station_stops(routes: Sequence[Route], scenario: Scenario) -> Counter[tuple[str, str]]:
    """Return how often each robot stops at each station."""
    stations = {station.id for station in scenario.stations}
    return Counter(
        (route.robot, stop.at) for route in routes for stop in route.stops if stop.at in stations
    )


def _crews(routes: Sequence[Route], scenario: Scenario) -> set[tuple[str, str]]:
    """Return which robots serve which of a scenario's tasks."""
    tasks = {task.id for task in scenario.tasks}
    return {(route.robot, task) for route in routes for task in route.tasks if task in tasks}


def _is_later(scenario: Scenario, plan: Plan, other: Plan) -> bool:
    due = {task.id: task.deadline for task in scenario.tasks if task.deadline}

    def lateness(plan: Plan) -> float:
        done = {task: time for route in plan.routes for task, _, time in route.visits()}
        return sum(max(0.0, done.get(task, math.inf) - deadline) for task, deadline in due.items())

    return bool(due) and lateness(plan) > lateness(other)


def _what_is_left(scenario: Scenario, routes: Sequence[Route]) -> Plan:
    """Return the current routes timed afresh, less the tasks and robots that have gone."""
    tasks, robots = {task.id for task in scenario.tasks}, {robot.id for robot in scenario.robots}
    left = [
        Route(route.robot, [task for task in route.tasks if task in tasks])
        for route in routes
        if route.robot in robots
    ]
    if not scenario.limited:
        timed: Plan | None = replay(scenario, left)
    elif any(route.tasks for route in left):
        # Robots that are only on their way home do not count, or mending would enlarge the fleet.
        busy = [route for route in routes if route.tasks]
        size = sum(route.robot in robots for route in busy)
        timed = mend(scenario, Plan(size, math.inf, busy), size)
    else:
        timed = None
    if timed and timed.makespan < math.inf:
        return timed
    return Plan(sum(bool(route.tasks) for route in left), math.inf, left)
