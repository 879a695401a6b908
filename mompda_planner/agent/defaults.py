"""What a scenario tells of its agents' parameters."""

from ..model.scenario import Scenario
from ..model.travel.map_paths import MapTravel

Parameters = dict[str, float | list[float]]


def agent_defaults(scenario: Scenario) -> dict[str, Parameters]:
    """Return, for each robot, the size and the limits that its tracks are planned for."""
    travel = scenario.travel
    if not (isinstance(travel, MapTravel) and travel.rules and travel.robot_radius):
        return {robot.id: {} for robot in scenario.robots}
    shared: Parameters = {
        "robot_radius": travel.robot_radius,
        "max_turn_rate": travel.rules.turn_rate,
        "max_acceleration": travel.rules.acceleration,
    }
    return {robot.id: dict(shared) for robot in scenario.robots}
