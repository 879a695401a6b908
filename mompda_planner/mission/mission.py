"""The planner's rules, as a state machine: news and ticks in, searches and orders out."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ..formats.results.history_file import History
from ..model.depot import RobotState
from ..model.errors import InfeasibleError
from ..model.objective import Aim
from ..model.policy import Policy
from ..model.travel.matrix import TravelMatrix
from ..model.travel.occupancy import Occupancy
from ..search.traffic.planning import SHARE_OF_SEARCH
from ..tracking.dispatch import Dispatch
from ..tracking.messages import (
    DepotReport,
    RobotReport,
    StationReport,
    TaskReport,
    ZoneReport,
)
from ..tracking.robot_orders import OrderKind, RobotOrder
from ..tracking.status import Mode
from ..tracking.store import Journal, Records
from .clock import Clock, Pace
from .decision import Choice
from .dispatching import dispatch_of, is_worth_sending, with_first_revisions
from .evacuation import Evacuation
from .giving_up import changes_in, notice_horizon
from .live_floor import LiveFloor
from .logbook import Logbook
from .moves import moves_in
from .observations import Observations
from .order_checks import check_order
from .order_cost import Preview
from .ordering import review_orders, with_order
from .outputs import Cancellation, FrontNews, Output
from .plan_words import aim_in_words, plan_for, task_news
from .planner_state import PlannerState, default_choice
from .proposal import Proposal, TimedFront
from .recorder import Recorder
from .replanning import Job
from .route_sender import RouteSender
from .selection import proposal_of
from .settings import Settings
from .standby import Standby
from .standby_watch import StandbyWatch
from .triggers import Triggers

_LARGEST_REVISION = 2**62
_NO_TASKS = "there are no tasks"
_FRONT_LIFE = 0.05  # of the plan's makespan, which is then the most by which a front is out of date
_REST = 4  # times a search's length, before one that only renews the front


class Mission:
    """Call `tick` often. Run each job that it returns, on any thread, and pass the result to
    `finish` or `fail`. Publish what `outputs` returns: it has been journalled by then.

    Revisions start above `revision`. Passing the time of day in milliseconds keeps them growing
    across restarts with no journal.
    """

    def __init__(
        self,
        settings: Settings,
        clock: Clock,
        journal: Journal | None = None,
        revision: int = 0,
        history: History | None = None,
    ) -> None:
        self.settings, self.clock, self.journal = settings, clock, journal or Journal()
        records = self.journal.load(self._read)
        self.observations, self.state, self.floor, logbook = self._read(records)
        self.recorder = Recorder(history or History(), logbook, self.observations, clock.mission())
        self.state.revision = max(self.state.revision, revision)
        self._set_clock_limits()
        self.route_sender, self.triggers = RouteSender(clock), Triggers(clock)
        self.evacuation = Evacuation(self.observations, self.floor)
        self.timed_front: TimedFront | None = None
        self.job: Job | None = None
        self.failure = ""  # of the last search
        self._pace, self._standby_watch = Pace(clock), StandbyWatch()
        self._expected = self.state.dispatch  # the current routes, with the latest times
        self._heard_tasks = bool(records.get("task") or records.get("order"))
        self._policy_is_new = False
        self._front_expires = math.inf
        self._outputs: list[Output] = []
        if self.state.dispatch:
            self._send(self.state.dispatch)
        has_work = self.observations.task_tracker.open or self.state.routes
        if has_work or records.get("claim") or records.get("order"):
            self.triggers.add("the planner restarted")
        self._heed_settings()

    def _read(self, records: Records) -> tuple[Observations, PlannerState, LiveFloor, Logbook]:
        state = PlannerState.from_records(records, self.settings)
        observations = Observations(self.journal, records, self.clock.mission())
        floor = LiveFloor(observations, self.clock, self.journal, records)
        return observations, state, floor, Logbook(self.journal, records)

    def close(self) -> None:
        self.recorder.close(self.clock.mission())
        self.journal.close()

    # News

    def hear_tasks(self, reports: Sequence[TaskReport]) -> None:
        closed = self.observations.task_tracker.closed
        ended = {report.task.id for report in reports if report.task.id in closed}
        news = self.observations.hear_tasks(reports, self.clock.mission())
        self.recorder.note_tasks(news, self.clock.mission())
        causes = [task_news(report, words, report.task.id in ended) for report, words in news]
        if causes:
            self.triggers.discard(_NO_TASKS)
        self._note(*causes if causes or self._heard_tasks else [_NO_TASKS], routine=True)
        self._heard_tasks = True

    def hear_depot(self, report: DepotReport) -> None:
        self._note_fleet(self.observations.hear_depot(report, self.clock.mission()))

    def hear_station(self, report: StationReport) -> None:
        self._note_fleet(self.observations.hear_station(report, self.clock.mission()))

    def hear_travel(self, news: Occupancy | TravelMatrix) -> None:
        # Notable, as the same stops at nearly the same times may now need other paths.
        if self.observations.travel_tracker.hear(news):
            self._note_fleet("the map or the travel times changed", notable=True)

    def hear_zones(self, reports: Sequence[ZoneReport]) -> None:
        news = self.observations.hear_zones(reports)
        if news:
            self.evacuation.start_afresh()
        self.recorder.note_zones(news, self.clock.mission())
        self._note(*(cause for _, cause in news), notable=True)

    def hear_robot(self, report: RobotReport) -> None:
        if report.robot not in self.observations.depot_tracker.homes:
            self.observations.heartbeats.note_stranger(report.robot)
            return
        before = self.observations.heartbeats.contacts.get(report.robot)
        cause = self.observations.hear_robot(report, self.clock.mission(), self.settings)
        if cause is None:
            return
        after = self.observations.heartbeats.contacts[report.robot]
        has_changed = before is not None and before.available != after.available
        if has_changed or not (before or after.available):
            self.recorder.note_availability(report.robot, self.clock.mission())
        self.recorder.note_report(after.report, self.clock.mission())
        self._note(cause, notable=has_changed)
        self._note(self.floor.hear(after.own_report, self.clock.mission()), notable=True)
        self.route_sender.hear(report.robot, report.revision)
        state = self.state
        refilled = before and before.report.state == RobotState.REFILLING != report.state
        if refilled and state.dispatch and any(not s.given_up for s in state.dispatch.shortfalls):
            self._note(f"robot {report.robot} has refilled")
        if state.revision < report.revision < _LARGEST_REVISION:
            state.revision = report.revision  # an earlier planner's, which ours must pass
        if state.dispatch and state.dispatch.revision < report.revision <= state.revision:
            if state.dispatch.tracks:
                self._note(f"robot {report.robot} follows an earlier planner", notable=True)
            else:
                reissued = self._issue(state.dispatch)
                self._expected = self._expected and reissued

    def configure(self, settings: Settings) -> None:
        old, self.settings = self.settings, settings
        self._set_clock_limits()
        self._heed_settings()
        if settings != old:
            self._note("a parameter changed")

    # Searching

    @property
    def awaits_heartbeat(self) -> bool:
        return self.settings.require_heartbeat and not self._has_fleet

    @property
    def awaits_map(self) -> bool:
        """Whether robots on a floor would be sent through its walls, as after a restart."""
        return self.floor.control.has_had_tracks and self.observations.travel_tracker.grid is None

    @property
    def is_planning(self) -> bool:
        """Whether a search for a new plan is due or under way."""
        if self.job and not self.job.front_only:
            return True
        return bool(self.triggers) and self._can_plan

    def tick(self) -> Job | None:
        """Notice what time has changed, and return a search if one is due."""
        now = self.clock.mission()
        observations, settings = self.observations, self.settings
        self._pace.update()
        self._note(observations.notice_time(now))
        busy = {*self.state.stops, *self.floor.control.moving}
        for robot in observations.notice_silence(sorted(busy), now, settings.robot_timeout):
            self.recorder.note_availability(robot, now)
            self._note(f"robot {robot} is lost", notable=True)
        for order, cause in review_orders(observations, self.floor, self.state.dispatch, settings):
            self.recorder.note_order(order, cause, now)
            self._note(cause, notable=order.bent)
        self.recorder.tick(now, observations.robot_radius(settings))
        if self.job and self.job.front_only and self.triggers:
            self.drop_search()
        if self.state.mode == Mode.RUNNING:
            self._leave_zones(now)
        self._release()
        if self.state.mode != Mode.RUNNING and self.state.dispatch:
            self._charge_while_held(self.state.dispatch, now)
        if not self.job and not self.triggers:
            self._watch_standby(now)
        if self.job or not self._can_plan:
            return None
        if self._expected and not self.triggers:
            self._note(observations.notice_drift(self._expected, now, settings))
            self._note(self.floor.watch.notice(self._expected, now, settings))
            if self._has_work:
                self._note(notice_horizon(self._expected, now, settings))
        if self.triggers.due(settings.settle_time):
            self.job = self._new_job(now)
            observations.forget_drains()
        elif not self.triggers and now >= self._front_expires and self._has_work:
            self.job = replace(self._new_job(now), front_only=True)
            self._front_expires = now + settings.drift_threshold  # in case it fails
        return self.job

    def finish(self, job: Job, proposal: Proposal) -> None:
        """Act on a search. News that came meanwhile does not void it: it only starts the next."""
        if job is not self.job:
            return
        self.job = None
        state, timed_front = self.state, proposal.timed_front
        self._front_expires = timed_front.start + max(
            self.settings.drift_threshold,
            _FRONT_LIFE * proposal.plan.makespan,
            _REST * job.snapshot.lead,
        )
        if job.front_only:
            self._renew_front(timed_front)
            return
        self.failure = ""
        self.timed_front = timed_front
        self._policy_is_new = False
        if not self.settings.auto_dispatch and not state.approved:
            state.revision += 1
            self._save()
        else:
            new = self._dispatch_of(proposal, f"{job.cause}: {proposal.reason}")
            if (
                job.routine
                and state.dispatch
                and self.floor.watch.holds(state.dispatch, new, self.settings)
            ):
                new = self._expected or state.dispatch
            elif (
                not proposal.kept
                or job.must_tell
                or is_worth_sending(new, state.dispatch, self.observations, self.settings)
            ):
                new = self._issue(new, proposal.released)
            self._expected = new
        self._outputs.append(FrontNews(state.revision, timed_front))

    def fail(self, job: Job, reason: str) -> None:
        """Record that a search found nothing. The last plan stands."""
        if job is self.job and job.front_only:
            self.job = None
        elif job is self.job:
            self.job, self.failure = None, reason
            self.recorder.note_failure(reason, self.clock.mission())
            if self._expected:  # try again on drift, but not at once
                self._expected = replace(self._expected, stamp=self.clock.mission())

    def outputs(self) -> list[Output]:
        self._release()
        self.journal.commit()
        self.recorder.history.commit()
        outputs, self._outputs = [*self._outputs, *self.recorder.logbook.take_news()], []
        routes = self.route_sender.due(self.settings.resend_period)
        return [*outputs, *routes, *self.floor.releases_due()]

    # The operator

    def select(self, text: str) -> Dispatch:
        """Dispatch the plan that a policy picks from the current front, and keep to that policy."""
        policy = Policy.parse(text)
        self.settings.check(policy, self.state.choice.aim)
        if self.state.mode != Mode.RUNNING:
            raise InfeasibleError(f"the mission is {self.state.mode.value}: resume it first")
        if self.evacuation.is_under_way:
            raise InfeasibleError("robots are leaving a no-fly zone: wait until they are out")
        if self.timed_front is None:
            raise InfeasibleError(
                "there is no front yet: announce tasks and a depot, and wait for the search"
            )
        plan = self.timed_front.front.choose(text)
        self.timed_front = timed_front = self.timed_front.with_chosen(plan)
        if self._has_fleet:  # the robots set out now, and not when the front was found
            timed_front = replace(timed_front, start=self.clock.mission())
        self.state.approved = True
        self._choose(Choice(policy, timed_front.start, aim=self.state.choice.aim))
        # Robots have moved since the front was found, or its search favoured another plan.
        if self._has_fleet or str(policy) != timed_front.front.run.choose:
            self.triggers.add("the search went on from the selected plan")
        proposal = proposal_of(
            plan, timed_front, self.state, self.observations, self.floor, self.settings
        )
        reason = f"the operator selected {plan_for(policy, self.state.choice.aim)}"
        self._expected = dispatch = self._issue(
            self._dispatch_of(proposal, reason), proposal.released
        )
        self._outputs.append(FrontNews(dispatch.revision, self.timed_front))
        return dispatch

    def order(self, order: RobotOrder) -> str:
        """Let an order to a robot stand, and return how safety will bend it, if it will."""
        caveat, now = check_order(order, self.observations, self.settings), self.clock.mission()
        old = self.observations.orders.standing.get(order.robot)
        standing = replace(old, since=0.0) if old else RobotOrder(order.robot, OrderKind.RELEASE)
        if order != standing:
            self.drop_search()
            self.observations.orders.give(replace(order, since=now))
            self.evacuation.start_afresh()
            self.recorder.note_order(order, str(order), now)
            self.timed_front, self._heard_tasks = None, True  # the old front knows nothing of it
            self._note(str(order), notable=True)
        return caveat

    def preview(self, order: RobotOrder) -> Preview:
        """Return the searches that tell what an order would cost. Nothing is changed."""
        caveat = check_order(order, self.observations, self.settings)
        standby = self.observations.standby(self.settings)
        return Preview(self._what_if(standby), self._what_if(with_order(standby, order)), caveat)

    def set_aim(self, aim: Aim) -> None:
        """Replan for another objective or horizon, and keep to it until the mission ends."""
        choice = self.state.choice
        self.settings.check(choice.policy, aim)
        if aim != choice.aim:
            self._choose(Choice(choice.policy, choice.since, aim=aim))
            self._policy_is_new = True
            self._note(f"the objective was set to {aim_in_words(aim)}", notable=True)

    def pause(self) -> None:
        """Stop the robots where they are. Tasks keep growing, and announcements are still taken."""
        if self.state.mode == Mode.RUNNING:
            self._hold(Mode.PAUSED, "paused")

    def resume(self) -> None:
        if self.state.mode != Mode.RUNNING:
            self.state.mode = Mode.RUNNING
            self._save()
            self._note("the mission was resumed")

    def abort(self) -> None:
        """Stop the robots, cancel every task, and send no one until `resume` or `reset`."""
        if reports := self.observations.task_tracker.cancel_all(self.clock.mission()):
            self._outputs.append(Cancellation(reports))
            self.recorder.note_tasks([(r, "is cancelled") for r in reports], self.clock.mission())
        self._end_mission()
        self._hold(Mode.ABORTED, "aborted")

    def reset(self) -> None:
        """Stop the robots and forget the tasks and the operator's choice. The fleet stays known."""
        self.recorder.note_reset(self.clock.mission())
        self.observations.task_tracker.clear()
        self._heard_tasks = False
        self._end_mission()
        self._hold(Mode.RUNNING, "reset")
        self.triggers.take()

    def drop_search(self) -> None:
        """Give up the search that is running, if any, and do it again later."""
        job, self.job = self.job, None
        if job:
            job.stop.set()
        if job and not job.front_only:
            self.triggers.add(job.cause, notable=job.must_tell)

    # Inner workings

    @property
    def _has_fleet(self) -> bool:
        """Whether any robot has ever spoken."""
        return bool(self.observations.heartbeats.contacts)

    @property
    def _has_work(self) -> bool:
        return self._has_fleet and bool(self.observations.task_tracker.open)

    @property
    def _can_plan(self) -> bool:
        announced = self._heard_tasks and bool(self.observations.depot_tracker.entries)
        waits = self.awaits_heartbeat or self.awaits_map or self.evacuation.is_under_way
        return announced and self.state.mode == Mode.RUNNING and not waits

    def _new_job(self, now: float) -> Job:
        job = self._job(now, self._search_time() * self._pace.rate)
        return replace(
            job,
            snapshot=replace(job.snapshot, floor_state=self.floor.state(self.settings)),
            routine=self.triggers.are_routine,
            must_tell=self.triggers.must_tell,
            cause=self.triggers.take(),
        )

    def _what_if(self, standby: Standby) -> Job:
        job = self._job(self.clock.mission(), 0.0)
        floor_state = self.floor.look(self.settings, standby)
        snapshot = replace(job.snapshot, standby=standby, floor_state=floor_state)
        return replace(job, snapshot=snapshot, front_only=True)

    def _job(self, now: float, lead: float) -> Job:
        state, routes = self.state, self.state.routes_ahead(self.observations)
        return Job(
            "",
            self.observations.snapshot(now, lead, routes, self.settings),
            self.settings,
            state.choice,
            state.stops,
            self.timed_front.front if self.timed_front else None,
            self._share,
            may_keep=not self._policy_is_new,
            attempt=self.floor.control.plans_followed,
            left_out=state.left_out,
            known_tasks=state.dispatch.known_tasks if state.dispatch else set(),
        )

    @property
    def _share(self) -> float:
        """Of the search's limits, for the next one."""
        return self.settings.replan_share if self.state.routes and self._has_fleet else 1.0

    def _watch_standby(self, now: float) -> None:
        """Idle robots are seen to from the start, but not once the operator has stopped them."""
        dispatch = self.state.dispatch
        may_send = self.settings.auto_dispatch or self.state.approved
        if (dispatch and dispatch.held) or not (may_send and self._has_fleet):
            return
        if self._standby_watch.is_due(dispatch, now):
            standby = self.observations.standby(self.settings)
            if causes := self._standby_watch.notice(standby, dispatch, now):
                self._heard_tasks = True
                self._note(*causes)

    def _release(self) -> None:
        """Release robots further, unless a search is counting on how far they have been."""
        if not self.job or self.job.front_only:
            self.floor.release(self.settings, self.clock.mission())

    def _leave_zones(self, now: float) -> None:
        was_under_way = self.evacuation.is_under_way
        if self.evacuation.is_due(self.settings, now):
            self.drop_search()
            self._expected = None
            self._issue_held(self.evacuation.ways_out(self.settings, now))
            self.recorder.note_exits(self.evacuation.setting_out, now)
        elif was_under_way and not self.evacuation.is_under_way:
            self._heard_tasks = True
            stuck = self.evacuation.stuck
            cause = "a robot cannot leave a no-fly zone" if stuck else "the no-fly zones are clear"
            self._note(cause, notable=True)

    def _charge_while_held(self, held: Dispatch, now: float) -> None:
        """Take robots that would run flat to a charger, as on a floor none goes by itself."""
        if proposal := self.floor.ways_to_charge(held, self.settings, now):
            self._issue_held(proposal)

    def _issue_held(self, proposal: Proposal) -> None:
        """Send tracks that serve no task. The plan is kept for afterwards."""
        dispatch = self._dispatch_of(proposal, proposal.reason)
        self._issue(replace(dispatch, held=True, provisional=False), proposal.released)

    def _renew_front(self, timed_front: TimedFront) -> None:
        """Publish a newer front, so that what an operator picks from it is still true."""
        old, self.timed_front = self.timed_front, timed_front
        if old and {s.task for s in old.shortfalls} != {s.task for s in timed_front.shortfalls}:
            self._note("what can be finished has changed")
        self._outputs.append(FrontNews(self.state.revision, timed_front))

    def _set_clock_limits(self) -> None:
        self.observations.clocks.tolerance = self.settings.clock_tolerance
        self.observations.clocks.max_age = self.settings.max_measurement_age

    def _note(self, *causes: str, notable: bool = False, routine: bool = False) -> None:
        for cause in filter(None, causes):
            self.triggers.add(cause, notable=notable, routine=routine)
        self.journal.commit()

    def _note_fleet(self, cause: str, *, notable: bool = False) -> None:
        self.recorder.note_fleet(cause, self.clock.mission())
        self._note(cause, notable=notable)

    def _search_time(self) -> float:
        """Return the real seconds that the next search should take."""
        seconds = self.timed_front.front.run.seconds if self.timed_front else 0.0
        if self.settings.time_limit and not self.settings.evaluations:
            seconds = self.settings.time_limit * self._share
        has_traffic = self.observations.floor(self.settings) is not None
        return seconds * (1 + SHARE_OF_SEARCH) if has_traffic else seconds

    def _heed_settings(self) -> None:
        """Let a setting that has changed win over the operator's choice, and say if it does."""
        old, choice = self.state.choice, self.state.choice_under(self.settings)
        if choice.aim != old.aim:
            change = f"from {aim_in_words(old.aim)} to {aim_in_words(choice.aim)}"
            self._note(f"the parameters changed the objective {change}", notable=True)
        if choice is not old:
            self._choose(choice)
            self._policy_is_new = True

    def _choose(self, choice: Choice) -> None:
        self.drop_search()
        if choice.aim != self.state.choice.aim:  # the old front is no longer one to choose from
            self.timed_front = None
        self.state.choice = choice
        self.state.default_policy, self.state.default_aim = self.settings.choose, self.settings.aim
        self._save()

    def _end_mission(self) -> None:
        self.state.routes, self.state.left_out, self.state.approved = [], (), False
        self.timed_front, self.failure, self._front_expires = None, "", math.inf
        self._choose(default_choice(self.settings))

    def _hold(self, mode: Mode, reason: str) -> None:
        self.drop_search()
        self.evacuation.start_afresh()
        self.state.mode, self._expected = mode, None
        cleared = mode != Mode.PAUSED
        self._issue(Dispatch(0, self.clock.mission(), reason, held=True, tasks_cleared=cleared))

    def _dispatch_of(self, proposal: Proposal, reason: str) -> Dispatch:
        dispatch = dispatch_of(proposal, reason, self.observations, self.settings)
        # Tracks that robots are driving may well outlast mere news of tasks.
        may_hold = bool(dispatch.tracks) and self._has_fleet and self.triggers.are_routine
        return replace(dispatch, provisional=bool(self.triggers) and not may_hold)

    def _issue(self, dispatch: Dispatch, released: Mapping[str, float] | None = None) -> Dispatch:
        last = self.state.dispatch
        tasks = self.observations.task_tracker
        dispatch = with_first_revisions(dispatch, self.state.revision + 1, tasks)
        dispatch = replace(dispatch, held_robots=tuple(self.observations.orders.held))
        if not dispatch.held:
            dispatch = replace(
                dispatch, changes=changes_in(dispatch, self.state.left_out, tasks.open)
            )
        dispatch = replace(dispatch, moves=moves_in(dispatch, last, self.observations))
        dispatch = self.state.adopt(dispatch, under_way=self._has_work)
        self.recorder.note_plan(dispatch, last, self.clock.mission())
        self.floor.control.take(dispatch, released or {}, self.observations.depot_tracker.homes)
        for contact in self.observations.heartbeats.contacts.values():
            self.observations.heartbeats.save(contact)
            if not contact.silent:  # it may have stopped elsewhere during the search
                self._note(self.floor.hear(contact.own_report, self.clock.mission()), notable=True)
        self._save()
        self._send(dispatch, last.stops if last else ())
        return dispatch

    def _send(self, dispatch: Dispatch, previous: Iterable[str] = ()) -> None:
        self._outputs.append(dispatch)
        self.route_sender.take(dispatch, [*previous, *self.observations.depot_tracker.homes])

    def _save(self) -> None:
        self.journal.put("mission", "standing", self.state.to_record())
        self.journal.commit()
