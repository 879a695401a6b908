"""Holds a vehicle paused while its mission is."""

import math

from .instant_request import InstantRequest
from .state import State
from .vehicle import Vehicle


class Pause:
    """It ends only its own pause: somebody who paused a vehicle by hand may be standing by it."""

    def __init__(self, vehicle: Vehicle, response_timeout: float) -> None:
        self._start = InstantRequest(vehicle, "startPause")
        self._stop = InstantRequest(vehicle, "stopPause")
        self._response_timeout = response_timeout
        self._mission_is_paused: bool | None = None
        self._asked = -math.inf
        self.is_ours = False

    def hear_mission(self, *, paused: bool, now: float) -> None:
        if paused and self._mission_is_paused is None:  # an earlier agent will have paused it
            self.is_ours, self._asked = True, now
        self._mission_is_paused = paused

    def step(self, state: State, now: float, *, needed: bool) -> None:
        """A vehicle that is `needed` may move even so, as a low one is sent to charge."""
        hold = bool(self._mission_is_paused) and not needed and not state.charging
        start = hold and state.paused is False
        if start:
            self.is_ours, self._asked = True, now
        elif not state.paused and now > self._asked + self._response_timeout:
            self.is_ours = False
        self._start.keep_asking(state, now, wanted=start)
        self._stop.keep_asking(state, now, wanted=self.is_ours and bool(state.paused) and not hold)
