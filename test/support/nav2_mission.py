"""A mission in lockstep with robots that each have a scripted Nav2 controller."""

from lockstep_mission import run_in
from nav2_controller import Controller

from mompda_planner.agent.nav2_driver import Nav2Driver
from mompda_planner.agent.ports import GoalState
from mompda_planner.agent.pose import Pose
from mompda_planner.model.traffic.parking import parking_places


class Client:
    ready, cancelling, failure, state = True, False, "it failed", None
    error_code = 105  # FAILED_TO_MAKE_PROGRESS

    def __init__(self):
        self.goals, self.cancels = [], 0

    def send(self, goal):
        self.cancel()
        self.preempt(goal)

    def preempt(self, goal):
        self.goals.append(goal)
        self.state = GoalState.SENT

    def cancel(self):
        self.cancels += self.state in (GoalState.SENT, GoalState.ACTIVE)
        self.state = None


class Nav2World:
    collisions = frozenset()  # it has no physics, so only the gaps tell

    def __init__(self, scenario, tolerance):
        places = parking_places(scenario, scenario.robots)
        self._clients = {robot.id: Client() for robot in scenario.robots}
        self._controllers = {
            robot.id: Controller(Pose(*places[robot.id][:2]), robot.depot.speed, tolerance)
            for robot in scenario.robots
        }

    def driver(self, agent):
        paths = self._clients[agent.name]
        return Nav2Driver(agent.settings, agent.body, agent.locator, Client(), paths)

    def pose(self, robot):
        return self._controllers[robot].pose

    def advance(self, seconds):
        for robot, client in self._clients.items():
            if client.state == GoalState.SENT:
                client.state = GoalState.ACTIVE
                self._controllers[robot].set_plan(client.goals[-1])
            if client.state == GoalState.ACTIVE and self._controllers[robot].step(seconds):
                client.state = GoalState.SUCCEEDED


def run_on_nav2(scenario, tolerance=0.25, seed=0, evaluations=20_000):
    return run_in(Nav2World(scenario, tolerance), scenario, seed, evaluations)
