"""From a history's events to an account."""

from pathlib import Path
from typing import Any

from ...formats.results.history_file import MOST_STOPS, Event, StoredHistory, load_history
from ...model import checks
from ...model.errors import InputError, counted, quoted
from ...model.zone import Zone
from ...tracking.log import Summary
from ...tracking.messages import WAY_OUT
from ..durations import spoken
from ..tables import summary_in_words
from .records import Account, Line, RobotRecord, Sample, TaskRecord, Trip, ZoneRecord

_JITTER = 1.0  # seconds by which a clock may be corrected backwards
_ACTIVITY_OF = {
    "idle": "idle",
    "moving": "driving",
    "working": "working",
    "refilling": "served",
    "failed": "out",
}


def load_account(path: Path) -> Account:
    history = load_history(path)
    if not history.events:
        raise InputError(f"{path}: the history is empty, as nothing has happened yet")
    try:
        return account_of(history)
    except (KeyError, TypeError, ValueError, AttributeError, IndexError) as error:
        raise InputError(f"{path}: the history is damaged: {error!r}") from None


def account_of(history: StoredHistory) -> Account:
    reader = _Reader(history)
    for event in history.events:
        reader.read(event)
    return reader.finish()


class _Reader:
    """Events of a kind that it does not know are from a later release, and are passed over."""

    def __init__(self, history: StoredHistory) -> None:
        start = next((event.time for event in history.events if event.time), 0.0)
        self._account = Account(start, is_whole=history.is_whole, facts=history.facts)
        self._offset, self._now = -start, 0.0
        self._open: dict[str, TaskRecord] = {}
        self._routes: dict[str, dict[str, str]] = {}  # by robot: its stops, each with why
        self._passed: dict[str, set[str]] = {}  # of those
        fleet = history.facts.get("fleet", {})
        self._zones: dict[str, ZoneRecord | None] = {}  # that have had an event; None once lifted
        self._stations = {station["id"] for station in fleet.get("stations", ())}
        self._depots = {depot["id"] for depot in fleet.get("depots", ())}
        for depot in fleet.get("depots", ()):
            for name in depot["robots"]:
                self._robot(name).endurance = checks.limit("endurance", depot["endurance"])

    def read(self, event: Event) -> None:
        time, kind, data = checks.finite("time", event.time), event.kind, event.data
        if kind == "start" and data["last_heard"] is not None and self._account.log:
            self._now = max(self._now, data["last_heard"] + self._offset)
            for robot in self._account.robots.values():
                self._interrupt(robot, "unknown")
        # A sample may be recorded a moment late. Anything else that is earlier has a new clock.
        if time and kind != "sample" and time + self._offset < self._now - _JITTER:
            self._offset = self._now - time
        self._now = max(self._now, time + self._offset)
        if kind == "sample":
            self._read_sample(max(0.0, time + self._offset), data)
        elif text := self._read_other(kind, data):
            self._account.log.append(Line(self._now, kind, text))

    def finish(self) -> Account:
        clock = checks.finite("clock", self._account.facts.get("clock", 0.0))
        self._account.duration = max(self._now, clock + self._offset)
        for shape in self._account.facts.get("fleet", {}).get("zones", ()):
            if shape["id"] not in self._zones:  # it is older than the oldest event
                self._account.zones.append(ZoneRecord(_zone(shape), 0.0))
        return self._account

    def _read_other(self, kind: str, data: dict[str, Any]) -> str:
        """Take in an event, and return its line for the log."""
        if kind == "start":
            return f"the planner {'started' if data['last_heard'] is None else 'restarted'}"
        if kind == "task":
            return self._read_task(data)
        if kind == "end":
            return self._read_end(data)
        if kind == "plan":
            return self._read_plan(data)
        if kind == "robot":
            if data["news"] == "is lost":
                self._interrupt(self._robot(data["robot"]), "out")
            detail = f" ({data['detail']})" if data["detail"] else ""
            return f"robot {data['robot']} {data['news']}{detail}"
        if kind == "summary":
            return f"no task is open: {summary_in_words(Summary(**data))}"
        if kind == "failure":
            return f"a search found no plan: {data['text']}"
        if kind == "exits":
            self._account.trips += [
                Trip(self._now, robot, WAY_OUT, _why_it_leaves(zone))
                for robot, zone in data["zones"].items()
            ]
        if kind == "fleet" and "zone" in data:
            self._read_zone(data["zone"], data["shape"])
        return str(data["text"]) if kind in ("order", "fleet") else ""

    def _read_zone(self, name: str, shape: dict[str, Any] | None) -> None:
        if old := self._zones.get(name):
            old.ended = self._now
        self._zones[name] = new = ZoneRecord(_zone(shape), self._now) if shape else None
        if new:
            self._account.zones.append(new)

    def _read_task(self, data: dict[str, Any]) -> str:
        name = data["id"]
        if data["news"] == "is new":
            self._add_task(name, data["at"], self._now)
        elif name in self._open:
            self._open[name].at = _point(data["at"])
        if name in self._open and data["deadline"]:
            self._open[name].due = self._now + checks.finite("deadline", data["deadline"])
        figures = f"a demand of {data['demand']:.4g}, growing by {data['growth_rate']:.3g} a second"
        due = f", due in {spoken(data['deadline'])}" if data["deadline"] else ""
        return f"task {quoted(name)} {data['news']}: {figures}{due}, says {data['by']}"

    def _read_end(self, data: dict[str, Any]) -> str:
        name, wait = data["id"], checks.amount("wait", data["wait"])
        if name not in self._open:
            self._add_task(name, data["at"], self._now - wait)
        task = self._open.pop(name)
        # By the sender's stamps, which the radio's delays are no part of.
        task.ended = min(self._now, task.announced + wait)
        task.announced = task.ended - wait
        task.status, task.late = str(data["status"]), bool(data["late"])
        return f"task {quoted(name)} is {task.status} after {spoken(wait)}, says {data['by']}"

    def _read_plan(self, data: dict[str, Any]) -> str:
        for name, seconds in data["promises"].items():
            if (task := self._open.get(name)) and task.promised is None:
                task.promised = self._now + checks.finite("a promise", seconds)
        for name, reason in data["shortfalls"].items():
            if name in self._open:
                self._open[name].shortfall = str(reason or "")
        for robot, route in data["routes"].items():
            old, passed = self._routes.get(robot, {}), self._passed.pop(robot, set())
            self._routes[robot] = {
                stop: old[stop]
                if stop in old and stop not in passed and stop in self._open
                else self._why(index, route, data["reason"])
                for index, stop in enumerate(route["stops"])
            }
        changes = "".join(f"; {change}" for change in data["changes"])
        return f"{data['reason']} ({counted(data['robots'], 'robot')} on tasks){changes}"

    def _why(self, index: int, route: dict[str, Any], reason: str) -> str:
        stop, first = route["stops"][index], route.get("errand_from", 0)
        if route["errand"] and index == first:
            return str(route["errand"])
        if route["errand"] and index > first and route["stops"][first] in self._stations:
            return "to park, after its top-up"
        if stop in self._stations:
            return "its tank or battery would not have lasted otherwise"
        if stop in self._depots and stop not in self._open:
            return "to go home, as it had no more to do"
        return f"to work on it, by the plan made after: {reason}"

    def _read_sample(self, time: float, data: dict[str, Any]) -> None:
        robot, goal = self._robot(data["robot"]), str(data.get("task", ""))
        activity = "queueing" if data.get("queueing") else _ACTIVITY_OF[data["state"]]
        at = _point(data["at"]) if "at" in data else None
        energy = checks.amount("energy", data["energy"]) if "energy" in data else None
        known = (sample.task for sample in reversed(robot.samples) if sample.activity != "unknown")
        before = next(known, "")
        if goal != before:
            self._passed.setdefault(robot.id, set()).add(before)
        if goal and goal != before:
            if goal == WAY_OUT and goal not in self._open:
                why = _why_it_leaves(data.get("leaves_zone"))
            else:
                why = self._why_bound_for(robot.id, goal)
            self._account.trips.append(Trip(time, robot.id, goal, why))
        if activity == "working" and (task := self._open.get(goal)):
            task.begun = time if task.begun is None else task.begun
            robot.tasks += robot.id not in task.crew
            task.crew[robot.id] = None
        time = max(time, robot.samples[-1].time) if robot.samples else time
        robot.samples.append(Sample(time, activity, at, goal, energy))

    def _why_bound_for(self, robot: str, goal: str) -> str:
        route = self._routes.get(robot)
        if route and goal in route:
            return route[goal]
        if route is None and not self._account.is_whole:
            return "the plan that sent it is no longer in the history"
        if goal in self._stations | self._depots and len(route or ()) < MOST_STOPS:
            return "it turned there by itself, as its tank or battery ran short"
        return "it was next on its route"

    def _interrupt(self, robot: RobotRecord, activity: str) -> None:
        if robot.samples and robot.samples[-1].activity != "out":
            last = robot.samples[-1]
            robot.samples.append(last._replace(time=self._now, activity=activity))

    def _add_task(self, name: str, at: Any, announced: float) -> None:
        if old := self._open.get(name):  # a planner that had lost its journal heard of it again
            old.at = _point(at)
            return
        self._open[name] = task = TaskRecord(checks.identifier(name), _point(at), announced)
        self._account.tasks.append(task)

    def _robot(self, name: str) -> RobotRecord:
        if name not in self._account.robots:
            self._account.robots[name] = RobotRecord(checks.robot_name(name))
        return self._account.robots[name]


def _why_it_leaves(zone: str | None) -> str:
    """The robot may have heard of the zone before the planner did."""
    return (
        f"to get out of the no-fly zone {quoted(zone)}" if zone else "to get out of a no-fly zone"
    )


def _point(value: Any) -> tuple[float, float]:
    return checks.position(value)[:2]


def _zone(shape: dict[str, Any]) -> Zone:
    """Return the zone that `zone_data` was given."""
    if "rings" in shape:
        return Zone(shape["id"], polygon=shape["rings"][0], holes=shape["rings"][1:])
    return Zone(shape["id"], centre=shape["centre"], radius=shape["radius"])
