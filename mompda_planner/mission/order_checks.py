"""Whether a robot can do as the operator says, and what it must do besides to be safe."""

import math

from ..model.depot import Depot, RobotState
from ..model.errors import InfeasibleError, InputError, counted, quoted, suggestion
from ..model.station import Station
from ..model.task import Task
from ..model.travel.base import Place
from ..replay.refilling import RefillRule
from ..report.durations import spoken
from ..tracking.messages import RobotReport
from ..tracking.robot_orders import OrderKind, RobotOrder
from .observations import Observations
from .settings import Settings


def check_order(order: RobotOrder, observations: Observations, settings: Settings) -> str:
    """Return how safety will bend an order, if it will. Raise if the order must be refused."""
    homes, robot = observations.depot_tracker.homes, order.robot
    if order.kind == OrderKind.RELEASE and robot in observations.orders.standing:
        return ""
    if robot not in homes:
        advice = suggestion(robot, homes) if homes else "no depot has been announced"
        raise InputError(f"there is no robot {quoted(robot)}: {advice}")
    depot, contact = (
        observations.depot_of(robot, settings),
        observations.heartbeats.contacts.get(robot),
    )
    if order.kind == OrderKind.PIN:
        task = _task_of(order, depot, observations)
        if contact and not contact.available:
            raise InfeasibleError(f"robot {robot} is lost or has failed, so it can take no task")
    report = contact.report if contact else RobotReport(robot, None)
    payload = depot.levels[0] if report.payload is None else report.payload
    energy = depot.levels[1] if report.energy is None else report.energy
    stations, travel = observations.open_stations(settings), observations.travel(settings)
    here = travel.start_from(report.position or depot.position)
    rule = RefillRule(depot, stations, travel, max(1.0, report.energy_margin))
    if order.kind == OrderKind.PIN:
        return _check_way(robot, rule, here, payload, energy, task)
    if order.kind == OrderKind.RECALL:
        if report.state == RobotState.REFILLING and not report.standby:
            return f"it is first served to the end at {quoted(report.task)}"
        return _check_way(robot, rule, here, payload, energy, depot.base)
    if order.kind != OrderKind.HOLD:
        return ""
    if report.state == RobotState.REFILLING and observations.floor(settings):
        return f"it stays in its bay at {quoted(report.task)}, which no other robot can then use"
    if depot.endurance and not rule.is_safe(here, observations.home_radius(settings)):
        seconds = max(0.0, energy - rule.keep(here, energy))
        refuge = quoted(rule.refuge(here, energy).id)
        return (
            f"its battery lasts there for {spoken(seconds)} at most, and then it goes to {refuge}"
        )
    return ""


def _task_of(pin: RobotOrder, depot: Depot, observations: Observations) -> Task:
    open_tasks = observations.task_tracker.open
    if pin.task not in open_tasks:
        advice = suggestion(pin.task, open_tasks) if open_tasks else "none is open"
        raise InputError(f"there is no open task {quoted(pin.task)}: {advice}")
    task = open_tasks[pin.task].task
    if not depot.may_serve(task):
        lacking = ", ".join(depot.lacks(task))
        cause = f"lacks the skills for it: {lacking}" if lacking else "is barred from it"
        raise InfeasibleError(
            f"robot {pin.robot} cannot serve task {quoted(task.id)}, as it {cause}"
        )
    others = observations.orders.standing.values()
    pinned = sum(other.task == task.id and other.robot != pin.robot for other in others)
    if task.max_crew and pinned >= task.max_crew:
        raise InfeasibleError(
            f"task {quoted(task.id)} takes {counted(task.max_crew, 'robot')} at most, and as many "
            "are pinned to it: release one first"
        )
    return task


def _check_way(
    robot: str, rule: RefillRule, here: Place, payload: float, energy: float, goal: Place
) -> str:
    way = rule.travel.length(here, goal) * rule.travel.pace(rule.depot.speed)
    if way == math.inf:
        raise InfeasibleError(f"robot {robot} has no way to {quoted(goal.id)}")
    first = rule.next_place(here, payload, energy, goal)
    if isinstance(first, Station):
        lack = "battery would not last" if first.charges and payload else "tank is empty"
        return f"it first goes to {quoted(first.id)}, as its {lack}"
    if first is None and rule.next_place(here, math.inf, energy, goal):
        raise InfeasibleError(
            f"robot {robot}'s tank is empty, and it can reach no station to fill it"
        )
    if first is None:
        onward = " and on to a charger" if isinstance(goal, Task) else ""
        raise InfeasibleError(
            f"robot {robot} would run flat on its way to {quoted(goal.id)}{onward}: it has "
            f"{spoken(energy)} left, the way there takes {spoken(way)}, and no charger helps"
        )
    return ""
