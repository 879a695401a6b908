"""An account in sentences and tables, for its page and for a terminal."""

import math
from collections.abc import Sequence

import numpy as np

from ...model.errors import counted, listed, quoted
from ...tracking.batteries import NEARLY_FLAT
from ..amounts import amount
from ..durations import spoken
from ..markup import Table
from .records import Account, RobotRecord, TaskRecord

_MOST_NAMED, _MOST_REASONS = 6, 3
_ON_TIME = 0.1  # of the time that was promised
_SHARES = {
    "working": "Working",
    "driving": "Driving",
    "queueing": "Queueing",
    "served": "At a station",
    "idle": "Idle",
    "out": "Lost or failed",
}


def clock(seconds: float) -> str:
    """Return a time from the account's start, as in 1:05:09."""
    if seconds < -1:
        return "earlier"
    minutes, second = divmod(round(max(0.0, seconds)), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def troubles(account: Account) -> list[str]:
    """Return what went wrong, if anything did."""
    simulation, words = account.facts.get("simulation", {}), []
    if simulation.get("failure"):
        words.append(f"The mission failed: {simulation['failure']}.")
    if simulation.get("cut_short"):
        words.append(f"The simulation was cut short: {simulation['cut_short']}.")
    batteries = {name: r.least_battery for name, r in account.robots.items()}
    lows = {name: lowest[0] for name, lowest in batteries.items() if lowest}
    out = [n for n, r in account.robots.items() if any(s.activity == "out" for s in r.samples)]
    gone = [name for name in out if account.robots[name].samples[-1].activity == "out"]
    for what, names in (
        ("Ran flat", [name for name, share in lows.items() if share <= 0]),
        (
            f"Under {NEARLY_FLAT:.0%} of battery",
            [n for n, s in lows.items() if 0 < s < NEARLY_FLAT],
        ),
        ("Lost or failed at the end", gone),
        ("Lost or failed for a time", [name for name in out if name not in gone]),
        ("Done after the deadline", [quoted(task.id) for task in account.tasks if task.late]),
        ("Still open at the end", [quoted(t.id) for t in account.tasks if t.status == "open"]),
    ):
        if names:
            words.append(f"{what}: {listed(names, _MOST_NAMED)}.")
    reasons = [task.shortfall for task in account.tasks if task.status == "open" and task.shortfall]
    words += [f"{_capital(reason)}." for reason in reasons[:_MOST_REASONS]]
    return words


def sentences(account: Account) -> list[str]:
    tasks, kinds = account.tasks, [line.kind for line in account.log]
    done = [task for task in tasks if task.status == "done"]
    cancelled = sum(task.status == "cancelled" for task in tasks)
    verb, besides = "was" if len(done) == 1 else "were", f" and {cancelled:,} cancelled"
    words = [
        f"In {spoken(account.duration)}, {len(done):,} of {counted(len(tasks), 'task')} {verb} "
        f"done{besides if cancelled else ''}, "
        f"with {counted(len(account.robots), 'robot')} and {counted(kinds.count('plan'), 'plan')}.",
        _waits(done),
        _promises(done),
        _use(account),
    ]
    if damage := account.facts.get("simulation", {}).get("damage"):
        words.append(f"The damage in that time was {amount(damage)}.")
    if orders := kinds.count("order"):
        words.append(f"The log has {counted(orders, 'order')} to robots, releases included.")
    if (restarts := kinds[1:].count("start")) > 0:
        words.append(f"The planner restarted {counted(restarts, 'time')}.")
    if not account.is_whole:
        words.append("What came before this has been dropped from the history, to make room.")
    return [sentence for sentence in words if sentence]


def robots_table(account: Account) -> Table:
    spent = {name: robot.seconds(account.duration) for name, robot in account.robots.items()}
    usual = ("working", "driving", "idle")
    shown = [key for key in _SHARES if key in usual or any(each[key] for each in spent.values())]
    has_batteries = any(robot.least_battery for robot in account.robots.values())
    rows = []
    for name, robot in account.robots.items():
        known = sum(spent[name][key] for key in _SHARES)
        shares = [f"{spent[name][key] / known:.0%}" if known else "" for key in shown]
        battery = [_battery(robot)] if has_batteries else []
        rows.append([name, f"{robot.tasks:,}", *shares, _distance(robot.metres), *battery])
    header = ["Robot", "Tasks", *(_SHARES[key] for key in shown), "Driven"]
    return Table("Each robot's use", header + ["Lowest battery"] * has_batteries, rows, words=[0])


def tasks_table(account: Account) -> Table:
    def since(task: TaskRecord, time: float | None) -> str:
        return "" if time is None else spoken(max(0.0, time - task.announced))

    rows = [
        [
            clock(task.announced),
            task.id,
            since(task, task.begun),
            since(task, task.ended) if task.status == "done" else task.status,
            since(task, task.promised),
            _against_promise(task),
            listed(list(task.crew), _MOST_NAMED) if task.crew else "",
        ]
        for task in account.tasks
    ]
    header = (
        "Announced",
        "Task",
        "Begun after",
        "Done after",
        "First promised",
        "Against that",
        "Robots",
    )
    return Table("Each task's wait, and what was promised", header, rows, words=[1, 5, 6])


def trips_table(account: Account) -> Table:
    rows = [[clock(trip.time), trip.robot, trip.to, _capital(trip.why)] for trip in account.trips]
    return Table(
        "Why each robot went where it did", ("When", "Robot", "To", "Why"), rows, [1, 2, 3]
    )


def log_table(account: Account) -> Table:
    rows = [[clock(line.time), line.kind.title(), _capital(line.text)] for line in account.log]
    return Table("The log", ("When", "Kind", "What happened"), rows, words=[1, 2])


def _waits(done: Sequence[TaskRecord]) -> str:
    waits = [task.wait or 0.0 for task in done]
    if len(waits) < 2:
        return f"It was done {spoken(waits[0])} after its announcement." if waits else ""
    median, most = np.percentile(waits, [50, 95]).tolist()
    slowest = done[int(np.argmax(waits))]
    return (
        f"From its announcement to its end, a task took {spoken(median)} at the median, and 95% "
        f"took up to {spoken(most)}. The slowest, {quoted(slowest.id)}, took {spoken(max(waits))}."
    )


def _promises(done: Sequence[TaskRecord]) -> str:
    delays = [delay for task in done if (delay := _delay(task)) is not None]
    if not delays:
        return ""
    kept = sum(_kept_promise(task) for task in done)
    worst = f" The worst was {spoken(max(delays))} later." if kept < len(delays) else ""
    return (
        f"{kept:,} of {len(delays):,} ended when their first plan said, to within "
        f"{_ON_TIME:.0%}, or sooner.{worst}"
    )


def _use(account: Account) -> str:
    spent = [robot.seconds(account.duration) for robot in account.robots.values()]
    known = sum(each[key] for each in spent for key in _SHARES)
    if not known:
        return "No robot reported."
    working, driving = (sum(each[key] for each in spent) / known for key in ("working", "driving"))
    words = f"The robots worked for {working:.0%} of their time, and drove for {driving:.0%}."
    lows = [(r.least_battery, name) for name, r in account.robots.items() if r.least_battery]
    if lows:
        (share, _), name = min(lows)
        words += f" The lowest battery was {name}'s, at {share:.0%}."
    return words


def _delay(task: TaskRecord) -> float | None:
    if task.status != "done" or task.ended is None or task.promised is None:
        return None
    return task.ended - task.promised


def _kept_promise(task: TaskRecord) -> bool:
    delay = _delay(task)
    return delay is not None and delay <= _ON_TIME * ((task.promised or 0.0) - task.announced)


def _against_promise(task: TaskRecord) -> str:
    delay, words = _delay(task), []
    if delay is not None:
        side = "later" if delay > 0 else "sooner"
        words.append("as promised" if abs(delay) < 1 else f"{spoken(abs(delay))} {side}")
    if task.late:
        over = (task.ended or 0.0) - (task.due or math.inf)
        words.append(f"{spoken(over)} past its deadline" if over >= 1 else "past its deadline")
    return ", ".join(words)


def _battery(robot: RobotRecord) -> str:
    lowest = robot.least_battery
    return f"{lowest[0]:.0%} at {clock(lowest[1])}" if lowest else ""


def _distance(metres: float) -> str:
    return f"{metres / 1000:,.1f} km" if metres >= 1000 else f"{metres:.0f} m"


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
