"""What an operator should know: what the planner waits for, and what has gone wrong."""

from collections.abc import Sequence
from typing import NamedTuple

from ..model.errors import counted, quoted
from ..model.traffic.words import place_in_words
from ..report.durations import spoken
from ..search.solver import WEIGHTS_UNUSED
from ..tracking.findings import Finding, Level, level_of
from ..tracking.messages import TaskStatus
from ..tracking.status import Alert, MissionStatus, Mode
from ..tracking.travel import ZONES_UNHEEDED
from ..tracking.zone_exits import is_closed
from .fleet_health import NAMES_SHOWN, FleetHealth, listed
from .mission import Mission
from .plan_words import WEIGHTS_IGNORED

_NO_DEPOT = "there is no depot, and so no robot to send: announce one on the topic 'depots'"


class Health(NamedTuple):
    """The same facts twice: for ROS's diagnostics, and typed for programs such as the console."""

    findings: list[Finding]
    status: MissionStatus


class _Activity(NamedTuple):
    level: Level
    text: str
    is_alert: bool = True  # false for what the plan or the front shows by itself
    tasks: Sequence[str] = ()  # that it is about


def health_of(mission: Mission) -> Health:
    activity, fleet = _activity(mission), FleetHealth(mission)
    overruled = mission.observations.task_tracker.overruled(mission.clock.mission())
    still_there = [report.task.id for report in overruled if report.status == TaskStatus.DONE]
    others, marked_done = [_journal(mission), _clocks(mission)], _orders(still_there)
    alerts = [Alert(activity.level, activity.text, activity.tasks)] if activity.is_alert else []
    if mission.timed_front:
        alerts += [Alert(Level.WARN, text) for text in mission.timed_front.walled_in]
    if mission.timed_front and WEIGHTS_UNUSED in mission.timed_front.front.notes:
        alerts.append(Alert(Level.WARN, WEIGHTS_IGNORED))
    alerts += _zone_alerts(mission)
    alerts += fleet.alerts
    orders = mission.observations.orders.standing.values()
    alerts += [
        Alert(Level.WARN, f"{order}. Release it when it may work again", robots=[order.robot])
        for order in orders
        if order.bent
    ]
    alerts += [Alert(finding.level, finding.message) for finding in others]
    alerts.append(Alert(marked_done.level, marked_done.message, still_there))
    status = MissionStatus(
        mission.state.mode,
        activity.text,
        mission.is_planning,
        str(mission.state.choice.policy),
        fleet.lost,
        fleet.flat,
        fleet.nearly_flat,
        overruled,
        [alert for alert in alerts if alert.level != Level.OK],
        mission.settings.max_measurement_age,
        mission.state.choice.aim,
        tuple(orders),
    )
    planning = Finding("mission", activity.level, activity.text, _values(mission))
    return Health([planning, fleet.finding, *others, marked_done], status)


def _values(mission: Mission) -> dict[str, str]:
    state, dispatch = mission.state, mission.state.dispatch
    values = {
        "state": state.mode.value,
        "open tasks": str(len(mission.observations.task_tracker.open)),
        "policy": str(state.choice.policy),
        "objective": str(state.choice.aim),
    }
    if dispatch:
        values |= {
            "revision": str(dispatch.revision),
            "robots used": str(dispatch.robots_used),
            "makespan": f"{dispatch.makespan:.6g}",
            "damage": f"{dispatch.damage or 0:.6g}",
            "reason": dispatch.reason,
        }
        values |= {
            f"shortfall {shortfall.task}": shortfall.reason
            for shortfall in dispatch.shortfalls[:NAMES_SHOWN]
        }
    return values


