"""Whether the mission is a simulation, and at what pace."""

from collections import deque
from typing import NamedTuple

from ..tracking.status import STATUS_TIMEOUT, SimulationStatus

_WINDOW = 4.0  # real seconds over which the pace of a simulated clock is measured


class Simulation(NamedTuple):
    pace: float  # mission seconds per real second
    moving: bool = True  # false if plans are only checked


class SimulationWatch:
    """`sim_fleet` tells its pace. That of another simulator, such as Gazebo, is measured."""

    def __init__(self, *, simulated_clock: bool) -> None:
        self._simulated_clock = simulated_clock
        self._readings: deque[tuple[float, float]] = deque()  # real time, and the mission's
        self._told: tuple[SimulationStatus, float] | None = None  # with when, in real time

    def hear(self, status: SimulationStatus, steady: float) -> None:
        self._told = status, steady

    def read_clock(self, now: float, steady: float) -> None:
        """A clock that is first heard, or is set back, has leapt and not run."""
        readings = self._readings
        if readings and not 0 < readings[-1][1] <= now:
            readings.clear()
        readings.append((steady, now))
        while len(readings) > 2 and readings[0][0] < steady - _WINDOW:
            readings.popleft()

    def simulation(self, steady: float, *, robots_report: bool) -> Simulation | None:
        """Return None for a real fleet, which a dry run may well be checking the plans of."""
        told = self._told[0] if self._told and steady - self._told[1] <= STATUS_TIMEOUT else None
        if told and not told.dry_run:
            return Simulation(told.time_scale)
        pace = self._measured_pace() if self._simulated_clock else 1.0
        if told and not robots_report:
            return Simulation(pace, moving=False)
        return Simulation(pace) if self._simulated_clock else None

    def _measured_pace(self) -> float:
        """Return two digits, which hold still for long enough to be read."""
        if len(self._readings) < 2:
            return 0.0
        (real_start, start), (real_end, end) = self._readings[0], self._readings[-1]
        return float(f"{(end - start) / (real_end - real_start):.2g}") if end > start else 0.0
