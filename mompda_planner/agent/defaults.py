"""What a scenario tells of its agents' parameters."""

from collections import Counter

from ..model.scenario import Scenario
from ..model.traffic.parking import parking_places
from ..model.traffic.shared_floor import SharedFloor

Parameters = dict[str, object]


def agent_defaults(scenario: Scenario) -> dict[str, Parameters]:
    """Return, by namespace, each robot's name, and the size, limits and start of its track."""
    defaults = {robot.namespace: Parameters() for robot in scenario.robots}
    for robot in scenario.robots:
        if robot.id != robot.namespace:
            defaults[robot.namespace]["robot_id"] = robot.id
    floor = SharedFloor.of(scenario.travel)
    if floor is None:
        return defaults
    places = parking_places(scenario)
    sharing = Counter(robot.depot.position for robot in scenario.robots)
    for robot in scenario.robots:
        defaults[robot.namespace] |= {
            "robot_radius": floor.radius,
            "max_turn_rate": floor.rules.turn_rate,
            "max_acceleration": floor.rules.acceleration,
        }
        # Left to themselves, robots that share a depot would all take themselves to be on it.
        if sharing[robot.depot.position] > 1:
            x, y, _ = places[robot.id]
            defaults[robot.namespace]["odom_origin"] = [float(x), float(y), 0.0]
    return defaults


def agent_drivers(scenario: Scenario) -> dict[str, Parameters]:
    """Return, by namespace, what each robot's depot says of its driver."""
    drivers = {driver.depot: driver for driver in scenario.drivers}
    return {
        robot.namespace: drivers[robot.depot.id].parameters(robot.id)
        for robot in scenario.robots
        if robot.depot.id in drivers
    }
