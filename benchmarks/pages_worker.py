"""For pages.py: writes a report, prints a console's link, and serves that until its input ends."""

import sys
from contextlib import closing
from pathlib import Path

from mompda_planner import solve
from mompda_planner.console.mission_view import MissionView
from mompda_planner.console.server import Server
from mompda_planner.console.service import Service
from mompda_planner.console.settings import ConsoleSettings
from mompda_planner.model.depot import RobotState
from mompda_planner.report.page import save_report
from mompda_planner.study.generator import generate
from mompda_planner.tracking.dispatch import Dispatch
from mompda_planner.tracking.messages import DepotReport, RobotReport, Visit
from mompda_planner.tracking.status import MissionStatus, Mode

NOW = 100.0


def view_of(scenario, front):
    """Return the mission as a console has it, with each robot at its first task."""
    view, plan, depot = MissionView(lambda: NOW, lambda: 0.0), front[-1], scenario.depots[0]
    places = {task.id: task.position for task in scenario.tasks}
    routes = {
        route.robot: [
            Visit(task, places[task], arrival, completion)
            for task, arrival, completion in zip(
                route.tasks, route.arrivals, route.completions, strict=True
            )
        ]
        for route in plan.routes
    }
    homes = dict.fromkeys(routes, depot.id)
    view.depot_tracker.hear(DepotReport(depot), NOW)
    view.take_plan(Dispatch(1, NOW, "", routes, homes, plan.makespan, tasks=scenario.tasks), 0)
    view.take_front(NOW, list(front))
    view.take_status(MissionStatus(Mode.RUNNING))
    for robot, (first, *_) in routes.items():
        view.take_robot(RobotReport(robot, first.position, RobotState.WORKING, first.task, 1))
    return view


if __name__ == "__main__":
    mission = generate(1000, robots=500)
    found = solve(mission, evaluations=200_000)
    save_report(mission, found, found[-1], "fastest", Path(sys.argv[1]))
    service = Service(view_of(mission, found), link=None)
    with closing(Server(service, ConsoleSettings(port=0))) as server:
        print(server.link, flush=True)
        sys.stdin.read()
