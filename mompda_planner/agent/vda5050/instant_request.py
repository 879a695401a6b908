"""An instant action that is sent again until it has had its effect, as any message may be lost."""

import math
from collections import deque

from .orders import Action
from .state import State
from .vehicle import Vehicle

_IDS_KEPT = 20
_LONGEST_REPEAT = 30.0  # seconds


class InstantRequest:
    def __init__(self, vehicle: Vehicle, kind: str) -> None:
        self.kind, self._vehicle = kind, vehicle
        self._ids: deque[str] = deque(maxlen=_IDS_KEPT)
        self._since: float | None = None
        self._sent, self._period = -math.inf, vehicle.repeat_period

    def keep_asking(self, state: State, now: float, *, wanted: bool) -> None:
        if not wanted:
            self._since = None
            return
        if self._since is None:
            self._ids.clear()
            self._since, self._sent, self._period = now, -math.inf, self._vehicle.repeat_period
        if now < self._sent + self._period or self.is_running(state):
            return
        if self.is_answered(state):  # it was not lost, so the vehicle cannot do it just now
            self._period = min(2 * self._period, _LONGEST_REPEAT)
        action = Action(self.kind)
        self._ids.append(action.id)
        self._sent = now
        self._vehicle.send_instant(action)

    def waited(self, now: float) -> float:
        """Return for how many seconds it has been wanted."""
        return 0.0 if self._since is None else now - self._since

    def is_running(self, state: State) -> bool:
        return any(not state.actions[each].is_over for each in self._ids if each in state.actions)

    def is_answered(self, state: State) -> bool:
        """Return whether the vehicle has heard it, and with it all that we sent before."""
        heard = (each in state.actions or state.errors_about(each) for each in self._ids)
        return self._since is not None and any(heard)
