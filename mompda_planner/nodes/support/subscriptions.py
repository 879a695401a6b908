"""Hearing a topic, whatever quality of service its publishers offer."""

from collections import deque
from collections.abc import Callable
from typing import Any

from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from ..model.errors import InputError, located
from .clock import NodeClock

DEPTH = 5_000  # a depot is one message, and there may be this many
_LOOK_PERIOD = 0.1  # seconds between looks for a new kind of publisher

_DEFAULT = (ReliabilityPolicy.RELIABLE, DurabilityPolicy.VOLATILE)
_LATCHED = (ReliabilityPolicy.RELIABLE, DurabilityPolicy.TRANSIENT_LOCAL)
_BEST_EFFORT = (ReliabilityPolicy.BEST_EFFORT, DurabilityPolicy.VOLATILE)


def latched(depth: int = 1) -> Any:
    return QoSProfile(depth=depth, reliability=_LATCHED[0], durability=_LATCHED[1])


class Inboxes:
    """A node's subscriptions.

    No one subscription hears both a default publisher and what a latched one sent earlier. So a
    topic gets one for each kind of publisher that is seen, and second copies are dropped.
    An InputError from a callback goes to `refuse`, with the topic in front.
    """

    def __init__(
        self, node: Any, clock: NodeClock, refuse: Callable[[str], None] | None = None
    ) -> None:
        self._node = node
        self._refuse = refuse or (
            lambda reason: node.get_logger().error(f"refused {reason}", throttle_duration_sec=1.0)
        )
        self._topics: dict[str, tuple[Any, Callable[[Any, Any], None], dict[Any, Any]]] = {}
        self._timer = clock.every(_LOOK_PERIOD, self._look)

    def add(
        self, kind: Any, topic: str, callback: Callable[[Any, int], object], *, urgent: bool = False
    ) -> None:
        """Call `callback` with each message, and the nanosecond at which its sender sent it.

        A reliable subscription holds back all that follows a lost packet until it is sent again,
        which takes seconds. An urgent topic is also heard best-effort, so it may be out of order.
        """
        recent: deque[tuple[int, int]] = deque()
        seen: set[tuple[int, int]] = set()

        def receive(message: Any, info: Any) -> None:
            mark = info["source_timestamp"], info["publication_sequence_number"]
            if mark in seen and mark[0]:
                return
            seen.add(mark)
            recent.append(mark)
            if len(recent) > DEPTH:
                seen.discard(recent.popleft())
            try:
                with located(topic):
                    callback(message, mark[0])
            except InputError as error:
                self._refuse(str(error))

        self._topics[topic] = kind, receive, {}
        self._subscribe(topic, _DEFAULT)
        if urgent:
            self._subscribe(topic, _BEST_EFFORT)

    def close(self) -> None:
        self._node.destroy_timer(self._timer)
        for _, _, subscriptions in self._topics.values():
            for subscription in subscriptions.values():
                self._node.destroy_subscription(subscription)

    def _look(self) -> None:
        for topic, (_, _, subscriptions) in self._topics.items():
            for publisher in self._node.get_publishers_info_by_topic(
                subscriptions[_DEFAULT].topic_name, no_mangle=False
            ):
                if publisher.qos_profile.reliability == ReliabilityPolicy.BEST_EFFORT:
                    self._subscribe(topic, _BEST_EFFORT)
                elif publisher.qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL:
                    self._subscribe(topic, _LATCHED)

    def _subscribe(self, topic: str, policies: tuple[Any, Any]) -> None:
        kind, receive, subscriptions = self._topics[topic]
        if policies not in subscriptions:
            profile = QoSProfile(depth=DEPTH, reliability=policies[0], durability=policies[1])
            quiet = SubscriptionEventCallbacks(use_default_callbacks=False)
            subscriptions[policies] = self._node.create_subscription(
                kind, topic, receive, profile, event_callbacks=quiet
            )
