"""The floors on vda-5050-lib's virtual vehicles through Mosquitto, with a radio good and bad.

The planner and the agents are the nodes' own classes, in one process. Everything runs at PACE times
real time, and the vehicles report as the library does by default.
"""

import random
import statistics
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from common import SHARED, hardware, outside, table
from release import ROOT

sys.path.append(str(ROOT / "test/support"))

import lockstep_mission
from processes import Processes
from vda5050_agent import Radio
from virtual_vehicles import Mosquitto, Vehicles

from mompda_planner import load_scenario
from mompda_planner.agent.follower import Follower
from mompda_planner.agent.gauges import Gauges
from mompda_planner.agent.settings import AgentSettings
from mompda_planner.agent.vda5050.master_control import MasterControl
from mompda_planner.agent.vda5050.vehicle import Vehicle
from mompda_planner.model.traffic.parking import parking_places

FLOORS = ("door", "aisles", "corner", "one_bay")
CONDITIONS = ("good", "lossy", "restarts")
SEEDS, PACE = 3, 4
LOSS = REPEATS = 0.2  # of all messages, both ways
RESTART_PERIOD, OUTAGE = 10, 3  # seconds
RESTARTS = ("radio", "broker", "vehicle", "agent") * 2
LAST_WILL = '{"connectionState": "CONNECTIONBROKEN"}'


class VehicleAgent(lockstep_mission.Agent):
    def __init__(self, name, settings, world):
        self.control = None
        super().__init__(name, settings, world)
        self._depots = []
        self.restart()

    def restart(self):
        """Start afresh as after a kill, and hear what is latched."""
        if self.control:
            self.control.vehicle.close()
        gauges, broker = Gauges(), self._world.broker.url
        settings = AgentSettings(broker=broker, manufacturer="Acme", work_action="noop")
        self.control = control = MasterControl(
            settings,
            self.body,
            self.announcements,
            gauges,
            lambda: Vehicle(settings, self.name, print, self._make_radio),
        )
        self.follower = Follower(
            self.name,
            control.driver,
            control.work,
            control.refill,
            self.announcements,
            self._queues,
            retry_after=settings.retry_after,
            margin=settings.energy_margin,
            gauges=gauges,
        )
        for report in self._depots:
            super().hear_depot(report)

    def _make_radio(self, settings, topics):
        self.radio = self._world.radio(settings, topics)
        return self.radio

    def hear_depot(self, report):
        self._depots.append(report)
        super().hear_depot(report)

    def hear_peer(self, report, now):
        if report.position:
            super().hear_peer(report, now)

    def sense(self, now):
        self.control.step(now)

    @property
    def position(self):
        return self.control.position()


class World:
    collisions = frozenset()  # it has no physics, so only the gaps tell
    agent_class = VehicleAgent

    def __init__(self, scenario, condition, seed, broker, vehicles):
        self.broker, self._vehicles, self._condition = broker, vehicles, condition
        self._rng, self.agents = random.Random(seed), []
        self._places = dict(parking_places(scenario))
        self._time, self._began = 0.0, time.monotonic()
        self.lag = 0.0
        self._restarts = list(RESTARTS) if condition == "restarts" else []
        self._next_restart, self._repair = RESTART_PERIOD, None
        for robot in self._places:
            self._start(robot)

    def radio(self, settings, topics):
        radio = Radio(settings, topics)
        if self._condition == "lossy":
            weights = LOSS, 1 - LOSS - REPEATS, REPEATS
            radio.copies = lambda *_: self._rng.choices((0, 1, 2), weights)[0]
        return radio

    def driver(self, agent):
        self.agents.append(agent)

    def pose(self, robot):
        return self._places[robot]

    def advance(self, seconds):
        self._time += seconds
        ahead = self._began + self._time / PACE - time.monotonic()
        self.lag = -ahead * PACE
        time.sleep(max(0.0, ahead))
        self._places |= self._vehicles.places()
        if self._repair and self._time >= self._next_restart - RESTART_PERIOD + OUTAGE:
            self._repair()
            self._repair = None
        if self._restarts and self._time >= self._next_restart:
            self._next_restart += RESTART_PERIOD
            self._break(self._restarts.pop(0), self._rng.choice(self.agents))

    def _break(self, what, agent):
        if what == "broker":
            self.broker.kill()
            self._repair = self.broker.start
        elif what == "radio":  # the broker sends the vehicle's last will, and it drives on
            agent.radio.copies = lambda topic, _: topic == "connection"
            self._vehicles.publish(agent.name, "connection", LAST_WILL)
            self._repair = lambda: setattr(agent.radio, "copies", lambda *_: 1)
        elif what == "vehicle":
            self._vehicles.stop(agent.name)
            self._repair = lambda: self._start(agent.name)
        else:
            agent.restart()

    def _start(self, robot):
        controller = {
            "publishStateInterval": 30_000 / PACE,
            "publishVisualizationInterval": 1_000 / PACE,
        }
        place = self._places[robot]
        self._vehicles.start(robot, place, controller, tickRate=5 * PACE, timeLapse=PACE)


def run(scenario, condition, seed):
    with (
        tempfile.TemporaryDirectory() as folder,
        Processes(Path(folder), quiet=True) as processes,
        Vehicles(broker := Mosquitto(processes)) as vehicles,
    ):
        world = World(scenario, condition, seed, broker, vehicles)
        result = lockstep_mission.run_in(world, scenario, seed, 20_000, patience=12)
        for agent in world.agents:
            agent.control.close()
    # On a busy computer the mission's clock falls behind the vehicles, which is no time saved.
    return replace(result, seconds=result.seconds + max(0.0, world.lag))


def main():
    outside("traffic_referee")
    hardware()
    rows = []
    for floor in sys.argv[1:] or FLOORS:
        scenario = load_scenario(SHARED / f"instances/floors/{floor}.json")
        for condition in CONDITIONS:
            results = [run(scenario, condition, seed) for seed in range(SEEDS)]
            ratios = [result.seconds / result.promised for result in results]
            rows.append(
                (
                    floor,
                    condition,
                    f"{sum(result.ended for result in results)} of {SEEDS}",
                    f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})",
                    f"{min(result.gap_between_robots for result in results):.2f} m",
                    sum("gave up" in text for result in results for text in result.troubles),
                )
            )
    table(["Floor", "Radio", "Ended", "Time over the plan's", "Least gap", "Given up"], rows)


if __name__ == "__main__":
    main()
