"""The agent's follower on the `vda5050` driver, with no ROS, and with a radio that can be bad."""

import json
import math
import time
from itertools import groupby, pairwise

from lockstep_mission import NoHook
from processes import wait_until

from mompda_planner.agent.body import Body
from mompda_planner.agent.follower import Follower
from mompda_planner.agent.gauges import Gauges
from mompda_planner.agent.settings import AgentSettings
from mompda_planner.agent.station_queues import StationQueues
from mompda_planner.agent.vda5050.broker import Broker
from mompda_planner.agent.vda5050.master_control import MasterControl
from mompda_planner.agent.vda5050.vehicle import Vehicle
from mompda_planner.tracking.announcements import Announcements
from mompda_planner.tracking.messages import DepotReport, Release

QUICK = {"retry_delay": 0.1, "state_period": 0.1}


class Radio(Broker):
    """`copies` says how often a message gets through, from its topic's last level and its text."""

    def __init__(self, settings, topics):
        super().__init__(settings, topics)
        self.copies = lambda topic, text: 1
        self.sent = []

    def publish(self, topic, text):
        name = topic.rpartition("/")[2]
        self.sent.append((name, json.loads(text)))
        for _ in range(self.copies(name, text)):
            super().publish(topic, text)

    def receive(self):
        for message in super().receive():
            yield from [message] * self.copies(message.topic.rpartition("/")[2], message.payload)


class Agent:
    def __init__(self, url, serial, depot, **settings):
        settings = AgentSettings("vda5050", broker=url, manufacturer="Acme", **QUICK | settings)
        self.refusals, self.reports = [], []
        self.announcements, body, gauges = Announcements(), Body(0.3), Gauges()
        self.control = control = MasterControl(
            settings,
            body,
            self.announcements,
            gauges,
            lambda: Vehicle(settings, serial, self.refusals.append, self._make_radio),
        )
        self.follower = Follower(
            "r1",
            control.driver,
            control.work or NoHook(),
            control.refill,
            self.announcements,
            StationQueues(5),
            retry_after=settings.retry_after,
            margin=settings.energy_margin,
            gauges=gauges,
        )
        self.follower.hear_depot(DepotReport(depot))
        body.hear_depot(DepotReport(depot))

    def step(self):
        now = time.monotonic()
        self.control.step(now)
        self.follower.step(now, self.control.position())
        self.reports.append(self.follower.report(self.control.position(), now))

    def until(self, condition):
        """Step until a condition holds of the agent's report, and return that."""

        def holds():
            self.step()
            return condition(self.reports[-1])

        wait_until(holds)
        return self.reports[-1]

    def take(self, order, released=None, start=0.0):
        self.follower.take(order, time.monotonic())
        if released is not None:
            self.release(order, released, start)

    def release(self, order, end, start=0.0):
        self.follower.hear_release(Release("r1", order.revision, start, end), time.monotonic())

    def pause(self, paused):
        self.control.orders.pause.hear_mission(paused=paused, now=time.monotonic())

    @property
    def orders(self):
        """The order messages, less their headers, and each once however often it was repeated."""
        bodies = (
            {key: tree[key] for key in ("orderId", "orderUpdateId", "nodes", "edges")}
            for topic, tree in self.radio.sent
            if topic == "order"
        )
        return [body for body, _ in groupby(bodies)]

    @property
    def instant_actions(self):
        """Their types in order, less repeats and requests for the state."""
        sent = (tree for topic, tree in self.radio.sent if topic == "instantActions")
        kinds = (tree["actions"][0]["actionType"] for tree in sent)
        return [kind for kind, _ in groupby(kind for kind in kinds if kind != "stateRequest")]

    def _make_radio(self, settings, topics):
        self.radio = Radio(settings, topics)
        return self.radio


def points(order, released):
    return [
        (node["nodePosition"]["x"], node["nodePosition"]["y"])
        for node in order["nodes"]
        if node["released"] == released
    ]


def metres_released(orders):
    return sum(math.dist(*edge) for order in orders for edge in pairwise(points(order, True)))


def assert_each_update_joins_the_last(orders):
    for last, order in pairwise(orders):
        if order["orderId"] == last["orderId"]:
            assert order["orderUpdateId"] == last["orderUpdateId"] + 1
            assert order["nodes"][0] == [node for node in last["nodes"] if node["released"]][-1]
        else:
            assert (order["orderUpdateId"], order["nodes"][0]["sequenceId"]) == (0, 0)
