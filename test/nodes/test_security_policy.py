"""config/sros2_policy.xml permits the endpoints that the running nodes have, and no others.

Both sides are compared as DDS topics, which is what the permissions that sros2 generates name.
"""

from contextlib import suppress
from fnmatch import fnmatchcase
from xml.etree import ElementTree

from builders import EXAMPLES, ROOT
from geometry_msgs.msg import Point
from nav_msgs.msg import OccupancyGrid
from processes import free_port
from rclpy.node import NodeNameNonExistentError
from ros_bench import depot_message, node_command

from mompda_planner import msg
from mompda_planner.model.drivers import DRIVERS
from mompda_planner.nodes.__main__ import NODES

AGENT = "/r1/robot_agent"
ZONE = """
depots: [{id: base, position: [0, 0], ability: 1, speed: 1}]
tasks: []
keepout: [{id: mast, position: [9, 9], radius: 1}]
"""
MATRIX_AND_STATION = """
depots: [{id: base, position: [0, 0], robots: 1, ability: 1, speed: 1}]
tasks: []
stations: [{id: pad, position: [1, 0]}]
travel_times: [[0, 1], [1, 0]]
"""


def dds_topics(verb, name):
    """Return the directions and DDS topics that one of a policy's verbs stands for."""
    if verb in ("publish", "subscribe"):
        return {(verb, f"rt{name}")}
    is_client = verb in ("request", "call")
    asking, answering = ("publish", "subscribe") if is_client else ("subscribe", "publish")
    if verb in ("request", "reply"):
        return {(asking, f"rq{name}Request"), (answering, f"rr{name}Reply")}
    topics = {(answering, f"rt{name}/_action/{topic}") for topic in ("feedback", "status")}
    for service in ("send_goal", "get_result", "cancel_goal"):
        topics |= dds_topics("request" if is_client else "reply", f"{name}/_action/{service}")
    return topics


def resolved(name, profile):
    namespace = profile.get("ns").rstrip("/")
    if name.startswith("~"):
        return f"{namespace}/{profile.get('node')}{name[1:]}"
    return name if name.startswith("/") else f"{namespace}/{name}"


def permissions():
    """Yield each enclave, direction and pattern of DDS topics that the policy allows."""
    for enclave in ElementTree.parse(ROOT / "config/sros2_policy.xml").iter("enclave"):
        for profile in enclave.iter("profile"):
            for rule in profile:
                assert set(rule.attrib.values()) == {"ALLOW"}, "this test does not model DENY"
                for verb in rule.attrib:
                    for name in rule:
                        for topic in dds_topics(verb, resolved(name.text, profile)):
                            yield enclave.get("path"), *topic


def permits(permission, endpoint):
    """As in DDS, a `*` also matches slashes."""
    return permission[:2] == endpoint[:2] and fnmatchcase(endpoint[2], permission[2])


class System:
    """Nodes in the bench's namespaces, seen as if at the root and with every robot named r1."""

    def __init__(self, bench, environment):
        self.bench, self.environment, self.nodes = bench, environment, []

    def start(self, name, site="", robot="", **parameters):
        root = self.bench.namespace + site
        namespace = f"{root}/{robot}".rstrip("/")
        command = node_command(name, namespace, use_sim_time=True, **parameters)
        self.bench.processes.start(command, fresh=True, **self.environment)
        self.nodes.append((name, root, namespace, robot))

    def endpoints_of(self, name, root, namespace, robot):
        graph, found = self.bench.node, set()
        for direction, topics_of in (
            ("publish", graph.get_publisher_names_and_types_by_node),
            ("subscribe", graph.get_subscriber_names_and_types_by_node),
        ):
            with suppress(NodeNameNonExistentError):
                for topic, _ in topics_of(name, namespace, no_demangle=True):
                    topic = topic.replace(f"{namespace}/", "/r1/") if robot else topic
                    found.add(
                        (AGENT if robot else f"/{name}", direction, topic.replace(f"{root}/", "/"))
                    )
        return found


def test_the_policy_permits_what_the_nodes_do_and_nothing_else(bench, nav2, tmp_path):
    system, robots = System(bench, nav2), [f"on_{driver}" for driver in DRIVERS]
    system.start("planner", time_limit=0, evaluations=100, threads=1)
    system.start("console", port=0)
    system.start("sim_fleet", time_scale=1, publish_clock=True, wait_for_planner=True)
    system.start("sim_tasks")
    vehicle = {"broker": f"mqtt://127.0.0.1:{free_port()}", "manufacturer": "Acme"}
    for robot, driver in zip(robots, DRIVERS, strict=True):
        system.start("robot_agent", robot=robot, driver=driver, **vehicle)
    # Apart from the others, which would not ask for a robot's map once they had the fleet's.
    system.start("announcer", "_map", scenario=EXAMPLES / "warehouse.yaml")
    (tmp_path / "matrix.yaml").write_text(MATRIX_AND_STATION)
    system.start("announcer", "_matrix", scenario=tmp_path / "matrix.yaml")
    (tmp_path / "zone.yaml").write_text(ZONE)
    system.start("announcer", "_zone", scenario=tmp_path / "zone.yaml")
    assert {name for name, *_ in system.nodes} == set(NODES)

    floor = OccupancyGrid(data=[0])
    floor.info.width, floor.info.height, floor.info.resolution = 1, 1, 100.0
    for robot in robots:
        bench.publish(f"{robot}/map", floor)
        bench.publish(f"{robot}/keepout_filter_mask", floor)
    middle = Point(x=50.0, y=50.0)
    bench.publish(
        "depots", depot_message(robot_count=len(robots), robot_ids=robots, position=middle)
    )
    bench.publish("stations", msg.Station(id="pad", position=middle, bays=1))
    bench.publish("tasks", msg.TaskArray(tasks=[msg.Task(id="a", position=middle, demand=1e3)]))

    allowed, seen, unused = set(permissions()), set(), set()

    def all_is_in_use():
        """That takes in the endpoints that are made late, as the policy names them too."""
        by_node = {node: system.endpoints_of(*node) for node in system.nodes}
        seen.update(*by_node.values())
        unused.clear()
        unused.update(p for p in allowed if not any(permits(p, endpoint) for endpoint in seen))
        agents = [found for (*_, robot), found in by_node.items() if robot]
        return not unused and all((AGENT, "subscribe", "rt/r1/map") in found for found in agents)

    with suppress(AssertionError):  # the lists below say more than a timeout does
        bench.wait(all_is_in_use)
    forbidden = {e for e in seen if not any(permits(permission, e) for permission in allowed)}
    faults = [f"not permitted: {' '.join(endpoint)}" for endpoint in sorted(forbidden)]
    faults += [f"never used: {' '.join(permission)}" for permission in sorted(unused)]
    assert not faults, "\n".join(faults)
    assert all_is_in_use()
