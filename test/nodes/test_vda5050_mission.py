"""The nodes drive vda-5050-lib's virtual vehicles through Mosquitto, in real time."""

import json
import math
from dataclasses import replace

from builders import base
from diagnostic_msgs.msg import DiagnosticArray
from door_floor import door_floor
from lockstep_mission import least_apart, least_to_wall
from rcl_interfaces.msg import Log, ParameterEvent
from ros_bench import node_command
from std_srvs.srv import Trigger
from virtual_vehicles import Mosquitto, Vehicles

from mompda_planner import Scenario, Task, msg, save_scenario
from mompda_planner.agent.settings import PASSWORD_VARIABLE
from mompda_planner.model.traffic.parking import parking_places
from mompda_planner.model.traffic.rules import PARKING_RADIUS, TrafficRules
from mompda_planner.model.travel.map_paths import MapTravel

PACE = 4  # times as fast as the floor's own robots, so that the test is short


def hurried(scenario):
    travel, rules = scenario.travel, scenario.travel.rules
    rules = TrafficRules(rules.work_radius, PACE * rules.turn_rate, PACE**2 * rules.acceleration)
    return Scenario(
        [replace(task, growth_rate=PACE * task.growth_rate) for task in scenario.tasks],
        [replace(d, speed=PACE * d.speed, ability=PACE * d.ability) for d in scenario.depots],
        travel=MapTravel(travel.grid, travel.robot_radius, rules=rules),
    )


def start_agents(bench, robots, **parameters):
    command = node_command("robot_agent", bench.namespace, "--robots", *robots, **parameters)
    return bench.processes.start(command)


def latest_statuses(bench):
    latest = {}
    bench.node.create_subscription(
        msg.RobotStatus, "robot_status", lambda status: latest.update({status.robot_id: status}), 99
    )
    return latest


def test_a_fleet_passes_a_door_both_ways_though_the_broker_is_killed(bench, tmp_path):
    floor, broker = hurried(door_floor()), Mosquitto(bench.processes)
    save_scenario(floor, tmp_path / "door.yaml")
    robots, statuses = [robot.id for robot in floor.robots], latest_statuses(bench)

    def all_are(condition):
        return len(statuses) == len(robots) and all(map(condition, statuses.values()))

    with Vehicles(broker) as vehicles:
        for robot, place in parking_places(floor).items():
            vehicles.start(robot, place, {"publishVisualizationInterval": 1000 / PACE})
        bench.planner(require_heartbeat=True, evaluations=20_000, release_ahead=1.5)
        bench.start("sim_tasks")
        shared = {"driver": "vda5050", "broker": broker.url, "manufacturer": "Acme"}
        start_agents(bench, robots, work_action="noop duration=600", **shared)
        bench.wait(lambda: all_are(lambda status: not status.position_unknown))
        bench.start("announcer", scenario=tmp_path / "door.yaml")

        bench.wait(lambda: any(status.driven > 2 for status in statuses.values()))
        broker.kill()
        bench.wait(lambda: all_are(lambda status: status.state == msg.RobotStatus.FAILED))
        assert all_are(lambda status: status.position_unknown and "broker" in status.detail)
        bench.diagnostic("fleet", "failed")
        assert not bench.verdicts
        broker.start()

        verdict = bench.wait(lambda: next((each for each in bench.verdicts if each.ok), None), 120)
        trails = vehicles.trails()
    assert verdict.detail.startswith(f"{len(floor.tasks)} tasks done")
    assert least_apart(trails) > 2 * floor.travel.robot_radius
    assert least_to_wall(trails, floor.travel) > floor.travel.robot_radius - 0.01
    for robot, place in zip(floor.robots, trails[-1], strict=True):
        assert math.dist(place, robot.depot.position[:2]) <= PARKING_RADIUS
    assert not any(status.unreachable_tasks for status in statuses.values())


def test_a_pause_reaches_the_vehicle_bad_json_the_diagnostics_and_the_password_nobody(
    bench, tmp_path
):
    broker = Mosquitto(bench.processes)
    said = [
        bench.record(kind, topic, 1000)
        for kind, topic in (
            (DiagnosticArray, "/diagnostics"),
            (ParameterEvent, "/parameter_events"),
            (Log, "/rosout"),
        )
    ]
    scenario = Scenario([Task("spill", (500, 0), 1, 0)], [base(["agv"], speed=2)])
    save_scenario(scenario, tmp_path / "site.yaml")
    with Vehicles(broker) as vehicles:
        vehicles.start("0001")
        agent = bench.processes.start(
            node_command(
                "robot_agent",
                f"{bench.namespace}/agv",
                driver="vda5050",
                broker=broker.url,
                manufacturer="Acme",
                serial_number="0001",
                username="fleet",
            ),
            **{PASSWORD_VARIABLE: "hunter2"},
        )
        bench.planner()
        bench.start("announcer", scenario=tmp_path / "site.yaml")
        bench.wait(lambda: vehicles.look("0001")["driving"])
        assert bench.call(Trigger, "pause").success
        bench.wait(lambda: (s := vehicles.look("0001"))["paused"] and not s["nodeStates"])
        assert bench.call(Trigger, "resume").success
        bench.wait(lambda: vehicles.look("0001")["driving"])

        vehicles.publish("0001", "state", json.dumps({"orderId": 7}))
        refusal = bench.diagnostic("input", "refused uagv", node="agv/robot_agent")
        assert refusal.message == "refused uagv/v2/Acme/0001/state: batteryState is missing"
        later = bench.record(msg.RobotStatus, "robot_status", 10)
        assert bench.wait(lambda: later)[0].state == msg.RobotStatus.MOVING
        agent.terminate()
        assert agent.wait(10) == 0
        bench.wait(lambda: not vehicles.look("0001")["driving"])
    assert "hunter2" not in f"{said} {agent.output}"


def test_the_agents_of_one_process_take_their_own_parameters(bench, tmp_path):
    broker, statuses = Mosquitto(bench.processes), latest_statuses(bench)
    (tmp_path / "params.yaml").write_text(
        f"/**/agv/robot_agent: {{ros__parameters: {{driver: vda5050, broker: '{broker.url}',"
        " manufacturer: Acme, response_timeout: 0.01}}\n"
        "/**/cart/robot_agent: {ros__parameters: {driver: cmd_vel, odom_timeout: 0.01}}\n"
    )
    command = node_command("robot_agent", bench.namespace, "--robots", "agv", "cart")
    bench.processes.start([*command, "--params-file", tmp_path / "params.yaml"])
    expected = {
        "agv": "no state is heard on uagv/v2/Acme/agv/state: check the vehicle and its names",
        "cart": "there is no odometry",
    }
    bench.wait(lambda: {robot: status.detail for robot, status in statuses.items()} == expected)
