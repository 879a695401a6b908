"""A plan that counts on the robots that the operator has pinned to tasks."""

import math
from collections.abc import Mapping
from dataclasses import replace

from ..model.plan import Plan, Route
from ..model.scenario import Scenario
from ..tracking.robot_orders import RobotOrder
from .current_plan import what_is_left


def with_pinned_robots(scenario: Scenario, plan: Plan, orders: Mapping[str, RobotOrder]) -> Plan:
    """Return the plan with each pinned robot in its task's crew, where that can be timed.

    The search may have done without such a robot. In a full crew, the last to come makes room.
    """
    tasks, robots = {task.id: task for task in scenario.tasks}, {r.id for r in scenario.robots}
    for robot, order in orders.items():
        if order.task not in tasks or order.task in plan.left or robot not in robots:
            continue
        routes = {route.robot: route for route in plan.routes if route.tasks}
        if robot in routes:
            continue
        crew = [route for route in routes.values() if order.task in route.tasks]
        others = [route for route in crew if route.robot not in orders]
        if others and len(crew) >= (tasks[order.task].max_crew or math.inf):
            last = max(others, key=lambda route: route.arrivals[route.tasks.index(order.task)])
            routes[last.robot] = Route(last.robot, [t for t in last.tasks if t != order.task])
        joined = what_is_left(scenario, [*routes.values(), Route(robot, [order.task])])
        is_sound = joined.makespan < math.inf and set(joined.left) <= set(plan.left)
        if is_sound and any(route.robot == robot and route.tasks for route in joined.routes):
            plan = replace(joined, floor=0.0)
    return plan
