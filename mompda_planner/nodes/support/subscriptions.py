"""Hearing a topic, whatever quality of service its publishers offer."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from ...model.errors import InputError, located
from .clock import NodeClock

DEPTH = 5_000  # a depot is one message, and there may be this many
_BATCH = 100  # messages taken in one go, before other callbacks get a turn
_POLL_PERIOD = 0.2  # seconds
_LOOK_PERIOD = 0.1  # seconds between looks for a new kind of publisher

_REPLAY_AGE = 10**9  # nanoseconds from its sending, past which a latched message is not fresh
_WATCH_PERIOD = 0.2  # seconds between looks at the whole graph, at least
_WATCH_LOAD = 0.02  # of the executor's time, at most
_DEFAULT = (ReliabilityPolicy.RELIABLE, DurabilityPolicy.VOLATILE)
_LATCHED = (ReliabilityPolicy.RELIABLE, DurabilityPolicy.TRANSIENT_LOCAL)
_BEST_EFFORT = (ReliabilityPolicy.BEST_EFFORT, DurabilityPolicy.VOLATILE)


class Delivery(NamedTuple):
    sent: int = 0  # nanoseconds, by the sender's system clock
    replayed: bool = False  # a latched publisher kept it from before it knew of us


Callback = Callable[[Any, Delivery], object]


def latched(depth: int = 1) -> Any:
    return QoSProfile(depth=depth, reliability=_LATCHED[0], durability=_LATCHED[1])


def _mark(info: Any) -> tuple[int, int]:
    """Return what two subscriptions' copies of one message have in common."""
    return info["source_timestamp"], info["publication_sequence_number"]


def _waiting(subscription: Any, most: int) -> Iterator[tuple[Any, Any]]:
    """Take messages as the executor does, which would spend far longer on each than we do."""
    for _ in range(most):
        with subscription.handle:
            taken = subscription.handle.take_message(subscription.msg_type, subscription.raw)
        if taken is None:
            return
        yield taken


class _NeverCalled(ReentrantCallbackGroup):  # type: ignore[misc]
    def can_execute(self, _: Any) -> bool:
        return False


class Subscriptions:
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
        self._topics: dict[str, tuple[Any, Callable[[Any, Any, bool], None], dict[Any, Any]]] = {}
        self._clock, self._timer = clock, clock.every(_LOOK_PERIOD, self._look)
        self._watchers: list[Callable[[], None]] = []
        self._watch_due = 0.0

    def add(self, kind: Any, topic: str, callback: Callback, *, urgent: bool = False) -> None:
        """Call `callback` with each message, and how it came.

        A reliable subscription holds back all that follows a lost packet until it is sent again,
        which takes seconds. An urgent topic is also heard best-effort, so it may be out of order.
        """
        recent: deque[tuple[int, int]] = deque()
        seen: set[tuple[int, int]] = set()

        def receive(message: Any, info: Any, replayed: bool) -> None:
            mark = _mark(info)
            if mark in seen and mark[0]:
                return
            seen.add(mark)
            recent.append(mark)
            if len(recent) > DEPTH:
                seen.discard(recent.popleft())
            self._deliver(topic, callback, message, Delivery(mark[0], replayed))

        self._topics[topic] = kind, receive, {}
        self._subscribe(topic, _DEFAULT)
        if urgent:
            self._subscribe(topic, _BEST_EFFORT)

    def add_latest(self, kind: Any, topic: str, callback: Callback, depth: int = 1) -> None:
        """As `add`, for a latched topic of which only the last few messages matter."""

        def receive(message: Any, info: Any) -> None:
            self._deliver(topic, callback, message, Delivery(info["source_timestamp"]))

        self._node.create_subscription(kind, topic, receive, latched(depth))

    def add_polled(self, kind: Any, topic: str, callback: Callable[[list[Any]], object]) -> None:
        """Call `callback` a few times a second with what has come. No sender ever waits for it."""
        lossy = QoSProfile(depth=DEPTH, reliability=_BEST_EFFORT[0])
        subscription = self._node.create_subscription(
            kind, topic, lambda _: None, lossy, callback_group=_NeverCalled()
        )
        self._clock.every(
            _POLL_PERIOD,
            lambda: callback([message for message, _ in _waiting(subscription, DEPTH)]),
        )

    def watch(self, callback: Callable[[], None]) -> None:
        """Call `callback` now and then, to look for topics; less often in a large graph."""
        self._watchers.append(callback)

    def namespaces_publishing(self, name: str, prefix: str) -> set[str]:
        """Return the namespaces, relative to `prefix`, in which a topic has a publisher."""
        root = self._node.resolve_topic_name(f"{prefix}{name}", only_expand=True).removesuffix(name)
        return {
            topic.removeprefix(root).removesuffix(f"/{name}")
            for topic, _ in self._node.get_topic_names_and_types()
            if topic.startswith(root)
            and topic.endswith(f"/{name}")
            and self._node.count_publishers(topic)
        }

    def close(self) -> None:
        self._node.destroy_timer(self._timer)
        for _, _, subscriptions in self._topics.values():
            for subscription in subscriptions.values():
                self._node.destroy_subscription(subscription)

    def _deliver(self, topic: str, callback: Callback, message: Any, delivery: Delivery) -> None:
        try:
            with located(topic):
                callback(message, delivery)
        except InputError as error:
            self._refuse(str(error))

    def _look(self) -> None:
        if (start := self._clock.steady()) >= self._watch_due:
            for watcher in self._watchers:
                watcher()
            self._watch_due = start + max(
                _WATCH_PERIOD, (self._clock.steady() - start) / _WATCH_LOAD
            )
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
            is_latched = policies == _LATCHED

            def receive_all(message: Any, info: Any) -> None:
                batch = [(message, info), *_waiting(subscriptions[policies], _BATCH)]
                # What also reached the default subscription is fresh, whatever its sender's clock.
                fresh = list(_waiting(subscriptions[_DEFAULT], DEPTH)) if is_latched else []
                fresh_marks, now = {_mark(taken[1]) for taken in fresh}, time.time_ns()
                for taken in batch:
                    old = now - taken[1]["source_timestamp"] > _REPLAY_AGE
                    receive(*taken, is_latched and old and _mark(taken[1]) not in fresh_marks)
                for taken in fresh:
                    receive(*taken, False)

            quiet = SubscriptionEventCallbacks(use_default_callbacks=False)
            subscriptions[policies] = self._node.create_subscription(
                kind, topic, receive_all, profile, event_callbacks=quiet
            )