def _activity(mission: Mission) -> _Activity:
    state, observations, timed_front = mission.state, mission.observations, mission.timed_front
    dispatch, tasks = state.dispatch, len(observations.task_tracker.open)
    if state.mode != Mode.RUNNING:
        return _Activity(Level.WARN, f"{state.mode.value}: no robot works until you resume")
    if mission.failure:
        return _Activity(Level.ERROR, mission.failure)
    if not observations.depot_tracker.entries:
        if tasks and mission.triggers.due(mission.settings.settle_time):
            return _Activity(Level.ERROR, _NO_DEPOT)
        return _Activity(Level.OK, "waiting for tasks and depots")
    if mission.awaits_heartbeat:
        return _Activity(Level.OK, "waiting for the first robot to report")
    if mission.awaits_map:
        text = "waiting for the map that the robots' tracks were planned on: publish it again"
        return _Activity(Level.WARN, text)
    if mission.evacuation.is_under_way:
        return _Activity(Level.WARN, "waiting for robots to leave a no-fly zone")
    awaits_approval = not mission.settings.auto_dispatch and not state.approved
    if timed_front and (shortfalls := timed_front.shortfalls):
        first, *rest = sorted(shortfalls, key=level_of, reverse=True)
        more = f" (and {counted(len(rest), 'more task')})" if rest else ""
        if WEIGHTS_UNUSED in timed_front.front.notes:
            more += f"; {WEIGHTS_IGNORED}"
        return _Activity(level_of(first), first.reason + more, awaits_approval, [first.task])
    if not tasks:
        return _Activity(Level.OK, "waiting for tasks")
    if dispatch and dispatch.warning:
        return _Activity(Level.WARN, dispatch.warning)
    if timed_front and awaits_approval:
        return _Activity(Level.WARN, "waiting for your choice: send a plan (select_plan)")
    if mission.is_planning or not dispatch:
        return _Activity(Level.OK, f"planning for {counted(tasks, 'task')}")
    if timed_front and timed_front.front.notes:
        notes = (WEIGHTS_IGNORED if n == WEIGHTS_UNUSED else n for n in timed_front.front.notes)
        return _Activity(Level.WARN, "; ".join(notes), is_alert=False)
    text = f"{counted(dispatch.robots_used, 'robot')} on {counted(tasks, 'task')}"
    return _Activity(Level.OK, text)


def _zone_alerts(mission: Mission) -> list[Alert]:
    """Return what the zones keep robots from, apart from the tasks, which the plan names."""
    observations, settings = mission.observations, mission.settings
    if not observations.zone_tracker.zones:
        return []
    if not observations.travel_tracker.heeds_zones:
        return [Alert(Level.ERROR, ZONES_UNHEEDED)]
    travel, texts = observations.travel(settings), []
    for depot in (entry.report.depot for entry in observations.depot_tracker.entries):
        if (moved := observations.outside_zones(depot, settings)) is not depot:
            fate = f"its robots return to {place_in_words(moved.position)} instead"
            texts.append(f"depot {quoted(depot.id)} {travel.obstacle(depot)}: {fate}")
    texts += [
        f"station {quoted(station.id)} {travel.obstacle(station)}, and is not used"
        for station in observations.station_tracker.stations
        if is_closed(travel, station.position)
    ]
    advice = "Lift or move the zone when that is safe"
    alerts = [Alert(Level.WARN, f"{text}. {advice}") for text in texts[:NAMES_SHOWN]]
    if stuck := mission.evacuation.stuck:
        text = f"{listed(stuck)} found no way out of a no-fly zone"
        advice = "Clear the way, drive out by hand, or lift the zone"
        alerts.append(Alert(Level.ERROR, f"{text}. {advice}", robots=list(stuck)))
    return alerts


def _journal(mission: Mission) -> Finding:
    journal, history = mission.journal, mission.recorder.history
    troubles = journal.failure, journal.damage, history.failure, history.damage
    trouble = "; ".join(filter(None, troubles))
    return Finding("journal", Level.ERROR if trouble else Level.OK, trouble or "no trouble")


def _clocks(mission: Mission) -> Finding:
    wrong = []
    for sender, ahead, still in mission.observations.clocks.wrong(mission.clock.mission()):
        error = f"{spoken(abs(ahead))} {'ahead' if ahead > 0 else 'behind'}"
        wrong.append(f"{sender} {'is' if still else 'was'} {error}")
    if not wrong:
        return Finding("clock", Level.OK, "no trouble")
    advice = "Such stamps are not believed: synchronise the clocks, or check use_sim_time"
    return Finding("clock", Level.WARN, f"the clock of {listed(wrong)}. {advice}")


def _orders(still_there: Sequence[str]) -> Finding:
    if not still_there:
        return Finding("orders", Level.OK, "no trouble")
    names = listed(list(map(quoted, still_there)))
    text = f"marked done, but still measured: {names}. Reopen what is not done"
    return Finding("orders", Level.WARN, text)
