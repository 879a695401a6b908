"""The product's stepped planner and simulation, with a record of what is sent, for tests."""

from dataclasses import replace

from mompda_planner.lockstep.planner import SteppedPlanner
from mompda_planner.lockstep.simulation import SENSOR, Simulation
from mompda_planner.mission.health import health_of
from mompda_planner.mission.settings import Settings
from mompda_planner.simulation.conditions import Conditions
from mompda_planner.tracking.dispatch import Dispatch
from mompda_planner.tracking.messages import RobotReport, TaskReport, TaskStatus

QUICK = Settings(time_limit=0, evaluations=3000, threads=1, choose="fastest", replan_share=1)


def order(task, status=TaskStatus.OPEN):
    """Return the operator's word on a task, as the console sends it."""
    return TaskReport(task, status, by_operator=True)


class Watched:
    """Keeps everything that the planner has sent."""

    def __init__(self, *arguments, **options):
        self.sent = []
        super().__init__(*arguments, **options)

    def step(self, seconds=1.0):
        outputs = super().step(seconds)
        self.sent += outputs
        return outputs

    @property
    def plans(self):
        return [output for output in self.sent if isinstance(output, Dispatch)]

    @property
    def open_tasks(self):
        tasks = self.mission.observations.task_tracker.tasks(self.clock.now)
        return {task.id: task for task in tasks}

    @property
    def status(self):
        return health_of(self.mission).status

    def finding(self, name):
        return next(found for found in health_of(self.mission).findings if found.name == name)

    def routes(self):
        return {
            robot: [stop.task for stop in stops] for robot, stops in self.plans[-1].stops.items()
        }


class Desk(Watched, SteppedPlanner):
    def __init__(self, settings=QUICK, **options):
        super().__init__(settings, **options)


class Loop(Watched, Simulation):
    """`clock_errors` has the seconds by which the clock of a robot, or of SENSOR, is ahead."""

    def __init__(self, scenario, settings=QUICK, conditions=None, **options):
        conditions = conditions or Conditions(status_period=1)
        super().__init__(scenario, settings, conditions, patience=300, **options)
        self.clock_errors = {}

    def publish(self, *reports):
        """Send reports to the planner and the fleet, as a topic would."""
        self.mission.hear_tasks(reports)
        self.fleet.hear_tasks(reports)

    def tell_planner(self, report):
        if isinstance(report, RobotReport):
            super().tell_planner(self._stamped(report, report.robot))
        else:
            super().tell_planner([self._stamped(each, SENSOR) for each in report])

    def run(self, limit=20_000):
        self.until(lambda: self.verdict, limit)
        return self.verdict

    def until(self, condition, limit=20_000):
        end = self.clock.now + limit
        while not condition():
            assert self.clock.now < end, f"nothing came of it within {limit} s"
            self.step()

    def wait(self, seconds):
        for _ in range(seconds):
            self.step()

    def _stamped(self, report, sender):
        error = self.clock_errors.get(sender)
        return replace(report, stamp=report.stamp + error) if error else report
