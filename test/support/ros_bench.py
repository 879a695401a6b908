"""The nodes as separate processes, and a node of the test's own that talks to them over DDS."""

import itertools
import json
import sys
from contextlib import contextmanager

import pytest
from builders import two_fires
from processes import DEADLINE, KILLABLE, Processes, wait_until

rclpy = pytest.importorskip("rclpy")

from diagnostic_msgs.msg import DiagnosticArray  # noqa: E402
from geometry_msgs.msg import Point  # noqa: E402
from rclpy.duration import Duration  # noqa: E402
from rclpy.executors import SingleThreadedExecutor  # noqa: E402
from rclpy.qos import DurabilityPolicy, QoSProfile  # noqa: E402

from mompda_planner import msg  # noqa: E402

LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_numbers = itertools.count()


def task_message(task, **changes):
    x, y, z = task.position
    return msg.Task(
        **{
            "id": task.id,
            "position": Point(x=x, y=y, z=z),
            "demand": task.demand,
            "growth_rate": task.growth_rate,
            **changes,
        }
    )


def depot_message(**changes):
    return msg.Depot(**{"id": "base", "robot_count": 3, "ability": 1.0, "speed": 1.0, **changes})


def node_command(name, namespace, *arguments, **parameters):
    command = [
        sys.executable,
        "-m",
        "mompda_planner.nodes",
        name,
        *arguments,
        "--ros-args",
        "-r",
        f"__ns:={namespace}",
    ]
    for key, value in parameters.items():
        command += ["-p", f"{key}:={json.dumps(value, default=str)}"]
    return command


class Bench:
    def __init__(self, processes, context):
        self.processes, self.namespace = processes, f"/bench{next(_numbers)}"
        self.node = rclpy.create_node("bench", namespace=self.namespace, context=context)
        self.executor = SingleThreadedExecutor(context=context)
        self.executor.add_node(self.node)
        self._publishers = {}
        self.plans = self.record(msg.Plan, "plan")
        self.fronts = self.record(msg.ParetoFront, "front")
        self.verdicts = self.record(msg.Verification, "verification")
        self._diagnostics = self.record(DiagnosticArray, "/diagnostics", 100)

    def start(self, name, robot="", killable=False, **parameters):
        return self.processes.start(
            node_command(name, f"{self.namespace}/{robot}".rstrip("/"), **parameters),
            **(KILLABLE if killable else {}),
        )

    def planner(self, **parameters):
        return self.start(
            "planner",
            **{
                "time_limit": 0,
                "evaluations": 5000,
                "choose": "fastest",
                "threads": 1,
                **parameters,
            },
        )

    def record(self, kind, topic, qos=LATCHED):
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def publish(self, topic, message, qos=LATCHED):
        if topic not in self._publishers:
            self._publishers[topic] = self.node.create_publisher(type(message), topic, qos)
            if qos is not LATCHED:
                self.wait(self._publishers[topic].get_subscription_count)
        self._publishers[topic].publish(message)

    def wait_until_heard(self, topic, nodes):
        """Wait until some of our nodes have what was latched. Each subscribes to it twice."""
        publisher = self._publishers[topic]
        self.wait(lambda: publisher.get_subscription_count() == 2 * nodes)
        assert publisher.wait_for_all_acked(Duration(seconds=DEADLINE))

    def announce(self, qos=LATCHED, prefix=""):
        tasks = [task_message(task) for task in two_fires().tasks]
        self.publish(f"{prefix}depots", depot_message(), qos)
        self.publish(f"{prefix}tasks", msg.TaskArray(tasks=tasks), qos)

    def wait(self, condition, timeout=DEADLINE):
        return wait_until(condition, timeout, lambda: self.executor.spin_once(timeout_sec=0.01))

    def result(self, future):
        self.wait(future.done)
        return future.result()

    def call(self, kind, name, **fields):
        client = self.node.create_client(kind, name)
        self.wait(client.service_is_ready)
        return self.result(client.call_async(kind.Request(**fields)))

    def plan_where(self, condition):
        return self.wait(
            lambda: next(
                (plan for plan in reversed(self.plans) if not plan.provisional and condition(plan)),
                None,
            )
        )

    def verdict_on(self, revision):
        return self.wait(lambda: next(self._verdicts_on(revision), None))

    def pass_so_far(self, plan):
        return next((verdict for verdict in self._verdicts_on(plan.revision) if verdict.ok), None)

    def pass_for(self, plan):
        """Wait until a plan passes. After slow discovery, a failure may come first."""
        return self.wait(lambda: self.pass_so_far(plan))

    def _verdicts_on(self, revision):
        return (verdict for verdict in self.verdicts if verdict.revision == revision)

    def diagnostic(self, name, words, node="planner"):
        """Wait until a node's latest status of this name has the words."""

        def latest():
            statuses = (status for array in reversed(self._diagnostics) for status in array.status)
            status = next(
                (s for s in statuses if s.name == f"{self.namespace}/{node}: {name}"), None
            )
            return status if status and words in status.message else None

        return self.wait(latest)


@contextmanager
def open_bench(folder, quiet=False):
    context = rclpy.Context()
    context.init(args=[])
    with Processes(folder, quiet) as processes:
        bench = Bench(processes, context)
        try:
            yield bench
        finally:
            bench.node.destroy_node()
            context.shutdown()
    assert not [process.output for process in processes.started if "Traceback" in process.output]
