"""The two clocks of a mission."""

from typing import Protocol


class Clock(Protocol):
    def mission(self) -> float:
        """Return the seconds by which tasks grow and robots move. A simulator may own these."""

    def steady(self) -> float:
        """Return seconds of real time, which never stand still."""


class Pace:
    """Measures how many mission seconds pass in a real one, lately: a simulator may slow down."""

    _WINDOW = 0.1  # real seconds

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._marks = clock.mission(), clock.steady()
        self.rate = 0.0

    def update(self) -> None:
        mission, steady = self._clock.mission(), self._clock.steady()
        if steady - self._marks[1] >= self._WINDOW:
            if self._marks[0] > 0:  # a simulated clock reads zero until it is first heard
                self.rate = max(0.0, mission - self._marks[0]) / (steady - self._marks[1])
            self._marks = mission, steady
