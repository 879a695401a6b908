"""What an operator should know: what the planner waits for, and who is silent."""

from collections.abc import Sequence

from ..model.errors import counted, quoted
from ..tracking.findings import Finding, Level
from .mission import Mission
from .planner_state import Mode

_NAMES_SHOWN = 50


def findings(mission: Mission) -> list[Finding]:
    journal = mission.journal
    trouble = "; ".join(filter(None, (journal.failure, journal.damage)))
    return [
        _planning(mission),
        _fleet(mission),
        Finding("journal", Level.ERROR if trouble else Level.OK, trouble or "no trouble"),
    ]


def _planning(mission: Mission) -> Finding:
    state, task_tracker, dispatch = (
        mission.state,
        mission.observations.task_tracker,
        mission.state.dispatch,
    )
    values = {
        "state": state.mode.value,
        "open tasks": str(len(task_tracker.open)),
        "policy": str(state.choice.policy),
    }
    if dispatch:
        values |= {
            "revision": str(dispatch.revision),
            "robots used": str(len(dispatch.stops)),
            "makespan": f"{dispatch.makespan:.6g}",
            "reason": dispatch.reason,
        }
        values |= {
            f"shortfall {shortfall.task}": shortfall.reason
            for shortfall in dispatch.shortfalls[:_NAMES_SHOWN]
        }
    return Finding("mission", *_state(mission), values)


def _state(mission: Mission) -> tuple[Level, str]:
    state, observations, timed_front = mission.state, mission.observations, mission.timed_front
    dispatch, tasks = state.dispatch, len(observations.task_tracker.open)
    if state.mode != Mode.RUNNING:
        return Level.WARN, f"{state.mode.value}: waiting for resume or reset"
    if mission.failure:
        return Level.ERROR, mission.failure
    if not observations.depot_tracker.entries:
        return (
            (Level.ERROR, "there is no depot: waiting for one on 'depots'")
            if tasks and mission.triggers.due(mission.settings.settle_time)
            else (Level.OK, "waiting for tasks and depots")
        )
    if mission.awaits_heartbeat:
        return Level.OK, "waiting for a robot to report, as require_heartbeat is set"
    if timed_front and timed_front.shortfalls:
        more = f" (and {counted(len(timed_front.shortfalls) - 1, 'more task')})" * (
            len(timed_front.shortfalls) > 1
        )
        return Level.ERROR, timed_front.shortfalls[0].reason + more
    if not tasks:
        return Level.OK, "waiting for tasks"
    if dispatch and dispatch.warning:
        return Level.WARN, dispatch.warning
    if timed_front and not mission.settings.auto_dispatch and not state.approved:
        return Level.WARN, "waiting for select_plan"
    if mission.job or mission.triggers or not dispatch:
        return Level.OK, f"planning for {counted(tasks, 'task')}"
    if timed_front and timed_front.front.notes:
        return Level.WARN, "; ".join(timed_front.front.notes)
    return Level.OK, f"{counted(len(dispatch.stops), 'robot')} on {counted(tasks, 'task')}"


def _fleet(mission: Mission) -> Finding:
    contacts, robots = (
        mission.observations.heartbeats.contacts,
        mission.observations.depot_tracker.homes,
    )
    silent = [robot for robot, contact in contacts.items() if contact.silent]
    failed = [
        f"{robot} ({c.report.detail or 'no reason given'})"
        for robot, c in contacts.items()
        if not c.silent and not c.available
    ]
    thwarted = [
        f"{robot} ({c.report.detail})"
        for robot, c in contacts.items()
        if c.available and c.report.unreachable and c.report.detail
    ]
    strangers = [quoted(r) for r in mission.observations.heartbeats.strangers if r not in robots]
    unheard = [robot for robot in robots if robot not in contacts]
    awaited = (
        [robot for robot in mission.route_sender.unconfirmed if robot not in contacts]
        if contacts
        else []
    )
    values = {
        "robots": str(len(robots)),
        "silent": _listed(silent),
        "failed": _listed(failed),
        "never heard": _listed(unheard),
        "unconfirmed": _listed(mission.route_sender.unconfirmed),
    }
    troubles = [
        f"{label}: {_listed(names)}"
        for label, names in (
            ("silent", silent),
            ("failed", failed),
            ("cannot reach a task", thwarted),
            ("given work but never heard", awaited),
            ("in no depot", strangers),
        )
        if names
    ]
    if troubles:
        return Finding("fleet", Level.WARN, "; ".join(troubles), values)
    return Finding(
        "fleet", Level.OK, f"{len(contacts)} of {counted(len(robots), 'robot')} reporting", values
    )


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")
