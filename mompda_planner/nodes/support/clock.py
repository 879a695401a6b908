"""A node's two clocks."""

import time
from collections.abc import Callable
from typing import Any

from rclpy.clock import Clock, ClockType

_CLOCK_TIMEOUT = 2.0  # real seconds


class NodeClock:
    def __init__(self, node: Any) -> None:
        self._node = node
        self._started = time.monotonic()
        self._steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.is_simulated = bool(node.get_parameter("use_sim_time").value)
        self._unbroken, self._last_reading = self.mission(), self._reading()
        self._check = self.every(_CLOCK_TIMEOUT / 4, self._warn_once)

    def mission(self) -> float:
        return float(self._node.get_clock().now().nanoseconds / 1e9)

    def steady(self) -> float:
        return time.monotonic()

    def unbroken(self) -> float:
        """Return the mission's time, less any steps by which the clock has been set."""
        before, self._last_reading = self._last_reading, self._reading()
        self._unbroken += max(0.0, self._last_reading - before)
        return self._unbroken

    def every_in_mission(self, period: float, callback: Callable[[], object]) -> Any:
        """Return a timer in the mission's time. Setting the system clock back does not stall it."""
        if self.is_simulated:
            return self._node.create_timer(period, callback)
        return self.every(period, callback)

    def every(self, period: float, callback: Callable[[], object]) -> Any:
        """Return a timer in real time, which runs even while simulated time stands still."""
        return self._node.create_timer(period, callback, clock=self._steady)

    @property
    def trouble(self) -> str:
        if self.mission() > 0 or self.steady() - self._started < _CLOCK_TIMEOUT:
            return ""
        return (
            "use_sim_time is set and nothing is heard on /clock, so time stands still: start the "
            "simulator, or unset it"
        )

    def _reading(self) -> float:
        return self.mission() if self.is_simulated else self.steady()

    def _warn_once(self) -> None:
        if self.trouble:
            self._node.get_logger().warning(self.trouble)
        if self.trouble or self.mission() > 0:
            self._check.cancel()
