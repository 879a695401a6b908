"""The verdict on a live mission, from the true demands and the robots' reports."""

import math

from ..model.depot import Depot, RobotState
from ..model.errors import counted, quoted
from ..model.outcome import completions_of
from ..model.traffic.rules import PARKING_RADIUS
from ..model.traffic.words import robots_in_words
from ..model.travel.base import Point
from ..replay.verification import Verification, why_stuck
from ..report.durations import spoken
from ..tracking.announcements import Announcements
from ..tracking.batteries import Battery, battery_of
from ..tracking.dispatch import Dispatch
from ..tracking.messages import RobotReport, Tracking
from .task_simulator import TaskSimulator

_AT_HOME = 5.0  # metres, at least; the planner does not send home a robot within work_radius


class Judge:
    """A mission starts when a robot sets out while a task is open.

    It is over when no task is open and the robots that must return are home. What comes after that
    is another mission, with a verdict of its own. One whose plan leaves tasks, as a horizon allows,
    may never be over, so it also gets a verdict at that horizon.
    """

    def __init__(self, announcements: Announcements, site: TaskSimulator) -> None:
        self.started: float | None = None
        self.revision = 0  # the newest that a robot follows
        self._announcements, self._site = announcements, site
        self._first_plan: Dispatch | None = None
        self._first_end = 0.0  # when that plan said that the work would end
        self._first_followed = 0  # the revision with which the mission started
        self._finished_before = 0  # tasks of earlier missions
        self._under_way = self._held = False
        self._left_out: set[str] = set()  # by the newest plan
        self._home_radius = _AT_HOME
        self._away: set[str] = set()  # robots that have yet to come home
        self._last_return = 0.0
        self._charged: set[str] = set()  # robots that had energy when last heard
        self._flat: dict[str, float] = {}  # when each ran flat
        self._fault = ""  # the first collision, or breach of a zone
        self._held_up: dict[str, Point] = {}  # where robots stand that are under way on tracks
        self._told: Verification | None = None
        self._known: set[str] = set()  # the tasks that the newest plan knows of
        self._horizon = math.inf  # of the newest plan
        self._told_at_horizon = False
        self._damage_before = 0.0  # the mission's start
        self._damage: float | None = None  # from the start, once the horizon has passed

    @property
    def has_work(self) -> bool:
        """Whether the fleet should be doing something."""
        return bool(self._site.open or self._away) and not self._held

    @property
    def is_past_horizon(self) -> bool:
        """Whether a mission that may never end has come to where it is judged."""
        return self._damage is not None and self._may_leave_the_rest and not self._has_news

    def hear_plan(self, dispatch: Dispatch) -> None:
        self._held, self._left_out = dispatch.held, set(dispatch.left_out)
        if not dispatch.held:
            self._known = dispatch.known_tasks
            self._horizon = dispatch.aim.horizon or math.inf
        self._home_radius = max(self._home_radius, dispatch.work_radius)
        if dispatch.tracks:
            self._home_radius = max(self._home_radius, PARKING_RADIUS)
        if dispatch.routed_tasks and self._is_first_plan(dispatch):
            self._first_plan, self._first_end = dispatch, dispatch.stamp + _last_end(dispatch)

    def hear_robot(self, report: RobotReport, depot: Depot, now: float) -> None:
        robot = report.robot
        self.revision = max(self.revision, report.revision)
        self._held_up.pop(robot, None)
        on_its_way = report.state == RobotState.MOVING and report.tracking == Tracking.ON_TRACK
        if on_its_way and report.position:
            self._held_up[robot] = report.position
        if not self._under_way and self._has_set_out(report):
            self.started, self._first_followed = now, report.revision
            self._under_way, self._told, self._told_at_horizon = True, None, False
            self._damage_before, self._damage = self._site.damage(now), None
        if battery_of(report, depot, self._announcements.station_tracker.stations) != Battery.FLAT:
            if report.energy:
                self._charged.add(robot)
        elif robot in self._charged:
            self._charged.remove(robot)
            self._flat.setdefault(robot, now)
        if not depot.returns or report.state == RobotState.FAILED:
            self._away.discard(robot)
        elif not self._is_home(report, depot):
            if not report.standby:  # or it has been home, and only fills the time
                self._away.add(robot)
        elif robot in self._away:
            self._away.remove(robot)
            self._last_return = now

    def hear_fault(self, detail: str) -> None:
        self._fault = self._fault or detail

    def forget(self, robot: str) -> None:
        """Stop waiting for a robot that has failed, or has left the fleet."""
        self._away.discard(robot)
        self._held_up.pop(robot, None)

    def verdict(
        self, now: float, *, more_to_come: bool = False, stuck: bool = False
    ) -> Verification | None:
        """Return the verdict, if there is a new one."""
        if self.started is None or self._first_plan is None:
            # Only a plan that leaves tasks out shows that no robot is going to start.
            return self._failure_to_move(0.0) if stuck and self._left_out else None
        planned = max(0.0, self._first_end - self.started)
        unfinished = self._site.open or self._away or self._held or more_to_come
        over = self._under_way and not unfinished
        if self._damage is None and now >= (end := self.started + self._horizon):
            self._damage = self._site.damage(end) - self._damage_before
        if self._fault:
            verdict = Verification(False, planned, math.inf, self._fault)
        elif self._flat:
            robot, time = next(iter(self._flat.items()))
            when = max(0.0, time - self.started)
            detail = f"robot {quoted(robot)} ran flat after {spoken(when)}"
            verdict = Verification(False, planned, math.inf, detail)
        elif over:
            verdict = self._last_word(self._first_plan, self.started, planned, now)
        elif self._under_way and self._may_leave_the_rest and not (stuck and self._is_waiting):
            if self._damage is None or self._told_at_horizon or more_to_come or self._has_news:
                return None
            verdict = self._last_word(self._first_plan, self.started, planned, now)
            self._told_at_horizon = True
        else:
            return self._failure_to_move(planned if self._under_way else 0.0) if stuck else None
        if over:
            self._under_way, self._finished_before = False, self._site.finished
            self._fault = ""
            self._flat.clear()
            self._site.late.clear()
            self._site.called_off.clear()
        if verdict == self._told:
            return None
        self._told = verdict
        return verdict

    @property
    def _finished(self) -> int:
        return self._site.finished - self._finished_before

    @property
    def _has_news(self) -> bool:
        """Whether a task is open that the newest plan does not know of."""
        return not self._site.open.keys() <= self._known

    @property
    def _may_leave_the_rest(self) -> bool:
        has_deadlines = any(task.deadline for task, _ in self._site.open.values())
        return bool(self._left_out) and self._horizon < math.inf and not has_deadlines

    @property
    def _is_waiting(self) -> bool:
        """Whether a standstill would keep robots from their way, or from a task of the plan."""
        return bool(self._held_up or self._away or self._site.open.keys() - self._left_out)

    def _is_first_plan(self, dispatch: Dispatch) -> bool:
        """Return whether a plan should replace the one that the mission is measured against."""
        first = self._first_plan
        if first is None or not self._under_way or first.revision < self._first_followed:
            return True
        # A robot's first word may add it to the fleet, or tell of the energy that it keeps.
        knew_less = (
            len(first.awaited) > len(dispatch.awaited) or first.reserve == 0 < dispatch.reserve
        )
        return (first.provisional or knew_less) and not self._finished

    def _has_set_out(self, report: RobotReport) -> bool:
        """Return whether a robot follows a route with a task. Its first stop may be a station."""
        if report.task in self._site.open:
            return True
        plan = self._first_plan
        if plan is None or not report.task or report.revision != plan.revision:
            return False
        return any(visit.task in self._site.open for visit in plan.stops.get(report.robot, ()))

    def _is_home(self, report: RobotReport, depot: Depot) -> bool:
        moving = report.state == RobotState.MOVING and not report.queueing
        if moving or report.state == RobotState.WORKING:
            return False
        if report.position is None:
            return report.state == RobotState.IDLE
        return math.dist(report.position[:2], depot.position[:2]) <= self._home_radius

    def _last_word(
        self, plan: Dispatch, started: float, planned: float, now: float
    ) -> Verification:
        real = max(0.0, max(self._site.last_completion, self._last_return) - started)
        damage = (
            self._site.damage(now) - self._damage_before if self._damage is None else self._damage
        )
        # The first plan's damage is another matter if the horizon has been changed since.
        promised = plan.damage if (plan.aim.horizon or math.inf) == self._horizon else None
        if self._site.late:
            detail = f"task {quoted(self._site.late[0])} was late"
            return Verification(False, planned, real, detail, promised, damage)
        detail = (
            f"{counted(self._finished, 'task')} done in {real:.1f} s; the first plan said "
            f"{planned:.1f} s"
        )
        if (to_finish := len(plan.routed_tasks - set(plan.given_up))) != self._finished:
            detail += f" for {counted(to_finish, 'task')}"
        if self._site.called_off:
            detail += f"; {len(self._site.called_off)} cancelled or declared done"
        if self._site.open:
            detail += (
                f"; {len(self._site.open)} still open, as a horizon of {self._horizon:g} s allows"
            )
        return Verification(True, planned, real, detail, promised, damage)

    def _failure_to_move(self, planned: float) -> Verification | None:
        """Return the verdict on a standstill, unless a failure has been told already."""
        if self._told and not self._told.ok:
            return None
        if self._held_up:
            why = f"deadlock: {robots_in_words(self._held_up)} are never released further"
        elif self._site.open:
            why = why_stuck({name: demand for name, (_, demand) in self._site.open.items()})
        else:
            why = f"robot {quoted(min(self._away))} does not return"
        self._told = Verification(False, planned, math.inf, why)
        return self._told


def _last_end(plan: Dispatch) -> float:
    """Return a plan's makespan or, as holding a task back has no real end, its last completion."""
    if not plan.given_up:
        return plan.makespan
    return max((end for end in completions_of(plan.plan).values() if end < math.inf), default=0.0)
