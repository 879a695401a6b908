"""One search of a live mission, from the snapshot to the proposal. It runs beside the executor."""

import math
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from threading import Event

from ..model.deadlines import without_deadlines
from ..model.errors import Shortfall, counted, quoted
from ..model.feasibility import FleetOrder, walled_in
from ..model.front import Front, every_plan
from ..model.outcome import scored
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..model.traffic.shared_floor import with_room_for_crews
from ..search.traffic.planning import Effort
from ..search.warm_start import mend
from ..tracking.messages import Visit
from .current_plan import needs_timetable, reason_for_keeping, what_is_left
from .decision import Choice, keep_at_work, steady_pick
from .fair_share import shared_fairly
from .giving_up import clearly_beats, insisting_on, leaves_clearly_less
from .order_shortfalls import OrdersInTheWay
from .pins import with_pinned_robots
from .plan_words import MENDED, REPLACED, plan_for
from .proposal import Proposal, TimedFront
from .reserve import reserve_for
from .settings import Settings
from .snapshot import Snapshot
from .stops import stops_of
from .tracked_proposal import with_tracks

_EARLIER_PLANS = 6  # of the last front, to start from
# Of the reserve for turning a robot round, which one on its way to a charger does not need.
_RESERVE_FOR_QUEUES = 0.5
_SECOND_SEARCH = 0.5  # of a replan's limits, on top of them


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
    routine: bool = False  # its only cause is news of tasks
    attempt: int = 0  # tracks that fail are sought another way the next time
    left_out: Sequence[Shortfall] = ()  # by the current plan
    known_tasks: Set[str] = frozenset()  # that it plans or leaves out

    def run(self) -> Proposal:
        snapshot = self.snapshot
        snapshot.travel.prepare(snapshot.depots, [*snapshot.tasks, *snapshot.stations], self.stop)
        scenario = replace(snapshot.forecast(), **vars(self.choice.aim))
        margins = {robot: report.energy_margin for robot, report in snapshot.reports.items()}
        delay = snapshot.floor_state.reaction if snapshot.floor_state else 0.0
        reserve = max(self.settings.reserve, reserve_for(scenario, margins, delay))
        if snapshot.floor_state:
            usable = _RESERVE_FOR_QUEUES * (reserve - self.settings.reserve)
            floor_state = replace(snapshot.floor_state, usable_reserve=usable)
            snapshot = replace(snapshot, floor_state=floor_state)
        job = replace(self, snapshot=snapshot, settings=replace(self.settings, reserve=reserve))
        return job._propose(scenario)

    def _propose(self, scenario: Scenario) -> Proposal:
        snapshot, left_out = self.snapshot, list[Shortfall]()
        if snapshot.floor_state:
            scenario, left_out = snapshot.floor_state.around_obstacles(scenario)
        explain = OrdersInTheWay(scenario, snapshot).name_in
        scenario, hopeless = self._without_hopeless(scenario)
        left_before = self._left_before(scenario)
        current = self._current_plan(scenario, left_before)
        front, unfinished = self._search_steadily(scenario, current, left_before)
        if unfinished != left_before:
            current = self._current_plan(scenario, unfinished)
        left_out += [*hopeless, *unfinished]  # with tanks or batteries, only a search tells of some
        scenario = scenario.without_tasks(shortfall.task for shortfall in unfinished)
        planned = self._as_planned(scenario)
        awaited, walled = snapshot.awaited_robots, walled_in(scenario)
        timed_front = TimedFront(
            snapshot.start, scenario, front, left_out, awaited, walled, explain
        )
        plan, warning = self.choice.pick(front, snapshot.start)
        plan, reason = self._decide(scenario, front, plan, current, policy_missed=bool(warning))
        standby = snapshot.standby
        plan = with_pinned_robots(planned, plan, standby.orders)
        worked = {robot: member.worked for robot, member in standby.members.items()}
        plan = shared_fairly(planned, plan, worked, {route.robot for route in snapshot.routes})
        if snapshot.floor_state and not self.front_only:
            effort = replace(Effort.after(front.run), seed=front.run.seed + self.attempt)
            proposal = Proposal(timed_front, plan, {}, reason, warning, kept=plan is current)
            policy = self.choice.at(snapshot.start)
            routes = snapshot.routes if self.may_keep and snapshot.reports else ()
            given_up = [shortfall.task for shortfall in self.left_out if shortfall.given_up]
            under_way = Plan(len(routes), math.inf, routes, left=given_up)
            margin = self.settings.switch_margin
            return with_tracks(
                proposal, snapshot.floor_state, policy, effort, under_way, margin, self.stop
            )
        errands = standby.errands(plan.routes)
        return Proposal(
            timed_front.with_chosen(plan),
            replace(plan, routes=tuple(plan.routes)),
            stops_of(planned, plan, self.settings.work_radius, self.current_stops, errands),
            reason,
            warning,
            # Timing a plan afresh may move its refills.
            kept=plan is current and not needs_timetable(planned),
            errands=errands,
        )

    def _without_hopeless(self, scenario: Scenario) -> tuple[Scenario, list[Shortfall]]:
        """Return the scenario less what cannot be finished. What robots may hold back stays in."""
        left_out: list[Shortfall] = []
        # In a matrix of travel times, a hopeless task may be the only way to another.
        while hopeless := self._shortfalls(scenario):
            if scenario.allows_holding and scenario.robots:
                scenario = without_deadlines(scenario, (shortfall.task for shortfall in hopeless))
                if not (hopeless := [s for s in hopeless if s.awaits_robots]):
                    break
            left_out += hopeless
            scenario = scenario.without_tasks(shortfall.task for shortfall in hopeless)
        return scenario, left_out

    def _left_before(self, scenario: Scenario) -> list[Shortfall]:
        """Return the tasks that must be finished, and that the plan under way leaves out."""
        needed = {task.id for task in scenario.tasks if not scenario.is_optional(task)}
        return [s for s in self.left_out if s.task in needed] if self.may_keep else []

    def _current_plan(self, scenario: Scenario, left_out: Sequence[Shortfall]) -> Plan:
        rest = scenario.without_tasks(shortfall.task for shortfall in left_out)
        return what_is_left(self._as_planned(rest), self.snapshot.routes)

    def _search_steadily(
        self, scenario: Scenario, current: Plan, before: Sequence[Shortfall]
    ) -> tuple[Front, list[Shortfall]]:
        """Return a front, and the tasks that it must finish and does not.

        What was left before stays left, unless a second search leaves clearly less weight.
        """
        rest = scenario.without_tasks(shortfall.task for shortfall in before)
        front, unfinished = self._search(rest, current, self.share)
        if not before:
            return front, unfinished
        other, left = self._search(scenario, front[-1], self.share * _SECOND_SEARCH)
        fresh = {shortfall.task: shortfall for shortfall in left}
        unfinished += [fresh.get(shortfall.task, shortfall) for shortfall in before]
        if leaves_clearly_less(left, unfinished, scenario.tasks, self.settings.switch_margin):
            return other, left
        return front, unfinished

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
        settings = self.settings
        return with_room_for_crews(
            scenario.with_margin(settings.margin).with_reserve(settings.reserve)
        )

    def _search(
        self, scenario: Scenario, current: Plan, share: float
    ) -> tuple[Front, list[Shortfall]]:
        earlier = every_plan(self.earlier) if self.earlier else ()
        focus = self.choice.focus(current, self.snapshot.start)
        warm_start = (
            [current, *earlier[:: -max(1, len(earlier) // _EARLIER_PLANS)]]
            if current.routes
            else []
        )
        return self.settings.search(
            scenario, share, choose=str(focus), warm_start=warm_start, stop=self.stop
        )

    def _keep_promises(self, scenario: Scenario, best: Plan, current: Plan) -> Plan:
        """Return a plan that gives up nothing more, unless `best` is clearly better.

        It takes a search of its own, as a plan that is only mended is no fair rival.
        """
        promised = self.known_tasks - {shortfall.task for shortfall in self.left_out}
        if promised.isdisjoint(best.left):
            return best
        front, unfinished = self.settings.search(
            insisting_on(scenario, promised),
            self.share * _SECOND_SEARCH,
            choose="fastest",
            robots=max(best.robots_used, 1),
            warm_start=[current, best],
            stop=self.stop,
        )
        if unfinished:
            return best
        steady = scored(self._as_planned(scenario), front[-1])
        keeps_them = set(front[-1].late_tasks) == set(steady.late_tasks)
        is_as_good = not clearly_beats(best, steady, self.settings.switch_margin)
        return steady if keeps_them and is_as_good else best

    def _decide(
        self, announced: Scenario, front: Front, picked: Plan, current: Plan, *, policy_missed: bool
    ) -> tuple[Plan, str]:
        """Return the plan to follow, and why."""
        scenario = self._as_planned(announced)
        snapshot, choice, margin = self.snapshot, self.choice, self.settings.switch_margin
        if not scenario.tasks:
            return picked, "nothing can be finished" if snapshot.tasks else "nothing to do"
        under_way = bool(snapshot.reports and snapshot.routes)
        best = steady_pick(choice, front, picked, snapshot.start) if under_way else picked
        chosen = f"{plan_for(choice.policy, choice.aim)} was chosen"
        if not self.may_keep or not snapshot.routes:
            return best, chosen
        best = self._keep_promises(announced, best, current)

        def will_do(plan: Plan | None) -> bool:
            if plan is None:
                return False
            # A task that has not been given up yet is served unless leaving it is clearly better.
            gives_up = set(plan.left) - set(best.left) - {s.task for s in self.left_out}
            if gives_up and not clearly_beats(plan, best, margin):
                return False
            # Nor do robots stand idle beside a task that is given up.
            idles = plan.left and plan.robots_used < best.robots_used
            if clearly_beats(best, plan, 0.0 if idles else margin):
                return False
            return choice.allows(plan, snapshot.start) or (
                policy_missed and plan.robots_used <= best.robots_used
            )

        if not under_way:
            routed = {task for route in snapshot.routes for task in route.tasks}
            whole = routed | set(current.left) == {task.id for task in scenario.tasks}
            if whole and len(current.routes) == len(snapshot.routes) and will_do(current):
                return current, reason_for_keeping(scenario, snapshot.routes, current.routes)
            return best, chosen
        if will_do(current):
            return current, reason_for_keeping(scenario, snapshot.routes, current.routes)
        most = max(best.robots_used, current.robots_used if choice.policy.kind != "robots" else 0)
        broken = current.makespan == math.inf
        mended = mend(scenario, current, most) if broken else None
        if mended and will_do(mended):
            best, reason = mended, MENDED
        else:
            reason = REPLACED if broken else "new routes do better than the old ones"
        if needs_timetable(scenario):
            return best, reason
        return keep_at_work(scenario, best, snapshot.at_work(), most), reason
