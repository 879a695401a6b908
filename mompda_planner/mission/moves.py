"""Which robots a plan moves, against the plan before it, and why as far as that is known."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..model.errors import counted, listed, shortened
from ..tracking.dispatch import Dispatch
from ..tracking.messages import TaskStatus, VisitKind
from ..tracking.name_order import name_order
from ..tracking.robot_orders import OrderKind
from .drift import visits_ahead
from .observations import Observations

_MOST_SENTENCES = 8
_MOST_NAMED = 4


class _Words(NamedTuple):
    """What is said of one robot, and of several."""

    one: str
    many: str

    def of(self, robots: Sequence[str]) -> str:
        return f"{_named(robots)} {self.one if len(robots) == 1 else self.many}"


class _Sentence(NamedTuple):
    text: str
    robots: int  # that it is about


_ORDERED_AWAY = {
    OrderKind.RECALL: _Words("is recalled", "are recalled"),
    OrderKind.HOLD: _Words("is held", "are held"),
    OrderKind.OUT_OF_SERVICE: _Words("is out of service", "are out of service"),
}


def moves_in(plan: Dispatch, last: Dispatch | None, observations: Observations) -> tuple[str, ...]:
    """Return a few sentences, the gravest first, on a plan that is about to be issued."""
    sentences = list(_Moves(plan, last, observations).sentences())
    told = [sentence.text for sentence in sentences[:_MOST_SENTENCES]]
    if rest := sum(sentence.robots for sentence in sentences[_MOST_SENTENCES:]):
        told.append(f"and {counted(rest, 'more robot')} {'was' if rest == 1 else 'were'} moved")
    return tuple(told)


class _Moves:
    """A robot that finishes a task and goes on as it was planned to has not been moved."""

    def __init__(self, plan: Dispatch, last: Dispatch | None, observations: Observations) -> None:
        self._plan, self._observations = plan, observations
        self._before = self._tasks_ahead(last) if last else {}
        work = {r: [v for v in visits if v.is_work] for r, visits in plan.stops.items()}
        self._after = {robot: [v.task for v in visits] for robot, visits in work.items() if visits}
        self._served = plan.routed_tasks
        self._new = {
            visits[0].task
            for visits in work.values()
            if visits and last and visits[0].first_revision > last.revision
        }

    def sentences(self) -> Iterator[_Sentence]:
        if self._plan.held:
            yield from self._stopped()
            return
        absent: dict[_Words, list[str]] = defaultdict(list)
        turned: dict[_Words, list[str]] = defaultdict(list)
        released: dict[_Words, list[str]] = defaultdict(list)
        sent: dict[_Words, list[str]] = defaultdict(list)
        for robot in {**self._before, **self._after}:
            old, new = self._before.get(robot, [""])[0], self._after.get(robot, [""])[0]
            if old == new:
                continue
            if not old:
                goal = self._goal(robot, new)
                sent[_Words(f"is sent to {goal}", f"are sent to {goal}")].append(robot)
            elif new:
                turned[self._turn(robot, old, new)].append(robot)
            elif cause := self._absence(robot):
                absent[cause].append(robot)
            else:
                released[self._release(robot, old)].append(robot)
        for cause, robots in absent.items():
            yield _Sentence(cause.of(robots) + self._handover(robots), len(robots))
        for groups in (turned, released, sent):
            for words, robots in sorted(groups.items(), key=lambda group: -len(group[1])):
                yield _Sentence(words.of(robots), len(robots))

    def _tasks_ahead(self, last: Dispatch) -> dict[str, list[str]]:
        """Return what each robot still had to do, with what has been called off since."""
        tracker, contacts = self._observations.task_tracker, self._observations.heartbeats.contacts
        ahead = {}
        for robot, visits in last.stops.items():
            left = visits_ahead(last, contacts[robot].report) if robot in contacts else visits
            # A robot hears of an ending at once, and counts that visit as behind it.
            just_left = visits[: len(visits) - len(left)][-1:]
            tasks = [
                v.task
                for v in just_left
                if v.is_work and v.leaving >= v.completion and self._how_called_off(v.task)
            ]
            tasks += [
                v.task
                for v in left
                if v.is_work and (v.task in tracker.open or self._how_called_off(v.task))
            ]
            if tasks:
                ahead[robot] = tasks
        return ahead

    def _how_called_off(self, task: str) -> str:
        """Return how a task was ended by order; nothing if it is open, or was worked off."""
        entry = self._observations.task_tracker.closed.get(task)
        if not (entry and entry.ordered_by):
            return ""
        return "marked done" if entry.status == TaskStatus.DONE else "cancelled"

    def _stopped(self) -> Iterator[_Sentence]:
        """With tracks, robots may still have to leave a zone or to charge."""
        words = _Words("stops where it is", "stop where they are")
        if self._plan.tracks:
            words = _Words("breaks off its work", "break off their work")
        if robots := list(self._before):
            yield _Sentence(words.of(robots), len(robots))

    def _goal(self, robot: str, task: str) -> str:
        order = self._observations.orders.standing.get(robot)
        return shortened(task) + (", by order" if order and order.task == task else "")

    def _turn(self, robot: str, old: str, new: str) -> _Words:
        origin, goal = shortened(old), self._goal(robot, new)
        if how := self._how_called_off(old):
            origin += f", which was {how},"
        if new in self._new and goal == shortened(new):
            goal += ", which has just opened"
        return _Words(f"turns from {origin} to {goal}", f"turn from {origin} to {goal}")

    def _release(self, robot: str, old: str) -> _Words:
        stops = self._plan.stops.get(robot, ())
        if not stops:
            one, many = "stands by", "stand by"
        else:
            goal = "home" if stops[0].kind == VisitKind.DEPOT else f"to {shortened(stops[0].task)}"
            one, many = f"goes {goal}", f"go {goal}"
        if how := self._how_called_off(old):
            why = f"no longer needed at {shortened(old)}, which was {how}"
        elif old in self._served:
            why = f"taken off {shortened(old)}, which others serve"
        else:
            why = f"taken off {shortened(old)}, which now has no robot"
        return _Words(f"is {why}, and {one}", f"are {why}, and {many}")

    def _absence(self, robot: str) -> _Words | None:
        """Return why a robot can take no task, if it cannot."""
        observations = self._observations
        if robot not in observations.depot_tracker.homes:
            return _Words("has left the fleet", "have left the fleet")
        contact = observations.heartbeats.contacts.get(robot)
        if contact and not contact.available:
            return _Words("is lost", "are lost") if contact.silent else _Words("failed", "failed")
        order = observations.orders.standing.get(robot)
        return _ORDERED_AWAY.get(order.kind) if order else None

    def _handover(self, robots: Sequence[str]) -> str:
        """Return the rest of the sentence about absent robots: what became of their tasks."""
        open_tasks = self._observations.task_tracker.open
        tasks = {task for robot in robots for task in self._before[robot] if task in open_tasks}
        gains = {
            robot: tasks.intersection(route).difference(self._before.get(robot, ()))
            for robot, route in self._after.items()
        }
        heirs = [robot for robot, gained in gains.items() if gained]
        taken_over = {task for gained in gains.values() for task in gained}
        whose = "its" if len(robots) == 1 else "their"
        fates = (
            (taken_over, _Words(f"went to {_named(heirs)}", f"went to {_named(heirs)}")),
            (
                (tasks & self._served) - taken_over,
                _Words("stays with the rest of the crew", "stay with the rest of their crews"),
            ),
            (tasks - self._served, _Words("now has no robot", "now have no robot")),
        )
        clauses = [
            f"{whose} {'task' if len(names) == 1 else 'tasks'} {fate.of(list(names))}"
            for names, fate in fates
            if names
        ]
        return f", so {', and '.join(clauses)}" if clauses else ""


def _named(names: Iterable[str]) -> str:
    return listed(sorted(map(shortened, names), key=name_order), _MOST_NAMED)
