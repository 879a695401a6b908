"""One vehicle's topics: what it last said, whether it can work, and messages to it."""

import json
import math
import re
from collections import Counter
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

from ...model.errors import InputError, located, quoted
from ..settings import AgentSettings
from .broker import Broker, Message
from .orders import Action, Order, instant_action_tree, order_tree
from .state import (
    Position,
    State,
    printable,
    read_connection,
    read_position,
    read_state,
    read_tree,
    read_version,
)

_USUAL_VERSION = "2.0.0"  # until the vehicle has named its own
_SERVED = re.compile(r"v?2(\.\d{1,3}){0,2}")
_STATE_INTERVAL = 30.0  # seconds between the states of any vehicle, at most, by the standard
_SHORTEST_REPEAT = 0.1  # seconds


class Vehicle:
    """`state` is None while it is out of contact. Messages that cannot be read go to `refuse`."""

    def __init__(
        self,
        settings: AgentSettings,
        serial_number: str,
        refuse: Callable[[str], object],
        make_broker: Callable[[AgentSettings, dict[str, int]], Broker] = Broker,
    ) -> None:
        self._settings, self._serial_number, self._refuse = settings, serial_number, refuse
        name = "/".join(
            _topic_level(*each)
            for each in (("manufacturer", settings.manufacturer), ("serial_number", serial_number))
        )
        interface = _topic_level("interface_name", settings.interface_name)
        self._prefix = f"{interface}/v2/{name}"
        topics = {f"{self._prefix}/{topic}": 0 for topic in ("state", "visualization")}
        # Other versions have other topics, where we listen only to say which it is.
        prefixes = self._prefix, f"{interface}/v1/{name}", f"{interface}/v3/{name}"
        topics |= {f"{prefix}/connection": 1 for prefix in (*prefixes, f"vda5050/v3/{name}")}
        self._broker = make_broker(settings, topics)
        self.state: State | None = None
        self.position: Position | None = None
        self.version = _USUAL_VERSION
        self.repeat_period = max(settings.retry_delay, _SHORTEST_REPEAT)
        self._why_no_state = ""
        self._header_ids = Counter[str]()
        self._quiet_since = self._asked = -math.inf
        self._unanswered_since: float | None = None
        self._was_busy = False

    @property
    def fault(self) -> str:
        """Why it can take no order, until it or somebody else mends that."""
        state, position, map_id = self.state, self.position, self._settings.map_id
        if state is None:
            unheard = f"no state is heard on {self._prefix}/state: check the vehicle and its names"
            return self._broker.trouble or self._why_no_state or unheard
        if state.emergency_stop != "NONE":
            return f"its emergency stop is on ({printable(state.emergency_stop)})"
        if not state.is_automatic:
            return f"it is in {printable(state.mode)} mode"
        for error in state.errors:
            if error.is_fatal:
                return f"it reports {error}"
        if position is None:
            return "it reports no agvPosition: vehicles that are bound to lanes are not served"
        if not position.is_initialised:
            return "it is not localised: positionInitialized is false"
        if map_id and position.map_id != map_id:
            return f"it is on the map {quoted(position.map_id)}, and map_id is {quoted(map_id)}"
        return ""

    @property
    def place(self) -> Position | None:
        """Its position, if that is known and on the planner's map."""
        position = self.position
        if self.state is None or position is None or not position.is_initialised:
            return None
        return position if self._settings.map_id in ("", position.map_id) else None

    def receive(self, now: float) -> bool:
        """Take in what has come, and return whether there was a state."""
        before = self.state
        for message in self._broker.receive():
            try:
                with located(message.topic):
                    self._hear(message, now)
            except InputError as error:
                self._refuse(str(error))
                if self.state is None and message.topic.endswith("/state"):
                    self._why_no_state = f"its state cannot be read: {error}"
        if self._broker.trouble and self.state:
            self._lose_contact("it has not been heard since the broker came back")
        return self.state is not None and self.state is not before

    def keep_in_contact(self, now: float, *, busy: bool) -> None:
        """Ask for a state when one is overdue, and count the vehicle as lost if none comes.

        Only a `busy` one is asked often, as a vehicle lists every request until its next order.
        """
        if busy and not self._was_busy:
            self._quiet_since = now
        self._was_busy = busy
        period = self._settings.state_period if busy else _STATE_INTERVAL
        if self.state and now < self._quiet_since + period:
            return
        if self._unanswered_since is None:
            self._unanswered_since = now
        timeout = self._settings.server_timeout
        if self.state and now > self._unanswered_since + timeout:
            self._lose_contact(f"it has not answered for {timeout:g} s")
        may_ask = not self._broker.trouble and (self.state is None or self.state.is_automatic)
        if may_ask and now >= self._asked + self.repeat_period:
            self._asked = now
            self.send_instant(Action("stateRequest"))

    def send_order(self, order: Order) -> None:
        self._publish("order", order_tree(order, self.version))

    def send_instant(self, action: Action) -> None:
        self._publish("instantActions", instant_action_tree(action, self.version))

    def close(self) -> None:
        self._broker.close()

    def _publish(self, topic: str, body: dict[str, Any]) -> None:
        header = {
            "headerId": self._header_ids[topic] % 2**32,
            "timestamp": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%S.%f")[:-4] + "Z",
            "version": self.version,
            "manufacturer": self._settings.manufacturer,
            "serialNumber": self._serial_number,
        }
        self._header_ids[topic] += 1
        self._broker.publish(f"{self._prefix}/{topic}", json.dumps(header | body))

    def _hear(self, message: Message, now: float) -> None:
        prefix, _, topic = message.topic.rpartition("/")
        if not message.payload or (message.retained and topic != "connection"):
            return  # somebody has cleared the topic, or this may be of any age
        tree = read_tree(message.payload)
        version = read_version(tree)
        if prefix != self._prefix or (version and not _SERVED.fullmatch(version)):
            if self.state is None:  # otherwise it is left over from an upgrade
                named = printable(version) or prefix.split("/")[1]
                self._why_no_state = f"it speaks VDA 5050 {named}, and only 2.0 and 2.1 are served"
            return
        if topic == "state":
            self.state = read_state(tree)
            self.position = self.state.position
            self._quiet_since, self._unanswered_since, self._why_no_state = now, None, ""
        elif topic == "visualization":
            self.position = read_position(tree) or self.position
        elif (connection := read_connection(tree)) == "ONLINE":
            self._asked, self._why_no_state = -math.inf, ""
        else:
            # A vehicle that is back need not say ONLINE again, so any later state overrules this.
            self._lose_contact(f"its connection to the broker is down ({printable(connection)})")
        self.version = version or self.version

    def _lose_contact(self, reason: str) -> None:
        self.state, self._why_no_state = None, reason


def _topic_level(name: str, text: str) -> str:
    if not text:
        raise InputError(f"the vda5050 driver needs {name}, as it stands in the vehicle's topics")
    if re.search("[/+#]", text) or not text.isprintable() or len(text) > 1_000:
        raise InputError(f"{name} is one level of a topic, with no / + or #: not {quoted(text)}")
    return text
