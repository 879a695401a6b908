"""The tasks that have ended, as they last were, so that they stay in view and can be put back."""

from collections.abc import Container
from dataclasses import dataclass, replace

from ..model import checks
from ..model.task import Task
from ..tracking.messages import TaskStatus

ENDED_KEPT = 500


@dataclass(frozen=True)
class Ending:
    task: Task  # its demand and its deadline are as of `at`
    status: TaskStatus
    at: float
    by_operator: bool
    late: bool = False
    served_by: frozenset[str] = frozenset()

    def task_at(self, time: float) -> Task:
        """Return the task as it would be had it stayed open, with nobody at work on it."""
        return grown(self.task, time - self.at)


class EndedTasks:
    """Only the operator's word takes an ending back. Any other opening just hides it, as the
    planner may yet overrule that.
    """

    def __init__(self) -> None:
        self._endings: dict[str, Ending] = {}  # in the order in which they were heard
        self._crews: dict[str, set[str]] = {}  # of the open tasks: all who have worked on each
        self._shown: tuple[Ending, ...] = ()

    def get(self, task: str) -> Ending | None:
        return self._endings.get(task)

    def newest_first(self, open_tasks: Container[str]) -> tuple[Ending, ...]:
        """Return the endings of the tasks that are not open: the same tuple until they change."""
        endings = (e for name, e in reversed(self._endings.items()) if name not in open_tasks)
        shown = tuple(sorted(endings, key=lambda ending: -ending.at))
        if shown != self._shown:
            self._shown = shown
        return self._shown

    def note_work(self, robot: str, task: str, *, is_open: bool) -> None:
        """Robots are heard only now and then, so a short job may be heard of after its end."""
        if is_open:
            crew = self._crews.setdefault(task, set())
            if len(crew) < checks.MAX_ROBOTS:
                crew.add(robot)
        elif (ending := self.get(task)) and len(ending.served_by) < checks.MAX_ROBOTS:
            self._endings[task] = replace(ending, served_by=ending.served_by | {robot})

    def add(self, ending: Ending) -> None:
        name = ending.task.id
        self._endings.pop(name, None)
        self._endings[name] = replace(ending, served_by=frozenset(self._crews.pop(name, ())))
        if len(self._endings) > ENDED_KEPT:
            del self._endings[next(iter(self._endings))]

    def note_order(self, task: str, status: TaskStatus) -> None:
        """Take in the operator's word on a task that had ended already."""
        if ending := self.get(task):
            late = ending.late and status == TaskStatus.DONE
            self._endings[task] = replace(ending, status=status, by_operator=True, late=late)

    def take_back(self, task: str) -> None:
        """After the operator's own ending it is still the same job, so its crew still counts."""
        ending = self._endings.pop(task, None)
        if ending and ending.by_operator:
            self._crews.setdefault(task, set()).update(ending.served_by)

    def forget_crew(self, task: str) -> None:
        self._crews.pop(task, None)

    def shift_time(self, before: float, now: float) -> None:
        """Move what was timed by a clock that has leapt from `before` to `now`."""
        for name, ending in self._endings.items():
            if before > 0 or ending.at == 0:
                self._endings[name] = replace(ending, at=ending.at + now - before)


def grown(task: Task, seconds: float) -> Task:
    seconds = max(0.0, seconds)
    return task.later(seconds, task.demand + task.growth_rate * seconds)
