"""From a proposal to what the fleet is told, and whether that is worth telling."""

from collections.abc import Sequence
from dataclasses import replace

from ..model.errand import Errand
from ..tracking.dispatch import Dispatch
from ..tracking.messages import Visit, VisitKind
from ..tracking.tasks import TaskTracker
from .drift import largest_shift
from .observations import Observations
from .proposal import Proposal
from .settings import Settings


def dispatch_of(
    proposal: Proposal, reason: str, observations: Observations, settings: Settings
) -> Dispatch:
    """Return a proposal less the tasks and robots that have gone since, with no revision yet."""
    timed_front = proposal.timed_front
    homes, open_tasks = observations.depot_tracker.homes, observations.task_tracker.open
    left = {
        robot: [stop for stop in stops if stop.is_wanted(open_tasks)]
        for robot, stops in proposal.stops.items()
        if robot in homes
    }
    stops = {robot: stops for robot, stops in left.items() if stops}
    # The search leaves out the robots that have no task, but the mission waits for them too.
    last_home = (
        visits[-1].leaving
        for visits in stops.values()
        if visits[-1].kind == VisitKind.DEPOT and not visits[-1].standby
    )
    traffic = proposal.plan.traffic
    tracks = {r: track for r, track in traffic.tracks.items() if r in homes} if traffic else {}
    return Dispatch(
        revision=0,
        stamp=timed_front.start,
        reason=reason,
        stops=stops,
        depots={robot: homes[robot].report.depot.id for robot in (*stops, *tracks)},
        makespan=proposal.plan.makespan if traffic else max([proposal.plan.makespan, *last_home]),
        floor=proposal.plan.floor,
        margin=timed_front.front.run.margin,
        work_radius=observations.work_radius(settings),
        tasks=timed_front.scenario.tasks,
        shortfalls=timed_front.shortfalls,
        warning=proposal.warning,
        reserve=timed_front.front.run.reserve,
        robot_radius=observations.robot_radius(settings),
        awaited=timed_front.awaited,
        tracks=tracks,
        aim=timed_front.aim,
        damage=proposal.plan.damage,
        errands={
            robot: errand.reason
            for robot, errand in proposal.errands.items()
            if robot in stops and _is_run(errand, stops[robot])
        },
    )


def _is_run(errand: Errand, visits: Sequence[Visit]) -> bool:
    """On a floor, a robot may have got work after all, or no way to its errand's goal."""
    if any(visit.is_work for visit in visits):
        return False
    return errand.goal is None or any(v.standby and v.task == errand.goal.id for v in visits)


def is_worth_sending(
    kept: Dispatch, old: Dispatch | None, observations: Observations, settings: Settings
) -> bool:
    """Return whether routes that were kept have changed enough to be sent again."""
    if old is None or old.provisional or old.caveats != kept.caveats:
        return True
    if (kept.tracks or old.tracks) and observations.heartbeats.contacts:
        return True  # the same stops may need other tracks, from where the robots are
    weights = {task.id: task.weight for task in old.tasks}
    if any(task.weight != weights.get(task.id, task.weight) for task in kept.tasks):
        return True  # its damage has changed
    open_tasks = observations.task_tracker.open
    if any(not open_tasks[name].first_revision for name in kept.routed_tasks):
        return True  # it has ended and been opened again, so its robots have moved on
    offset, threshold = kept.stamp - old.stamp, settings.drift_threshold
    if not observations.heartbeats.contacts:  # each plan starts afresh, and disturbs no one
        offset, threshold = 0.0, min(threshold, settings.switch_margin * old.makespan)
    return largest_shift(old.stops, kept.stops, offset) > threshold


def with_first_revisions(dispatch: Dispatch, revision: int, tasks: TaskTracker) -> Dispatch:
    """Return a dispatch, due to get this revision, that tells how new each task is."""

    def marked(visit: Visit) -> Visit:
        if visit.kind != VisitKind.TASK or visit.task not in tasks.open:
            return visit
        return replace(visit, first_revision=tasks.first_revision(visit.task, revision))

    stops = {robot: list(map(marked, visits)) for robot, visits in dispatch.stops.items()}
    shortfalls = tuple(
        replace(s, first_revision=tasks.first_revision(s.task, revision))
        if s.task in tasks.open
        else s
        for s in dispatch.shortfalls
    )
    return replace(dispatch, stops=stops, shortfalls=shortfalls)
