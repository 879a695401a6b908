"""Starting, spinning and ending nodes."""

import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.logging import get_logger
from rclpy.signals import SignalHandlerOptions

from ...model.errors import InputError


class Runtime:
    """Nodes on one single-threaded executor."""

    def __init__(self, interrupted: Callable[[], bool]) -> None:
        self.interrupted = interrupted
        self.nodes: list[Any] = []
        self.executor = SingleThreadedExecutor()

    def add(self, node: Any) -> None:
        self.nodes.append(node)
        self.executor.add_node(node)

    def spin_until(self, condition: Callable[[], object], timeout: float = float("inf")) -> bool:
        """Return whether the condition came true before the timeout or a signal."""
        deadline = time.monotonic() + timeout
        while not condition():
            if self.interrupted() or time.monotonic() > deadline:
                return False
            try:
                self.executor.spin_once(timeout_sec=0.05)
            except UnicodeDecodeError:
                get_logger("mompda").error("a message was dropped: its text is not UTF-8")
            except Exception:  # a fault in one callback must not take the fleet's planner down
                get_logger("mompda").error(
                    f"internal error; please report it:\n{traceback.format_exc()}",
                    throttle_duration_sec=1.0,
                )
        return True


@contextmanager
def ros_runtime(
    interrupted: Callable[[], bool], arguments: Sequence[str] = ()
) -> Iterator[Runtime]:
    try:
        rclpy.init(args=list(arguments), signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        raise InputError(f"ROS cannot start: {error}") from None
    runtime = Runtime(interrupted)
    try:
        yield runtime
    finally:
        for node in runtime.nodes:
            # Not an override of destroy_node: from Kilted on, rclpy also calls that on a node whose
            # constructor failed.
            if close := getattr(node, "close", None):
                close()
            node.destroy_node()
        runtime.executor.shutdown()
        rclpy.shutdown()


def run_nodes(make: Callable[[], Iterable[Any]], interrupted: Callable[[], bool]) -> int:
    """Run a process's nodes until a signal comes, and return the exit status."""
    try:
        with ros_runtime(interrupted, sys.argv) as runtime:
            for node in make():
                runtime.add(node)
                if interrupted():
                    break
            runtime.spin_until(lambda: False)
    except InputError as error:
        get_logger("mompda").error(str(error))
        return 2
    return 0
